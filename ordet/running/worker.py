"""One worker process: its loop, and the handle through which its parent gives it work."""

import logging
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import get_context, parent_process, resource_tracker
from typing import Any, Generic, NamedTuple, TypeVar

from ordet.running.bugs import LOG
from ordet.running.cancelling import Cancellable

AnyJob = TypeVar("AnyJob", bound=Cancellable)  # stands for `Job`, whose file imports this one

_KILLED = -9  # the status of a process that SIGKILL ended
_POLL_S = 0.02  # the interval between checks that an answer is still wanted


class WorkerDiedError(Exception):
    """A worker process ended without an answer."""


class WorkerKilledError(WorkerDiedError, MemoryError):
    """A worker process was killed, which is what the system does when its memory runs out."""


class Answer(NamedTuple):
    result: Any
    error: Exception | None
    logged: list[str]  # the bugs that the work met and went on from


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


def _end_with_parent() -> None:
    """Exit when the parent process ends, since one that is killed cannot stop its workers."""
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _answer(job: AnyJob, function: Callable[[Any, AnyJob], Any], item: Any) -> Answer:
    collector = _Collector()
    LOG.handlers = [collector]
    try:
        return Answer(function(item, job), None, collector.messages)
    except Exception as error:
        error.add_note(f"In the worker process:\n{traceback.format_exc()}")
        return Answer(None, error, collector.messages)


def _serve(pipe: Any, first_function: bytes, new_job: Callable[[], Cancellable]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the parent too, which decides
    threading.Thread(target=_end_with_parent, daemon=True).start()
    pickle.loads(first_function)  # this imports its modules, which is most of a worker's start
    try:
        pipe.send(None)
        while True:
            pipe.send(_answer(new_job(), *pipe.recv()))
    except (EOFError, OSError):  # the parent has gone
        return


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Block Ctrl+C in the processes that this thread starts. They ignore it only once loaded."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting that would lift the block.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Worker(Generic[AnyJob]):
    """A worker process. It is spawned, since a fork would copy Qt's and numpy's locks."""

    def __init__(self, function: Callable[..., Any], new_job: Callable[[], AnyJob]) -> None:
        context = get_context("spawn")
        self._pipe, far_end = context.Pipe()
        arguments = far_end, pickle.dumps(getattr(function, "func", function)), new_job
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        with _deaf_to_interrupts():
            self._process.start()
        far_end.close()
        self._stopping = threading.Lock()
        self.ready = False

    def wait_until_ready(self, wanted: Callable[[], bool]) -> None:
        if not self.ready and self._has_spoken(wanted):
            self._receive()
            self.ready = True

    def ask(
        self, function: Callable[[Any, AnyJob], Any], item: Any, wanted: Callable[[], bool]
    ) -> Answer | None:
        """Send an item and return the answer, or None if it stops being wanted before it comes."""
        try:
            self._pipe.send((function, item))
        except OSError:
            raise self._death() from None
        return self._receive() if self._has_spoken(wanted) else None

    def stop(self) -> None:
        with self._stopping:
            self._process.kill()
            self._process.join()

    def _has_spoken(self, wanted: Callable[[], bool]) -> bool:
        try:
            while wanted():
                if self._pipe.poll(_POLL_S):
                    return True
        except OSError:
            raise self._death() from None
        return False

    def _receive(self) -> Any:
        try:
            return self._pipe.recv()
        except (EOFError, OSError):
            raise self._death() from None

    def _death(self) -> WorkerDiedError:
        with self._stopping:
            self._process.join(_POLL_S)
            kind = WorkerKilledError if self._process.exitcode == _KILLED else WorkerDiedError
        self.stop()
        return kind(f"A worker process ended with status {self._process.exitcode}.")
