"""Turn the moves of an observation into edits, no faster than they can be solved and shown."""

from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, QTimer, Signal

from ordet.gui.state.session import Session
from ordet.gui.views.sky.lens import Lens
from ordet.scene.sky.chart import Chart
from ordet.scene.sky.contents import Sky
from ordet.scene.sky.moving import Mover, mover_for
from ordet.twobody.vectors import Array


@dataclass(eq=False)
class _Gesture:
    """A gesture is one drag, and so one step of undo."""

    mover: Mover
    chart: Chart
    direction: Array  # This is the marker's direction, in the chart's frame.
    lens: Lens | None
    cells: dict[str, str] = field(default_factory=dict)  # These spell that direction.
    sent: dict[str, str] = field(default_factory=dict)
    solving: bool = False  # This is set until the solution of the sent cells has been shown.
    released: bool = False


class Dragging(QObject):
    changed = Signal()  # This is emitted when the held marker moves or is dropped.

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._gesture: _Gesture | None = None
        self._sending = False
        session.shown.connect(self._shown)
        session.edited.connect(self._edited)

    @property
    def active(self) -> bool:
        return self._gesture is not None and not self._gesture.released

    @property
    def lens(self) -> Lens | None:
        return self._gesture.lens if self._gesture else None

    @property
    def note(self) -> str:
        gesture = self._gesture
        if gesture is None or not gesture.cells:
            return ""
        return f"Row {gesture.mover.number}: {',  '.join(gesture.cells.values())}"

    def applied_to(self, sky: Sky) -> Sky:
        """Return the sky with the held observation where the user has put it."""
        gesture = self._gesture
        index = sky.sightings.index_of(gesture.mover.number) if gesture else None
        if gesture is None or index is None or gesture.chart.grid is not sky.chart.grid:
            return sky
        directions = sky.directions.copy()
        directions[index] = gesture.direction
        return sky._replace(directions=directions)

    def begin(self, sky: Sky, number: int, lens: Lens | None = None) -> None:
        index = sky.sightings.index_of(number)
        if index is None:
            return
        if mover := mover_for(self._session.sheet, sky.sightings.track.take([index])):
            self._gesture = _Gesture(mover, sky.chart, sky.directions[index], lens)
            self._session.look = replace(self._session.look, dragging=True)

    def move(self, direction: Array, resolution_rad: float) -> None:
        gesture = self._gesture
        if gesture is None or gesture.released:
            return
        line_of_sight = gesture.chart.to_working(direction, gesture.mover.row.sez[0])
        gesture.direction = direction
        gesture.cells = gesture.mover.cells(line_of_sight, resolution_rad)
        self._send_when_free()
        self.changed.emit()

    def release(self) -> None:
        """End the drag, but hold the marker until it is solved, so that it does not jump back."""
        if gesture := self._gesture:
            self._send(gesture)
            gesture.released = True
            if not gesture.solving:
                self._drop()

    def cancel(self) -> None:
        edited = self._gesture is not None and self._gesture.sent
        self._drop()
        if edited:
            self._session.abandon()

    def _send_when_free(self) -> None:
        """Send the cells unless a solve is running, since each edit would cancel that solve."""
        if self._gesture and not self._gesture.solving:
            self._send(self._gesture)

    def _send(self, gesture: _Gesture) -> None:
        if gesture.cells == gesture.sent:
            return
        gesture.sent, gesture.solving = gesture.cells, True
        self._sending = True
        try:
            self._session.edit(gesture.mover.sheet_with(gesture.cells), gesture)
        finally:
            self._sending = False

    def _shown(self) -> None:
        if self._gesture is None:
            return
        self._gesture.solving = False
        if self._gesture.released:
            self._drop()
        else:
            QTimer.singleShot(0, self, self._send_when_free)  # The other views are told first.

    def _edited(self) -> None:
        """End the drag at any other edit, since its sheet is then out of date."""
        if self._gesture and not self._sending:
            self._drop()

    def _drop(self) -> None:
        self._gesture = None
        self.changed.emit()
        if self._session.look.dragging:
            self._session.set_look(dragging=False)
