"""What a menu is made of."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtGui import QKeySequence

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
