"""The elements, a column for each method."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QGuiApplication, QPainter
from PySide6.QtWidgets import QHeaderView, QLayout, QTableWidget, QTableWidgetItem, QWidget

from ordet.formats.tables.csv_writer import csv_text
from ordet.gui.parts.widgets import Choice, Pane, across, button, check_box, down, for_window, tip
from ordet.gui.state.session import Session
from ordet.report.element_table import Line, View, as_rows, element_lines
from ordet.report.text import epoch_words
from ordet.scene.columns import Column

_MESSAGE_ROWS = 7
_MESSAGE_CHARACTERS = 22
_TYPE_SIZES = (1.0, 11 / 12, 10 / 12)  # tried in turn, before the columns have to scroll


def _header_fonts(widget: QWidget) -> tuple[QFont, QFont]:
    bold, small = widget.font(), widget.font()
    bold.setBold(True)
    small.setPointSizeF(0.86 * small.pointSizeF())
    return bold, small


class _Legend(QHeaderView):
    """A column's header is its legend: the method, where its input came from, and its colour."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.columns: list[Column] = []

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        column = self.columns[index] if index < len(self.columns) else Column("spread", "", "")
        bold, small = _header_fonts(self.parentWidget() or self)
        line = self.fontMetrics().height()
        painter.fillRect(rect, self.palette().window())
        painter.setFont(bold)
        painter.setPen(self.palette().windowText().color())
        painter.drawText(rect.adjusted(6, 2, 0, 0), column.title)
        painter.setFont(small)
        painter.drawText(rect.adjusted(6, line + 2, 0, 0), column.caption)
        painter.fillRect(
            rect.left() + 2,
            rect.bottom() - 4,
            rect.width() - 4,
            5,
            QColor(column.colour.replace("#F2F2F2", "#9A9A9A") or Qt.GlobalColor.transparent),
        )


