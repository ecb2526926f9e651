"""Timing, and the rows of the table."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 7, warm: bool = True) -> float:
    """The median, after a first run to warm up."""
    times = []
    for _ in range(repeats + warm):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[warm:])


def process_seconds(*arguments: str) -> float:
    return seconds(
        lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True), 11
    )


def row(work: str, measured: str, target: str = "", holds: bool | None = None) -> None:
    print(
        f"| {work} | {measured} | {target} | {'' if holds is None else 'yes' if holds else 'no'} |",
        flush=True,
    )


def require(agreed: bool, what: str) -> None:
    if not agreed:
        sys.exit(f"The answers do not agree: {what}")
