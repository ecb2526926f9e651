"""A file's text, whatever it was saved with, and the limits on its size."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from ordet.model.errors import BadInputError, quoted
from ordet.model.settings import Settings

MOST_BYTES = 64 * 2**20
MOST_LINES = 500_000
LONGEST_LINE = 20_000
_HEAD_BYTES = 4096
_HEAD_LINES = 2000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STAND_INS = {
    "\u00a0": " ",
    "\u202f": " ",
    "\u2009": " ",
    "\u2212": "-",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
}
_STAND_INS |= {"\u200e": "", "\u200f": "", "\r\r\n": "\n", "\r\n": "\n", "\r": "\n"}
ZIP_MARK = b"PK\x03\x04"
T = TypeVar("T")


def plain(text: str) -> str:
    """With ordinary blanks, digits, minus signs and line ends, and no invisible marks or terminal colours."""
    for odd, usual in _STAND_INS.items():
        text = text.replace(odd, usual)
    if not text.isascii():
        text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    return re.sub("\x1b\\[[0-9;]*m", "", text) if "\x1b" in text else text


def _wide_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or UTF-16 where every other byte is zero."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(head: bytes) -> None:
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInputError(
            "This is an old .xls workbook or another Office file. Save it as .xlsx or as CSV."
        )
    text = head.decode(_wide_encoding(head) or "latin-1", "replace").rstrip("\0")
    if "\0" in text or len(re.findall("[\x01-\x08\x0e-\x19]", text)) > 0.02 * len(text):
        raise BadInputError(
            "This is a binary file, not observations. OrDet reads text files and .xlsx workbooks."
        )


def load(path: Path) -> bytes:
    try:
        if path.is_file() and path.stat().st_size > MOST_BYTES:
            raise BadInputError(
                f"The file is over {MOST_BYTES // 2**20} MB, the most that OrDet reads. Split it."
            )
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
            if not head.startswith(ZIP_MARK):
                _refuse_binary(head)
            data = head + file.read(MOST_BYTES + 1 - len(head))
    except OSError as error:
        raise BadInputError(f"{path} cannot be read: {error.strerror or error}.") from error
    if len(data) > MOST_BYTES:
        raise BadInputError(
            f"The input is over {MOST_BYTES // 2**20} MB, the most that OrDet reads. Split it."
        )
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Numbers read the same in every Windows code page, so one that is not named is taken as Western."""
    _refuse_binary(data[:_HEAD_BYTES])
    declared = re.match(
        rb"<\?xml[^>]{0,80}encoding=[\"']((?:iso-8859|windows)-\d+)", data[:120], re.IGNORECASE
    )
    named = (
        _wide_encoding(data[:_HEAD_BYTES])
        or encoding
        or (declared[1].decode() if declared else None)
    )
    try:
        text = data.decode(named or "utf-8")
    except LookupError as error:
        raise BadInputError(
            f"{quoted(named or '')} is no known encoding. Try utf-8, cp1250 or cp1251."
        ) from error
    except UnicodeError as error:
        if named:
            raise BadInputError(f"The file is damaged, or is not in {named}: {error}.") from error
        # The degree sign is the one character beyond ASCII that matters, and DOS and the old Mac put it elsewhere.
        degree = re.search(rb"[\d(\[]([\xf8\xa1])[\d )\]]", data)
        text = data.decode(
            "cp1252" if not degree else "cp850" if degree[1] == b"\xf8" else "mac-roman", "replace"
        )
    return plain(text).rstrip("\0")


@dataclass(frozen=True)
class Source:
    """What a reader is given."""

    text: str
    settings: Settings
    progress: Callable[[float], None] = lambda _share: None

    @cached_property
    def head(self) -> list[str]:
        """The first lines, by which a format is recognised."""
        return [
            line[:LONGEST_LINE] for line in self.text[: 200 * _HEAD_LINES].split("\n")[:_HEAD_LINES]
        ]

    @cached_property
    def lines(self) -> list[str]:
        if self.text.count("\n") > MOST_LINES:
            raise BadInputError(
                f"The file has over {MOST_LINES:,} lines, the most that OrDet reads. Split it."
            )
        lines = self.text.split("\n")
        if len(longest := max(lines, key=len)) > LONGEST_LINE:
            raise BadInputError(
                f"Line {lines.index(longest) + 1} is over {LONGEST_LINE:,} characters long, which no observation is."
            )
        return lines

    def through(self, items: Sequence[T]) -> Iterator[tuple[int, T]]:
        """The items, numbered from 1, with progress reported along the way."""
        for number, item in enumerate(items, 1):
            if number % 2000 == 0:
                self.progress(number / len(items))
            yield number, item
