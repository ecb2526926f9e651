"""Excel workbooks, through openpyxl."""

import datetime as dt
import io
import itertools
import warnings
import zipfile
from typing import IO, Any

from ordet.formats.source import MOST_BYTES, MOST_LINES, plain
from ordet.formats.tables.columns import known_columns
from ordet.formats.tables.grid import FEWEST_KNOWN, Grid, Line, as_one, further_headers
from ordet.model.errors import BadInputError

_MOST_COLUMNS = 64
_TITLE_ROWS = 200
_MOST_UNPACKED_BYTES = 2 * MOST_BYTES
_ROWS_OF_A_SHEET = 2**20  # the most that Excel allows
_CHUNK_BYTES = 2**20
# Real cells differ, and pack to a byte or so for each tag of their XML. Empty ones pack to nothing.
_FEW_TAGS = 1_000_000
_TAGS_A_BYTE = 4
_PROLOGUE_BYTES = 4096  # a document type is declared at the start of the XML


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, dt.timedelta):
        # Excel stores 12:16:07.6 or 51:23:15, typed into a cell, as a duration.
        sign = "-" if value.days < 0 else ""
        minutes, second = divmod(abs(value.total_seconds()), 60)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{second:09.6f}"
    if isinstance(value, float):
        # Exactly three decimals could be read as thousands, which an exponent rules out.
        _, _, decimals = repr(value).partition(".")
        return f"{value:.17e}" if len(decimals) == 3 else repr(value)
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return plain(str(value))


def _check_part(content: IO[bytes], packed_bytes: int) -> None:
    chunk = content.read(_CHUNK_BYTES)
    if b"<!DOCTYPE" in chunk[:_PROLOGUE_BYTES].replace(b"\0", b""):  # It may be UTF-16.
        message = "The workbook's XML declares entities, which no spreadsheet program writes."
        raise BadInputError(message)
    tags_left = _FEW_TAGS + _TAGS_A_BYTE * packed_bytes
    while chunk:
        if (tags_left := tags_left - chunk.count(b"<")) < 0:
            raise BadInputError(
                "The workbook holds millions of empty cells, which would take gigabytes to read. "
                "Save the sheet as CSV."
            )
        chunk = content.read(_CHUNK_BYTES)


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            most_mb = _MOST_UNPACKED_BYTES // 2**20
            message = f"The workbook unpacks to over {most_mb} MB. Split it, or save it as CSV."
            raise BadInputError(message)
        for part in archive.infolist():
            with archive.open(part) as content:
                _check_part(content, part.compress_size)


def _rows(sheet: Any, most: int) -> list[Line]:
    """Return the rows that hold a value, among the first so many. Formatting alone is none."""
    stated_width = sheet.max_column or 0
    width = min(stated_width, _MOST_COLUMNS) if stated_width > 1 else _MOST_COLUMNS
    sheet.reset_dimensions()  # some programs state the size wrongly
    values = itertools.islice(sheet.iter_rows(max_col=width, values_only=True), most)
    rows, widest = list[Line](), 0
    for number, row in enumerate(values, 1):
        if row.count(None) == len(row):
            continue
        if len(rows) == MOST_LINES:
            raise BadInputError(f"The sheet has over {MOST_LINES:,} rows. Split it.")
        while any(value is not None for value in row[widest:]):
            widest += 1
        rows.append((number, [_text(value) for value in row[:widest]]))
    return [(number, cells + [""] * (widest - len(cells))) for number, cells in rows]


def _header_row(rows: list[Line]) -> int | None:
    counts = [known_columns(cells) for _, cells in rows[:_TITLE_ROWS]]
    return counts.index(max(counts)) if max(counts, default=0) >= FEWEST_KNOWN else None


def _grid(sheet: Any) -> Grid:
    rows = _rows(sheet, _ROWS_OF_A_SHEET)
    if (best := _header_row(rows)) is None:
        return as_one([Grid([""] * len(rows[0][1]) if rows else [], rows, "\t")])
    starts = sorted([best, *further_headers(["\t".join(cells) for _, cells in rows], best)])
    ends = itertools.pairwise([*starts, len(rows)])
    return as_one(Grid(rows[k][1], rows[k + 1 : end], "\t") for k, end in ends)


def grid_of_workbook(data: bytes) -> tuple[Grid, int]:
    """Return the first sheet with a header of observations, and the number that have one."""
    import openpyxl

    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl passes over
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = workbook.worksheets
            headed = [one for one in sheets if _header_row(_rows(one, _TITLE_ROWS)) is not None]
            return _grid((headed or sheets)[0]), len(headed)
    except BadInputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged archive causes
        message = f"This is a zip archive, but no readable .xlsx workbook ({type(error).__name__})."
        raise BadInputError(message) from error
