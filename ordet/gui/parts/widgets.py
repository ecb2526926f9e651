"""Small widgets and layouts that the panels share."""

import html
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from ordet.gui.parts.colours import wash
from ordet.twobody.vectors import Array

# How many presses of an arrow key, and of a page key, take a slider from end to end.
_ARROW_STEPS = 400
_PAGE_STEPS = 20
_NESTED_LAYOUTS = 10
_Item = QWidget | QLayout | None
ARROWS: dict[int, Array] = {
    Qt.Key.Key_Left: np.array([-1.0, 0.0]),
    Qt.Key.Key_Right: np.array([1.0, 0.0]),
    Qt.Key.Key_Up: np.array([0.0, -1.0]),
    Qt.Key.Key_Down: np.array([0.0, 1.0]),
}


def tip(text: str) -> str:
    """Escape text for a tooltip, since Qt would render any that looks like HTML."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def label(text: str = "", buddy: QWidget | None = None, wrap: bool = False) -> QLabel:
    """Make a plain-text label, so that a name from a file is never taken as markup."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if buddy:
        made.setBuddy(buddy)
        buddy.setAccessibleName(text.replace("&", ""))
    return made


def button(text: str, clicked: Callable[[], object], about: str = "") -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tip(about))
    made.clicked.connect(lambda: clicked())
    return made


def check_box(text: str, clicked: Callable[[bool], object], about: str = "") -> QCheckBox:
    made = QCheckBox(text)
    made.setToolTip(tip(about))
    made.clicked.connect(lambda: clicked(made.isChecked()))
    return made


def slider(low: int, high: int, value: int) -> QSlider:
    made = QSlider(Qt.Orientation.Horizontal)
    made.setRange(low, high)
    made.setValue(value)
    made.setSingleStep(max((high - low) // _ARROW_STEPS, 1))
    made.setPageStep((high - low) // _PAGE_STEPS)
    return made


def _filled(
    box: QBoxLayout, items: tuple[_Item, ...], grow: QWidget | None, margin: int
) -> QBoxLayout:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(6)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, int(item is grow))
        else:
            box.addLayout(item)
    return box


def across(*items: _Item, grow: QWidget | None = None, margin: int = 0) -> QBoxLayout:
    """Lay the items out in a row. None adds a stretch."""
    return _filled(QHBoxLayout(), items, grow, margin)


def down(*items: _Item, grow: QWidget | None = None, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, grow, margin)


def holder(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def settle_layouts() -> None:
    """Apply pending layout changes now, through every level of nested layouts."""
    QApplication.sendPostedEvents(None, QEvent.Type.ApplicationFontChange)
    for _ in range(_NESTED_LAYOUTS):
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


def message_box(
    parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> QMessageBox:
    box = QMessageBox(icon, "OrDet", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    standard = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


class Banner(QWidget):
    """A tinted panel, with a stripe of its colour down the left edge."""

    def __init__(self, colour: str) -> None:
        super().__init__()
        self.colour = colour
        self.setContentsMargins(14, 8, 8, 8)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), wash(self.palette(), self.colour, 0.12))
            painter.fillRect(0, 0, 5, self.height(), QColor(self.colour))


def open_modal(dialog: QDialog, accepted: Callable[[], object]) -> None:
    """Open a dialog without blocking, and delete it when it is answered."""
    dialog.accepted.connect(accepted)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
