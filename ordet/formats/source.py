"""Decode a file's text, whatever its encoding, within limits on its size."""

import codecs
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from ordet.model.errors import BadInputError, quoted
from ordet.model.settings import Settings

MOST_BYTES = 64 * 2**20
MOST_DOCUMENT_BYTES = 2**30
MOST_LINES = 500_000
MOST_CELLS = 16_000_000
LONGEST_LINE = 20_000
_HEAD_BYTES = 4096
_CHUNK_BYTES = 2**22
_DOCUMENT_MARK = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"ordet"\s*:')
_HEAD_LINES = 2000
_HEAD_CHARACTERS = 200 * _HEAD_LINES
_MARKUP_WITHIN = 1000  # characters, of which all before the first < must be blank
_PROGRESS_EVERY = 2000  # items
# ASCII in UTF-16 has a zero in half of its bytes, all at odd places or all at even ones.
_MANY_ZEROS = 0.3
_FEW_ZEROS = 0.05
_MOST_CONTROLS = 0.02  # the share of control characters above which a file is not text
_FULL_WIDTH_OFFSET = 0xFEE0  # from an ASCII character to its full-width form
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_XML_ENCODING = re.compile(rb"<\?xml[^>]{0,80}encoding=[\"']((?:iso-8859|windows)-\d+)", re.I)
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
    """Normalise the blanks, digits, minus signs and line ends of a text.

    Invisible marks and terminal colours are taken out.
    """
    for odd, usual in _STAND_INS.items():
        text = text.replace(odd, usual)
    if not text.isascii():
        text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - _FULL_WIDTH_OFFSET), text)
    return re.sub("\x1b\\[[0-9;]*m", "", text) if "\x1b" in text else text


def _wide_encoding(head: bytes) -> str | None:
    """Return the encoding of a byte-order mark, or UTF-16 if every other byte is zero."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > _MANY_ZEROS * len(head) and min(even, odd) < _FEW_ZEROS * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(head: bytes) -> None:
    if head.startswith(_OLD_OFFICE_MARK):
        raise BadInputError(
            "This is an old .xls workbook or another Office file. Save it as .xlsx or as CSV."
        )
    text = head.decode(_wide_encoding(head) or "latin-1", "replace").rstrip("\0")
    controls = re.findall("[\x01-\x08\x0e-\x19]", text)
    if "\0" in text or len(controls) > _MOST_CONTROLS * len(text):
        raise BadInputError(
            "This is a binary file, not observations. OrDet reads text files and .xlsx workbooks."
        )


def load(path: Path) -> bytes:
    """Return a file's bytes. A document may be larger than the files that it was made from."""
    try:
        with path.open("rb") as file:
            chunks = [head := file.read(_HEAD_BYTES)]
            most = MOST_DOCUMENT_BYTES if _DOCUMENT_MARK.match(head) else MOST_BYTES
            size = os.fstat(file.fileno()).st_size  # A pipe has none, and is measured as it comes.
            if size <= most and not head.startswith(ZIP_MARK):
                _refuse_binary(head)
            while size <= most and (chunk := file.read(_CHUNK_BYTES)):
                chunks.append(chunk)
                size = max(size, sum(map(len, chunks)))
    except OSError as error:
        raise BadInputError(f"{path} cannot be read: {error.strerror or error}.") from error
    if size > most:
        limit = f"{most // 2**20} MB, the most that OrDet reads"
        raise BadInputError(f"The file is over {limit}. Split it.")
    return b"".join(chunks)


def require_modest_json(text: str, most_containers: int, most_values: int) -> None:
    """Refuse JSON that would take far more memory than its size, as `[{},{},{}` does."""
    if text.count("{") + text.count("[") > most_containers or text.count(",") > most_values:
        raise BadInputError(
            f"The JSON has over {most_containers:,} entries or {most_values:,} values, "
            "the most that OrDet reads. Split it."
        )


def _code_page(data: bytes) -> str:
    """Guess the code page from the degree sign, the one character beyond ASCII that matters.

    DOS and the old Mac put it elsewhere than Windows does.
    """
    degree = re.search(rb"[\d(\[]([\xf8\xa1])[\d )\]]", data)
    if not degree:
        return "cp1252"
    return "cp850" if degree[1] == b"\xf8" else "mac-roman"


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode a file by its stated encoding, or else as UTF-8, or else by a Western code page."""
    head = data[:_HEAD_BYTES]
    _refuse_binary(head)
    declaration = _XML_ENCODING.match(head[:120])
    declared = declaration[1].decode() if declaration else None
    named = _wide_encoding(head) or encoding or declared
    try:
        text = data.decode(named or "utf-8")
    except LookupError as error:
        message = f"{quoted(named or '')} is no known encoding. Try utf-8, cp1250 or cp1251."
        raise BadInputError(message) from error
    except UnicodeError as error:
        if named:
            raise BadInputError(f"The file is damaged, or is not in {named}: {error}.") from error
        text = data.decode(_code_page(data), "replace")
    return plain(text).rstrip("\0")


@dataclass(frozen=True)
class Source:
    """A reader's input: the text of a file, the settings, and a callback for progress."""

    text: str
    settings: Settings
    progress: Callable[[float], None] = lambda _share: None
    name: str = ""  # of the file, which may hint at what its content leaves open

    @classmethod
    def of_file(cls, path: Path, settings: Settings | None = None) -> "Source":
        settings = settings or Settings()
        return cls(decode(load(path), settings.encoding), settings, name=path.name)

    @cached_property
    def head(self) -> list[str]:
        """Return the first lines, by which a format is recognised."""
        lines = self.text[:_HEAD_CHARACTERS].split("\n")[:_HEAD_LINES]
        return [line[:LONGEST_LINE] for line in lines]

    @cached_property
    def unended_line(self) -> int | None:
        """Return the number of the last line if it has no line end, as in a file that was cut."""
        return self.text.count("\n") + 1 if self.text[-1:].strip() else None

    @property
    def is_markup(self) -> bool:
        return self.text[:_MARKUP_WITHIN].lstrip().startswith("<")

    @cached_property
    def lines(self) -> list[str]:
        return self.lines_up_to(MOST_LINES)

    def lines_up_to(self, most: int) -> list[str]:
        if self.text.count("\n") > most:
            raise BadInputError(
                f"The file has over {most:,} lines, the most that OrDet reads. Split it."
            )
        lines = self.text.split("\n")
        longest = max(lines, key=len)
        if len(longest) > LONGEST_LINE:
            number = lines.index(longest) + 1
            raise BadInputError(
                f"Line {number} is over {LONGEST_LINE:,} characters long, which no observation is."
            )
        return lines

    def through(self, items: Sequence[T]) -> Iterator[tuple[int, T]]:
        """Yield the items, numbered from 1, and report progress along the way."""
        for number, item in enumerate(items, 1):
            if number % _PROGRESS_EVERY == 0:
                self.progress(number / len(items))
            yield number, item
