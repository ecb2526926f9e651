"""The blocks of a page.

Every string is plain text, so no writer can take a user's words for markup.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Folded:
    """Lines that a browser shows at a click. Paper has the summary alone."""

    summary: str
    lines: list[str]


@dataclass(frozen=True)
class Table:
    rows: list[list[str]]
    header_rows: int = 1


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: int  # in CSS pixels
    height: int
    description: str


@dataclass(frozen=True)
class Step:
    sentence: str
    formulas: tuple[str, ...] = ()  # LaTeX, and never a user's text
    values: dict[str, str] = field(default_factory=dict)


Block = Heading | Paragraph | Folded | Table | Picture | Step
