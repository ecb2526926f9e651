"""Timing, and the rows of the table."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial


def seconds(work: Callable[[], object], repeats: int = 7, warm: bool = True) -> float:
    """The median, after a first run to warm up."""
    times = []
    for _ in range(repeats + warm):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[warm:])


def process_seconds(*commands: list[str]) -> list[float]:
    """Of Python with each list of arguments. They take turns, since the machine's speed drifts."""

    def once(arguments: list[str]) -> float:
        run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        return seconds(run, 1, warm=False)

    _warm_up, *rounds = ([once(one) for one in commands] for _ in range(12))
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def row(work: str, measured: str, target: str = "", holds: bool | None = None) -> None:
    print(
        f"| {work} | {measured} | {target} | {'' if holds is None else 'yes' if holds else 'no'} |",
        flush=True,
    )


def require(agreed: bool, what: str) -> None:
    if not agreed:
        sys.exit(f"The answers do not agree: {what}")
