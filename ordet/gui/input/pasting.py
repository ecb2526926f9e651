"""Text from the clipboard, as an edit of the sheet."""

import re
from dataclasses import replace
from typing import NamedTuple

from ordet.formats.documents.headers import column
from ordet.formats.documents.sheet import Sheet
from ordet.formats.readers import reader_for
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import decimal_mark
from ordet.formats.spelling.times import date_order, parse_clock
from ordet.formats.spelling.vectors import vector_parts
from ordet.formats.tables import table
from ordet.formats.tables.columns import KINDS
from ordet.formats.tables.grid import grid_of
from ordet.gui.state.layouts import VECTORS


class _Cell(NamedTuple):
    row: int
    name: str
    text: str


def is_whole_file(source: Source) -> bool:
    """Return whether the text describes itself, by a known format or by a header."""
    if reader_for(source) is not table:
        return True
    grid = grid_of(source.head)
    if any(grid.headers):
        return True
    if len(grid.lines) <= 1:
        return False
    _, first = grid.lines[0]
    return len(first) > 1 and all(cell.strip()[:2].isalpha() for cell in first)


def _block(source: Source, room: int) -> list[list[str]]:
    lines = [line for line in source.lines if line.strip()]
    if "\t" in source.text:
        return [line.split("\t") for line in lines]
    if all(re.fullmatch(r"\s*[+-]?\d+,\d+\s*", line) for line in lines) or room == 1:
        return [[line] for line in lines]  # one column with decimal commas
    grid = grid_of(lines)
    rows = [cells for _, cells in grid.lines]

    def is_one_value(line: str, cells: list[str]) -> bool:
        """Return whether the line is one angle or time, whose spaces do not separate cells."""
        return bool(re.search(r"[°hd′':]", line)) and len(cells) < room

    if grid.separator == " " and all(map(is_one_value, lines, rows)):
        return [[line] for line in lines]
    return rows


def _starts_with_date_and_clock(cells: list[str]) -> bool:
    return len(cells) > 1 and parse_clock(cells[1]) is not None and ":" not in cells[0]


def _with_decimal_point(cell: _Cell) -> _Cell:
    return cell._replace(text=cell.text.replace(".", "").replace(",", "."))


def vector_cells(sheet: Sheet, text: str, row: int, name: str) -> list[_Cell]:
    """Spread vectors, one to a line, over the three columns of which `name` is one."""
    named = {column(one).field: one for one in sheet.columns}
    fields = next((one for one in VECTORS if column(name).field in one), ())
    vectors = [vector_parts(line) for line in text.splitlines() if line.strip()]
    if not (fields and set(fields) <= named.keys() and all(vectors)):
        return []
    own = vectors[0][fields.index(column(name).field)] if vectors else ""
    if len(vectors) == 1 and "".join(vectors[0]) == own:  # such as 2J, in the column of y
        return [_Cell(row, name, own)]
    return [
        _Cell(row + k, named[field], part or "0")
        for k, parts in enumerate(vectors)
        for field, part in zip(fields, parts, strict=True)
    ]


def pasted(
    sheet: Sheet, source: Source, row: int, names: tuple[str, ...], upright: bool
) -> tuple[Sheet, int]:
    """Paste bare cells into the sheet, starting at `row` and at the first of `names`.

    Return the new sheet, and the number of cells that found no column.
    """
    block = _block(source, len(names))
    if upright and all(len(cells) == 1 for cells in block):
        block = [[cells[0] for cells in block]]
    if names[0] == "time" and all(map(_starts_with_date_and_clock, block)):
        block = [[f"{date} {clock}", *rest] for date, clock, *rest in block]
    cells = [
        _Cell(row + k, name, text.strip())
        for k, texts in enumerate(block)
        for name, text in zip(names, texts, strict=False)
    ]
    numeric = {name for name in names if KINDS[column(name).field] not in ("time", "text")}
    if decimal_mark(cell.text for cell in cells if cell.name in numeric) == ",":
        cells = [_with_decimal_point(cell) if cell.name in numeric else cell for cell in cells]
    times = (cell.text for cell in cells if cell.name == "time")
    order = sheet.settings.date_order or date_order(times)
    left_over = sum(bool(text.strip()) for texts in block for text in texts[len(names) :])
    settings = replace(sheet.settings, date_order=order)
    return replace(sheet.with_cells(cells), settings=settings), left_over
