"""The status bar: what is running, how far it has got, and a way to stop it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from ordet.gui.parts.widgets import button, for_window, label
from ordet.gui.state.background import Background

_QUIET_MS = 300  # work that ends sooner is never announced


class Status(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self._jobs: list[tuple[Background, Callable[[], str], Callable[[], None]]] = []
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
        self.showMessage(for_window(text), 20_000)

    def watch(
        self, job: Background, doing: Callable[[], str], stop: Callable[[], None] | None = None
    ) -> None:
        self._jobs.append((job, doing, stop or job.cancel))
        job.busy_changed.connect(lambda busy: self._delay.start() if busy else self._announce())
        job.early.connect(lambda _value: self._announce() if self.bar.isVisible() else None)
        job.progress.connect(self._progress)

    def _progress(self, share: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(round(100 * share))

    def _announce(self) -> None:
        doing = next((doing() for job, doing, _ in self._jobs if job.busy), "")
        self.doing.setText(doing)
        for widget in (self.doing, self.bar, self.stop):
            widget.setVisible(bool(doing))
        if not doing:
            self._delay.stop()
            self.bar.setRange(0, 0)

    def _stop(self) -> None:
        for job, _, stop in self._jobs:
            if job.busy:
                stop()
