"""Small widgets and habits that the panels share."""

import html
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from ordet.gui.state.session import Session
from ordet.model.errors import OrDetError
from ordet.scene.columns import REFERENCE_COLOUR

RESTYLINGS = (QEvent.Type.PaletteChange, QEvent.Type.FontChange)
RED = "#D6403A"
AMBER = "#D99000"
GREEN = "#2E9E5B"
GREY = "#808891"
_PROBLEM_STRENGTH = 0.3  # of the red in a cell or a field that was refused
# How many presses of an arrow key, and of a page key, take a slider from end to end.
_ARROW_STEPS = 400
_PAGE_STEPS = 20
_NESTED_LAYOUTS = 10


def tip(text: str) -> str:
    """Qt takes a tooltip that looks like HTML for HTML, so text is escaped and marked as such."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def wash(palette: QPalette, colour: str, strength: float = 0.22) -> QColor:
    """The field background with a little of a colour in it, in a light theme or a dark one."""
    base = palette.base().color()
    ink = QColor(colour)

    def mix(start: int, end: int) -> int:
        return round(start + strength * (end - start))

    red = mix(base.red(), ink.red())
    green = mix(base.green(), ink.green())
    blue = mix(base.blue(), ink.blue())
    return QColor(red, green, blue)


def ink_of(colour: str) -> str:
    """A column's colour, off the night sky: the known orbit's near white would not show."""
    return GREY if colour == REFERENCE_COLOUR else colour


def problem_colour(palette: QPalette) -> QColor:
    return wash(palette, RED, _PROBLEM_STRENGTH)


def problem_style(palette: QPalette, problem: str) -> str:
    """The style sheet of a text field, which is empty while it has no problem."""
    return f"background: {problem_colour(palette).name()}" if problem else ""


def label(text: str = "", buddy: QWidget | None = None, wrap: bool = False) -> QLabel:
    """Always plain text, so that a name from a file is never markup."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    if buddy:
        made.setBuddy(buddy)
        buddy.setAccessibleName(text.replace("&", ""))
    return made


def button(text: str, clicked: Callable[[], object], about: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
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
    box: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], grow: QWidget | None, margin: int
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


def across(
    *items: QWidget | QLayout | None, grow: QWidget | None = None, margin: int = 0
) -> QBoxLayout:
    """None is a stretch."""
    return _filled(QHBoxLayout(), items, grow, margin)


def down(
    *items: QWidget | QLayout | None, grow: QWidget | None = None, margin: int = 0
) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, grow, margin)


def holder(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def settle_layouts() -> None:
    """Now, and not in Qt's own time. Each layout that changes asks the one around it to follow."""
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


class Field(QLineEdit):
    """Hands its text on as it is typed. Refused text is marked and says why; nothing pops up."""

    def __init__(
        self,
        accept: Callable[[str], object],
        placeholder: str = "",
        characters: int = 8,
        about: str = "",
    ) -> None:
        super().__init__()
        self._accept = accept
        self._characters = characters
        self._about = about
        self.problem = ""
        self.in_document = True  # whether the document holds what is accepted
        self._typing = False
        self.setPlaceholderText(placeholder)
        self.setToolTip(tip(about))
        self.textEdited.connect(self._typed)

    @property
    def holds_own_edit(self) -> bool:
        """Whether it has typing to undo that the document knows nothing of."""
        has_history = self.isUndoAvailable() or self.isRedoAvailable()
        return has_history and (bool(self.problem) or not self.in_document)

    def sizeHint(self) -> QSize:
        text_width = self.fontMetrics().horizontalAdvance("0" * self._characters)
        return QSize(text_width + 14, super().sizeHint().height())

    def _typed(self, text: str) -> None:
        self._typing = True
        try:
            self._accept(text.strip())
            self.mark("")
        except OrDetError as error:
            self.mark(error.message)
        finally:
            self._typing = False

    def mark(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            self.setStyleSheet(problem_style(self.window().palette(), problem))
            self.setToolTip(tip(problem or self._about))
            self.setStatusTip(problem)

    def show_value(self, text: str) -> None:
        """What the document holds, unless that is what is being typed here."""
        if not self._typing and (text != self.text() or self.problem):
            self.setText(text)
            self.setCursorPosition(0)
            self.mark("")


class Choice(QComboBox):
    """A list of titles that stand for values."""

    def __init__(
        self,
        options: Mapping[str, Any],
        chosen: Callable[[Any], object],
        about: str = "",
        characters: int = 0,
    ) -> None:
        super().__init__()
        self._options: dict[str, Any] = {}
        self.setToolTip(tip(about))
        if characters:
            self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        else:
            self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToContents)
        self.setMinimumContentsLength(characters)
        self.offer(options)
        self.activated.connect(lambda _index: chosen(self.value))

    @property
    def value(self) -> Any:
        return self._options.get(self.currentText())

    def offer(self, options: Mapping[str, Any]) -> None:
        if list(options) != list(self._options):
            self.clear()
            self.addItems(list(options))
        self._options = dict(options)

    def show_value(self, value: Any) -> None:
        matches = (k for k, option in enumerate(self._options.values()) if option == value)
        self.setCurrentIndex(next(matches, -1))


class Pane(QWidget):
    """A view of the solution that works only while it can be seen, and is built when first seen."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._stale = True
        session.shown.connect(self.renew)

    def build(self) -> QLayout:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def renew(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in RESTYLINGS and self.layout():
            QTimer.singleShot(0, self, self.renew)  # once the children have heard of it too

    def showEvent(self, event: QShowEvent) -> None:
        if self.layout() is None:
            self.setLayout(self.build())
        if self._stale:
            self.renew()
        super().showEvent(event)
