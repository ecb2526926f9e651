"""Split lines whose cells are parted by blanks, though a cell may hold blanks or be empty."""

import re
from collections.abc import Sequence

from ordet.formats.tables.columns import field_of, known_columns

Span = tuple[int, int]

_WIDE_CELL = re.compile(r"\S+(?: \S+)*")  # It ends at two blanks.
_WORD_WITH_UNIT = re.compile(r"[^\s(\[]+(?: ?[(\[].*?[)\]])?")
_YEAR = r"(?:1[789]|2[01])\d\d"
_DATE = (
    r"(?:\d{1,4}[-./]\w{1,3}[-./]\d{1,4}|\d\d? +[A-Za-z]{3} +\d{4}|\d{4}-\d{3}"
    rf"|{_YEAR} +(?:\d\d?|[A-Za-z]{{3}}) +\d\d?)"
)
_DATE_AND_CLOCK = rf"{_DATE} +\d\d?:\d\d\S*"
_WORD_OR_TIME = re.compile(rf"{_DATE_AND_CLOCK}|\S+")
# A time in one column is a date with a clock, six numbers, a date with a fraction, or one word.
_TIME = (
    rf"{_DATE_AND_CLOCK}|(?!{_DATE_AND_CLOCK})"
    rf"(?:\S+|{_YEAR}(?: +\d\d?){{5}}(?:\.\d*)?|{_DATE}\.\d+)"
)
_SEXAGESIMAL = r"[+-]?\d{1,3} +\d\d? +\d\d?(?:\.\d*)?"
_ANGLES = ("ra_deg", "dec_deg", "az_deg", "el_deg")


def _aligned_with(header: str, row: str) -> list[Span]:
    """Cut a header where the cells of a row end, as they do in right-aligned columns."""
    ends = [cell.end() for cell in _WORD_OR_TIME.finditer(row)]
    spans: dict[int, Span] = {}
    for word in _WORD_WITH_UNIT.finditer(header):
        column = next((k for k, end in enumerate(ends) if word.end() <= end), len(ends))
        spans[column] = spans.get(column, word.span())[0], word.end()
    return list(spans.values())


def header_spans(header: str, row: str = "") -> list[Span]:
    """Find a header's cells. The best way gives the most known names, and then suits the row."""
    patterns = _WIDE_CELL, _WORD_WITH_UNIT
    ways = [[cell.span() for cell in pattern.finditer(header)] for pattern in patterns]
    widths = [len(pattern.findall(row)) for pattern in (_WIDE_CELL, _WORD_OR_TIME)]
    if len(aligned := _aligned_with(header, row)) == widths[-1]:
        ways.append(aligned)

    def merit(spans: list[Span]) -> tuple[int, bool]:
        return known_columns([header[start:end] for start, end in spans]), len(spans) in widths

    return max(ways, key=merit)


def row_patterns(headers: Sequence[str]) -> list[re.Pattern[str]]:
    """Return the patterns of a full row: with each angle in one word, and with each in three."""
    fields = [field_of(header) for header in headers]
    spelled = {"date": rf"{_DATE}|\S+"} if {"date", "time"} <= {*fields} else {}
    spelled = spelled or dict.fromkeys(("date", "time"), _TIME)
    firsts = [field if fields.index(field) == k else "" for k, field in enumerate(fields)]
    return [
        re.compile(r"\s+".join("({})".format(one.get(field, r"\S+")) for field in firsts))
        for one in (spelled, spelled | dict.fromkeys(_ANGLES, _SEXAGESIMAL))
    ]


def matched_cells(line: str, patterns: list[re.Pattern[str]]) -> list[str] | None:
    match = next(filter(None, (pattern.fullmatch(line.strip()) for pattern in patterns)), None)
    return [" ".join(cell.split()) for cell in match.groups()] if match else None


class Splitter:
    """This splits the rows under one header into cells. The header may be empty."""

    def __init__(self, header: str, first_row: str) -> None:
        self._spans = header_spans(header, first_row)
        self.headers = [header[start:end] for start, end in self._spans]
        self._patterns = row_patterns(self.headers) if header else []

    def _under_headers(self, cells: list[re.Match[str]]) -> list[str] | None:
        """Put each cell under the one header that it overlaps, which leaves some empty."""
        placed = {}
        for cell in cells:
            start, end = cell.span()
            over = [k for k, span in enumerate(self._spans) if start < span[1] and span[0] < end]
            if len(over) != 1 or over[0] in placed:
                return None
            placed[over[0]] = cell[0]
        return [placed.get(k, "") for k in range(len(self._spans))] if len(placed) > 1 else None

    def __call__(self, line: str) -> list[str]:
        wide = list(_WIDE_CELL.finditer(line))
        if len(wide) == len(self._spans):
            return matched_cells(line, self._patterns) or [cell[0] for cell in wide]
        cells = self._under_headers(wide) or matched_cells(line, self._patterns)
        return cells or _WORD_OR_TIME.findall(line)
