"""The dialog in which the user names a table's columns, with a preview of the result."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTableWidget, QTableWidgetItem, QWidget

from ordet.formats.documents.headers import header_of
from ordet.formats.source import Source
from ordet.formats.tables.columns import column_of
from ordet.formats.tables.grid import Grid
from ordet.formats.tables.table import from_grid
from ordet.gui.parts.fields import Choice
from ordet.gui.parts.widgets import across, down, label, ok_or_cancel
from ordet.measurements.observations import NUMBERS
from ordet.model.errors import OrDetError
from ordet.model.settings import Settings
from ordet.report.text import observation_rows

_PREVIEW_ROWS = 5
_MOST_COLUMNS = 30
_PREVIEW_CHARACTERS = 60
_CHECKED_LINES = 200  # they are read again at every choice, so a long file is not read whole
_DATE_ORDERS = {"Dates as they show": None, "Day/month/year": "dmy", "Month/day/year": "mdy"}
_IN_METRES = ("x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s")
_MEANINGS = {
    "(leave out)": "note",
    "Date and time": "time",
    "Date": "date",
    "Julian date": "jd",
    "Modified JD": "mjd",
    "Unix time (s)": "unix_time",
    "Unix time (ms)": "unix_ms",
    "RA (hours)": "ra_h",
}
_MEANINGS |= {
    header_of(name).replace(" or h m s", ""): name
    for name in (*NUMBERS, "range_m", *_IN_METRES, "object", "station")
}


def _with_headers(grid: Grid) -> Grid:
    """Take the first line as the header, if none was recognised and it holds no number."""
    if any(grid.headers) or len(grid.lines) <= 1:
        return grid
    _, first = grid.lines[0]
    if any(cell.strip()[:1].isdigit() for cell in first):
        return grid
    return replace(grid, headers=first, lines=grid.lines[1:])


def _first_row_words(grid: Grid, settings: Settings) -> str:
    head = replace(grid, lines=grid.lines[:_CHECKED_LINES])
    observations = from_grid(head, Source("", settings))
    names, first = observation_rows(observations.numbered()[:1])
    pairs = zip(map(header_of, names[1:]), first[1:], strict=True)
    return "The first row is read as: " + ", ".join(f"{name} = {value}" for name, value in pairs)


class MappingDialog(QDialog):
    def __init__(self, parent: QWidget, grid: Grid, settings: Settings, why: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("What are the columns?")
        self.settings = settings
        width = min(len(grid.headers), _MOST_COLUMNS)
        self._grid = _with_headers(grid)
        headers = self._grid.headers[:width]
        self.table = QTableWidget(_PREVIEW_ROWS + 1, width)
        self.preview = label(wrap=True)
        titles = [header or f"column {k + 1}" for k, header in enumerate(headers)]
        self.table.setHorizontalHeaderLabels(titles)
        self.table.setEditTriggers(self.table.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        padding = [""] * (width - len(headers))
        self.choices = [self._choice(header) for header in headers + padding]
        for k, choice in enumerate(self.choices):
            self.table.setCellWidget(0, k, choice)
            for row, (_, cells) in enumerate(self._grid.lines[:_PREVIEW_ROWS], 1):
                text = cells[k] if k < len(cells) else ""
                self.table.setItem(row, k, QTableWidgetItem(text[:_PREVIEW_CHARACTERS]))
        self.table.resizeColumnsToContents()
        self.order = Choice(_DATE_ORDERS, lambda _order: self._check())
        self.buttons = ok_or_cancel(self)
        reason = label(why, wrap=True)
        foot = across(self.order, None, self.buttons)
        self.setLayout(down(reason, self.table, self.preview, foot, grow=self.table, margin=12))
        self.resize(min(max(self.table.horizontalHeader().length() + 40, 560), 1100), 380)
        self._check()

    def _choice(self, header: str) -> Choice:
        try:
            known = column_of(header)
        except OrDetError:
            known = None
        own = {"(as its header says)": header} if known and known.field else {}
        return Choice(own | _MEANINGS, lambda _meaning: self._check())

    def mapped(self) -> tuple[Grid, Settings]:
        headers = [choice.value for choice in self.choices]
        left_out = ["note"] * (len(self._grid.headers) - len(headers))
        grid = replace(self._grid, headers=headers + left_out)
        return grid, replace(self.settings, date_order=self.order.value or self.settings.date_order)

    def _check(self) -> None:
        grid, settings = self.mapped()
        try:
            text = _first_row_words(grid, settings)
            good = True
        except OrDetError as error:
            text = f"⚠ {error.message}"
            good = False
        if set(grid.headers) == {"note"}:
            text = "Say above what each column holds."
        self.preview.setText(text)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(good)
