"""The figures at one arc, a line for each method. It is also the plots' legend."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableWidgetItem

from ordet.gui.parts.legend import Key, icon_of
from ordet.gui.parts.row_table import ReadOnlyTable
from ordet.methods.table import METHODS
from ordet.report.scores import FIGURES, figures_of, symbol_of
from ordet.tools.compare.scores import Scores, Spacing

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_FEWEST_ROWS = 3  # Where room is short, the table shrinks to this and leaves it to the plots.


class ScoreTable(ReadOnlyTable):
    def __init__(self) -> None:
        super().__init__("Errors of each method at the chosen arc")
        self.setColumnCount(1 + len(FIGURES))
        self.setHorizontalHeaderLabels(["Method", *FIGURES])
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for column in range(self.columnCount()):
            if item := self.horizontalHeaderItem(column):
                item.setTextAlignment(_RIGHT if column else _LEFT)

    def show_scores(self, scores: Scores, spacing: Spacing) -> None:
        self.setRowCount(len(scores.methods))
        for row, name in enumerate(scores.methods):
            method = METHODS[name]
            key = Key(method.title, symbol_of(name), method.colour)
            self.setItem(row, 0, QTableWidgetItem(icon_of(key), method.title))
            for column, text in enumerate(figures_of(spacing.score(name)), 1):
                item = QTableWidgetItem(text)
                item.setTextAlignment(_RIGHT)
                self.setItem(row, column, item)
        line = self.fontMetrics().height()
        self.setIconSize(QSize(line - 2, line - 2))
        self.verticalHeader().setDefaultSectionSize(line + 4)
        frame = self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
        self.setMinimumHeight(frame + min(self.rowCount(), _FEWEST_ROWS) * (line + 4))
        self.setMaximumHeight(frame + self.rowCount() * (line + 4))
        self._share_width()

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.maximumHeight() if self.rowCount() else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """Give each column the width that its text needs, and an equal share of what is left."""
        self.resizeColumnsToContents()
        spare_px = max(self.viewport().width() - self.horizontalHeader().length(), 0)
        for column in range(self.columnCount()):
            self.setColumnWidth(column, self.columnWidth(column) + spare_px // self.columnCount())
