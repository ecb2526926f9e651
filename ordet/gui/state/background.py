"""Work off the GUI thread."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, Qt, Signal

from ordet.model.errors import OrDetError, shortage
from ordet.running.job import CancelledError, Job, usable_cores

_LONGEST_HANDOVER_S = 0.25  # the work resumes after this, even if the window is busy


class WindowJob(Job):
    """A job that reports to the window."""

    def __init__(self, processes: int, post: Callable[["WindowJob", str, Any], None]) -> None:
        super().__init__(processes)
        self._post = post
        self.shown = threading.Event()
        self.dropped = False  # cancelled by the window, and not by its own failure

    def send(self, signal: str, value: Any) -> None:
        if not self.dropped:
            self._post(self, signal, value)

    def run(self, work: Callable[["WindowJob"], Any]) -> None:
        try:
            with self:
                self.tick()
                self.send("done", work(self))
        except CancelledError:
            pass
        except Exception as error:
            self.send("failed", shortage(error) or error)

    def progress(self, share: float) -> None:
        self.tick()
        self.send("progress", share)

    def early(self, value: Any) -> None:
        """Hand over an early result, and pause until it is shown, to leave Qt the GIL."""
        self.shown.clear()
        self.send("early", value)
        self.tick()
        self.shown.wait(_LONGEST_HANDOVER_S)
        self.tick()


class Background(QObject):
    """This runs jobs in the background, one after another. Its signals come on the GUI thread."""

    early = Signal(object)
    done = Signal(object)
    failed = Signal(object)  # an OrDetError; any other exception goes to the exception hook
    progress = Signal(float)
    busy_changed = Signal(bool)
    _posted = Signal(object)

    processes = usable_cores()  # how many one job may keep busy

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1)
        self._jobs: list[WindowJob] = []
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def start(self, work: Callable[[WindowJob], Any]) -> None:
        """Run a job in place of any earlier ones, whose results are no longer wanted."""
        self._drop()
        self.add(work)

    def add(self, work: Callable[[WindowJob], Any]) -> None:
        """Run a job after the earlier ones."""
        # The post is wrapped in a function, so that Qt converts nothing in it.
        job = WindowJob(self.processes, lambda *post: self._posted.emit(lambda: post))
        self._jobs.append(job)
        self._pool.submit(job.run, work)
        self.busy_changed.emit(True)

    def finish(self) -> None:
        """Wait for every job to end, and send their signals."""
        self._pool.submit(lambda: None).result()
        QCoreApplication.sendPostedEvents(self)

    def cancel(self) -> None:
        if self.busy:
            self._drop()
            self.busy_changed.emit(False)

    def _drop(self) -> None:
        while self._jobs:
            job = self._jobs.pop()
            job.dropped = True
            job.cancel()
            job.shown.set()

    def _deliver(self, opened: Callable[[], tuple[WindowJob, str, Any]]) -> None:
        job, signal, value = opened()
        if job not in self._jobs:
            return
        if signal in ("done", "failed"):
            self._jobs.remove(job)
            self.busy_changed.emit(self.busy)
        if signal == "failed" and not isinstance(value, OrDetError):
            raise value
        getattr(self, signal).emit(value)
        job.shown.set()
