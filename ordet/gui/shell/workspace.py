"""Arrange the window's panes.

The rows and the verdict are on the left. On the right one view has the stage, over the elements.
The room that the rows leave free shows a companion: the sky beside the 3D view, and else that view.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QByteArray, QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QApplication, QSplitter, QTabBar, QWidget

from ordet.gui.parts.widgets import down, holder
from ordet.gui.shell.frames import PaneFrame, TornOff

ROWS, ELEMENTS, ORBIT, SKY = "rows", "elements", "3d", "sky"
_LEFT_PX = 460  # the left side's width, when a line of type is `_LINE_PX` high
_LINE_PX = 15
_LEFT_GROWTH = 0.3  # the left side's share of any width beyond 1280 pixels
_ELEMENTS_LINES = 20  # the header, six elements, and how each column stands
_LEAST_COMPANION_LINES = 12
# A presentation gives the pictures all but this: the left side's share, and six elements.
_PRESENTED_LEFT, _PRESENTED_LINES = 0.38, 11


class Part(NamedTuple):
    title: str
    widget: QWidget
    tall: bool = False  # it needs the whole height, so the elements give way


class Workspace(QSplitter):
    def __init__(self, parts: dict[str, Part], rows_height: Callable[[int], int]) -> None:
        super().__init__(childrenCollapsible=False)
        self.parts = parts
        self.tab = ORBIT
        self.maximised: PaneFrame | None = None
        self.torn: dict[str, TornOff] = {}
        self._rows_height = rows_height
        self._user_sized = False
        self._own_sizes: tuple[list[int], list[int]] | None = None  # before a presentation
        self.withheld: frozenset[str] = frozenset()  # tabs that make no sense for these rows
        self.tabs = QTabBar(drawBase=False, expanding=False, documentMode=True)
        for name in self.tab_names:
            self.tabs.addTab(parts[name].title)
        self.tabs.currentChanged.connect(lambda index: self.open(self.tab_names[index]))
        self.rows, self.companion = PaneFrame(), PaneFrame()
        self.stage, self.elements = PaneFrame(self.tabs), PaneFrame()
        self.tabs.tabBarDoubleClicked.connect(self.stage.maximise_wanted)
        self._shown: dict[PaneFrame, str | None] = {}
        self._lay_out()
        self._later = QTimer(self, singleShot=True, interval=0)
        self._later.timeout.connect(self.arrange)
        parts[ROWS].widget.installEventFilter(self)
        self.arrange()

    def _lay_out(self) -> None:
        left = down(self.rows, self.companion, grow=self.rows)
        # The companion takes all that it is allowed, and never makes the window grow.
        left.setStretchFactor(self.companion, 1000)
        self.companion.setMinimumHeight(1)
        self._left = holder(left)
        self._right = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._right.addWidget(self.stage)
        self._right.addWidget(self.elements)
        self.addWidget(self._left)
        self.addWidget(self._right)
        for splitter in (self, self._right):
            splitter.splitterMoved.connect(self._moved)
        for frame in self.frames:
            frame.maximise_wanted.connect(partial(self.toggle_maximised, frame))
            frame.tear_off_wanted.connect(partial(self.tear_off_from, frame))
        for part in self.parts.values():  # each must belong to the window, even when hidden
            part.widget.setParent(self._left)
            part.widget.hide()

    @property
    def tab_names(self) -> list[str]:
        return [name for name in self.parts if name not in (ROWS, ELEMENTS)]

    @property
    def frames(self) -> list[PaneFrame]:
        return [self.rows, self.companion, self.stage, self.elements]

    def open(self, name: str) -> None:
        """Bring a part into view."""
        if name in self.torn:
            self.torn[name].raise_()
            self.torn[name].activateWindow()
        elif name in self.tab_names and name not in self.withheld:
            self.tab = name
        elif name == ELEMENTS and self.parts[self.tab].tall:
            self.tab = ORBIT
        if self.maximised and name not in self.torn:
            stays = self.maximised is self.stage and name == self.tab
            self.maximised = self.stage if stays else None
        self.arrange()

    def withhold(self, names: frozenset[str]) -> None:
        if names == self.withheld:
            return
        self.withheld = names
        for name in names & self.torn.keys():
            self.torn[name].close()
        with QSignalBlocker(self.tabs):
            for index, name in enumerate(self.tab_names):
                self.tabs.setTabVisible(index, name not in names)
        self.tabs.setElideMode(self.tabs.elideMode())  # or Qt leaves gaps where they were
        self.open(ORBIT if self.tab in names else self.tab)

    def present(self, on: bool) -> None:
        """Hide the panes' headings and enlarge the pictures, or else put everything back."""
        for frame in (self.rows, self.companion, self.elements):
            frame.header.setVisible(not on)
        if on:
            self._own_sizes = self.sizes(), self._right.sizes()
        elif self._own_sizes:
            (widths, heights), self._own_sizes = self._own_sizes, None
            self.setSizes(widths)
            self._right.setSizes(heights)
        self.arrange()

    def frame_in_use(self) -> PaneFrame:
        focus = QApplication.focusWidget()
        return next((one for one in self.frames if focus and one.isAncestorOf(focus)), self.stage)

    def toggle_maximised(self, frame: PaneFrame) -> None:
        if frame is self.companion:  # it is a small copy of a tab
            self.tab, frame = self._shown[frame] or self.tab, self.stage
        self.maximised = None if self.maximised is frame else frame
        self.arrange()

    def tear_off_from(self, frame: PaneFrame) -> None:
        if name := self._shown[frame]:
            self.tear_off(name)

    def tear_off(self, name: str) -> TornOff:
        title, widget, _ = self.parts[name]
        size = widget.size().expandedTo(self._right.size() * 0.8)
        window = self.torn[name] = TornOff(self, widget, title)
        window.closed.connect(partial(self._put_back, name))
        window.addActions(self.window().actions())
        window.resize(size)
        window.show()
        self.maximised = None
        self.arrange()
        return window

    def _put_back(self, name: str) -> None:
        if window := self.torn.pop(name, None):
            self.parts[name].widget.setParent(self._left)
            window.deleteLater()
            self.open(name)

    def restore_defaults(self) -> None:
        for window in list(self.torn.values()):
            window.close()
        self.tab, self.maximised, self._user_sized = ORBIT, None, False
        self.arrange()

    def _spare_height(self) -> int:
        if ROWS in self.torn:
            return self.height()
        heading = 0 if self._own_sizes else self.rows.maximise.sizeHint().height()
        return self.height() - heading - self._rows_height(self.rows.width())

    def _wanted(self) -> dict[PaneFrame, str | None]:
        """Return the name of the part that each frame should show."""
        here = [name for name in self.parts if name not in {*self.torn, *self.withheld}]
        tabs = [name for name in self.tab_names if name in here]
        stage = self.tab if self.tab in tabs else next(iter(tabs), None)
        companion = next((name for name in (ORBIT, SKY) if name in here and name != stage), None)
        has_room = self._spare_height() >= _LEAST_COMPANION_LINES * self.fontMetrics().height()
        gives_way = stage is not None and self.parts[stage].tall
        wanted = {
            self.rows: ROWS if ROWS in here else None,
            self.companion: companion if has_room else None,
            self.stage: stage,
            self.elements: ELEMENTS if ELEMENTS in here and not gives_way else None,
        }
        shown = [self.maximised] if self.maximised else self.frames
        return {one: name if one in shown else None for one, name in wanted.items()}

    def arrange(self) -> None:
        self._shown = wanted = self._wanted()
        for frame, name in wanted.items():
            if name:
                frame.show_content(self.parts[name].widget, self.parts[name].title)
            frame.setVisible(name is not None)
        self._left.setVisible(bool(wanted[self.rows] or wanted[self.companion]))
        self._right.setVisible(bool(wanted[self.stage] or wanted[self.elements]))
        self.companion.setMaximumHeight(max(self._spare_height() - 6, 1))
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(self.tab_names.index(wanted[self.stage] or self.tab))
        if self._own_sizes or not self._user_sized:
            self._share_out()

    def _share_out(self) -> None:
        line = self.fontMetrics().height()
        type_size = line / _LINE_PX
        left = round(type_size * _LEFT_PX + _LEFT_GROWTH * max(self.width() - 1280 * type_size, 0))
        left = min(left, round(0.42 * self.width()))
        below = min(max(_ELEMENTS_LINES * line, round(0.36 * self.height())), self.height() // 2)
        if self._own_sizes:
            left, below = round(_PRESENTED_LEFT * self.width()), _PRESENTED_LINES * line
        self.setSizes([left, self.width() - left])
        self._right.setSizes([self.height() - below, below])

    def _moved(self) -> None:
        self._user_sized = True

    def arrange_soon(self) -> None:
        self._later.start()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.arrange_soon()
        return False

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.Resize:
            self.arrange()
        return handled

    def state(self) -> dict[str, Any]:
        state: dict[str, Any] = {"tab": self.tab}
        state |= {f"torn-{name}": window.saveGeometry() for name, window in self.torn.items()}
        if self._user_sized:
            state |= {"across": self.saveState(), "down": self._right.saveState()}
        return state

    def restore(self, state: dict[str, Any]) -> None:
        saved = {key: value for key, value in state.items() if isinstance(value, QByteArray)}
        if "across" in saved and "down" in saved:
            self._user_sized = self.restoreState(saved["across"])
            self._right.restoreState(saved["down"])
        if state.get("tab") in self.tab_names:
            self.open(state["tab"])
        for name in self.parts:
            if geometry := saved.get(f"torn-{name}"):
                self.tear_off(name).restoreGeometry(geometry)
