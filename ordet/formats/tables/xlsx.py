"""Excel workbooks, through openpyxl."""

import datetime as dt
import io
import itertools
import warnings
import zipfile
from typing import Any

from ordet.formats.source import MOST_BYTES, MOST_LINES, plain
from ordet.formats.tables.grid import Grid, known_columns, tidy
from ordet.model.errors import BadInputError

_MOST_COLUMNS = 64
_TITLE_ROWS = 200


def _text(value: Any) -> str:
    if isinstance(
        value, dt.timedelta
    ):  # what Excel makes of 12:16:07.6 or 51:23:15 typed into a cell
        minutes, second = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{second:09.6f}"
    if isinstance(value, float):
        return (
            f"{value:.17e}" if len(repr(value).partition(".")[2]) == 3 else repr(value)
        )  # never read as thousands
    return (
        ""
        if value is None
        else value.isoformat()
        if isinstance(value, dt.date | dt.time)
        else plain(str(value))
    )


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > 2 * MOST_BYTES:
            raise BadInputError(
                f"The workbook unpacks to over {2 * MOST_BYTES // 2**20} MB. Split it, or save it as CSV."
            )
        for part in archive.infolist():
            with archive.open(part) as content:
                if b"<!DOCTYPE" in content.read(4096).replace(b"\0", b""):
                    raise BadInputError(
                        "The workbook's XML declares entities, which no spreadsheet program writes."
                    )


def _sheets(data: bytes) -> list[Grid]:
    import openpyxl

    grids = []
    for sheet in openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True
    ).worksheets:
        if (sheet.max_row or 0) > MOST_LINES:
            raise BadInputError(
                f"The sheet has over {MOST_LINES:,} rows, the most that OrDet reads. Split it."
            )
        width = (
            min(sheet.max_column or _MOST_COLUMNS, _MOST_COLUMNS)
            if (sheet.max_column or 0) > 1
            else _MOST_COLUMNS
        )
        sheet.reset_dimensions()  # some programs state the size wrongly
        values = itertools.islice(sheet.iter_rows(max_col=width, values_only=True), MOST_LINES)
        rows = [(number, [_text(value) for value in row]) for number, row in enumerate(values, 1)]
        counts = [known_columns(cells) for _, cells in rows[:_TITLE_ROWS]]
        k = counts.index(max(counts)) if max(counts, default=0) >= 2 else -1
        grids.append(tidy(rows[k][1] if k >= 0 else [""] * width, rows[k + 1 :], "\t"))
    return grids


def grids_of_workbook(data: bytes) -> list[Grid]:
    """The sheets that have a header of observations, or else the first."""
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that openpyxl passes over
            grids = _sheets(data)
        return [grid for grid in grids if any(grid.headers)] or [grids[0]]
    except BadInputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged archive causes
        raise BadInputError(
            f"This is a zip archive, but no readable .xlsx workbook ({type(error).__name__})."
        ) from error
