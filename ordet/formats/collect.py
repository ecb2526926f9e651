"""Gather a reader's rows: one for each object, station and time, and an account of all left out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from ordet.model.errors import BadInputError, Notice, Remedy, some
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


class _Unread(NamedTuple):
    line: int
    why: str


def _unread_notice(unread: list[_Unread]) -> Notice:
    if len(unread) == 1:
        counted = "1 line looked like data and was"
    else:
        counted = f"{len(unread)} lines looked like data and were"
    where = _lines([one.line for one in unread])
    first = unread[0]
    return Notice("unread-lines", f"{counted} not read: {where}. Line {first.line}: {first.why}")


class Collector:
    def __init__(self, format_name: str) -> None:
        self._format = format_name
        self._rows: dict[object, Observation] = {}
        self._repeats: list[int] = []
        self._unread: list[_Unread] = []
        self._notices: dict[Notice, None] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, row: Observation, line: int) -> None:
        """A second row of the same key adds the quantities that the first lacks, or is dropped."""
        key: object = len(self)  # a row with no time repeats no other
        if row.time is not None or row.t_s is not None:
            site = row.lat_deg, row.lon_deg, row.lst_deg
            key = (row.object, row.station, row.time, row.t_s, *site)
        first = self._rows.setdefault(key, row)
        if first is row:
            return
        old = first.values()
        new: dict[str, Any] = row.values()
        agrees = all(old.get(name, value) == value for name, value in new.items())
        if agrees and new.keys() - old.keys():
            self._rows[key] = replace(first, **new, frame=first.frame or row.frame)
        else:
            self._repeats.append(line)

    def any(self, holds: Callable[[Observation], bool]) -> bool:
        return any(map(holds, self._rows.values()))

    def unread(self, line: int, why: str) -> None:
        self._unread.append(_Unread(line, why))

    def say(self, code: str, message: str, remedy: Remedy | None = None) -> None:
        self._notices[Notice(code, message, remedy)] = None

    def finish(self, **more: Any) -> Observations:
        notices = list(self._notices)
        if self._unread:
            notices.append(_unread_notice(self._unread))
        if not self._rows:
            reasons = [one.message for one in notices[-2:]]
            raise BadInputError(" ".join([f"The {self._format} holds no observations.", *reasons]))
        if self._repeats:
            message = (
                "The object, station and time of an earlier row come again on "
                f"{_lines(self._repeats)}. The first is kept."
            )
            notices.append(Notice("repeated-rows", message))
        return Observations(tuple(self._rows.values()), tuple(notices), self._format, **more)
