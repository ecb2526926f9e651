"""The elements, a column for each method."""

import time
from collections.abc import Iterable
from functools import cache

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFontMetrics, QGuiApplication, QMouseEvent
from PySide6.QtWidgets import QHeaderView, QLayout, QTableWidgetItem

from ordet.formats.tables.csv_writer import csv_text
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.row_table import ReadOnlyTable
from ordet.gui.parts.warning_links import place_of
from ordet.gui.parts.widgets import down, tip
from ordet.gui.state.session import Session
from ordet.gui.views.elements.controls import Controls
from ordet.gui.views.elements.header import SPREAD, Header
from ordet.report.element_table import Line, as_rows, element_lines
from ordet.report.standing import offset_lines, standing_lines, timing_line
from ordet.scene.columns import Column

_CLICK_FOR_HELP = "\nClick for what to do."
_MESSAGE_ROWS = 7
_MESSAGE_CHARACTERS = 22
_TYPE_SIZES = (1.0, 11 / 12, 10 / 12)  # tried in turn, before the columns have to scroll
_MEASURED_TEXTS = 3  # only the longest few texts are measured, since measuring is slow
_SHRUNK_SLACK_PX = 3  # a column's padding does not shrink with its type
_MOST_SPARE_PX = 160  # the most that a column is stretched by
_NO_ROW = -1
_READABLE_S = 0.15  # figures that change faster cannot be read, and would hold up a dragged orbit
_AFTER_CLASSICAL = ("period_s", "periapsis_height_km", "periapsis_km", "since_periapsis_s")
_ROW_HEADER_STYLE = (
    "QHeaderView::section { border: none; padding: 0 8px 0 5px; background: palette(window) }"
)


def _widest(metrics: QFontMetrics, texts: Iterable[str]) -> int:
    longest = sorted(texts, key=len)[-_MEASURED_TEXTS:]
    return max(map(metrics.horizontalAdvance, longest), default=0)


def _without_commas(cells: list[str]) -> list[str]:
    """Remove thousands separators from all but the label, so that a spreadsheet sees numbers."""
    label, *numbers = cells
    return [label, *(number.replace(",", "") for number in numbers)]


@cache  # every cell asks at every edit
def _tooltip(name: str, meaning: str) -> str:
    return tip(f"{name}: {meaning}")


def _with_standing(lines: list[Line], standing: list[Line]) -> list[Line]:
    """Insert the standing lines after the classical elements, where they need no scrolling."""
    # A comet has its perihelion distance first.
    later = (k for k, line in enumerate(lines) if k and line.key in _AFTER_CLASSICAL)
    after = next(later, len(lines))
    return [*lines[:after], *standing, *lines[after:]]


