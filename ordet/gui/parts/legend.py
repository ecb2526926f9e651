"""A plot's legend as a grid of labels, in the window's own type."""

from typing import NamedTuple

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QGridLayout, QWidget

from ordet.gui.parts.widgets import across, holder, label

_COLUMNS = 5
_ICON_PX = 64


class Key(NamedTuple):
    title: str
    symbol: str  # by pyqtgraph's name
    colour: str


def _paint(surface: QWidget | QPixmap, key: Key) -> None:
    with QPainter(surface) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(surface.width(), surface.height())
        painter.translate(0.5, 0.5)
        painter.fillPath(Symbols[key.symbol], QColor(key.colour))


def icon_of(key: Key) -> QIcon:
    """Return a legend key as an icon, for a table that serves as the legend."""
    picture = QPixmap(_ICON_PX, _ICON_PX)
    picture.fill(Qt.GlobalColor.transparent)
    _paint(picture, key)
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)  # or Qt would tint a selected icon
    return icon


class _Swatch(QWidget):
    def __init__(self, key: Key) -> None:
        super().__init__()
        self._key = key
        side = self.fontMetrics().height()
        self.setFixedSize(side, side)

    def paintEvent(self, _event: QPaintEvent) -> None:
        _paint(self, self._key)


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
