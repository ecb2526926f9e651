"""The close-up of the lines of sight, which stands beside the whole orbit."""

from ordet.gui.views.orbit.view import OrbitView
from ordet.scene.flat import Flat
from ordet.scene.scene import Scene
from ordet.twobody.vectors import norm

_SAME_SITE_KM = 100.0


class CloseUp(OrbitView):
    """A second view of the scene. The view beside it has the legend and the notes for both."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, "sights")
        self.setAccessibleName("The lines of sight from close by")

    def _legend(self, flat: Flat) -> dict[str, str]:
        return {}

    def _notes(self, flat: Flat) -> list[str]:
        return ["The lines of sight, close up"]

    def show_scene(self, scene: Scene) -> None:
        """Keep the camera as it is, unless an edit has moved the site, and so all of the lines."""
        before, after = (one.horizon(one.opening_s) for one in (self.scene, scene))
        self.scene = scene
        if not (before and after and norm(after.site_km - before.site_km) < _SAME_SITE_KM):
            self.rig.aim_again()