class ElementsTab(Pane):
    pointed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.columns: list[Column] = []
        self.lines: list[Line] = []
        self._widths: list[int] = []
        self._labels: list[str] = []
        self._filled_at = 0.0

    def build(self) -> QLayout:
        table = self.table = ReadOnlyTable("Elements")
        self._legend = Header()
        self._legend.sectionClicked.connect(self._header_clicked)
        table.setHorizontalHeader(self._legend)
        self._legend.setSectionsClickable(True)
        table.setHorizontalScrollMode(table.ScrollMode.ScrollPerPixel)
        table.setAlternatingRowColors(True)
        table.setShowGrid(False)
        table.setCornerButtonEnabled(False)
        table.verticalHeader().setHighlightSections(False)
        table.verticalHeader().setMinimumSectionSize(12)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setStyleSheet(_ROW_HEADER_STYLE)
        for part in (table.viewport(), table.verticalHeader().viewport()):
            part.setMouseTracking(True)
            part.installEventFilter(self)
        table.itemSelectionChanged.connect(lambda: self._point(_NO_ROW))
        table.cellClicked.connect(self._explain_failure)
        self.controls = Controls(self.session, self.copy)
        return down(self.controls, table, grow=table, margin=4)

    def _header_clicked(self, k: int) -> None:
        if k < len(self.columns):
            self.controls.refer_to(self.columns[k])

    def _explain_failure(self, _row: int, k: int) -> None:
        if k < len(self.columns) and (code := self.columns[k].code):
            self.session.manual_wanted.emit(place_of(code))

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
        """Emit the element under the pointer, or else the selected one, for the 3D view."""
        if row == _NO_ROW and self.table.selectedItems():
            row = self.table.currentRow()
        self.pointed.emit(self.lines[row].key if 0 <= row < len(self.lines) else "")

    def _lines(self, reference: Column | None) -> list[Line]:
        comparison, units, columns = self.session.comparison, self.session.units, self.columns
        view = self.controls.refresh(reference)
        lines = element_lines(columns, units, view)
        if not (comparison and lines) or view.after:
            return lines
        standing: list[Line] = []
        if not comparison.is_exercise:  # An exercise's methods all fit exactly.
            standing += standing_lines(comparison, columns, reference, units)
        if self.session.look.timings:
            standing.append(timing_line(comparison, columns))
        if view.against and view.against.orbit:
            standing = offset_lines(columns, view.against.orbit, units) + standing
        return _with_standing(lines, standing)

    def _put(self, row: int, column: int, text: str) -> QTableWidgetItem:
        item = self.table.item(row, column)
        if item is None:
            item = QTableWidgetItem()
            self.table.setItem(row, column, item)
        item.setText(text)
        return item

    def _fill_column(self, k: int, column: Column) -> list[str]:
        """Fill a column, and return the texts that it must be wide enough for."""
        texts = [line.spread if column is SPREAD else str(line.cells[k]) for line in self.lines]
        for row, (line, text) in enumerate(zip(self.lines, texts, strict=True)):
            self._put(row, k, text).setToolTip(_tooltip(line.name, line.meaning))
        if not column.message:
            return texts
        item = self._put(0, k, column.message + (_CLICK_FOR_HELP if column.code else ""))
        item.setTextAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
        item.setToolTip(tip(column.message))
        self.table.setSpan(0, k, self.table.rowCount(), 1)
        return ["0" * min(_MESSAGE_CHARACTERS, len(column.message) // 5 + 6)]

    def refresh(self) -> None:
        session, table = self.session, self.table
        more_to_come = session.look.dragging and session.comparison and session.comparison.pending
        if more_to_come and time.monotonic() < self._filled_at + _READABLE_S:
            return
        self._filled_at = time.monotonic()
        had_messages = any(one.message for one in self.columns)
        # The reference orbit stands first, where the methods cannot push it out of sight.
        self.columns = sorted(session.columns(), key=lambda one: not one.is_known)
        self._legend.columns = self.columns
        self._legend.reference = session.reference_among(self.columns)
        self.lines = self._lines(self._legend.reference)
        if had_messages:
            table.clearSpans()
            table.clearContents()
        has_known = any(one.is_known for one in self.columns)  # That says more than the spread.
        has_spread = any(line.spread for line in self.lines) and not has_known
        columns = [*self.columns, SPREAD] if has_spread else self.columns
        metrics = self.fontMetrics()
        message_rows = _MESSAGE_ROWS if self.columns else 0
        table.setRowCount(len(self.lines) or message_rows)
        table.setColumnCount(len(columns))

        table.verticalHeader().setVisible(bool(self.lines))
        table.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        self._legend.setFixedHeight(2 * metrics.height() + 9)
        self._widths = []
        self._labels = self._labels if len(self._labels) == table.rowCount() else []
        for k, column in enumerate(columns):
            cells = _widest(metrics, self._fill_column(k, column))
            self._widths.append(max(cells, self._legend.width_of(column, self)) + 14)
        self._stretch()
        self._legend.viewport().update()

    def _header_width(self, labels: list[str]) -> int:
        return _widest(self.fontMetrics(), labels) + 24 if labels else 0

    def _stretch(self) -> None:
        """Fit the columns to the width, with smaller type and symbols for names if need be."""
        labels = [line.label for line in self.lines]
        room = self.table.width() - self.table.verticalScrollBar().sizeHint().width() - 4
        needed, all_slack = sum(self._widths), _SHRUNK_SLACK_PX * len(self._widths)
        least = 1.0 if self.session.look.presenting else _TYPE_SIZES[1]  # to keep the names
        if self._header_width(labels) + least * needed + all_slack > room:
            labels = [line.short_label for line in self.lines]
        if labels != self._labels:
            self._labels = labels
            self.table.setVerticalHeaderLabels(labels)
            for row, line in enumerate(self.lines):
                if item := self.table.verticalHeaderItem(row):
                    item.setToolTip(_tooltip(line.name, line.meaning))
        self.table.verticalHeader().setFixedWidth(self._header_width(labels))
        room -= self._header_width(labels)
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
