"""The camera that is in use, and its moves from one to another."""

import time
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from ordet.scene.aiming import CAMERAS, View, first_view
from ordet.scene.camera import Camera, Outside
from ordet.scene.pose import Pose, between

_MOVE_S = 0.8
FRAME_MS = 16  # about 60 frames a second


class Rig(QObject):
    """The camera's holder. It aims a camera only when it is picked, or for a new document."""

    moved = Signal()
    changed = Signal()  # the camera's name or an option has changed

    def __init__(self, parent: QObject, name: str) -> None:
        super().__init__(parent)
        self.name = name
        self.orthographic = False
        self.earth_fixed = False
        self._camera: Camera | None = None  # None until it is next asked for, and aimed
        self._untouched = True  # while True, resizing the picture may reframe it
        self._last: Pose | None = None
        self._leaving: Pose | None = None
        self._left_at = 0.0
        self._mover = QTimer(self, interval=FRAME_MS)
        self._mover.timeout.connect(self._step)

    @property
    def moving(self) -> bool:
        return self._leaving is not None

    @property
    def on_earth(self) -> bool:
        """Return whether the scene is shown in the Earth-fixed frame."""
        return self.earth_fixed or (self._camera is not None and self._camera.follows_earth)

    @property
    def is_framed(self) -> bool:
        return isinstance(self._camera, Outside) and self._camera.is_home

    def aim_again(self) -> None:
        self._camera, self._untouched = None, True
        self.moved.emit()

    def picture_reshaped(self) -> None:
        if self._untouched:
            self.aim_again()

    def pick(self, name: str, smoothly: bool = True) -> None:
        self.name = name
        if smoothly and self._last:
            self._leaving, self._left_at = self._last, time.monotonic()
            self._mover.start()
        self.aim_again()
        self.changed.emit()

    def set_orthographic(self, on: bool) -> None:
        self.orthographic = on
        self.moved.emit()
        self.changed.emit()

    def set_earth_fixed(self, on: bool) -> None:
        self.earth_fixed = on
        self.pick(self.name)

    def camera(self, view: View) -> Camera:
        """Return the camera in use, or the default one if its site or satellite is missing."""
        view = view._replace(earth_fixed=self.earth_fixed)
        camera = self._camera or CAMERAS[self.name].aim(view)
        if camera is None or camera.pose(view.scene, view.t_s, self.earth_fixed) is None:
            return first_view(view)
        self._camera = camera
        return camera

    def steer(self, camera: Camera, turned: bool = False) -> None:
        self._camera, self._untouched, self._leaving = camera, False, None
        if isinstance(camera, Outside) and self.name not in ("free", "sights") and turned:
            self.name = "free"
            self.changed.emit()
        self.moved.emit()

    def pose(self, view: View) -> Pose:
        camera = self.camera(view)
        pose = camera.pose(view.scene, view.t_s, self.earth_fixed)
        assert pose is not None
        if isinstance(camera, Outside):  # one that stands inside the scene needs perspective
            pose = replace(pose, orthographic=self.orthographic)
        share = (time.monotonic() - self._left_at) / _MOVE_S
        self._last = between(self._leaving, pose, share) if self._leaving and share < 1 else pose
        return self._last

    def _step(self) -> None:
        if self._leaving is None or time.monotonic() - self._left_at >= _MOVE_S:
            self._leaving = None
            self._mover.stop()
        self.moved.emit()
