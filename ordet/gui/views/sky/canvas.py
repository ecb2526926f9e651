"""The Sky tab adds to the sky widget the selecting and dragging of observations."""

import numpy as np
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from ordet.gui.parts.widgets import ARROWS
from ordet.gui.state.session import Session
from ordet.gui.views.sky.dragging import Dragging
from ordet.gui.views.sky.lens import Lens
from ordet.gui.views.sky.painting import SightingsLayer
from ordet.gui.views.sky.view import Press, SkyView, pixel_at
from ordet.scene.sky.contents import Sky
from ordet.scene.sky.gearing import lens_for, sensitivity
from ordet.twobody.vectors import Array, norm

_GRAB_PX = 10.0  # The pointer takes hold of a marker within this distance.
_MOST_SHRINKAGE = 2.0
_RESOLUTION_PX = 0.25  # A drag writes cells this finely, so the marker stays where it is put.


class SkyCanvas(SkyView):
    row_clicked = Signal(int, Qt.KeyboardModifier)

    def __init__(self, session: Session) -> None:
        super().__init__(session, "The sky, with the sightings and each method's path")
        self._sky: Sky | None = None
        self._pressed_row: int | None = None
        self._to_marker_px = np.zeros(2)  # This is the pressed marker's offset from the pointer.
        self._is_geared = True  # Shift, held at the press, lets the marker move at full speed.
        self.selected: int | None = None
        self.dragging = Dragging(session, self)
        self.dragging.changed.connect(self._renew)
        self.setMinimumHeight(140)

    @property
    def sky(self) -> Sky | None:
        return self.dragging.applied_to(self._sky) if self._sky else None

    def show_sky(self, sky: Sky | None, message: str = "") -> None:
        """Show the sky, and frame it afresh if rows have been typed that the view does not suit."""
        before, self._sky, self.message = self.sky, sky, message
        self._renew()
        if self._framing and sky and not (before and self._still_suits(before, sky)):
            self.fit()

    def select(self, number: int | None) -> None:
        self.selected = number
        self._renew()

    def pixel_of(self, number: int | None) -> Array | None:
        """Return the position of that row's marker, which is in the lens while it is dragged."""
        sky = self.sky
        index = sky.sightings.index_of(number) if sky else None
        lens = self.dragging.lens if self.dragging.active and number == self.selected else None
        if sky is None or index is None:
            return None
        return (lens or self.view).pixels(sky.directions[index])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.dragging.release()  # An arrow key may still be down.
            self._pressed_row = self._row_at(pixel_at(event))
            self._is_geared = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            if (marker := self.pixel_of(self._pressed_row)) is not None:
                self._to_marker_px = marker - pixel_at(event)
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._press is None:
            shapes, over_marker = Qt.CursorShape, self._row_at(pixel_at(event)) is not None
            self.setCursor(shapes.SizeAllCursor if over_marker else shapes.OpenHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, number = self._press, self._pressed_row
        if press is None or event.button() != Qt.MouseButton.LeftButton:
            return
        super().mouseReleaseEvent(event)
        self.dragging.release()
        if not press.moved:
            self.select(number)
            if number is not None:
                self._session.row_picked.emit(number)
                self.row_clicked.emit(number, event.modifiers())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.dragging.active:
            self._press = None
            self.dragging.cancel()
        elif event.key() == Qt.Key.Key_Space and self._press is None:
            self._select_next()
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        """End the drag. The repeats of a key that is held down all belong to one drag."""
        if event.key() in ARROWS and not event.isAutoRepeat() and self._press is None:
            self.dragging.release()

    def focusOutEvent(self, event: QEvent) -> None:
        super().focusOutEvent(event)
        self.dragging.release()

    @property
    def _is_locked(self) -> bool:
        return self.dragging.active

    def _renew(self) -> None:
        sky, held = self.sky, self.dragging
        self.layer = SightingsLayer(sky, self.selected, held.note, held.lens) if sky else None
        self._follow_size()

    def _still_suits(self, before: Sky, now: Sky) -> bool:
        """Tell whether the observations are in view, none is new, and they have not bunched up."""
        view, added = self.view, len(now.directions) - len(before.directions)
        if added > 0 or not view.shows(view.pixels(now.directions), _GRAB_PX).all():
            return False
        shrinkage = view.fitting(now.directions).scale / view.fitting(before.directions).scale
        return added < 0 or shrinkage < _MOST_SHRINKAGE  # A row drops out while it is retyped.

    def _zoom_centres(self) -> list[Array | None]:
        return [self._pointer, self.pixel_of(self.selected)]

    def _row_at(self, pixel: Array) -> int | None:
        sky = self.sky
        if sky is None:
            return None
        distances_px = norm(self.view.pixels(sky.directions) - pixel)
        nearest = int(np.argmin(distances_px))
        within_reach = distances_px[nearest] <= _GRAB_PX * self._weight
        return int(sky.sightings.track.row[nearest]) if within_reach else None

    def _select_next(self) -> None:
        """Select the table's next row, or none after the last, so that the arrows pan again."""
        numbers = sorted(self._sky.sightings.track.numbers) if self._sky else []
        self.dragging.release()
        self.select(next((one for one in numbers if one > (self.selected or 0)), None))
        if self.selected is not None:
            self._session.row_picked.emit(self.selected)

    def _lens_on(self, sky: Sky, number: int) -> Lens | None:
        """Return a lens for the row, if a pixel of the sky would move the orbit too far."""
        session, index = self._session, sky.sightings.index_of(number)
        if index is None or not (session.comparison and session.chosen):
            return None
        share_a_rad = sensitivity(session.comparison.track, session.chosen, number, session.triple)
        view = lens_for(self.view, sky.directions[index], share_a_rad)
        return Lens(view, self.view.pixels(sky.directions[index])) if view else None

    def _drag(self, press: Press, pixel: Array) -> None:
        if self._pressed_row is None:
            super()._drag(press, pixel)
            return
        if not press.moved and (sky := self.sky):
            self.select(self._pressed_row)
            lens = self._lens_on(sky, self._pressed_row) if self._is_geared else None
            self.dragging.begin(sky, self._pressed_row, lens)
        self._move_sighting(pixel + self._to_marker_px)

    def _arrow(self, step: Array) -> None:
        """Move the selected observation by a pixel a step if it is in view, and otherwise pan."""
        sky, marker = self.sky, self.pixel_of(self.selected)
        if sky and self.selected and marker is not None and self.view.shows(marker, _GRAB_PX):
            if not self.dragging.active:
                self.dragging.begin(sky, self.selected, self._lens_on(sky, self.selected))
            self._move_sighting(marker + step)
        else:
            super()._arrow(step)

    def _move_sighting(self, pixel: Array) -> None:
        """Move the held marker, but stop it at the edge, where it can be picked up again."""
        lens = self.dragging.lens
        direction = (lens or self.view).directions(np.clip(pixel, 0, self.view.size))
        self.dragging.move(direction, _RESOLUTION_PX / (lens.view if lens else self.view).scale)
