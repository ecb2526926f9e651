"""Run pieces of work side by side, so that a slow one holds up no other."""

import os
import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache
from typing import Generic, NamedTuple, Self, TypeVar

from ordet.running.job import Job

Key = TypeVar("Key")
Result = TypeVar("Result")

# Python runs one thread at a time, so work that starts early only slows what is more urgent.
# Less urgent work therefore waits, but never for longer than this.
HEAD_START_S = 0.05
_MOST_THREADS = 64  # more than there is ever work for, so that nothing queues for a thread
_POLL_S = 0.01


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """Return this process's thread pool. Starting a thread costs as much as a quick method.

    A program that forks gets a new pool, for a fork has none of the old one's threads.
    """
    return ThreadPoolExecutor(_MOST_THREADS, "ordet")


def _started(work: Callable[[], Result]) -> Future[Result]:
    try:
        return _pool(os.getpid()).submit(work)
    except RuntimeError:  # Python closes its pools when the main thread ends; others may go on
        done = Future[Result]()
        done.set_result(work())
        return done


class _Piece(NamedTuple, Generic[Result]):
    work: Callable[[], Result]
    urgency: int  # the lower, the sooner
    latest_start: float


class Threads(Generic[Key, Result]):
    """An executor whose pieces have keys. None is left running when its `with` block ends."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._unfinished: dict[Key, _Piece[Result]] = {}
        self._running: dict[Key, Future[Result]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_details: object) -> None:
        if kind and not issubclass(kind, Exception):  # Ctrl+C; after a bug the job has more to do
            self._job.cancel()
        wait(self._running.values())

    @property
    def unfinished(self) -> Collection[Key]:
        return self._unfinished.keys()

    def add(self, key: Key, work: Callable[[], Result], urgency: int) -> None:
        self._unfinished[key] = _Piece(work, urgency, time.monotonic() + HEAD_START_S)

    def finished(self) -> dict[Key, Result]:
        """Start what is due, and wait a moment for something to end. The result may be empty."""
        self._job.tick()
        self._start_what_is_due()
        wait(self._running.values(), _POLL_S, FIRST_COMPLETED)
        ended = [key for key, future in self._running.items() if future.done()]
        for key in ended:
            del self._unfinished[key]
        return {key: self._running.pop(key).result() for key in ended}

    def _start_what_is_due(self) -> None:
        most_urgent = min(piece.urgency for piece in self._unfinished.values())
        for key, piece in self._unfinished.items():
            due = piece.urgency == most_urgent or time.monotonic() >= piece.latest_start
            if due and key not in self._running:
                self._running[key] = _started(piece.work)
