"""What can go wrong, and the notices that say so."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """A warning. The code is fixed, for programs; the message is for people."""

    code: str
    message: str


@dataclass(frozen=True)
class Failure:
    """Why a method gave no orbit."""

    method: str
    code: str
    message: str


class OrDetError(Exception):
    """Something that OrDet refuses, with a notice code and a message that says how to mend it."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message


class BadInputError(OrDetError):
    """Input that cannot be used. `column` names the value at fault, where one is."""

    def __init__(self, message: str, column: str | None = None) -> None:
        super().__init__("bad-input", message)
        self.column = column

    def at(self, place: str) -> "BadInputError":
        where = f"{place}, column {self.column}" if self.column else place
        return BadInputError(f"{where}: {self.message}", self.column)


class MissingSiteError(OrDetError):
    """Rows whose site is not known. `stations` are the names that no list holds."""

    def __init__(self, message: str, stations: tuple[str, ...] = ()) -> None:
        super().__init__("missing-site", message)
        self.stations = stations


class CancelledError(Exception):
    """Raised by a progress callback to stop work that is no longer wanted."""


def some(items: list[str] | list[int] | tuple[int, ...] | tuple[str, ...], most: int = 6) -> str:
    """'1, 2 and 3', cut short where the list is long."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most} more")
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def rows_named(rows: list[int] | tuple[int, ...]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {some(rows)}"


def quoted(text: str) -> str:
    """A user's text inside a message: on one line, and short."""
    flat = "".join(c if c.isprintable() else " " for c in text[:41])
    return f"“{flat[:40]}…”" if len(flat) > 40 else f"“{flat}”"
