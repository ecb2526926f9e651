"""Split a text into cells: find the separator and the header, under whatever title stands above it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ordet.formats.tables.columns import KINDS, column_of, is_unit
from ordet.model.errors import BadInputError

_SEPARATORS = ("\t", ";", ",", "|", " ")
_TITLE_LINES = 200
_DATE_THEN_CLOCK = re.compile(
    r"(?<!\S)(\d{1,4}[-./]\w{1,3}[-./]\d{1,4}|\d\d? [A-Za-z]{3} \d{4}|\d{4}-\d{3}) (?=\d\d?:\d\d)"
)
_COMMENT = re.compile(
    r'[ "]*(#(?![A-Z/0]+[!?]|N/A|#{3,}[,;\t"])|```)'
)  # but not a spreadsheet's #DIV/0! or ####
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    headers: list[str]  # empty strings where no header was recognised
    lines: list[Line]  # each row's line number and cells
    separator: str


def known_columns(cells: list[str]) -> int:
    """How many cells are headers of observations."""
    fields = set()
    for cell in cells[:100]:
        try:
            column = column_of(cell) if re.search(r"[^\W\d]", cell) else None
            fields.add(column.field if column else "")
        except BadInputError:
            fields.add(cell)
    return len({field for field in fields if field and KINDS.get(field) != "text"})


def _on_blanks(line: str, header: list[tuple[int, int]]) -> list[str]:
    """Cells two blanks apart; or one blank apart; or, where some are empty, each under the header that it overlaps."""
    wide = list(re.finditer(r"\S+(?: \S+)*", line))
    if len(wide) == len(header):
        return [cell[0] for cell in wide]
    narrow = [
        cell.replace("\0", " ")
        for cell in _DATE_THEN_CLOCK.sub(lambda m: m[0].replace(" ", "\0"), line).split()
    ]
    under = [
        [k for k, (start, end) in enumerate(header) if cell.start() < end and start < cell.end()]
        for cell in wide
    ]
    if (
        len(wide) > 1
        and all(len(k) == 1 for k in under)
        and len({k[0] for k in under}) == len(wide)
    ):
        placed = {k[0]: cell[0] for k, cell in zip(under, wide, strict=True)}
        return [placed.get(k, "") for k in range(len(header))]
    return narrow


def _header_spans(line: str) -> list[tuple[int, int]]:
    ways = [
        list(re.finditer(pattern, line))
        for pattern in (r"\S+(?: \S+)*", r"[^\s(\[]+(?: ?[(\[].*?[)\]])?")
    ]
    return [
        cell.span()
        for cell in max(ways, key=lambda cells: known_columns([cell[0] for cell in cells]))
    ]


def _cells(line: str, separator: str, header: list[tuple[int, int]]) -> list[str]:
    if separator == " " and not re.search(r'(^|\s)"', line):
        return _on_blanks(line, header)
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def _records(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, with a quoted cell that runs over a line end joined up."""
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
    return _cells(line, separator, [])


def _find_header(lines: list[str]) -> tuple[int, str] | None:
    """The line and the separator that give the most known columns. A comment counts only if no other line does."""
    for commented in (False, True):
        found = [
            (count, -k, -rank)
            for k, line in enumerate(lines[:_TITLE_LINES])
            if bool(_COMMENT.match(line)) == commented and len(line) < 2000
            for rank, separator in enumerate(_SEPARATORS)
            if separator in line and (count := known_columns(cells := _split(line, separator))) >= 2
            if 3 * count > sum(bool(cell.strip()) for cell in cells) or separator != " "
        ]
        if found:
            _, k, rank = max(found)
            return -k, _SEPARATORS[-rank]
    return None


def tidy(headers: list[str], lines: list[Line], separator: str) -> Grid:
    """Without empty rows, rules and repeated headers, and with a row of units joined to the header."""
    headers = [header.strip() for header in headers]
    lines = [
        line
        for line in lines
        if "".join(line[1]).strip("-=_: +") and not _COMMENT.match(line[1][0])
    ]
    first = next((k for k, header in enumerate(headers) if header), None)
    if first is not None:
        lines = [line for line in lines if line[1][first : first + 1] != [headers[first]]]
        if lines and all(is_unit(cell) or not cell.strip("- ") for cell in lines[0][1]):
            units = [unit.strip("()[] -") for unit in lines.pop(0)[1]] + [""] * len(headers)
            headers = [
                f"{header} ({unit})" if unit else header
                for header, unit in zip(headers, units, strict=False)
            ]
    return Grid(headers, lines, separator)


def grid_of(lines: list[str], first_number: int = 1) -> Grid:
    if found := _find_header(lines):
        k, separator = found
        headers = _split(lines[k], separator)
        spans = _header_spans(lines[k])
    else:
        sample = [line for _, line in _records(enumerate(lines[:_TITLE_LINES]), ",")]
        k, headers, spans = -1, [], []
        separator = next(
            (one for one in _SEPARATORS if 2 * sum(one in line for line in sample) > len(sample)),
            "\t",
        )
    records = _records(enumerate(lines[k + 1 :], first_number + k + 1), separator)
    rows = [(number, _cells(line, separator, spans)) for number, line in records]
    if not found and rows:
        headers = [""] * Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    return tidy(headers, rows, separator)
