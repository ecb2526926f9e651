"""A plot's legend as a grid of labels, in the window's own type."""

from typing import NamedTuple

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from ordet.gui.parts.widgets import across, holder, label

_COLUMNS = 5


class Key(NamedTuple):
    title: str
    symbol: str  # by pyqtgraph's name
    colour: str


class _Swatch(QWidget):
    def __init__(self, key: Key) -> None:
        super().__init__()
        self._key = key
        side = self.fontMetrics().height()
        self.setFixedSize(side, side)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(self.width(), self.height())
            painter.translate(0.5, 0.5)
            painter.fillPath(Symbols[self._key.symbol], QColor(self._key.colour))


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.keys: list[Key] = []
        self._grid = QGridLayout(self)

    def show_keys(self, keys: list[Key]) -> None:
        if keys == self.keys:
            return
        self.keys = keys
        for old in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            self._grid.removeWidget(old)
            old.hide()
            old.deleteLater()
        for k, key in enumerate(keys):
            entry = holder(across(_Swatch(key), label(key.title), None))
            self._grid.addWidget(entry, *divmod(k, _COLUMNS))
