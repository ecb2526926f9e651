"""A button that drops a list of things to tick."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QMenu, QPushButton

from ordet.gui.parts.widgets import tip


class Tick(NamedTuple):
    text: str
    on: bool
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

    def _add(self, tick: Tick) -> None:
        action = self._list.addAction(tick.text)
        action.setCheckable(True)
        action.setChecked(tick.on)
        action.triggered.connect(lambda: tick.clicked(not tick.on))

    def _fill(self) -> None:
        self._list.clear()
        for tick in self._ticks():
            if isinstance(tick, str):
                self._list.addSection(tick)
            else:
                self._add(tick)