class ElementsTab(Pane):
    pointed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.columns: list[Column] = []
        self.lines: list[Line] = []
        self._widths: list[int] = []
        self._labels: list[str] = []

    def build(self) -> QLayout:
        self.table = QTableWidget()
        self._legend = _Legend()
        table, session = self.table, self.session
        table.setHorizontalHeader(self._legend)
        table.setAccessibleName("Elements")
        table.setEditTriggers(table.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(table.SelectionBehavior.SelectRows)
        table.setHorizontalScrollMode(table.ScrollMode.ScrollPerPixel)
        table.setAlternatingRowColors(True)
        table.setShowGrid(False)
        table.setCornerButtonEnabled(False)
        table.setTabKeyNavigation(False)
        table.verticalHeader().setHighlightSections(False)
        table.verticalHeader().setMinimumSectionSize(12)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setStyleSheet(
            "QHeaderView::section { border: none; padding: 0 8px 0 5px; background: palette(window) }"
        )
        for part in (table.viewport(), table.verticalHeader().viewport()):
            part.setMouseTracking(True)
            part.installEventFilter(self)
        table.itemSelectionChanged.connect(lambda: self._point(-1))
        self.when = Choice({}, lambda _view: self.refresh(), "Which orbit the table shows")
        self.units = Choice(
            {"km": False, "canonical": True},
            lambda on: session.set_look(canonical=on),
            "Kilometres and seconds, or DU and TU",
        )
        self.digits = check_box(
            "All digits",
            lambda on: session.set_look(all_digits=on),
            "More digits than the uncertainty warrants, to check a calculation",
        )
        self.methods = check_box("All methods", lambda on: session.set_look(every_method=on))
        copy = button("Copy", self.copy, "Copy the table for a spreadsheet")
        return down(
            across(self.when, self.units, self.digits, self.methods, None, copy),
            table,
            grow=table,
            margin=4,
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.MouseMove, QEvent.Type.Leave):
            self._point(
                self.table.rowAt(round(event.position().y()))
                if kind == QEvent.Type.MouseMove
                else -1
            )  # type: ignore[attr-defined]
        elif kind == QEvent.Type.Resize:
            self._stretch()
        return False

    def _point(self, row: int) -> None:
        """The row under the pointer, or else the one that is selected."""
        row = row if row >= 0 or not self.table.selectedItems() else self.table.currentRow()
        self.pointed.emit(self.lines[row].key if 0 <= row < len(self.lines) else "")

    def _view(self) -> View:
        session = self.session
        before = self.when.value
        options = {
            f"At {epoch_words(session.comparison)}, ± 1σ"
            if session.comparison
            else "At the epoch": "epoch"
        }
        if session.outcome.reference:
            options = {
                f"Errors against the {session.outcome.reference.title.replace('Truth', 'truth')}": "errors"
            } | options
            before = before if self.when.findText(next(iter(options))) >= 0 else "errors"
        if session.comparison and session.comparison.settings.after_s is not None:
            options[f"{session.comparison.settings.after_s:g} s later"] = "after"
        self.when.offer(options)
        self.when.show_value(before if before in options.values() else "epoch")
        return View(
            session.look.all_digits, self.when.value == "after", self.when.value == "errors"
        )

    def _put(self, row: int, column: int, text: str) -> QTableWidgetItem:
        if (item := self.table.item(row, column)) is None:
            self.table.setItem(row, column, item := QTableWidgetItem())
        item.setText(text)
        return item

    def refresh(self) -> None:
        session, table = self.session, self.table
        self.units.show_value(session.look.canonical)
        self.digits.setChecked(session.look.all_digits)
        self.methods.setChecked(session.look.every_method)
        had_messages = any(one.message for one in self.columns)
        self.columns = self._legend.columns = session.columns()
        self.lines = element_lines(self.columns, session.units, self._view())
        if had_messages:
            table.clearSpans()
            table.clearContents()
        spread = any(line.spread for line in self.lines)
        metrics = self.fontMetrics()
        table.setRowCount(len(self.lines) or _MESSAGE_ROWS * bool(self.columns))
        table.setColumnCount(len(self.columns) + spread)

        table.verticalHeader().setVisible(bool(self.lines))
        table.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        self._legend.setFixedHeight(2 * metrics.height() + 9)
        bold, small = (QFontMetrics(font) for font in _header_fonts(self))
        self._widths = []
        self._labels = self._labels if len(self._labels) == table.rowCount() else []
        for k, column in enumerate([*self.columns, *[Column("spread", "", "")] * spread]):
            texts = [
                str(line.cells[k]) if k < len(self.columns) else line.spread for line in self.lines
            ]
            for row, text in enumerate(texts):
                self._put(row, k, text)
            if column.message:
                item = self._put(0, k, for_window(column.message))
                item.setTextAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
                item.setToolTip(tip(column.message))
                table.setSpan(0, k, table.rowCount(), 1)
                texts = ["0" * min(_MESSAGE_CHARACTERS, len(column.message) // 5 + 6)]
            widest = max(map(metrics.horizontalAdvance, sorted(texts, key=len)[-3:]), default=0)
            self._widths.append(
                max(
                    widest,
                    bold.horizontalAdvance(column.title),
                    small.horizontalAdvance(column.caption),
                )
                + 14
            )
        self._stretch()
        self._legend.viewport().update()

    def _header_width(self, labels: list[str]) -> int:
        return (
            max(
                map(self.fontMetrics().horizontalAdvance, sorted(labels, key=len)[-3:]), default=-24
            )
            + 24
        )

    def _stretch(self) -> None:
        """Where the columns need the room, the rows go by their symbols alone, and then the type shrinks a little."""
        labels = [line.label for line in self.lines]
        room = self.table.width() - self.table.verticalScrollBar().sizeHint().width() - 4
        if self._header_width(labels) + sum(self._widths) > room:
            labels = [line.short_label for line in self.lines]
        if labels != self._labels:
            self._labels = labels
            self.table.setVerticalHeaderLabels(labels)

            for row, line in enumerate(self.lines):
                if item := self.table.verticalHeaderItem(row):
                    item.setToolTip(line.name)
        self.table.verticalHeader().setFixedWidth(self._header_width(labels))
        room -= self._header_width(labels)
        scale = next(
            (one for one in _TYPE_SIZES if one * sum(self._widths) + 3 * len(self._widths) <= room),
            _TYPE_SIZES[-1],
        )
        if (size := scale * self.font().pointSizeF()) != (font := self.table.font()).pointSizeF():
            font.setPointSizeF(size)
            self.table.setFont(font)
        widths = [round(scale * width) + 3 * (scale < 1) for width in self._widths]
        spare = min(max(room - sum(widths), 0) // max(len(widths), 1), 160)
        for k, width in enumerate(widths):
            self.table.setColumnWidth(k, width + spare)

    def copy(self) -> None:
        rows = as_rows(self.columns, self.lines)
        QGuiApplication.clipboard().setText(
            csv_text(
                [
                    rows[0],
                    rows[1],
                    *(
                        [cells[0], *(cell.replace(",", "") for cell in cells[1:])]
                        for cells in rows[2:]
                    ),
                ],
                "\t",
            )
        )
