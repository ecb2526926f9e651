"""Tables whose format fixes the names of their columns: ADES, and OMM as CSV."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ordet.formats.collect import Collector
from ordet.formats.markup import Record
from ordet.formats.source import Source
from ordet.formats.tables.gaps import BLANKS
from ordet.formats.tables.grid import delimited_cells, whole_lines

_SEPARATORS = "|,;\t"
_ABSENT = BLANKS | {"nan", "NaN"}  # as tools write a field that a row does not have
_FREE_TEXT = "remarks"  # as the last column it may hold the separator

IsHeader = Callable[[set[str]], bool]  # takes the names in lower case, with _ for a blank


class Header(NamedTuple):
    names: list[str]
    separator: str


def _cells(line: str, separator: str) -> list[str]:
    return line.split("|") if separator == "|" else delimited_cells(line, separator)


def header_in(line: str, landmark: str, is_header: IsHeader) -> Header | None:
    """Return the line as a header, or None. Only a line that has `landmark` in it is split."""
    if landmark not in line.lower():
        return None
    for separator in _SEPARATORS:
        names = ["_".join(cell.split()) for cell in _cells(line, separator)]
        if is_header({name.lower() for name in names}):
            return Header(names, separator)
    return None


def _fits(cells: list[str], names: list[str]) -> bool:
    """Return whether a row fits the header. It may lack the last field, or add empty ones."""
    if len(cells) < len(names) - 1:
        return False
    return not "".join(cells[len(names) :]).strip() or names[-1].lower() == _FREE_TEXT


def table_records(
    source: Source, landmark: str, is_header: IsHeader, found: Collector
) -> Iterator[Record]:
    """Yield each row's non-empty cells, named by the last header above it."""
    lines = source.through(source.lines)
    first = next(filter(None, (header_in(line, landmark, is_header) for line in source.head)), None)
    if first and first.separator != "|":  # between pipes a quotation mark is only text
        lines = whole_lines(lines, first.separator)
    header = None
    for number, line in lines:
        if line.lstrip(' "').startswith(("#", "!")):
            continue
        if new_header := header_in(line, landmark, is_header):
            header = new_header
        elif header is None:
            if line.count("|") > 1:
                found.unread(number, "No line of names stands above it.")
        elif header.separator in line:
            cells = _cells(line, header.separator)
            named = zip(header.names, map(str.strip, cells), strict=False)
            fields = {name: cell for name, cell in named if name and cell not in _ABSENT}
            if fields and not _fits(cells, header.names):
                found.unread(number, f"It has {len(cells)} fields under {len(header.names)} names.")
            elif fields:
                yield Record(number, fields)
        elif any(map(str.isdigit, line)):
            found.unread(number, "It is not parted into fields as the names above it are.")
