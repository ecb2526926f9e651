"""The orbits round the globe. A drag or the arrow keys turn it; the wheel or + and - zoom."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, QTimer
from PySide6.QtGui import (
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from ordet.gui.parts.widgets import ARROWS
from ordet.gui.views.orbit import painting
from ordet.gui.views.orbit.rig import Rig
from ordet.scene.aiming import View
from ordet.scene.camera import Camera, Outside
from ordet.scene.flat import Flat, Shot, flattened
from ordet.scene.labels import Label
from ordet.scene.scene import Scene
from ordet.scene.things import Role
from ordet.twobody.vectors import Array, dot

_TURN_PER_PIXEL = 0.008
_TURN_PER_KEY = 0.08
_ZOOM_PER_KEY = 1.25
_ZOOM_PER_EIGHTH_DEGREE = 1.0015  # the wheel reports its turn in eighths of a degree
_SHARPEN_MS = 250  # without OpenGL, the globe is drawn in full once it has stood still this long


class OrbitView(QWidget):
    def __init__(self, scene: Scene, camera: str = "free") -> None:
        super().__init__()
        self.scene = scene
        self.element = ""  # the element whose geometry is highlighted
        self.t_s = 0.0
        self.line_scale = 1.0
        self.labels: list[Label] = []
        self.rig = Rig(self, camera)
        self.rig.moved.connect(self.redraw)
        self._drawn: tuple[Flat, QImage] | None = None
        self._grip = QPointF()
        self._sharpener = QTimer(self, interval=_SHARPEN_MS, singleShot=True)
        self._sharpener.timeout.connect(self._sharpen)
        self._hurried = False
        self.setAccessibleName("The orbits in three dimensions")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 110)

    def redraw(self) -> None:
        self._hurried = self._hurried or self._drawn is not None
        self._drawn = None
        self.update()

    def _view(self) -> View:
        return View(self.scene, self.width() / max(self.height(), 1), self.t_s)

    @property
    def camera(self) -> Camera:
        return self.rig.camera(self._view())

    def _flat(self, width: float, height: float) -> Flat:
        pose = self.rig.pose(self._view())
        shot = Shot(self.scene, pose, self.t_s, self.rig.on_earth, self.element)
        return flattened(shot, width, height, self.line_scale)

    @property
    def flat(self) -> Flat:
        return self._drawn[0] if self._drawn else self._flat(self.width(), self.height())

    def _legend(self, flat: Flat) -> dict[str, str]:
        return self.scene.legend | flat.legend

    def _notes(self, flat: Flat) -> list[str]:
        notes = []
        is_whole = self.rig.is_framed and self.rig.name != "sights"
        if is_whole and not self.rig.moving and not flat.shows_all_orbits:
            notes.append("Double-click to bring the whole orbit into view.")
        if isinstance(why := painting.renderer(), str):
            notes.append(f"Drawn in 2D: {why}.")
        return notes

    def paintEvent(self, _event: QPaintEvent) -> None:
        density = self.devicePixelRatioF()
        if self._drawn is None or self._drawn[1].devicePixelRatio() != density:
            flat = self._flat(self.width(), self.height())
            self._drawn = flat, painting.solid_image(flat, density, self._hurried)
            if self._hurried and isinstance(painting.renderer(), str):
                self._sharpener.start()
        flat, image = self._drawn
        with QPainter(self) as painter:
            painter.drawImage(0, 0, image)
            self.labels = painting.paint_over(painter, flat, self._legend(flat), self._notes(flat))

    def _sharpen(self) -> None:
        self._drawn, self._hurried = None, False
        self.update()

    def picture(self, width: int, height: int) -> QImage:
        """Render the view as an image of this size, scaled uniformly."""
        density = min(width / self.width(), height / self.height())
        flat = self._flat(width / density, height / density)
        image = painting.solid_image(flat, density, in_a_hurry=False)
        with QPainter(image) as painter:
            painter.setFont(self.font())
            painting.paint_over(painter, flat, self._legend(flat), [])
        image.setDevicePixelRatio(1.0)
        return image

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.rig.picture_reshaped()
        self.redraw()

    def _turn(self, right: float, down: float) -> None:
        self.rig.steer(self.camera.turned(-right, down), turned=True)

    def _at_epoch(self, point_km: Array) -> Array:
        return point_km @ self.scene.turn(self.t_s) if self.rig.on_earth else point_km

    def _point_under(self, position: QPointF) -> Array:
        """Return the point under the pointer: on the body, or else at the target's depth."""
        flat = self.flat
        ray = flat.lens.rays(np.array(position.x()), np.array(position.y()))
        distance_km = flat.globe.entry(ray) if flat.globe else np.nan
        if np.isnan(distance_km):
            distance_km = dot(flat.lens.pose.target_km - ray.origin_km, ray.direction)
        return self._at_epoch(ray.origin_km + distance_km * ray.direction)

    def _point_of_interest(self) -> Array:
        """Return the site if it is in view, or else the satellite, or else the picture's middle."""
        for role in (Role.SITE, Role.EARTH, Role.SATELLITE):
            if spot := next((one for one in self.flat.spots if one.mark.role is role), None):
                return self._at_epoch(spot.mark.point)
        return self._point_under(QPointF(self.rect().center()))

    def _zoom(self, factor: float, towards: Callable[[], Array]) -> None:
        self.rig.steer(self.camera.zoomed(factor, towards() if factor > 1 else None))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pull, self._grip = event.position() - self._grip, event.position()
        camera, shift = self.camera, Qt.KeyboardModifier.ShiftModifier
        pans = event.buttons() != Qt.MouseButton.LeftButton or event.modifiers() & shift
        if pans and isinstance(camera, Outside):
            half_px = min(self.width(), self.height()) / 2
            self.rig.steer(camera.panned(pull.x() / half_px, -pull.y() / half_px))
        else:
            self._turn(_TURN_PER_PIXEL * pull.x(), _TURN_PER_PIXEL * pull.y())

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.rig.pick(self.rig.name)

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = _ZOOM_PER_EIGHTH_DEGREE ** event.angleDelta().y()
        self._zoom(factor, lambda: self._point_under(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROWS:
            self._turn(*_TURN_PER_KEY * ARROWS[event.key()])
        elif event.text() in ("+", "=", "-"):
            factor = 1 / _ZOOM_PER_KEY if event.text() == "-" else _ZOOM_PER_KEY
            self._zoom(factor, self._point_of_interest)
        else:
            super().keyPressEvent(event)
