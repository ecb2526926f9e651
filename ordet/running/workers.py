"""Share a list of items between this process and its workers.

This process starts on the list at once. Each worker takes from the same list when it is ready, so
short work never waits for one. A thread stands by each worker, to hand it items.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from multiprocessing import current_process
from typing import Any, Generic, NamedTuple

from ordet.running.bugs import LOG
from ordet.running.cancelling import CancelledError
from ordet.running.worker import AnyJob, Worker, WorkerDiedError

# A worker takes about a third of a second to start. It pays for work that promises to last twice
# this long, and for work in short lists that has lasted this long already.
WORTH_A_WORKER_S = 0.4
_POLL_S = 0.02  # the interval between checks that the job is not cancelled


class _Piece(NamedTuple):
    item: Any
    outcome: Future[Any]


@dataclass(frozen=True)
class _Share(Generic[AnyJob]):
    """The pieces of one `map` that nobody has taken yet."""

    function: Callable[[Any, AnyJob], Any]
    waiting: deque[_Piece]
    count: int
    began_at: float = field(default_factory=time.monotonic)
    over: threading.Event = field(default_factory=threading.Event)

    def seconds_left(self) -> float:
        """Estimate the time that the waiting pieces will take, at the pace so far."""
        left = len(self.waiting)
        return left * (time.monotonic() - self.began_at) / max(self.count - left, 1)

    def take(self) -> _Piece | None:
        try:
            return self.waiting.popleft()
        except IndexError:
            return None

    def has_work(self) -> bool:
        return bool(self.waiting)

    def is_wanted(self) -> bool:
        return not self.over.is_set()


class Workers(Generic[AnyJob]):
    """Up to `most` processes, which last from when the work first pays for them until `stop`."""

    def __init__(self, most: int, new_job: Callable[[], AnyJob]) -> None:
        self._new_job = new_job  # makes the job under which a worker runs each item
        self._most = 0 if current_process().daemon else most  # a pool's worker may have none
        self._worthwhile_at = time.monotonic() + WORTH_A_WORKER_S
        self._lock = threading.Lock()
        self._all: list[Worker[AnyJob]] = []
        self._idle: list[Worker[AnyJob]] = []

    def map(
        self,
        function: Callable[[Any, AnyJob], Any],
        items: Sequence[Any],
        job: AnyJob,
        if_lost: Callable[[Any, Exception], Any] | None,
    ) -> Iterator[Any]:
        pieces = deque(_Piece(item, Future()) for item in items)
        share = _Share(function, pieces.copy(), len(pieces))
        for _ in range(min(self._most, len(items) - 1)):
            threading.Thread(target=self._stand_by, args=[share], daemon=True).start()
        try:
            while pieces:
                piece = pieces.popleft()
                _work_until_done(piece, share, job)
                error = piece.outcome.exception()
                if if_lost and isinstance(error, WorkerDiedError):
                    yield if_lost(piece.item, error)
                else:
                    yield piece.outcome.result()
        finally:
            share.waiting.clear()
            share.over.set()

    def stop(self) -> None:
        with self._lock:
            self._most = 0
            for worker in self._all:
                worker.stop()

    def _hire(self, share: _Share[AnyJob]) -> Worker[AnyJob] | None:
        """Return an idle worker, or a new one if the work is long enough to pay for it."""
        with self._lock:
            if self._idle:
                return self._idle.pop()
            promising = share.seconds_left() >= 2 * WORTH_A_WORKER_S
            pays = promising or time.monotonic() >= self._worthwhile_at
            if len(self._all) >= self._most or not pays:
                return None
            try:
                self._all.append(Worker(share.function, self._new_job))
            except OSError:  # the system has no process to spare, so this one does the work
                self._most = 0
                return None
            return self._all[-1]

    def _dismiss(self, worker: Worker[AnyJob]) -> None:
        worker.stop()
        with self._lock:
            self._all.remove(worker)
            if self._most and not worker.ready:  # it could not even start, and nor would another
                LOG.warning("OrDet's worker processes do not start, so it works without them.")
                self._most = 0

    def _stand_by(self, share: _Share[AnyJob]) -> None:
        while share.has_work():
            worker = self._hire(share)
            if worker is None:
                share.over.wait(_POLL_S)
            elif _keep_busy(worker, share):
                with self._lock:
                    self._idle.append(worker)
            else:
                self._dismiss(worker)


def _work_until_done(awaited: _Piece, share: _Share[AnyJob], job: AnyJob) -> None:
    """Do whatever piece is next in this process, until the awaited one has its outcome."""
    job.tick()
    while not awaited.outcome.done():
        job.tick()
        piece = share.take()
        if piece is None:
            wait([awaited.outcome], _POLL_S)
            continue
        try:
            piece.outcome.set_result(share.function(piece.item, job))
        except CancelledError:
            raise
        except Exception as error:  # raised in its turn, as it would be with no workers
            piece.outcome.set_exception(error)


def _keep_busy(worker: Worker[AnyJob], share: _Share[AnyJob]) -> bool:
    """Hand a worker pieces until none is left. Return whether it can be used again."""
    try:
        worker.wait_until_ready(share.has_work)
    except WorkerDiedError:
        return False
    while worker.ready and (piece := share.take()):
        try:
            answer = worker.ask(share.function, piece.item, share.is_wanted)
        except Exception as error:
            piece.outcome.set_exception(error)
            return False
        if answer is None:
            return False
        for message in answer.logged:
            LOG.error("%s", message)
        if answer.error:
            piece.outcome.set_exception(answer.error)
        else:
            piece.outcome.set_result(answer.result)
    return True
