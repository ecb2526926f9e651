"""Qt's menus, built from menus as data."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

from ordet.gui.shell.menu_items import Item, LiveMenu, Menu


def _show_tick(action: QAction, item: Item) -> None:
    if item.checked:
        action.setChecked(item.checked())


def _action(item: Item, menu: QMenu) -> QAction:
    action = QAction(item.text, menu, checkable=item.checked is not None)
    action.triggered.connect(lambda: item.run() if not item.offered or item.offered() else None)
    if isinstance(item.keys, str):
        action.setShortcut(item.keys)
    else:
        action.setShortcuts(item.keys)
    _show_tick(action, item)
    return action


def _add_item(menu: QMenu, item: Item) -> None:
    action = _action(item, menu)
    menu.addAction(action)
    if item.checked:
        menu.aboutToShow.connect(partial(_show_tick, action, item))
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
