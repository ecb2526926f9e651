"""Excel workbooks, through openpyxl."""

import datetime as dt
import io
import itertools
import warnings
import zipfile
from typing import Any

from ordet.formats.source import MOST_BYTES, MOST_LINES, plain
from ordet.formats.tables.grid import FEWEST_KNOWN, Grid, known_columns, tidy
from ordet.model.errors import BadInputError

_MOST_COLUMNS = 64
_TITLE_ROWS = 200
_MOST_UNPACKED_BYTES = 2 * MOST_BYTES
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


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
            most_mb = _MOST_UNPACKED_BYTES // 2**20
            message = f"The workbook unpacks to over {most_mb} MB. Split it, or save it as CSV."
            raise BadInputError(message)
        for part in archive.infolist():
            with archive.open(part) as content:
                prologue = content.read(_PROLOGUE_BYTES).replace(b"\0", b"")  # it may be UTF-16
            if b"<!DOCTYPE" in prologue:
                message = (
                    "The workbook's XML declares entities, which no spreadsheet program writes."
                )
                raise BadInputError(message)


def _grid(sheet: Any) -> Grid:
    if (sheet.max_row or 0) > MOST_LINES:
        message = f"The sheet has over {MOST_LINES:,} rows, the most that OrDet reads. Split it."
        raise BadInputError(message)
    stated_width = sheet.max_column or 0
    width = min(stated_width, _MOST_COLUMNS) if stated_width > 1 else _MOST_COLUMNS
    sheet.reset_dimensions()  # some programs state the size wrongly
    values = itertools.islice(sheet.iter_rows(max_col=width, values_only=True), MOST_LINES)
    rows = [(number, [_text(value) for value in row]) for number, row in enumerate(values, 1)]
    counts = [known_columns(cells) for _, cells in rows[:_TITLE_ROWS]]
    if max(counts, default=0) < FEWEST_KNOWN:
        return tidy([""] * width, rows, "\t")
    k = counts.index(max(counts))
    _, headers = rows[k]
    return tidy(headers, rows[k + 1 :], "\t")


def grids_of_workbook(data: bytes) -> list[Grid]:
    """Return the sheets that have a header of observations, or else the first sheet."""
    import openpyxl

    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl passes over
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            grids = [_grid(sheet) for sheet in workbook.worksheets]
        return [grid for grid in grids if any(grid.headers)] or [grids[0]]
    except BadInputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged archive causes
        message = f"This is a zip archive, but no readable .xlsx workbook ({type(error).__name__})."
        raise BadInputError(message) from error
