"""The table of observations: typing, pasting, and adding, removing and leaving out rows."""

import re
from functools import partial

from PySide6.QtCore import (
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ordet.formats.source import Source, plain
from ordet.formats.tables.csv_writer import csv_text
from ordet.gui.input.pasting import is_whole_file, pasted, vector_cells
from ordet.gui.input.table_model import TICK, Index, TableModel
from ordet.gui.parts.colours import problem_style
from ordet.gui.parts.theme import for_boxes
from ordet.gui.state.session import Session
from ordet.model.errors import OrDetError

_SAMPLES = {"time": "0000-00-00 00:00:00", "t_s": "0000.0"}
# These limit what is measured for a column's width, since that is done at every edit.
_MEASURED_ROWS = 12
_MEASURED_TITLES = 16  # the last numbers are the longest, and an upright table has no more rows
_MEASURED_CHARACTERS = 40
_NO_MODIFIER = Qt.KeyboardModifier.NoModifier
_LEFT_OVER = "pasted cells lay beyond the last column. Paste with a header to bring them in."


def _reading_order(index: QModelIndex) -> tuple[int, int]:
    return index.row(), index.column()


def _is_paste(event: QEvent) -> bool:
    if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
        return False
    return event.matches(QKeySequence.StandardKey.Paste)


class _LiveDelegate(QStyledItemDelegate):
    """A delegate that sends every keystroke to the sheet, so that the orbit follows the typing."""

    block_pasted = Signal()

    def createEditor(self, parent: QWidget, _option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, frame=False)
        editor.setProperty("cell", QPersistentModelIndex(index))
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Send a pasted block of cells to the table, even while one cell is being edited."""
        if _is_paste(event) and re.search(r"[\t\n]", QGuiApplication.clipboard().text().strip()):
            self.closeEditor.emit(editor)
            self.block_pasted.emit()
            return True
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        text = index.data(Qt.ItemDataRole.EditRole) or ""
        if isinstance(editor, QLineEdit) and editor.text() != text:
            editor.setText(text)


class _FirstColumnDelegate(_LiveDelegate):
    """The first column's delegate. That column holds the ticks, unless the table is upright."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.palette = for_boxes(option.palette)


class _RowTitles(QHeaderView):
    def sizeHint(self) -> QSize:
        """Measure only the last titles. Qt would measure 200, each waiting for a busy solver."""
        count = self.count()
        last = range(max(count - _MEASURED_TITLES, 0), count)
        return QSize(max((self.sectionSizeFromContents(k).width() for k in last), default=0), 0)


class TableView(QTableView):
    file_pasted = Signal(object)  # a `Source` that has a header or a format of its own
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.table = TableModel(session)
        self.setVerticalHeader(_RowTitles(Qt.Orientation.Vertical, self))
        self.verticalHeader().setSectionsClickable(True)
        self.setModel(self.table)
        delegate, first = _LiveDelegate(self), _FirstColumnDelegate(self)
        self.setItemDelegate(delegate)
        self.setItemDelegateForColumn(0, first)
        for one in (delegate, first):
            one.block_pasted.connect(self.paste)
        self.setAccessibleName("Observations")
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.horizontalHeader().setMinimumSectionSize(10)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        session.edited.connect(self._fit_columns)
        session.edited.connect(self._mark_editor)
        session.row_picked.connect(self.show_row)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 5 * self.verticalHeader().defaultSectionSize())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def _needed_width(self, k: int) -> int:
        table = self.table
        count = table.rowCount()
        sample = range(0, count, 1 + count // _MEASURED_ROWS)
        texts = [table.data(table.index(row, k)) or "" for row in sample]
        texts += [table.headerData(k, Qt.Orientation.Horizontal), _SAMPLES.get(table.names[k], "")]
        width_of = self.fontMetrics().horizontalAdvance
        return max(width_of(text[:_MEASURED_CHARACTERS]) for text in texts) + 12

    def _needed_widths(self, first: int, room: int) -> list[int]:
        """Return the columns' widths, and make the table compact if it would not fit otherwise."""
        table = self.table
        was_compact = table.compact
        for compact in (False, True):
            table.compact = compact
            widths = [self._needed_width(k) for k in range(first, table.columnCount())]
            if sum(widths) <= room or table.upright:
                break
        if table.compact != was_compact:
            self.horizontalHeader().viewport().update()
            self.viewport().update()
        return widths

    def _fit_columns(self) -> None:
        """Size the columns to a sample of the rows, and then stretch them to fill the table."""
        row_height = self.fontMetrics().height() + 9
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.updateGeometries()  # The rows' titles may have changed.
        first = 0 if self.table.upright else 1  # the column of ticks is square
        room = self.viewport().width() - first * row_height
        widths = self._needed_widths(first, room)
        spare = max(room - sum(widths), 0) // max(len(widths), 1)
        if first:
            self.setColumnWidth(0, row_height)
        for k, width in enumerate(widths, first):
            self.setColumnWidth(k, width + spare)

    def _mark_editor(self) -> None:
        index = self.currentIndex()
        editor = self.indexWidget(index) if index.isValid() else None
        if editor:
            style = problem_style(self.palette(), self.table.problem(index))
            if style != editor.styleSheet():
                editor.setStyleSheet(style)

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        """Spread a vector that was typed into one cell over its three."""
        sheet, text = self.session.sheet, editor.property("text") or ""
        cell = editor.property("cell")
        row, name = self.table.place(cell) if cell and cell.isValid() else (0, TICK)
        cells = vector_cells(sheet, text, row, name) if name != TICK else []
        if not cells:
            super().closeEditor(editor, hint)
            return
        super().closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)
        self.session.edit(sheet.with_cells(cells), (row, name))
        if hint == QStyledItemDelegate.EndEditHint.EditNextItem:
            self.setCurrentIndex(self.table.cell(row, cells[-1].name))
            self.setCurrentIndex(self.moveCursor(self.CursorAction.MoveNext, _NO_MODIFIER))

    def start_typing(self) -> None:
        """Put the cursor in the first cell that a new problem needs."""
        names = [name for name in self.table.names if name != TICK]
        is_timed = self.session.document.panel not in ("positions", "state")
        self.setCurrentIndex(self.table.cell(0, names[0 if is_timed else 1]))
        self.setFocus()

    def _clear_cells(self) -> None:
        sheet = self.session.sheet
        places = map(self.table.place, self.selectedIndexes())
        blanks = [(k, name, "") for k, name in places if name != TICK and k < len(sheet.rows)]
        self.session.edit(sheet.with_cells(blanks))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._clear_cells()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
            super().keyPressEvent(event)
            if below.isValid():  # move after the open editor closes, by its queued call
                QTimer.singleShot(0, self, partial(self.setCurrentIndex, below))
        else:
            super().keyPressEvent(event)

    def moveCursor(
        self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier
    ) -> QModelIndex:
        """Make Tab skip the ticks, so that rows can be typed in one go.

        After the last cell, Tab leaves the table.
        """
        index = super().moveCursor(action, modifiers)
        here = self.currentIndex()
        forward = action == self.CursorAction.MoveNext
        if not (forward or action == self.CursorAction.MovePrevious) or not here.isValid():
            return index
        if self.table.place(index).name == TICK:
            end_of_row_above = self.table.index(index.row() - 1, self.table.columnCount() - 1)
            index = index.siblingAtColumn(1) if forward else end_of_row_above
        moved_forward = _reading_order(index) > _reading_order(here)
        return index if moved_forward == forward else QModelIndex()

    def show_row(self, number: int) -> None:
        index, flag = self.table.index(number - 1, 0), QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(index, flag.ClearAndSelect | flag.Rows)
        self.scrollTo(index)

    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.count()))
        upright = self.table.upright
        spans = [range(1) if upright else range(part.top(), part.bottom() + 1) for part in parts]
        return sorted({k for span in spans for k in span if k < len(self.session.sheet.rows)})

    def add_row(self) -> None:
        order: list[int | None] = list(range(len(self.session.sheet.rows)))
        at = max(self.selected_rows(), default=len(order) - 1) + 1
        self.session.edit(self.session.sheet.with_rows([*order[:at], None, *order[at:]]))
        first_name = self.table.names[0 if self.table.upright else 1]
        self.setCurrentIndex(self.table.cell(at, first_name))

    def remove_rows(self) -> None:
        sheet = self.session.sheet
        if gone := set(self.selected_rows()):
            self.session.edit(sheet.with_rows([k for k in range(len(sheet.rows)) if k not in gone]))

    def toggle_rows(self) -> None:
        sheet = self.session.sheet
        if rows := self.selected_rows():
            self.session.edit(sheet.with_used(rows, not sheet.rows[rows[0]].used))

    def keep_rows(self) -> None:
        """Toggle whether the selected rows are protected from rejection as outliers."""
        numbers = {k + 1 for k in self.selected_rows()}
        kept = set(self.session.sheet.settings.keep_rows)
        kept = kept - numbers if numbers <= kept else kept | numbers
        self.session.set(keep_rows=tuple(sorted(kept)))

    def give_rows(self) -> None:
        self.said.emit(self.session.give_rows([k + 1 for k in self.selected_rows()]))

    def take_rows_back(self) -> None:
        self.session.set(triple=None, pair=None)

    def copy(self) -> None:
        selected = {self.table.place(index).name for index in self.selectedIndexes()}
        names = [name for name in self.table.names if name != TICK and name in selected]
        rows = self.session.sheet.rows
        cells = [[rows[k].text(name) for name in names] for k in self.selected_rows()]
        QGuiApplication.clipboard().setText(csv_text(cells, "\t"))

    def paste(self) -> None:
        source = Source(plain(QGuiApplication.clipboard().text()), self.session.sheet.settings)
        if not source.text.strip():
            return
        corner = min(self.selectedIndexes(), key=_reading_order, default=self.table.index(0, 0))
        row, name = self.table.place(corner)
        names = tuple(filter(None, self.table.names[self.table.names.index(name) :]))
        cells = vector_cells(self.session.sheet, source.text, row, names[0])
        if cells and not (self.table.upright and cells[-1].row):
            self.session.edit(self.session.sheet.with_cells(cells))
            return
        try:
            if is_whole_file(source):
                self.file_pasted.emit(source)
                return
            sheet, left_over = pasted(self.session.sheet, source, row, names, self.table.upright)
            self.session.edit(sheet)
            self.said.emit(f"{left_over} {_LEFT_OVER}" if left_over else "")
        except OrDetError as error:
            self.said.emit(error.message)
