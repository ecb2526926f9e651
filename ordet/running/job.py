"""What long work is given: to learn that it is cancelled, to report progress, and to share out."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Self, TypeVar

if TYPE_CHECKING:
    from ordet.running.workers import Workers

Item = TypeVar("Item")
Result = TypeVar("Result")


class CancelledError(Exception):
    """Raised by `Job.tick`, to stop work that is no longer wanted."""


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # a container or a batch queue may allow only some
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Job:
    """One piece of work, which may keep up to `processes` processes busy, this one included.

    Its worker processes end with the `with` block that holds it.
    """

    def __init__(self, processes: int = 1) -> None:
        self._processes = processes
        self.cancelled = False
        self._workers: Workers | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        if self._workers:
            self._workers.stop()

    def cancel(self) -> None:
        """From any thread."""
        self.cancelled = True

    def tick(self) -> None:
        """Slow work calls this often."""
        if self.cancelled:
            raise CancelledError

    def progress(self, share: float) -> None:
        """Work that knows how far it has got, from 0 to 1, calls this in place of `tick`."""
        self.tick()

    def map(
        self,
        function: Callable[[Item, "Job"], Result],
        items: Sequence[Item],
        if_lost: Callable[[Item, Exception], Result] | None = None,
    ) -> Iterator[Result]:
        """`function(item, job)` for each item, in order, on as many processes as pay.

        The function, its items and its results must be fit to pickle. Where a worker dies,
        `if_lost` gives its item's result; without it, `WorkerDiedError` is raised.
        """
        if self._processes > 1 and len(items) > 1:
            from ordet.running.workers import Workers  # a quick solve never pays for the import

            self._workers = self._workers or Workers(self._processes - 1)
            yield from self._workers.map(function, items, self, if_lost)
            return
        for item in items:
            self.tick()
            yield function(item, self)
