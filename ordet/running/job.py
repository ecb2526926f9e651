"""The handle through which long work is cancelled, reports progress and runs in parallel."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Self, TypeVar

from ordet.running.cancelling import Cancellable, CancelledError

if TYPE_CHECKING:
    from ordet.running.workers import Workers

__all__ = ["CancelledError", "Job", "usable_cores"]

Item = TypeVar("Item")
Result = TypeVar("Result")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # a container or a batch queue may allow only some
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Job(Cancellable):
    """One piece of work, which may keep up to `processes` processes busy, this one included.

    Its worker processes end with the `with` block that holds it.
    """

    def __init__(self, processes: int = 1) -> None:
        self._processes = processes
        self._workers: Workers[Job] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        if self._workers:
            self._workers.stop()

    def progress(self, share: float) -> None:
        """Report the share of the work that is done, from 0 to 1, and then `tick`."""
        self.tick()

    def map(
        self,
        function: Callable[[Item, "Job"], Result],
        items: Sequence[Item],
        if_lost: Callable[[Item, Exception], Result] | None = None,
    ) -> Iterator[Result]:
        """Yield `function(item, job)` for each item, in order, using workers if they save time.

        The function, its items and its results must be picklable. If a worker dies,
        `if_lost` gives its item's result; without it, `WorkerDiedError` is raised.
        """
        if self._processes > 1 and len(items) > 1:
            from ordet.running.workers import Workers  # a quick solve never pays for the import

            self._workers = self._workers or Workers(self._processes - 1, Job)
            yield from self._workers.map(function, items, self, if_lost)
            return
        for item in items:
            self.tick()
            yield function(item, self)
