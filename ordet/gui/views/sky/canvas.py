"""The picture of the sky, and what the mouse and the keys do in it."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from ordet.gui.state.session import Session
from ordet.gui.views.sky import ink
from ordet.gui.views.sky.dragging import Dragging
from ordet.gui.views.sky.painting import Dress, SkyPainter
from ordet.scene.sky.contents import Sky
from ordet.scene.sky.projection import Projection
from ordet.twobody.vectors import Array, norm

_GRAB_PX = 10.0  # how near a marker the pointer takes hold of it
_TREMOR_PX = 3.0  # a press that moves less is a click
_RESOLUTION_PX = 0.25  # of the cells that a drag writes, so that the marker stays where it is put
ZOOM_A_NOTCH = 1.4  # forty notches go from the whole sky to an arcsecond
NOTCH = 120  # Qt's units of a wheel's turn
_NUDGE_PX = 1.0
PAN_PX = 20.0
_WITH_SHIFT = 10  # times as far
PRESENTING_WEIGHT = 1.7
_TEXT_MARGIN_PX = 16
ARROWS: dict[int, Array] = {
    Qt.Key.Key_Left: np.array([-1.0, 0.0]),
    Qt.Key.Key_Right: np.array([1.0, 0.0]),
    Qt.Key.Key_Up: np.array([0.0, -1.0]),
    Qt.Key.Key_Down: np.array([0.0, 1.0]),
}
ZOOM_KEYS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}


@dataclass
class _Press:
    pixel: Array
    direction: Array  # of the marker that was pressed, or else of the sky under the pointer
    number: int | None  # of the marker's row
    moved: bool = False


def pixel_at(point: QPointF) -> Array:
    return np.array([point.x(), point.y()])


class SkyCanvas(QWidget):
    row_clicked = Signal(int, Qt.KeyboardModifier)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._sky: Sky | None = None
        self.message = ""
        self._framed: Array | None = None  # what the view is fitted to, until the user moves it
        self._press: _Press | None = None
        self._pointer: Array | None = None
        self.view = Projection()
        self.selected: int | None = None
        self.painter = SkyPainter()
        self.dragging = Dragging(session, self)
        self.dragging.changed.connect(self._catch_up)
        self.setAccessibleName("The sky, with the sightings and each method's path")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 140)

    @property
    def sky(self) -> Sky | None:
        return self.dragging.applied_to(self._sky) if self._sky else None

    def show_sky(self, sky: Sky | None, message: str = "") -> None:
        """The message stands in the place of a sky."""
        self._sky, self.message = sky, message
        self.update()

    def fit(self) -> None:
        if (sky := self.sky) and not self.dragging.active:
            self._framed = sky.directions
            self._catch_up()

    def select(self, number: int | None) -> None:
        self.selected = number
        self.update()

    def pixel_of(self, number: int | None) -> Array | None:
        """Where that row's marker is."""
        sky = self.sky
        index = sky.sightings.index_of(number) if sky else None
        return None if sky is None or index is None else self.view.pixels(sky.directions[index])

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._catch_up()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            sky = self.sky
            if sky is None or self.size() != QSize(self.view.width, self.view.height):
                painter.fillRect(self.rect(), QColor(ink.NIGHT))
            if sky:
                dress = Dress(self._weight, self.selected, self._note(sky), self._covered())
                self.painter.paint(painter, sky, self.view, dress)
                return
            room = self.rect().adjusted(_TEXT_MARGIN_PX, 0, -_TEXT_MARGIN_PX, 0)
            painter.setPen(QColor(ink.TEXT))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(room, flags, self.message)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self.dragging.release()  # of an arrow key that is still down
        pixel = pixel_at(event.position())
        number = self._row_at(pixel)
        marker = self.pixel_of(number)
        held = self.view.directions(pixel if marker is None else marker)
        self._press = _Press(pixel, held, number)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, press, sky = pixel_at(event.position()), self._press, self.sky
        self._pointer = pixel
        if press is None or sky is None:
            over_marker = self._row_at(pixel) is not None
            shapes = Qt.CursorShape
            self.setCursor(shapes.SizeAllCursor if over_marker else shapes.OpenHandCursor)
            return
        if not press.moved and norm(pixel - press.pixel) < _TREMOR_PX:
            return
        if press.number is None:
            self._steer(self.view.holding(press.direction, pixel))
        else:
            if not press.moved:
                self.select(press.number)
                self.dragging.begin(sky, press.number)
            self._move_sighting(self.view.pixels(press.direction) + pixel - press.pixel)
        press.moved = True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        if press is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if press.moved:
            self.mouseMoveEvent(event)
        self._press = None
        self.dragging.release()
        if not press.moved:
            self.select(press.number)
            if press.number is not None:
                self._session.row_picked.emit(press.number)
                self.row_clicked.emit(press.number, event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.fit()

    def leaveEvent(self, _event: QEvent) -> None:
        self._pointer = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(event.angleDelta().y() / NOTCH, pixel_at(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == Qt.Key.Key_Escape and self.dragging.active:
            self._press = None
            self.dragging.cancel()
        elif key in ZOOM_KEYS:
            self._zoom(ZOOM_KEYS[key], self._zoom_pixel())
        elif key in ARROWS and self._press is None:
            shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._arrow(ARROWS[key] * (_WITH_SHIFT if shifted else 1))
        elif key == Qt.Key.Key_Home:
            self.fit()
        elif key == Qt.Key.Key_Space and self._press is None:
            self._select_next()
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        """A key that is held down is one drag."""
        if event.key() in ARROWS and not event.isAutoRepeat() and self._press is None:
            self.dragging.release()

    def focusOutEvent(self, _event: QFocusEvent) -> None:
        """The release of the key or the button may never come."""
        self._press = None
        self.dragging.release()

    @property
    def _weight(self) -> float:
        return PRESENTING_WEIGHT if self._session.look.presenting else 1.0

    def _covered(self) -> QRectF:
        return QRectF(self.childrenRect())

    def _note(self, sky: Sky) -> str:
        if self.dragging.note:
            return self.dragging.note
        if not self.view.shows(self.view.pixels(sky.directions)).any():
            return "Double click to find the sightings"
        return sky.chart.caption

    def _catch_up(self) -> None:
        """With the widget's size. The view stands still under a sighting that is held."""
        if not self.dragging.active:
            self.view = self.view.resized(max(self.width(), 1), max(self.height(), 1))
            if self._framed is not None:
                fresh = Projection(width=self.view.width, height=self.view.height)
                self.view = fresh.fitting(self._framed)
        self.update()

    def _steer(self, view: Projection) -> None:
        self.view, self._framed = view, None
        self.update()

    def _zoom(self, notches: float, pixel: Array) -> None:
        if self._sky and notches and self._press is None and not self.dragging.active:
            self._steer(self.view.zoomed(ZOOM_A_NOTCH**notches, pixel))

    def _zoom_pixel(self) -> Array:
        """The pointer, or without one the selected sighting, or the centre."""
        choices = (self._pointer, self.pixel_of(self.selected))
        in_view = (one for one in choices if one is not None and self.view.shows(one))
        return next(in_view, self.view.centre)

    def _row_at(self, pixel: Array) -> int | None:
        sky = self.sky
        if sky is None:
            return None
        distances_px = norm(self.view.pixels(sky.directions) - pixel)
        nearest = int(np.argmin(distances_px))
        within_reach = distances_px[nearest] <= _GRAB_PX * self._weight
        return int(sky.sightings.track.row[nearest]) if within_reach else None

    def _select_next(self) -> None:
        """In the table's order. After the last row none is selected, and the arrows pan again."""
        numbers = sorted(self._sky.sightings.track.numbers) if self._sky else []
        self.dragging.release()
        self.select(next((one for one in numbers if one > (self.selected or 0)), None))
        if self.selected is not None:
            self._session.row_picked.emit(self.selected)

    def _arrow(self, step: Array) -> None:
        """Nudges the selected sighting if it is in view, and otherwise pans."""
        sky, marker, view = self.sky, self.pixel_of(self.selected), self.view
        if sky and self.selected and marker is not None and view.shows(marker, _GRAB_PX):
            if not self.dragging.active:
                self.dragging.begin(sky, self.selected)
            self._move_sighting(marker + _NUDGE_PX * step)
        elif not self.dragging.active:
            self._steer(view.holding(view.directions(view.centre + PAN_PX * step), view.centre))

    def _move_sighting(self, pixel: Array) -> None:
        """It stops at the edge, where it can be taken hold of again."""
        direction = self.view.directions(np.clip(pixel, 0, self.view.size))
        self.dragging.move(direction, _RESOLUTION_PX / self.view.scale)
