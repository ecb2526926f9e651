"""Gather a reader's rows: one for each object, station and time, and an account of all that was left out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ordet.model.errors import BadInputError, Notice, some
from ordet.model.observations import Observation, Observations


@contextmanager
def at_line(number: int) -> Iterator[None]:
    """Name the line in any error from within."""
    try:
        yield
    except BadInputError as error:
        raise error.at(f"Line {number}") from None


def _lines(numbers: list[int]) -> str:
    return f"{'line' if len(numbers) == 1 else 'lines'} {some(numbers)}"


class Collector:
    def __init__(self, format_name: str) -> None:
        self._format = format_name
        self._rows: dict[object, Observation] = {}
        self._repeats: list[int] = []
        self._unread: list[tuple[int, str]] = []
        self._notices: dict[Notice, None] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, row: Observation, line: int) -> None:
        """A second row of the same key adds the quantities that the first lacks, or else is dropped."""
        timed = row.time is not None or row.t_s is not None
        key = (
            (row.object, row.station, row.time, row.t_s, row.lat_deg, row.lon_deg, row.lst_deg)
            if timed
            else len(self)
        )
        if (first := self._rows.setdefault(key, row)) is not row:
            old, new = first.values(), row.values()
            if new.keys() - old.keys() and all(
                old.get(name, value) == value for name, value in new.items()
            ):
                added: dict[str, Any] = new
                self._rows[key] = replace(first, **added, frame=first.frame or row.frame)
            else:
                self._repeats.append(line)

    def any(self, holds: Callable[[Observation], bool]) -> bool:
        return any(map(holds, self._rows.values()))

    def unread(self, line: int, why: str) -> None:
        self._unread.append((line, why))

    def say(self, code: str, message: str) -> None:
        self._notices[Notice(code, message)] = None

    def finish(self, **more: Any) -> Observations:
        notices = list(self._notices)
        if self._unread:
            count = len(self._unread)
            line, why = self._unread[0]
            counted = (
                "1 line looked like data and was"
                if count == 1
                else f"{count} lines looked like data and were"
            )
            notices.append(
                Notice(
                    "unread-lines",
                    f"{counted} not read: {_lines([n for n, _ in self._unread])}. Line {line}: {why}",
                )
            )
        if not self._rows:
            raise BadInputError(
                " ".join(
                    [
                        f"The {self._format} holds no observations.",
                        *(one.message for one in notices[-2:]),
                    ]
                )
            )
        if self._repeats:
            message = (
                f"The object, station and time of an earlier row come again on {_lines(self._repeats)}. The first "
                "is kept."
            )
            notices.append(Notice("repeated-rows", message))
        return Observations(tuple(self._rows.values()), tuple(notices), self._format, **more)
