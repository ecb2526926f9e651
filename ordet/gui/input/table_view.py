"""The table of observations: typing, pasting, and adding, removing and leaving out rows."""

import re
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ordet.formats.source import Source, plain
from ordet.formats.tables.csv_writer import csv_text
from ordet.gui.input.pasting import is_whole_file, pasted
from ordet.gui.input.table_model import TICK, Index, TableModel
from ordet.gui.parts.widgets import RED, wash
from ordet.gui.state.session import Session
from ordet.model.errors import OrDetError

_SAMPLES = {"time": "0000-00-00 00:00:00", "t_s": "0000.0"}


class _LiveDelegate(QStyledItemDelegate):
    """Every key goes to the sheet at once, so that the orbit follows the typing."""

    block_pasted = Signal()

    def createEditor(
        self, parent: QWidget, _option: QStyleOptionViewItem, _index: Index
    ) -> QWidget:
        editor = QLineEdit(parent)
        editor.setFrame(False)
        editor.textEdited.connect(lambda: self.commitData.emit(editor))
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """A block of cells is pasted into the table, even while one cell is being typed in."""
        pasting = (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.matches(QKeySequence.StandardKey.Paste)
        )
        if pasting and re.search(r"[\t\n]", QGuiApplication.clipboard().text().strip()):
            self.closeEditor.emit(editor)
            self.block_pasted.emit()
            return True
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.text() != (
            text := index.data(Qt.ItemDataRole.EditRole) or ""
        ):
            editor.setText(text)


class TableView(QTableView):
    file_pasted = Signal(object)  # a `Source` that has a header or a format of its own
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.table = TableModel(session)
        self.setModel(self.table)
        self.setItemDelegate(delegate := _LiveDelegate(self))
        delegate.block_pasted.connect(self.paste)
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

    def _fit_columns(self) -> None:
        """Wide enough for a sample of the rows, and then stretched to fill the table."""
        table, metrics, rows = self.table, self.fontMetrics(), self.table.rowCount()
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 9)
        widths = []
        for k in range(table.columnCount()):
            texts = [
                table.data(table.index(row, k)) or "" for row in range(0, rows, 1 + rows // 12)
            ]
            texts += [
                table.headerData(k, Qt.Orientation.Horizontal),
                _SAMPLES.get(table.names[k], ""),
            ]
            widths.append(max(metrics.horizontalAdvance(text[:40]) for text in texts) + 12)
        first = int(not table.upright)
        spare = max(
            self.viewport().width() - sum(widths[first:]) - first * (metrics.height() + 9), 0
        ) // max(len(widths) - first, 1)
        for k, width in enumerate(widths):
            self.setColumnWidth(k, width + spare if k >= first else metrics.height() + 9)

    def _mark_editor(self) -> None:
        index = self.currentIndex()
        if index.isValid() and (editor := self.indexWidget(index)):
            sheet = (
                f"background: {wash(self.palette(), RED, 0.3).name()}"
                if self.table.problem(index)
                else ""
            )
            if sheet != editor.styleSheet():
                editor.setStyleSheet(sheet)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            places = [
                place
                for place in map(self.table.place, self.selectedIndexes())
                if place[1] and place[0] < len(self.session.sheet.rows)
            ]
            self.session.edit(self.session.sheet.with_cells((k, name, "") for k, name in places))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
            super().keyPressEvent(event)
            if below.isValid():  # after the open editor, which closes by a queued call
                QTimer.singleShot(0, self, partial(self.setCurrentIndex, below))
        else:
            super().keyPressEvent(event)

    def moveCursor(
        self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier
    ) -> QModelIndex:
        """Tab passes over the ticks, so that rows can be typed in one go, and leaves the table after its last cell."""
        index = super().moveCursor(action, modifiers)
        here = self.currentIndex()
        forward = action == self.CursorAction.MoveNext
        if not (forward or action == self.CursorAction.MovePrevious) or not here.isValid():
            return index
        if self.table.place(index)[1] == TICK:
            index = (
                index.siblingAtColumn(1)
                if forward
                else self.table.index(index.row() - 1, self.table.columnCount() - 1)
            )
        return (
            index
            if ((index.row(), index.column()) > (here.row(), here.column())) == forward
            else QModelIndex()
        )

    def show_row(self, number: int) -> None:
        self.selectRow(number - 1)
        self.scrollTo(self.table.index(number - 1, 0))

    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.count()))
        spans = [
            range(1) if self.table.upright else range(part.top(), part.bottom() + 1)
            for part in parts
        ]
        return sorted({k for span in spans for k in span if k < len(self.session.sheet.rows)})

    def add_row(self) -> None:
        order: list[int | None] = list(range(len(self.session.sheet.rows)))
        at = max(self.selected_rows(), default=len(order) - 1) + 1
        self.session.edit(self.session.sheet.with_rows([*order[:at], None, *order[at:]]))
        self.setCurrentIndex(self.table.cell(at, self.table.names[not self.table.upright]))

    def remove_rows(self) -> None:
        if gone := set(self.selected_rows()):
            self.session.edit(
                self.session.sheet.with_rows(
                    [k for k in range(len(self.session.sheet.rows)) if k not in gone]
                )
            )

    def toggle_rows(self) -> None:
        if rows := self.selected_rows():
            self.session.edit(
                self.session.sheet.with_used(rows, not self.session.sheet.rows[rows[0]].used)
            )

    def keep_rows(self) -> None:
        """Protect the selected rows from rejection, or give them back to the fit's judgement."""
        numbers = {k + 1 for k in self.selected_rows()}
        kept = set(self.session.sheet.settings.keep_rows)
        self.session.set(
            keep_rows=tuple(sorted(kept - numbers if numbers <= kept else kept | numbers))
        )

    def copy(self) -> None:
        names = {self.table.place(index)[1] for index in self.selectedIndexes()}
        rows = self.session.sheet.rows
        cells = [
            [rows[k].text(name) for name in self.table.names if name and name in names]
            for k in self.selected_rows()
        ]
        QGuiApplication.clipboard().setText(csv_text(cells, "\t"))

    def paste(self) -> None:
        source = Source(plain(QGuiApplication.clipboard().text()), self.session.sheet.settings)
        if not source.text.strip():
            return
        row, name = self.table.place(
            min(
                self.selectedIndexes(),
                key=lambda index: (index.row(), index.column()),
                default=self.table.index(0, 0),
            )
        )
        try:
            if is_whole_file(source):
                self.file_pasted.emit(source)
                return
            names = tuple(filter(None, self.table.names[self.table.names.index(name) :]))
            sheet, left_over = pasted(self.session.sheet, source, row, names, self.table.upright)
            self.session.edit(sheet)
            self.said.emit(
                f"{left_over} pasted cells lay beyond the last column. Paste with a header to bring them in."
                if left_over
                else ""
            )
        except OrDetError as error:
            self.said.emit(error.message)
