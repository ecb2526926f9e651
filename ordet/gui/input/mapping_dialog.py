"""Say what a table's columns are, with a preview of how they are then read."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTableWidget, QTableWidgetItem, QWidget

from ordet.formats.source import Source
from ordet.formats.tables.columns import column_of
from ordet.formats.tables.grid import Grid
from ordet.formats.tables.table import from_grid
from ordet.gui.parts.widgets import Choice, across, down, for_window, label
from ordet.gui.state.layouts import header_of
from ordet.model.errors import OrDetError
from ordet.model.observations import NUMBERS
from ordet.model.settings import Settings
from ordet.report.text import observation_rows

_PREVIEW_ROWS = 5
_MOST_COLUMNS = 30
_MEANINGS = {
    "(leave out)": "note",
    "Date and time": "time",
    "Date": "date",
    "Julian date": "jd",
    "Modified JD": "mjd",
    "RA (hours)": "ra_h",
}
_MEANINGS |= {
    header_of(name).replace(" or h m s", ""): name
    for name in (*NUMBERS, "range_m", "object", "station")
}


class MappingDialog(QDialog):
    def __init__(self, parent: QWidget, grid: Grid, settings: Settings, why: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("What are the columns?")
        self.settings = settings
        width = min(len(grid.headers), _MOST_COLUMNS)
        self._titled = (
            not any(grid.headers)
            and len(grid.lines) > 1
            and not any(cell.strip()[:1].isdigit() for cell in grid.lines[0][1])
        )
        self._grid = (
            replace(grid, headers=grid.lines[0][1], lines=grid.lines[1:]) if self._titled else grid
        )
        self.table = QTableWidget(_PREVIEW_ROWS + 1, width)
        self.preview = label(wrap=True)
        self.table.setHorizontalHeaderLabels(
            [header or f"column {k + 1}" for k, header in enumerate(self._grid.headers[:width])]
        )
        self.table.setEditTriggers(self.table.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        self.choices = [
            self._choice(header) for header in (self._grid.headers + [""] * width)[:width]
        ]
        for k, choice in enumerate(self.choices):
            self.table.setCellWidget(0, k, choice)
            for row, (_, cells) in enumerate(self._grid.lines[:_PREVIEW_ROWS], 1):
                self.table.setItem(
                    row, k, QTableWidgetItem(cells[k][:60] if k < len(cells) else "")
                )
        self.table.resizeColumnsToContents()
        self.order = Choice(
            {"Dates as they show": None, "Day/month/year": "dmy", "Month/day/year": "mdy"},
            lambda _order: self._check(),
        )
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(
            down(
                label(for_window(why), wrap=True),
                self.table,
                self.preview,
                across(self.order, None, self.buttons),
                grow=self.table,
                margin=12,
            )
        )
        self.resize(min(max(self.table.horizontalHeader().length() + 40, 560), 1100), 380)
        self._check()

    def _choice(self, header: str) -> Choice:
        try:
            known = column_of(header)
        except OrDetError:
            known = None
        return Choice(
            ({"(as its header says)": header} if known and known.field else {}) | _MEANINGS,
            lambda _meaning: self._check(),
        )

    def mapped(self) -> tuple[Grid, Settings]:
        headers = [choice.value for choice in self.choices]
        grid = replace(
            self._grid, headers=headers + ["note"] * (len(self._grid.headers) - len(headers))
        )
        return grid, replace(self.settings, date_order=self.order.value or self.settings.date_order)

    def _check(self) -> None:
        grid, settings = self.mapped()
        try:
            names, first = observation_rows(
                from_grid(replace(grid, lines=grid.lines[:200]), Source("", settings)).numbered()[
                    :1
                ]
            )
            text = "The first row is read as: " + ", ".join(
                f"{name} = {value}" for name, value in zip(names[1:], first[1:], strict=True)
            )
            good = True
        except OrDetError as error:
            text = f"⚠ {for_window(error.message)}"
            good = False
        self.preview.setText(
            text if set(grid.headers) != {"note"} else "Say above what each column holds."
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(good)
