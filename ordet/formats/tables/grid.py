"""Split a text into cells: find the separator and the header, under whatever title is above it."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, pairwise

from ordet.formats.source import MOST_CELLS
from ordet.formats.tables.blanks import Splitter, header_spans
from ordet.formats.tables.columns import field_of, is_unit, known_columns
from ordet.formats.tables.split_dates import date_parts, joined_cell, joined_header
from ordet.model.errors import BadInputError

_SEPARATORS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 200
_HEADER_LENGTH_LIMIT = 2000  # characters; this and the next bound the search for headers
_MOST_WORDY_LINES = 1000
FEWEST_KNOWN = 2  # columns that make a line a header: one such word may be in a title by chance
MEASURED = (
    "ra_deg",
    "dec_deg",
    "az_deg",
    "el_deg",
    "el_apparent_deg",
    "range_km",
    "range_rate_km_s",
    "rho_s_km",
    "x_km",
)
_NUMBER = re.compile(r"(?<![\w/(+-])[+-]?\.?\d")  # A row has one, and "RA (J2000)" does not.
# A line after # or a code fence, but not a spreadsheet's #DIV/0! or ####.
_COMMENT = re.compile(r'[ "]*(#(?![A-Z/0]+[!?]|N/A|#{3,}[,;\t"])|```)')
_QUOTED = re.compile(r'(^|\s)"')
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    headers: list[str]  # empty strings where no header was recognised
    lines: list[Line]  # each row's line number and cells
    separator: str
    rest: tuple["Grid", ...] = ()  # the tables under further headers, where files were joined


def delimited_cells(line: str, separator: str) -> list[str]:
    """Split a line at a separator, except within quotation marks."""
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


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
    if separator == " " and not _QUOTED.search(line):
        return [line[start:end] for start, end in header_spans(line)]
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


def _with_joined_date(grid: Grid) -> Grid:
    """Put a date whose parts have a column each into the first of those."""
    if not (parts := date_parts(grid.headers)):
        return grid
    first, *others = sorted(parts.values())

    def joined(cells: list[str], whole: str) -> list[str]:
        return [whole if k == first else cell for k, cell in enumerate(cells) if k not in others]

    headers = joined(grid.headers, joined_header(grid.headers, parts))
    lines = [(number, joined(cells, joined_cell(cells, parts))) for number, cells in grid.lines]
    return replace(grid, headers=headers, lines=lines)


def _tidy(grid: Grid) -> Grid:
    """Drop empty rows, rules and repeated headers, and join a row of units to the header."""
    headers = [header.strip() for header in grid.headers]
    lines = [line for line in grid.lines if _holds_data(line[1]) and line[1] != grid.headers]
    if any(headers) and lines:
        _, top = lines[0]
        if all(is_unit(cell) or not cell.strip("- ") for cell in top):
            return replace(grid, headers=_with_units(headers, top), lines=lines[1:])
    return replace(grid, headers=headers, lines=lines)


def as_one(tables: Iterable[Grid]) -> Grid:
    """Tidy the tables under a file's headers. Those under the same header become one."""
    kept = list[Grid]()
    written: list[str] = []  # the last header, without its row of units
    for table in tables:
        tidy, own = _tidy(table), [header.strip() for header in table.headers]
        if kept and (tidy.headers == kept[-1].headers or tidy.headers == written):
            kept[-1].lines.extend(tidy.lines)
        elif tidy.lines or not kept:
            kept.append(tidy)
            written = own
    first, *rest = map(_with_joined_date, [one for one in kept if one.lines] or kept)
    return replace(first, rest=tuple(rest))


@lru_cache(maxsize=_MOST_WORDY_LINES)
def _separator_of_header(line: str) -> str | None:
    """Return the separator of a line that heads a table of measurements, or None for another."""
    separator = max(_SEPARATORS, key=lambda one: _header_score(line, one))
    if not _header_score(line, separator):
        return None
    return separator if any(field_of(one) in MEASURED for one in _split(line, separator)) else None


def further_headers(lines: list[str], best: int) -> dict[int, str]:
    """Return the index and the separator of each header besides the one that is known.

    Above that one, a line that reads as a header must have rows under it, or it is a title.
    """
    headers, wordy = {}, set[str]()
    for k, line in enumerate(lines):
        if k == best or _NUMBER.search(line) or len(wordy) > _MOST_WORDY_LINES:
            continue
        wordy.add(line)
        if not (separator := _separator_of_header(line)):
            continue
        width = len(_split(line, separator))
        is_like_header = not _COMMENT.match(line) or _COMMENT.match(lines[best])
        below = (one for one in lines[k + 1 : k + 4] if not _COMMENT.match(one))
        has_rows = any(len(_NUMBER.findall(one)) >= width for one in below)
        is_comment_with_cells = separator != " " and k > best and has_rows
        if (is_like_header and (k > best or has_rows)) or is_comment_with_cells:
            headers[k] = separator
    return headers


def _counted(rows: Iterable[Line]) -> Iterator[Line]:
    count = 0
    for row in rows:
        count += len(row[1])
        if count > MOST_CELLS:
            message = f"The table has over {MOST_CELLS:,} cells, the most that OrDet reads."
            raise BadInputError(f"{message} Split it.")
        yield row


def _table(header: str, lines: list[str], first_number: int, separator: str) -> Grid:
    """Split a header and the lines under it, of which the first has that number."""
    records = list(whole_lines(enumerate(lines, first_number), separator))
    headers = delimited_cells(header, separator) if header else []
    on_blanks: Callable[[str], list[str]] | None = None
    if separator == " ":
        sample = (line for _, line in islice(records, _TITLE_LINES) if _NUMBER.search(line))
        on_blanks = splitter = Splitter(header, next(sample, ""))
        headers = headers if _QUOTED.search(header) else splitter.headers

    def cells(line: str) -> list[str]:
        if on_blanks and not _QUOTED.search(line):
            return on_blanks(line)
        return delimited_cells(line, separator)

    rows = _counted((number, cells(line)) for number, line in records)
    return Grid(headers, [row for row in rows if _holds_data(row[1])], separator)


def grid_of(lines: list[str], first_number: int = 1) -> Grid:
    if not (found := _find_header(lines)):
        grid = _table("", lines, first_number, _usual_separator(lines))
        widths = Counter(len(cells) for _, cells in grid.lines)
        return replace(grid, headers=[""] * max(widths, key=widths.__getitem__, default=0))
    separators = further_headers(lines, found[0]) | dict([found])
    return as_one(
        _table(lines[k], lines[k + 1 : end], first_number + k + 1, separators[k])
        for k, end in pairwise([*sorted(separators), len(lines)])
    )
