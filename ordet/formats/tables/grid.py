"""Split a text into cells: find the separator and the header, under whatever title is above it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ordet.formats.tables.columns import KINDS, column_of, is_unit
from ordet.model.errors import BadInputError

_SEPARATORS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 200
_HEADER_LENGTH_LIMIT = 2000  # characters; this and the next bound the search for a header
_MOST_HEADERS = 100
FEWEST_KNOWN = 2  # columns that make a line a header: one such word may be in a title by chance
_WIDE_CELL = re.compile(r"\S+(?: \S+)*")  # it ends at two blanks
_WORD_WITH_UNIT = re.compile(r"[^\s(\[]+(?: ?[(\[].*?[)\]])?")
_DATE_THEN_CLOCK = re.compile(
    r"(?<!\S)(\d{1,4}[-./]\w{1,3}[-./]\d{1,4}|\d\d? [A-Za-z]{3} \d{4}|\d{4}-\d{3}) (?=\d\d?:\d\d)"
)
# A line after # or a code fence, but not a spreadsheet's #DIV/0! or ####.
_COMMENT = re.compile(r'[ "]*(#(?![A-Z/0]+[!?]|N/A|#{3,}[,;\t"])|```)')
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    headers: list[str]  # empty strings where no header was recognised
    lines: list[Line]  # each row's line number and cells
    separator: str


def known_columns(cells: list[str]) -> int:
    """Count the distinct quantities that the cells name as column headers."""
    fields = set()
    for cell in cells[:_MOST_HEADERS]:
        try:
            column = column_of(cell) if re.search(r"[^\W\d]", cell) else None
            fields.add(column.field if column else "")
        except BadInputError:
            fields.add(cell)
    return len({field for field in fields if field and KINDS.get(field) != "text"})


def _on_blanks(line: str, header: list[tuple[int, int]]) -> list[str]:
    """Split a line into cells at double blanks, or else at single ones.

    Where some are empty, each goes under the header that it overlaps.
    """
    wide = list(_WIDE_CELL.finditer(line))
    if len(wide) == len(header):
        return [cell[0] for cell in wide]
    under = [_overlapped(cell, header) for cell in wide]
    if len(wide) > 1 and all(len(places) == 1 for places in under):
        placed = {place: cell[0] for (place,), cell in zip(under, wide, strict=True)}
        if len(placed) == len(wide):
            return [placed.get(k, "") for k in range(len(header))]
    # The blanks within a date and time are hidden from the split.
    hidden = _DATE_THEN_CLOCK.sub(lambda date: date[0].replace(" ", "\0"), line)
    return [cell.replace("\0", " ") for cell in hidden.split()]


def _overlapped(cell: re.Match[str], header: list[tuple[int, int]]) -> list[int]:
    return [k for k, (start, end) in enumerate(header) if cell.start() < end and start < cell.end()]


def _header_spans(line: str) -> list[tuple[int, int]]:
    ways = [list(pattern.finditer(line)) for pattern in (_WIDE_CELL, _WORD_WITH_UNIT)]
    best = max(ways, key=lambda cells: known_columns([cell[0] for cell in cells]))
    return [cell.span() for cell in best]


def delimited_cells(line: str, separator: str) -> list[str]:
    """Split a line at a separator, except within quotation marks."""
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def _cells(line: str, separator: str, header: list[tuple[int, int]]) -> list[str]:
    if separator == " " and not re.search(r'(^|\s)"', line):
        return _on_blanks(line, header)
    return delimited_cells(line, separator)


def whole_lines(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that hold data, joining those that a quoted cell runs across."""
    opened = re.compile(rf'(^|{re.escape(separator)})"([^"]|"")*$')
    held: list[tuple[int, str]] = []
    for number, line in lines:
        if held or (line.count('"') % 2 and opened.search(line) and not _COMMENT.match(line)):
            held.append((number, line))
            if len(held) > 1 and line.count('"') % 2:
                yield held[0][0], " ".join(text for _, text in held)
                held = []
        elif line.strip() and not _COMMENT.match(line):
            yield number, line
    yield from held


def _split(line: str, separator: str) -> list[str]:
    if separator == " " and not re.search(r'(^|\s)"', line):
        return [line[start:end] for start, end in _header_spans(line)]
    return delimited_cells(line, separator)


def _header_score(line: str, separator: str) -> int:
    """Return the number of known columns in the line, or 0 if it is not a header."""
    if separator not in line or len(line) >= _HEADER_LENGTH_LIMIT:
        return 0
    cells = _split(line, separator)
    count = known_columns(cells)
    # A sentence may name a few quantities too, so over a third of its words must be known.
    is_prose = separator == " " and 3 * count <= sum(bool(cell.strip()) for cell in cells)
    return 0 if count < FEWEST_KNOWN or is_prose else count


def _find_header(lines: list[str]) -> tuple[int, str] | None:
    """Return the index and the separator of the first line that has the most known columns.

    A comment counts only if no other line does.
    """
    for commented in (False, True):
        best, best_score = None, 0
        for k, line in enumerate(lines[:_TITLE_LINES]):
            if bool(_COMMENT.match(line)) != commented:
                continue
            for separator in _SEPARATORS:
                score = _header_score(line, separator)
                if score > best_score:
                    best, best_score = (k, separator), score
        if best:
            return best
    return None


def _usual_separator(lines: list[str]) -> str:
    """Guess the separator of a table with no header: the first that most of the lines hold."""
    sample = [line for _, line in whole_lines(enumerate(lines[:_TITLE_LINES]), ",")]
    for separator in _SEPARATORS:
        if 2 * sum(separator in line for line in sample) > len(sample):
            return separator
    return "\t"


def _holds_data(cells: list[str]) -> bool:
    return bool("".join(cells).strip("-=_: +")) and not _COMMENT.match(cells[0])


def _with_units(headers: list[str], cells: list[str]) -> list[str]:
    units = [cell.strip("()[] -") for cell in cells] + [""] * len(headers)
    pairs = zip(headers, units, strict=False)
    return [f"{header} ({unit})" if unit else header for header, unit in pairs]


def tidy(headers: list[str], lines: list[Line], separator: str) -> Grid:
    """Drop empty rows, rules and repeated headers, and join a row of units to the header."""
    headers = [header.strip() for header in headers]
    lines = [(number, cells) for number, cells in lines if _holds_data(cells)]
    k = next((k for k, header in enumerate(headers) if header), None)
    if k is None:
        return Grid(headers, lines, separator)
    lines = [(number, cells) for number, cells in lines if cells[k : k + 1] != [headers[k]]]
    if lines:
        _, top = lines[0]
        if all(is_unit(cell) or not cell.strip("- ") for cell in top):
            return Grid(_with_units(headers, top), lines[1:], separator)
    return Grid(headers, lines, separator)


def grid_of(lines: list[str], first_number: int = 1) -> Grid:
    if found := _find_header(lines):
        k, separator = found
        headers = _split(lines[k], separator)
        spans = _header_spans(lines[k])
    else:
        k, headers, spans = -1, [], []
        separator = _usual_separator(lines)
    records = whole_lines(enumerate(lines[k + 1 :], first_number + k + 1), separator)
    rows = [(number, _cells(line, separator, spans)) for number, line in records]
    if not found and rows:
        [(usual_width, _)] = Counter(len(cells) for _, cells in rows).most_common(1)
        headers = [""] * usual_width
    return tidy(headers, rows, separator)
