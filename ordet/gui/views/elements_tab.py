"""The elements, a column for each method."""

from collections.abc import Iterable
from functools import cache

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QGuiApplication, QMouseEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QLayout, QTableWidget, QTableWidgetItem, QWidget

from ordet.formats.tables.csv_writer import csv_text
from ordet.gui.parts.widgets import Choice, Pane, across, button, check_box, down, tip
from ordet.gui.state.session import Session
from ordet.report.element_table import Line, View, as_rows, element_lines
from ordet.report.text import epoch_words
from ordet.scene.columns import REFERENCE_COLOUR, Column

_MESSAGE_ROWS = 7
_MESSAGE_CHARACTERS = 22
_TYPE_SIZES = (1.0, 11 / 12, 10 / 12)  # tried in turn, before the columns have to scroll
_CAPTION_SIZE = 0.86  # times the usual size of type
_MEASURED_TEXTS = 3  # measuring is slow, and the widest text is among the longest
_SHRUNK_SLACK_PX = 3  # a column's padding does not shrink with its type
_MOST_SPARE_PX = 160  # that a column is stretched by
_REFERENCE_GREY = "#9A9A9A"  # the known orbit's near white would not show on a light header
_SPREAD = Column("spread", "", "")
_NO_ROW = -1
_ROW_HEADER_STYLE = (
    "QHeaderView::section { border: none; padding: 0 8px 0 5px; background: palette(window) }"
)


def _widest(metrics: QFontMetrics, texts: Iterable[str]) -> int:
    longest = sorted(texts, key=len)[-_MEASURED_TEXTS:]
    return max(map(metrics.horizontalAdvance, longest), default=0)


def _without_commas(cells: list[str]) -> list[str]:
    """A spreadsheet would not take 7,000 for a number. The row's label stays as it is."""
    label, *numbers = cells
    return [label, *(number.replace(",", "") for number in numbers)]


def _explanation(line: Line) -> str:
    return _tooltip(line.name, line.meaning)


@cache  # every cell asks at every edit
def _tooltip(name: str, meaning: str) -> str:
    return tip(f"{name}: {meaning}")


def _header_fonts(widget: QWidget) -> tuple[QFont, QFont]:
    bold, small = widget.font(), widget.font()
    bold.setBold(True)
    small.setPointSizeF(_CAPTION_SIZE * small.pointSizeF())
    return bold, small


