"""A column's header is its legend: the method, where its input came from, and its colour."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter
from PySide6.QtWidgets import QHeaderView, QWidget

from ordet.gui.parts import ink
from ordet.gui.parts.colours import ink_of
from ordet.gui.parts.widgets import tip
from ordet.scene.columns import Column

SPREAD = Column("", "spread", "", "")
_CAPTION_SIZE = 0.86  # times the usual size of type
_STAR = " ★"
_ABOUT = "Click a column's name to make it the reference (★), which the others are measured from."


class Header(QHeaderView):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.columns: list[Column] = []
        self.reference: Column | None = None
        self.setToolTip(tip(_ABOUT))

    def _title(self, column: Column) -> str:
        return column.title + _STAR if column is self.reference else column.title

    def width_of(self, column: Column, widget: QWidget) -> int:
        """Return the width that a column's header needs in the widget's font."""
        bold = QFontMetrics(ink.bold(widget.font()))
        small = QFontMetrics(ink.enlarged(widget.font(), _CAPTION_SIZE))
        title = bold.horizontalAdvance(self._title(column))
        return max(title, small.horizontalAdvance(column.caption))

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        column = self.columns[index] if index < len(self.columns) else SPREAD
        font = (self.parentWidget() or self).font()
        line = self.fontMetrics().height()
        painter.fillRect(rect, self.palette().window())
        painter.setFont(ink.bold(font))
        painter.setPen(self.palette().windowText().color())
        painter.drawText(rect.adjusted(6, 2, 0, 0), self._title(column))
        painter.setFont(ink.enlarged(font, _CAPTION_SIZE))
        painter.drawText(rect.adjusted(6, line + 2, 0, 0), column.caption)
        stripe = QRect(rect.left() + 2, rect.bottom() - 4, rect.width() - 4, 5)
        painter.fillRect(stripe, QColor(ink_of(column.colour) or Qt.GlobalColor.transparent))
