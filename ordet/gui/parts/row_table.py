"""Tables that show results."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem


class ReadOnlyTable(QTableWidget):
    """A table in which whole rows are selected, and which Tab passes by."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)


class RowTable(ReadOnlyTable):
    """A table of plain text, whose columns share any spare width."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._needed_px: list[int] = []
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)

    def show_rows(self, header_and_rows: list[list[str]]) -> None:
        header, *rows = header_and_rows
        self.setColumnCount(len(header))
        self.setHorizontalHeaderLabels(header)
        self.setRowCount(len(rows))
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                self.setItem(row, column, QTableWidgetItem(text))
        heading = self.horizontalHeader()
        self._needed_px = [
            max(self.sizeHintForColumn(k), heading.sectionSizeHint(k)) for k in range(len(header))
        ]
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        spare_px = max(self.viewport().width() - sum(self._needed_px), 0)
        for column, needed_px in enumerate(self._needed_px):
            self.setColumnWidth(column, needed_px + spare_px // len(self._needed_px))
