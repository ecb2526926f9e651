"""Menus as data, and Qt's menus that are built from them."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

Command = Callable[[], object]
SEPARATOR = None


class Item(NamedTuple):
    text: str
    run: Command
    keys: str | QKeySequence.StandardKey = ""
    checked: Callable[[], bool] | None = None
    offered: Callable[[], bool] | None = None  # it is hidden while this returns False


class Menu(NamedTuple):
    text: str
    entries: "Sequence[Entry]"


class LiveMenu(NamedTuple):
    """A menu that is filled afresh each time it opens."""

    text: str
    items: Callable[[], list[Item]]


Entry = Item | Menu | LiveMenu | None


def _action(item: Item, menu: QMenu) -> QAction:
    action = QAction(item.text, menu, checkable=item.checked is not None)
    action.triggered.connect(lambda: item.run() if not item.offered or item.offered() else None)
    if isinstance(item.keys, str):
        action.setShortcut(item.keys)
    else:
        action.setShortcuts(item.keys)
    action.setChecked(item.checked is not None and item.checked())
    return action


def _add_item(menu: QMenu, item: Item) -> None:
    action = _action(item, menu)
    menu.addAction(action)
    if checked := item.checked:
        menu.aboutToShow.connect(lambda: action.setChecked(checked()))
    if offered := item.offered:
        menu.aboutToShow.connect(lambda: action.setVisible(offered()))
        # A hidden action's keys are dead, and the next document may want them.
        menu.aboutToHide.connect(lambda: action.setVisible(True))


def _refill(made: QMenu, menu: LiveMenu) -> None:
    made.clear()
    made.addActions([_action(item, made) for item in menu.items()])


def add_menu(parent: QMenuBar | QMenu, menu: Menu | LiveMenu) -> QMenu:
    made = parent.addMenu(menu.text)
    if isinstance(menu, LiveMenu):
        made.aboutToShow.connect(lambda: _refill(made, menu))
        return made
    for entry in menu.entries:
        if entry is None:
            made.addSeparator()
        elif isinstance(entry, Item):
            _add_item(made, entry)
        else:
            add_menu(made, entry)
    return made


def actions_of(menu: QMenu, items: Iterable[Item]) -> list[QAction]:
    """Return a menu's existing actions for these items, so that another menu can share them."""
    texts = {item.text for item in items}
    return [action for action in menu.actions() if action.text() in texts]
