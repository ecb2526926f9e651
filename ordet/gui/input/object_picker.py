"""The list of a file's objects, with a box to search it by name or by number."""

from collections.abc import Callable, Mapping
from typing import cast

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QListView

from ordet.gui.parts.colours import problem_style
from ordet.gui.parts.widgets import tip
from ordet.model.errors import quoted
from ordet.model.object_names import object_key

_ABOUT = "The object to solve. Type any part of its name or number to search."
_CHARACTERS = 20


class ObjectPicker(QComboBox):
    def __init__(self, chosen: Callable[[str], object]) -> None:
        super().__init__()
        self._chosen = chosen
        self._titles: dict[str, str] = {}  # keyed by the object's name in the rows
        self._shown = ""
        self._model = QStringListModel(self)
        self.setModel(self._model)
        # With rows of one height, Qt need not measure thousands of them.
        self.setView(QListView(uniformItemSizes=True))
        self.setEditable(True)
        self.setInsertPolicy(self.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(_CHARACTERS)
        self.setAccessibleName("Object")
        self.search = QCompleter(self._model, self)
        self.search.setPopup(QListView(uniformItemSizes=True))
        self.search.setFilterMode(Qt.MatchFlag.MatchContains)
        self.search.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setCompleter(self.search)
        self.activated.connect(self._pick)
        self._field = cast(QLineEdit, self.lineEdit())
        self._field.setPlaceholderText("Search by name or number")
        self._field.textEdited.connect(lambda _text: self._mark(""))
        self._field.returnPressed.connect(self._entered)
        self._mark("")

    def offer(self, titles: Mapping[str, str], shown: str) -> None:
        """List these objects. Text that is being typed stays, unless `shown` has changed."""
        if titles != self._titles:
            self._titles = dict(titles)
            self._model.setStringList([title or "unnamed" for title in titles.values()])
        elif shown == self._shown and self.hasFocus():
            return
        self._shown = shown
        self._show()

    def _show(self) -> None:
        names = list(self._titles)
        self.setCurrentIndex(names.index(self._shown) if self._shown in names else -1)
        self.setEditText(self.itemText(self.currentIndex()))
        self._field.setCursorPosition(0)
        self._mark("")

    def _pick(self, index: int) -> None:
        self._shown = list(self._titles)[index]
        self._show()
        self._chosen(self._shown)

    def _matches(self, text: str) -> list[int]:
        """Return the indices of the exact matches, or else of the partial ones."""
        key, part = object_key(text), " ".join(text.split()).casefold()
        whole, partial = [], []
        for index, (name, title) in enumerate(self._titles.items()):
            spellings = name, title.removeprefix(name), title
            if key in map(object_key, spellings):
                whole.append(index)
            elif part in title.casefold():
                partial.append(index)
        return whole or partial

    def _entered(self) -> None:
        text = self.currentText().strip()
        if not text or text == self.itemText(self.currentIndex()):
            return
        matches = self._matches(text)
        if len(matches) == 1:
            self._pick(matches[0])
        elif matches:
            self._mark(f"{len(matches):,} objects match {quoted(text)}. Pick one, or type more.")
        else:
            self._mark(f"No object matches {quoted(text)}.")

    def _mark(self, problem: str) -> None:
        self.problem = problem
        self.setToolTip(tip(problem or _ABOUT))
        self.setStatusTip(problem)
        self._field.setStyleSheet(problem_style(self.window().palette(), problem))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Show the current object's name again when the user abandons a search."""
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._show()
