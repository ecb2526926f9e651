"""Text from the clipboard, as an edit of the sheet."""

import re
from dataclasses import replace

from ordet.formats.documents.sheet import Sheet, column
from ordet.formats.readers import reader_for
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import decimal_mark
from ordet.formats.spelling.times import date_order, parse_clock
from ordet.formats.tables import table
from ordet.formats.tables.columns import KINDS
from ordet.formats.tables.grid import grid_of


def is_whole_file(source: Source) -> bool:
    """Whether the text says what it holds, by a format of its own or by a header."""
    if reader_for(source) is not table or any((grid := grid_of(source.head)).headers):
        return True
    words = [cell for _, cells in grid.lines[:1] for cell in cells if cell.strip()[:2].isalpha()]
    return len(grid.lines) > 1 and len(words) > 1 and len(words) == len(grid.lines[0][1])


def _block(source: Source, room: int) -> list[list[str]]:
    lines = [line for line in source.lines if line.strip()]
    if "\t" in source.text:
        return [line.split("\t") for line in lines]
    if all(re.fullmatch(r"\s*[+-]?\d+,\d+\s*", line) for line in lines) or room == 1:
        return [[line] for line in lines]  # one column with decimal commas
    grid = grid_of(lines)
    one_value = grid.separator == " " and all(
        re.search(r"[°hd′':]", line) and len(cells) < room
        for line, (_, cells) in zip(lines, grid.lines, strict=False)
    )
    return [[line] for line in lines] if one_value else [cells for _, cells in grid.lines]


def pasted(
    sheet: Sheet, source: Source, row: int, names: tuple[str, ...], upright: bool
) -> tuple[Sheet, int]:
    """Bare cells go in from a row and from the first of `names`. The number is of those that found no column."""
    block = _block(source, len(names))
    if upright and all(len(cells) == 1 for cells in block):
        block = [[cells[0] for cells in block]]
    if names[0] == "time" and all(
        len(cells) > 1 and parse_clock(cells[1]) is not None and ":" not in cells[0]
        for cells in block
    ):
        block = [
            [f"{cells[0]} {cells[1]}", *cells[2:]] for cells in block
        ]  # a date and a time in two columns
    cells = [
        (row + k, name, text.strip())
        for k, texts in enumerate(block)
        for name, text in zip(names, texts, strict=False)
    ]
    numeric = {name for name in names if KINDS[column(name).field] not in ("time", "text")}
    if decimal_mark(text for _, name, text in cells if name in numeric) == ",":
        cells = [
            (k, name, text.replace(".", "").replace(",", ".") if name in numeric else text)
            for k, name, text in cells
        ]
    order = sheet.settings.date_order or date_order(
        text for _, name, text in cells if name == "time"
    )
    left_over = sum(bool(text.strip()) for texts in block for text in texts[len(names) :])
    return replace(
        sheet.with_cells(cells), settings=replace(sheet.settings, date_order=order)
    ), left_over
