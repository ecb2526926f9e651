"""What Lambert's problem needs besides its two positions: the time of flight, and which way."""

from PySide6.QtWidgets import QWidget

from ordet.formats.documents.headers import column
from ordet.formats.tables.cells import cell_reader, unit_size
from ordet.gui.input.setting_fields import setting_choice
from ordet.gui.parts.fields import Field
from ordet.gui.parts.widgets import across, label
from ordet.gui.state.session import Session
from ordet.model.errors import BadInputError

_DIRECTIONS = {
    "Any way": None,
    "Prograde": "prograde",
    "Retrograde": "retrograde",
    "Short way": "short",
    "Long way": "long",
}


class TransferBar(QWidget):
    """The time of flight is another view of the table's times, which it reads and writes."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        about = "The time from the first position to the second: 3600, 76 min or 5 TU"
        self.flight = Field(self._typed, characters=9, about=about)
        self._label = label("Time of f&light", self.flight)
        about = "Which transfers between the two positions are wanted"
        self.direction = setting_choice(session, "direction", _DIRECTIONS, about)
        self.setLayout(across(self._label, self.flight, self.direction, None))
        session.edited.connect(self._edited)

    @property
    def applies(self) -> bool:
        is_set = self.session.sheet.settings.direction is not None
        return self.session.document.panel == "positions" and (self._has_two_rows or is_set)

    @property
    def _has_two_rows(self) -> bool:
        return len(self.session.sheet.rows) == 2

    @property
    def _clock(self) -> str:
        """Return the name of the column of elapsed time, if there is one."""
        return next((one for one in self.session.sheet.columns if column(one).field == "t_s"), "")

    def _typed(self, text: str) -> None:
        sheet, clock = self.session.sheet, self._clock
        self.session.edit(sheet.with_cells([(0, clock, "0"), (1, clock, text)]), self)
        if text:
            cell_reader(column(clock), sheet.style)(text)  # An error marks the field.

    def _flight_text(self) -> str:
        sheet, clock = self.session.sheet, column(self._clock)
        texts = [row.text(self._clock).strip() for row in sheet.rows]
        try:
            first_s, second_s = map(cell_reader(clock, sheet.style), texts)
        except BadInputError:
            return ""
        flight = (second_s - first_s) / unit_size(clock, sheet.style.regime)
        return f"{flight:.12g}" if first_s else texts[1]

    def _edited(self) -> None:
        has_flight = self.applies and self._has_two_rows and bool(self._clock)
        self.flight.setVisible(has_flight)
        self._label.setVisible(has_flight)
        if has_flight:
            self._label.setText(f"Time of f&light ({'TU' if self._clock == 't_tu' else 's'})")
            self.flight.show_value(self._flight_text())
