"""Collect a reader's rows, one for each object, station and time, and record what is left out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from ordet.formats.source import MOST_LINES
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, Notice, Remedy, some


@contextmanager
def at_line(number: int) -> Iterator[None]:
    """Add the line number to any `BadInputError` that is raised in the block."""
    try:
        yield
    except BadInputError as error:
        raise error.at(f"Line {number}") from None


class Unit(NamedTuple):
    """The word for a position in a file, such as a line, in the singular and the plural."""

    one: str
    several: str

    def listed(self, numbers: list[int]) -> str:
        return f"{self.one if len(numbers) == 1 else self.several} {some(numbers)}"


LINE = Unit("line", "lines")
ENTRY = Unit("entry", "entries")  # for JSON, which is often one long line


class _Unread(NamedTuple):
    line: int
    why: str


def _unread_notice(unread: list[_Unread], unit: Unit) -> Notice:
    if len(unread) == 1:
        counted = f"1 {unit.one} looked like data and was"
    else:
        counted = f"{len(unread)} {unit.several} looked like data and were"
    where = unit.listed(sorted(one.line for one in unread))
    line, why = min(unread)
    return Notice("unread-lines", f"{counted} not read: {where}. {unit.one.title()} {line}: {why}")


class Collector:
    def __init__(self, format_name: str, unit: Unit = LINE) -> None:
        self._unit = unit
        self._format = format_name
        self._rows: dict[object, Observation] = {}
        self._repeats: list[int] = []
        self._unread: list[_Unread] = []
        self._notices: dict[Notice, None] = {}

    def _key(self, row: Observation) -> object:
        if row.time is None and row.t_s is None:
            return len(self._rows)  # A row with no time repeats no other.
        return row.object, row.station, row.time, row.t_s, row.lat_deg, row.lon_deg, row.lst_deg

    def replace(self, row: Observation) -> None:
        """Put a row in the place of the one that has its object, station and time."""
        self._rows[self._key(row)] = row

    def add(self, row: Observation, line: int) -> None:
        """Add a row. A repeat is merged into the first if it adds quantities, or else dropped."""
        key = self._key(row)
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

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Observation]:
        return iter(self._rows.values())

    @property
    def rows(self) -> list[Observation]:
        return list(self._rows.values())

    def change(self, changed: Callable[[Observation], Observation]) -> None:
        self._rows = {key: changed(row) for key, row in self._rows.items()}

    def unread(self, line: int, why: str) -> None:
        if len(self._unread) >= MOST_LINES:  # Only XML and JSON can hold so many.
            raise BadInputError(f"Over {MOST_LINES:,} entries cannot be read. {why}")
        self._unread.append(_Unread(line, why))

    @contextmanager
    def reading(self, line: int) -> Iterator[None]:
        """Let a fault in the block cost only that line, which a warning then names."""
        try:
            yield
        except BadInputError as error:
            self.unread(line, error.message)

    def unread_notices(self) -> list[Notice]:
        return [_unread_notice(self._unread, self._unit)] if self._unread else []

    def say(self, code: str, message: str, remedy: Remedy | None = None) -> None:
        self._notices[Notice(code, message, remedy)] = None

    def finish(self, **more: Any) -> Observations:
        notices = [*self._notices, *self.unread_notices()]
        if not self._rows:
            reasons = [one.message for one in notices[-2:]]
            raise BadInputError(" ".join([f"The {self._format} holds no observations.", *reasons]))
        if self._repeats:
            message = (
                "The object, station and time of an earlier row come again on "
                f"{self._unit.listed(self._repeats)}. The first is kept."
            )
            notices.append(Notice("repeated-rows", message))
        return Observations(tuple(self.rows), tuple(notices), self._format, **more)