class _Legend(QHeaderView):
    """A column's header is its legend: the method, where its input came from, and its colour."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.columns: list[Column] = []

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        column = self.columns[index] if index < len(self.columns) else _SPREAD
        bold, small = _header_fonts(self.parentWidget() or self)
        line = self.fontMetrics().height()
        painter.fillRect(rect, self.palette().window())
        painter.setFont(bold)
        painter.setPen(self.palette().windowText().color())
        painter.drawText(rect.adjusted(6, 2, 0, 0), column.title)
        painter.setFont(small)
        painter.drawText(rect.adjusted(6, line + 2, 0, 0), column.caption)
        colour = column.colour.replace(REFERENCE_COLOUR, _REFERENCE_GREY)
        stripe = QRect(rect.left() + 2, rect.bottom() - 4, rect.width() - 4, 5)
        painter.fillRect(stripe, QColor(colour or Qt.GlobalColor.transparent))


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
        table.verticalHeader().setStyleSheet(_ROW_HEADER_STYLE)
        for part in (table.viewport(), table.verticalHeader().viewport()):
            part.setMouseTracking(True)
            part.installEventFilter(self)
        table.itemSelectionChanged.connect(lambda: self._point(_NO_ROW))
        self.when = Choice({}, lambda _view: self.refresh(), "Which orbit the table shows")
        about = "Kilometres and seconds, or DU and TU"
        units = {"km": False, "canonical": True}
        self.units = Choice(units, lambda on: session.set_look(canonical=on), about)
        about = "More digits than the uncertainty warrants, to check a calculation"
        self.digits = check_box("All digits", lambda on: session.set_look(all_digits=on), about)
        self.methods = check_box("All methods", lambda on: session.set_look(every_method=on))
        copy = button("Copy", self.copy, "Copy the table for a spreadsheet")
        controls = across(self.when, self.units, self.digits, self.methods, None, copy)
        return down(controls, table, grow=table, margin=4)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.MouseMove and isinstance(event, QMouseEvent):
            self._point(self.table.rowAt(round(event.position().y())))
        elif kind == QEvent.Type.Leave:
            self._point(_NO_ROW)
        elif kind == QEvent.Type.Resize:
            self._stretch()
        return False

    def _point(self, row: int) -> None:
        """The row under the pointer, or else the one that is selected."""
        if row == _NO_ROW and self.table.selectedItems():
            row = self.table.currentRow()
        self.pointed.emit(self.lines[row].key if 0 <= row < len(self.lines) else "")

    def _view(self) -> View:
        comparison = self.session.comparison
        reference = self.session.outcome.reference
        wanted = self.when.value
        options = {}
        if reference:
            title = f"Errors against the {reference.title.replace('Truth', 'truth')}"
            options[title] = "errors"
            if self.when.findText(title) < 0:  # a known orbit that is new is shown at once
                wanted = "errors"
        at_epoch = f"At {epoch_words(comparison)}, ± 1σ" if comparison else "At the epoch"
        options[at_epoch] = "epoch"
        if comparison and comparison.settings.after_s is not None:
            options[f"{comparison.settings.after_s:g} s later"] = "after"
        self.when.offer(options)
        self.when.show_value(wanted if wanted in options.values() else "epoch")
        shown = self.when.value
        all_digits = self.session.look.all_digits
        return View(all_digits, after=shown == "after", differences=shown == "errors")

    def _put(self, row: int, column: int, text: str) -> QTableWidgetItem:
        item = self.table.item(row, column)
        if item is None:
            item = QTableWidgetItem()
            self.table.setItem(row, column, item)
        item.setText(text)
        return item

    def _fill_column(self, k: int, column: Column) -> list[str]:
        """Gives the texts that the column has to be wide enough for."""
        texts = [line.spread if column is _SPREAD else str(line.cells[k]) for line in self.lines]
        for row, (line, text) in enumerate(zip(self.lines, texts, strict=True)):
            self._put(row, k, text).setToolTip(_explanation(line))
        if not column.message:
            return texts
        item = self._put(0, k, column.message)
        item.setTextAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
        item.setToolTip(tip(column.message))
        self.table.setSpan(0, k, self.table.rowCount(), 1)
        return ["0" * min(_MESSAGE_CHARACTERS, len(column.message) // 5 + 6)]

    def refresh(self) -> None:
        session, table = self.session, self.table
        self.units.show_value(session.look.canonical)
        self.digits.setChecked(session.look.all_digits)
        self.methods.setChecked(session.look.every_method)
        had_messages = any(one.message for one in self.columns)
        # A known orbit stands first, where no number of methods can push it out of sight.
        self.columns = sorted(session.columns(), key=lambda one: not one.is_reference)
        self._legend.columns = self.columns
        self.lines = element_lines(self.columns, session.units, self._view())
        if had_messages:
            table.clearSpans()
            table.clearContents()
        has_spread = any(line.spread for line in self.lines)
        columns = [*self.columns, _SPREAD] if has_spread else self.columns
        metrics = self.fontMetrics()
        message_rows = _MESSAGE_ROWS if self.columns else 0
        table.setRowCount(len(self.lines) or message_rows)
        table.setColumnCount(len(columns))

        table.verticalHeader().setVisible(bool(self.lines))
        table.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        self._legend.setFixedHeight(2 * metrics.height() + 9)
        bold, small = (QFontMetrics(font) for font in _header_fonts(self))
        self._widths = []
        self._labels = self._labels if len(self._labels) == table.rowCount() else []
        for k, column in enumerate(columns):
            cells = _widest(metrics, self._fill_column(k, column))
            title = bold.horizontalAdvance(column.title)
            caption = small.horizontalAdvance(column.caption)
            self._widths.append(max(cells, title, caption) + 14)
        self._stretch()
        self._legend.viewport().update()

    def _header_width(self, labels: list[str]) -> int:
        return _widest(self.fontMetrics(), labels) + 24 if labels else 0

    def _stretch(self) -> None:
        """Where the columns need the room, rows go by their symbols, and then the type shrinks."""
        labels = [line.label for line in self.lines]
        room = self.table.width() - self.table.verticalScrollBar().sizeHint().width() - 4
        if self._header_width(labels) + sum(self._widths) > room:
            labels = [line.short_label for line in self.lines]
        if labels != self._labels:
            self._labels = labels
            self.table.setVerticalHeaderLabels(labels)
            for row, line in enumerate(self.lines):
                if item := self.table.verticalHeaderItem(row):
                    item.setToolTip(_explanation(line))
        self.table.verticalHeader().setFixedWidth(self._header_width(labels))
        room -= self._header_width(labels)
        needed = sum(self._widths)
        all_slack = _SHRUNK_SLACK_PX * len(self._widths)
        fitting = (one for one in _TYPE_SIZES if one * needed + all_slack <= room)
        scale = next(fitting, _TYPE_SIZES[-1])
        size = scale * self.font().pointSizeF()
        font = self.table.font()
        if size != font.pointSizeF():
            font.setPointSizeF(size)
            self.table.setFont(font)
        slack = _SHRUNK_SLACK_PX if scale < 1 else 0
        widths = [round(scale * width) + slack for width in self._widths]
        spare = min(max(room - sum(widths), 0) // max(len(widths), 1), _MOST_SPARE_PX)
        for k, width in enumerate(widths):
            self.table.setColumnWidth(k, width + spare)

    def copy(self) -> None:
        titles, captions, *body = as_rows(self.columns, self.lines)
        rows = [titles, captions, *map(_without_commas, body)]
        QGuiApplication.clipboard().setText(csv_text(rows, "\t"))
