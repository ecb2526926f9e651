"""The sheet as a Qt table. A lone row with many values is shown upright, as a form."""

import re
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QGuiApplication

from ordet.formats.documents.headers import header_of
from ordet.formats.documents.sheet import Sheet
from ordet.gui.parts import ink
from ordet.gui.parts.colours import AMBER, problem_colour, wash
from ordet.gui.parts.widgets import tip
from ordet.gui.state.layouts import fixes_an_orbit
from ordet.gui.state.session import Session

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TICK = ""  # the name of the column of ticks
_LONG_NUMBER = re.compile(r"-?\d+\.\d{7,}")
_FIGURES = 9  # the figures shown of a long number; its editor has them all
_COMPACT_FIGURES = 7
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable
_TICKABLE = _SELECTABLE | Qt.ItemFlag.ItemIsUserCheckable
_TEXT_ROLES = (Role.DisplayRole, Role.EditRole)
_MARK_ROLES = (Role.CheckStateRole, Role.BackgroundRole, Role.ForegroundRole, Role.ToolTipRole)
_ANSWERED = frozenset(map(int, _TEXT_ROLES + _MARK_ROLES))


class Place(NamedTuple):
    row: int
    name: str


_ABOUT_TRIPLE = "One of the rows that Gauss, Gibbs and Lambert use. Select others and press Ctrl+R."


class _Marks(NamedTuple):
    """Rows that the solution singles out, numbered from 1."""

    solved: frozenset[int] = frozenset()
    triple: frozenset[int] = frozenset()  # those that the classic methods use
    rejected: frozenset[int] = frozenset()


def _marks_of(session: Session) -> _Marks:
    comparison = session.comparison
    if not comparison:
        return _Marks()
    solved = comparison.track.numbers
    rejected = session.first.rejected_rows if session.first else ()
    return _Marks(frozenset(solved), frozenset(session.triple), frozenset(rejected or ()))


def _is_upright(sheet: Sheet) -> bool:
    return len(sheet.rows) <= 1 and fixes_an_orbit(sheet.columns)


def _shown_names(sheet: Sheet, upright: bool) -> tuple[str, ...]:
    """Return the columns to show, leaving out an object or station that all rows share."""

    def is_shared(name: str) -> bool:
        return name in ("object", "station") and len({row.text(name) for row in sheet.rows}) <= 1

    names = tuple(name for name in sheet.columns if not is_shared(name))
    return names if upright else (TICK, *names)


def _shortened(text: str, compact: bool) -> str:
    figures = _COMPACT_FIGURES if compact else _FIGURES
    if len(text) > figures + len("-.") and _LONG_NUMBER.fullmatch(text):
        return f"{float(text):.{figures}g}"
    return text


class TableModel(QAbstractTableModel):
    """The sheet as a Qt model, with a blank row at the end in which to type a new one."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.names: tuple[str, ...] = ()
        self.upright = False
        self.compact = False  # short headers and fewer figures, where the columns lack room
        self._count = 0
        self._problems: dict[int, dict[str, str]] = {}
        self._marks = _Marks()
        self._shape: tuple[tuple[str, ...], bool] | None = None
        session.opened.connect(self._forget)
        session.edited.connect(self._edited)
        session.shown.connect(self._solved)

    def _forget(self) -> None:
        self._shape = None

    def _edited(self) -> None:
        sheet = self.session.sheet
        self._problems = {}
        upright = _is_upright(sheet)
        shape = sheet.columns, upright
        count = 1 if upright else len(sheet.rows) + 1
        if shape != self._shape or count < self._count:
            self.beginResetModel()
            self.names = _shown_names(sheet, upright)
            self.upright = upright
            self._count = count
            self._shape = shape
            self.endResetModel()
        elif count > self._count:
            self.beginInsertRows(QModelIndex(), self._count, count - 1)
            self._count = count
            self.endInsertRows()
        self._repaint()

    def _solved(self) -> None:
        marks = _marks_of(self.session)
        if marks != self._marks:
            self._marks = marks
            self._repaint()
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def _repaint(self) -> None:
        last = self.index(self.rowCount() - 1, self.columnCount() - 1)
        self.dataChanged.emit(self.index(0, 0), last)

    def place(self, index: Index) -> Place:
        if self.upright:
            return Place(0, self.names[index.row()])
        return Place(index.row(), self.names[index.column()])

    def cell(self, row: int, name: str) -> QModelIndex:
        k = self.names.index(name)
        return self.index(k, 0) if self.upright else self.index(row, k)

    def problem(self, index: Index) -> str:
        row, name = self.place(index)
        if row not in self._problems:
            sheet = self.session.sheet
            self._problems[row] = sheet.problems(row) if row < len(sheet.rows) else {}
        return self._problems[row].get(name, "")

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        if parent.isValid():
            return 0
        return len(self.names) if self.upright else self._count

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        if parent.isValid():
            return 0
        return 1 if self.upright else len(self.names)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.upright or index.column() else _TICKABLE

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        of_columns = (orientation == Qt.Orientation.Horizontal) != self.upright
        if role == Role.DisplayRole:
            return self._column_title(section) if of_columns else self._row_title(section)
        if of_columns or section + 1 not in self._marks.triple:
            return None
        if role == Role.FontRole:
            return ink.bold(QFont())
        return _ABOUT_TRIPLE if role == Role.ToolTipRole else None

    def _column_title(self, k: int) -> str:
        is_titled = k < len(self.names) and self.names[k] != TICK
        return header_of(self.names[k], short=self.compact) if is_titled else ""

    def _row_title(self, k: int) -> str:
        if self.upright:
            return "Value"
        return "+" if k == self._count - 1 else str(k + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        k, name = self.place(index)
        rows = self.session.sheet.rows
        if k >= len(rows):
            return None
        if role == Role.CheckStateRole:
            if name != TICK:
                return None
            return Qt.CheckState.Checked if rows[k].used else Qt.CheckState.Unchecked
        if role in _TEXT_ROLES:
            if name == TICK:
                return None
            text = rows[k].text(name)
            return _shortened(text, self.compact) if role == Role.DisplayRole else text
        problem = self.problem(index)
        if role == Role.ForegroundRole:
            return None if problem else self._ink(k)
        if role == Role.BackgroundRole:
            return self._background(k, problem)
        return tip(problem or self._hint(k, name)) or None

    def _ink(self, k: int) -> QBrush | None:
        """Return a faint brush for a row that is unused or was not solved, and else None."""
        solved = self._marks.solved
        outside = solved and k + 1 not in solved
        if outside or not self.session.sheet.rows[k].used:
            return QGuiApplication.palette().placeholderText()
        return None

    def _background(self, k: int, problem: str) -> QColor | None:
        if problem:
            return problem_colour(QGuiApplication.palette())
        return wash(QGuiApplication.palette(), AMBER) if k + 1 in self._marks.rejected else None

    def _hint(self, k: int, name: str) -> str:
        if k + 1 in self._marks.rejected:
            return "The fit rejects this row. To put it back, choose Edit > Keep in the Fit."
        return "Untick to leave the row out" if name == TICK else ""

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        k, name = self.place(index)
        sheet = self.session.sheet
        if role == Role.CheckStateRole:
            self.session.edit(sheet.with_used([k], Qt.CheckState(value) == Qt.CheckState.Checked))
        elif value != (sheet.rows[k].text(name) if k < len(sheet.rows) else ""):
            self.session.edit(sheet.with_cells([(k, name, value)]), (k, name))
        return True
