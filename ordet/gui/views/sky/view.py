"""The sky widget of the Sky, Predict and Passes tabs. Each tab gives it a layer to show."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from ordet.gui.parts import ink
from ordet.gui.parts.widgets import ARROWS
from ordet.gui.state.session import Session
from ordet.gui.views.sky.backdrop import Backdrop, backdrop_of, write_captions
from ordet.gui.views.sky.labels import Labels
from ordet.scene.sky.chart import Chart, Grid
from ordet.scene.sky.projection import Projection
from ordet.twobody.vectors import Array, norm

GRIDS = {"Horizon": Grid.HORIZON, "RA/Dec": Grid.EQUATOR}
_TREMOR_PX = 3.0  # A press that moves less than this is a click.
_ZOOM_A_NOTCH = 1.4  # Forty notches go from the whole sky to an arcsecond.
_NOTCH = 120  # Qt counts the wheel's turn in these units.
_PAN_PX = 20.0
_STEPS_WITH_SHIFT = 10
_PRESENTING_WEIGHT = 1.7
_TEXT_MARGIN_PX = 16
_ZOOM_KEYS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}


class Layer(Protocol):
    """A layer is what one tab draws over the ground and the grid."""

    @property
    def chart(self) -> Chart: ...

    def framed(self, view: Projection) -> Projection:
        """Return the view, turned and zoomed so that it shows the layer."""

    def paint(self, painter: QPainter, labels: Labels, view: Projection, weight: float) -> None:
        """Paint the layer. `weight` scales its lines and markers."""


@dataclass
class Press:
    pixel: Array
    direction: Array
    moved: bool = False


def pixel_at(event: QMouseEvent | QWheelEvent) -> Array:
    return np.array([event.position().x(), event.position().y()])


class SkyView(QWidget):
    """This widget paints the sky and a layer, and pans and zooms by mouse or keyboard."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self._session = session
        self.layer: Layer | None = None
        self.message = ""  # This is shown when there is no layer.
        self.view = Projection()
        self.taken: list[QRectF] = []  # The labels and markers last painted fill these boxes.
        self._framing: Callable[[Projection], Projection] | None = None
        self._backdrop: tuple[object, Backdrop] | None = None
        self._press: Press | None = None
        self._pointer: Array | None = None
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setMouseTracking(True)
        self.setMinimumSize(240, 120)

    def sizeHint(self) -> QSize:
        return QSize(15, 15) * self.fontMetrics().height()

    def show_layer(self, layer: Layer | None) -> None:
        self.layer = layer
        self.fit()

    def fit(self) -> None:
        """Frame the layer, and keep it framed through resizes until the user moves the view."""
        if self.layer and not self._is_locked:
            self._framing = self.layer.framed
        self._follow_size()

    def resizeEvent(self, _event: QEvent) -> None:
        self._follow_size()

    def paintEvent(self, _event: QEvent) -> None:
        view = self.view
        with QPainter(self) as painter:
            if self.layer is None or self.size() != QSize(view.width, view.height):
                painter.fillRect(self.rect(), QColor(ink.NIGHT))
            if self.layer is None:
                room = self.rect().adjusted(_TEXT_MARGIN_PX, 0, -_TEXT_MARGIN_PX, 0)
                painter.setPen(QColor(ink.TEXT))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(room, flags, self.message)
                return
            backdrop = self._backdrop_for(self.layer.chart)
            painter.drawPixmap(0, 0, backdrop.picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            labels = Labels(painter, QRectF(0, 0, view.width, view.height))
            labels.taken.append(QRectF(self.childrenRect()))
            self.layer.paint(painter, labels, view, self._weight)
            write_captions(painter, labels, backdrop)
            self.taken = labels.taken

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._press = Press(pixel_at(event), self.view.directions(pixel_at(event)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = pixel = pixel_at(event)
        press = self._press
        if self.layer and press and (press.moved or norm(pixel - press.pixel) >= _TREMOR_PX):
            self._drag(press, pixel)
            press.moved = True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._press and event.button() == Qt.MouseButton.LeftButton:
            if self._press.moved:
                self.mouseMoveEvent(event)
            self._press = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.fit()

    def leaveEvent(self, _event: QEvent) -> None:
        self._pointer = None

    def focusOutEvent(self, _event: QEvent) -> None:
        self._press = None  # The button's release may never arrive.

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(event.angleDelta().y() / _NOTCH, pixel_at(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in _ZOOM_KEYS:
            choices = (one for one in self._zoom_centres() if one is not None)
            self._zoom(_ZOOM_KEYS[key], next(filter(self.view.shows, choices), self.view.centre))
        elif key in ARROWS and self._press is None:
            shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._arrow(ARROWS[key] * (_STEPS_WITH_SHIFT if shifted else 1))
        elif key == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    @property
    def _weight(self) -> float:
        return _PRESENTING_WEIGHT if self._session.look.presenting else 1.0

    @property
    def _is_locked(self) -> bool:
        """Tell whether the view must stand still."""
        return False

    def _backdrop_for(self, chart: Chart) -> Backdrop:
        """Return the backdrop, which is painted again only when its appearance changes."""
        looks = self.fontMetrics().height(), self._weight, self.devicePixelRatioF()
        axes = [None if one is None else one.tobytes() for one in (chart.horizon, chart.from_j2000)]
        key = self.view, chart.grid, axes, chart.opaque_ground, looks
        if self._backdrop is None or self._backdrop[0] != key:
            self._backdrop = key, backdrop_of(self.view, chart, *looks)
        return self._backdrop[1]

    def _follow_size(self) -> None:
        if not self._is_locked:
            width, height = max(self.width(), 1), max(self.height(), 1)
            fresh = Projection(width=width, height=height)
            self.view = self._framing(fresh) if self._framing else self.view.resized(width, height)
        self.update()

    def _steer(self, view: Projection) -> None:
        if self.layer and not self._is_locked:
            self.view, self._framing = view, None
            self.update()

    def _zoom(self, notches: float, pixel: Array) -> None:
        if notches and self._press is None:
            self._steer(self.view.zoomed(_ZOOM_A_NOTCH**notches, pixel))

    def _zoom_centres(self) -> list[Array | None]:
        """Return the pixels that the keys may zoom about. The first one in view is used."""
        return [self._pointer]

    def _drag(self, press: Press, pixel: Array) -> None:
        self._steer(self.view.holding(press.direction, pixel))

    def _arrow(self, step: Array) -> None:
        view = self.view
        self._steer(view.holding(view.directions(view.centre + _PAN_PX * step), view.centre))
