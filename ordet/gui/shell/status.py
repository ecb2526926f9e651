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
        job.busy_changed.connect(lambda busy: self._delay.start() if busy else self._announce())
        job.early.connect(lambda _value: self._announce() if self.bar.isVisible() else None)
        job.progress.connect(self._progress)

    def _progress(self, share: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(round(100 * share))

    def _announce(self) -> None:
        doing = next((one.doing() for one in self._watched if one.job.busy), "")
        self.doing.setText(doing)
        for widget in (self.doing, self.bar, self.stop):
            widget.setVisible(bool(doing))
        if not doing:
            self._delay.stop()
            self.bar.setRange(0, 0)

    def _stop(self) -> None:
        for one in self._watched:
            if one.job.busy:
                one.stop()
