"""The sheet as a Qt table. A lone row with many values is shown upright, as a form."""

import re
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont, QGuiApplication

from ordet.gui.parts.widgets import AMBER, RED, tip, wash
from ordet.gui.state.layouts import header_of
from ordet.gui.state.session import Session

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TICK = ""  # the name of the column of ticks
_LONG_NUMBER = re.compile(r"-?\d+\.\d{7,}")
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_TICKABLE = (
    Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable
)
_ANSWERED = frozenset(
    int(role)
    for role in (
        Role.DisplayRole,
        Role.EditRole,
        Role.CheckStateRole,
        Role.BackgroundRole,
        Role.ForegroundRole,
        Role.ToolTipRole,
    )
)


class TableModel(QAbstractTableModel):
    """After the last row stands a blank one, to type a new row into."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.names: tuple[str, ...] = ()
        self.upright, self._count = False, 0
        self._problems: dict[int, dict[str, str]] = {}
        self._marks: tuple[frozenset[int], ...] = (
            frozenset(),
        ) * 3  # the rows solved, those of the triple, those rejected
        self._shape: tuple[object, ...] = ()
        session.opened.connect(self._forget)
        session.edited.connect(self._edited)
        session.shown.connect(self._solved)

    def _forget(self) -> None:
        self._shape = ()

    def _edited(self) -> None:
        sheet = self.session.sheet
        self._problems = {}
        upright = (
            len(sheet.rows) <= 1
            and sum("rate" in name or name.startswith("v") for name in sheet.columns) >= 3
        )
        count = 1 if upright else len(sheet.rows) + 1
        if (sheet.columns, upright) != self._shape or count < self._count:
            self.beginResetModel()
            hidden = [
                name
                for name in ("object", "station")
                if len({row.text(name) for row in sheet.rows}) <= 1
            ]
            self.names = (
                *([] if upright else [TICK]),
                *(name for name in sheet.columns if name not in hidden),
            )
            self.upright = upright
            self._count = count
            self._shape = (sheet.columns, upright)
            self.endResetModel()
        elif count > self._count:
            self.beginInsertRows(QModelIndex(), self._count, count - 1)
            self._count = count
            self.endInsertRows()
        self._repaint()

    def _solved(self) -> None:
        comparison = self.session.comparison
        solutions = (
            [one for one in comparison.solutions if one.orbit == self.session.look.orbit]
            if comparison
            else []
        )
        few = next((one.rows for one in solutions if len(one.rows) <= 3), ())
        solved = comparison.track.numbers if comparison else ()
        marks = (
            frozenset(solved),
            frozenset(few if len(solved) > 3 else ()),
            frozenset(solutions[0].rejected_rows or () if solutions else ()),
        )
        if marks != self._marks:
            self._marks = marks
            self._repaint()
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def _repaint(self) -> None:
        self.dataChanged.emit(
            self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
        )

    def place(self, index: Index) -> tuple[int, str]:
        """The sheet's row and column name of a cell."""
        return (
            (0, self.names[index.row()])
            if self.upright
            else (index.row(), self.names[index.column()])
        )

    def cell(self, row: int, name: str) -> QModelIndex:
        return (
            self.index(self.names.index(name), 0)
            if self.upright
            else self.index(row, self.names.index(name))
        )

    def problem(self, index: Index) -> str:
        row, name = self.place(index)
        if row not in self._problems:
            self._problems[row] = (
                self.session.sheet.problems(row) if row < len(self.session.sheet.rows) else {}
            )
        return self._problems[row].get(name, "")

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.names) if self.upright else self._count

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else 1 if self.upright else len(self.names)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.upright or index.column() else _TICKABLE

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        of_columns = (orientation == Qt.Orientation.Horizontal) != self.upright
        if role == Role.DisplayRole and of_columns:
            return (
                header_of(self.names[section])
                if section < len(self.names) and self.names[section]
                else ""
            )
        if role == Role.DisplayRole:
            return (
                "Value" if self.upright else "+" if section == self._count - 1 else str(section + 1)
            )
        if (
            not of_columns
            and section + 1 in self._marks[1]
            and role in (Role.FontRole, Role.ToolTipRole)
        ):
            bold = QFont()
            bold.setBold(True)
            return bold if role == Role.FontRole else "One of the rows that the classic methods use"
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        k, name = self.place(index)
        rows = self.session.sheet.rows
        solved, _, rejected = self._marks
        if k >= len(rows):
            return None
        if role == Role.CheckStateRole:
            return (
                None if name else Qt.CheckState.Checked if rows[k].used else Qt.CheckState.Unchecked
            )
        if role in (Role.DisplayRole, Role.EditRole):
            text = rows[k].text(name) if name else None
            return (
                f"{float(text):.9g}"
                if role == Role.DisplayRole
                and text
                and len(text) > 11
                and _LONG_NUMBER.fullmatch(text)
                else text
            )
        palette = QGuiApplication.palette()
        problem = self.problem(index)
        if role == Role.ForegroundRole:
            return (
                palette.placeholderText()
                if not problem and (not rows[k].used or (solved and k + 1 not in solved))
                else None
            )
        if role == Role.BackgroundRole:
            return (
                wash(palette, RED, 0.3)
                if problem
                else wash(palette, AMBER)
                if k + 1 in rejected
                else None
            )
        rejection = "The fit rejects this row. To put it back, choose Edit > Keep in the Fit." * (
            k + 1 in rejected
        )
        return tip(problem or rejection or ("" if name else "Untick to leave the row out")) or None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        k, name = self.place(index)
        sheet = self.session.sheet
        if role == Role.CheckStateRole:
            self.session.edit(sheet.with_used([k], Qt.CheckState(value) == Qt.CheckState.Checked))
        elif value != (sheet.rows[k].text(name) if k < len(sheet.rows) else ""):
            self.session.edit(sheet.with_cells([(k, name, value)]), (k, name))
        return True
