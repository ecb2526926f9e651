"""What can go wrong, and the notices that say so."""

import errno
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

INTERNAL_ERROR = "internal-error"
OUT_OF_RESOURCES = "out-of-resources"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_LONGEST_QUOTE = 40


@dataclass(frozen=True)
class Remedy:
    """The settings that would mend a fault, by their names in `Settings`.

    A message never says where a setting is: the command line shows a flag, the window a control.
    """

    settings: tuple[str, ...]
    value: str = ""  # the value to give, where only one helps

    @classmethod
    def by(cls, *settings: str, value: str = "") -> "Remedy":
        return cls(settings, value)


@dataclass(frozen=True)
class Notice:
    """A warning. The code is fixed, for programs; the message is for people."""

    code: str
    message: str
    remedy: Remedy | None = None

    def is_mended_by(self, setting: str) -> bool:
        return self.remedy is not None and setting in self.remedy.settings


@dataclass(frozen=True)
class Failure:
    """Why a method gave no orbit."""

    method: str
    code: str
    message: str
    remedy: Remedy | None = None
    traceback: str = ""  # given only for an internal error


class OrDetError(Exception):
    """Something that OrDet refuses, with a notice code and a message that says how to mend it."""

    def __init__(self, code: str, message: str, remedy: Remedy | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.remedy = remedy

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the error by its attributes, since each subclass takes other arguments."""
        return Exception.__new__, (type(self), self.message), vars(self)

    @property
    def notice(self) -> Notice:
        return Notice(self.code, self.message, self.remedy)


class BadInputError(OrDetError):
    """Input that cannot be used. `column` names the value at fault, where one is."""

    def __init__(
        self, message: str, column: str | None = None, remedy: Remedy | None = None
    ) -> None:
        super().__init__("bad-input", message, remedy)
        self.column = column

    def at(self, place: str) -> "BadInputError":
        where = f"{place}, column {self.column}" if self.column else place
        return BadInputError(f"{where}: {self.message}", self.column, self.remedy)


class ArgumentError(BadInputError):
    """A bad argument, by its name in Python. The command line puts its flag in that place."""

    def __init__(self, name: str, reason: str, remedy: Remedy | None = None) -> None:
        super().__init__(f"{name}: {reason}", remedy=remedy)
        self.name = name
        self.reason = reason


class MissingSiteError(OrDetError):
    """Rows whose site is not known. `stations` are the names that no list holds."""

    def __init__(
        self, message: str, remedy: Remedy | None = None, stations: tuple[str, ...] = ()
    ) -> None:
        super().__init__("missing-site", message, remedy)
        self.stations = stations


def shortage(error: BaseException) -> OrDetError | None:
    """Explain an exception that is the machine's fault and not OrDet's, or else return None."""
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        advice = "Close other programs, or use fewer rows."
        return OrDetError(OUT_OF_RESOURCES, f"There is not enough memory. {advice}")
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return OrDetError(OUT_OF_RESOURCES, f"The output is incomplete: {error.strerror}.")
    return None


def bug_message(error: BaseException) -> str:
    return f"OrDet has a bug ({type(error).__name__}: {error}). Please report it, with the input."


def some(items: Sequence[str] | Sequence[int], most: int = 6) -> str:
    """Join items as '1, 2 and 3', and cut a long list short."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most} more")
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def rows_named(rows: Sequence[int]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {some(rows)}"


def quoted(text: str) -> str:
    """Quote a user's text for a message, shortened and on one line."""
    flat = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTE])
    return f"“{flat}…”" if len(text) > _LONGEST_QUOTE else f"“{flat}”"
