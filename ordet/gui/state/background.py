"""Work off the GUI thread, where only the newest job counts."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from ordet.model.errors import CancelledError, OrDetError

_LONGEST_HANDOVER_S = 0.25


class Job:
    """What running work is given, to report through and to learn that it is no longer wanted."""

    def __init__(self, post: Callable[["Job", str, Any], None]) -> None:
        self._post = post
        self.cancelled = False
        self.shown = threading.Event()

    def tick(self) -> None:
        if self.cancelled:
            raise CancelledError

    def progress(self, share: float) -> None:
        self.tick()
        self._post(self, "progress", share)

    def early(self, value: Any) -> None:
        """Hand over a first result, and pause while it is shown: two busy Python threads only slow each other."""
        self.shown.clear()
        self._post(self, "early", value)
        self.shown.wait(_LONGEST_HANDOVER_S)
        self.tick()


class Background(QObject):
    """Signals come on the GUI thread, and never from a job that a newer one has replaced."""

    early = Signal(object)
    done = Signal(object)
    failed = Signal(object)  # an OrDetError; any other exception goes to the exception hook
    progress = Signal(float)
    busy_changed = Signal(bool)
    _posted = Signal(object, str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1)
        self._job: Job | None = None
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Callable[[Job], Any]) -> None:
        self._drop()
        self._job = Job(self._post)
        self._pool.submit(self._run, self._job, work)
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._drop():
            self.busy_changed.emit(False)

    def _drop(self) -> bool:
        job, self._job = self._job, None
        if job:
            job.cancelled = True
            job.shown.set()
        return job is not None

    def _post(self, job: Job, kind: str, value: Any) -> None:
        if not job.cancelled:
            self._posted.emit(job, kind, [value])  # in a list, so that Qt converts nothing

    def _run(self, job: Job, work: Callable[[Job], Any]) -> None:
        try:
            job.tick()
            self._post(job, "done", work(job))
        except CancelledError:
            pass
        except Exception as error:
            self._post(job, "failed", error)

    def _deliver(self, job: Job, kind: str, boxed: list[Any]) -> None:
        if job is not self._job:
            return
        if kind in ("done", "failed"):
            self._drop()
            self.busy_changed.emit(False)
        if kind == "failed" and not isinstance(boxed[0], OrDetError):
            raise boxed[0]
        getattr(self, kind).emit(boxed[0])
        job.shown.set()
