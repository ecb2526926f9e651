"""Controls that hand a value on as soon as it is typed or chosen."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QPushButton

from ordet.gui.parts.colours import problem_style
from ordet.gui.parts.widgets import tip
from ordet.model.errors import OrDetError


class Field(QLineEdit):
    """A text field that applies its text as it is typed, and marks refused text with the reason."""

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
        """Return whether the field has typing to undo that is not in the document's history."""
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
        """Show the document's value, unless it is being typed in this field."""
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


class Tick(NamedTuple):
    text: str
    on: bool | None  # None makes it a command, with no tick.
    clicked: Callable[[bool], object]


class TickMenu(QPushButton):
    """A button whose menu is rebuilt each time it opens. A plain string heads a section."""

    def __init__(self, text: str, ticks: Callable[[], list[Tick | str]], about: str) -> None:
        super().__init__(text)
        self._ticks = ticks
        self._list = QMenu(self)
        self._list.aboutToShow.connect(self._fill)
        self.setMenu(self._list)
        self.setToolTip(tip(about))

    def _fill(self) -> None:
        self._list.clear()
        for tick in self._ticks():
            if isinstance(tick, str):
                self._list.addSection(tick)
            else:
                action = self._list.addAction(tick.text)
                action.setCheckable(tick.on is not None)
                action.setChecked(bool(tick.on))
                action.triggered.connect(lambda _on, tick=tick: tick.clicked(not tick.on))
