"""The status bar: what is running, how far it has got, and a way to stop it."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from ordet.gui.parts.widgets import button, label
from ordet.gui.state.background import Background

_QUIET_MS = 300  # work that ends sooner is never announced
_MESSAGE_MS = 20_000


class _Watched(NamedTuple):
    job: Background
    doing: Callable[[], str]
    stop: Callable[[], None]


class Status(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self._watched: list[_Watched] = []
        self.doing = label()
        self.bar = QProgressBar(textVisible=False)
        self.stop = button("Stop", self._stop)
        self.bar.setMaximumSize(160, 14)
        self.stop.setStyleSheet("padding: 0 10px")
        for widget in (self.doing, self.bar, self.stop):
            self.addPermanentWidget(widget)
            widget.hide()
        self._delay = QTimer(self, interval=_QUIET_MS, singleShot=True)
        self._delay.timeout.connect(self._announce)
        self.setSizeGripEnabled(False)

    def say(self, text: str) -> None:
        self.showMessage(text, _MESSAGE_MS)

    def watch(
        self, job: Background, doing: Callable[[], str], stop: Callable[[], None] | None = None
    ) -> None:
        self._watched.append(_Watched(job, doing, stop or job.cancel))
        job.busy_changed.connect(self._busy_changed)
        job.early.connect(lambda _value: self._announce() if self.bar.isVisible() else None)
        job.progress.connect(self._progress)

    def _progress(self, share: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(round(100 * share))
        self._name_the_work()

    def _busy_changed(self, busy: bool) -> None:
        self.bar.setRange(0, 0)  # no share is known yet
        if busy:
            self._delay.start()
        else:
            self._announce()

    def _name_the_work(self) -> str:
        doing = next((one.doing() for one in self._watched if one.job.busy), "")
        has_share = doing and self.bar.maximum() > 0
        self.doing.setText(f"{doing} {self.bar.value()}%" if has_share else doing)
        return doing

    def _announce(self) -> None:
        doing = self._name_the_work()
        for widget in (self.doing, self.bar, self.stop):
            widget.setVisible(bool(doing))
        if not doing:
            self._delay.stop()

    def _stop(self) -> None:
        for one in self._watched:
            if one.job.busy:
                one.stop()
