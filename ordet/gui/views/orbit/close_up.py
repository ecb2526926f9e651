"""The close-up of the lines of sight, which stands beside the whole orbit."""

from ordet.gui.views.orbit.view import OrbitView
from ordet.scene.aiming import sight_ends
from ordet.scene.flat import Flat
from ordet.scene.lens import Lens
from ordet.scene.scene import Scene


class CloseUp(OrbitView):
    """This view shows the lines of sight from close by. The main view has the legend for both."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, "sights")
        self.setAccessibleName("The lines of sight from close by")

    def _legend(self, flat: Flat) -> dict[str, str]:
        return {}

    def _notes(self, flat: Flat) -> list[str]:
        return ["The lines of sight, close up"]

    def keep_lines_in_view(self) -> None:
        """Aim again if an edit has taken a line of sight out of the picture."""
        view = self._view()._replace(earth_fixed=self.rig.earth_fixed)
        pose = self.camera.pose(self.scene, 0.0, earth_fixed=False)
        if pose:
            lens = Lens(pose, self.width(), self.height(), self.scene.radius_km)
            ends_px = lens.pixels(lens.view(sight_ends(view)))
            if not ((ends_px > 0) & (ends_px < lens.size)).all():
                self.rig.picture_reshaped()
