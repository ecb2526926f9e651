"""Tables: the CSV of the manual, and the same as people and spreadsheets save it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ordet.formats.collect import Collector
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import decimal_mark, parse_angle, parse_number
from ordet.formats.spelling.times import date_order, parse_clock
from ordet.formats.tables.cells import RowReader, Style
from ordet.formats.tables.columns import KINDS, Column, column_of
from ordet.formats.tables.grid import Grid, grid_of
from ordet.model.errors import BadInputError, quoted, some
from ordet.model.observations import SITE, Observations

_MEASURED = (
    "ra_deg",
    "dec_deg",
    "az_deg",
    "el_deg",
    "range_km",
    "range_rate_km_s",
    "rho_s_km",
    "x_km",
)
_SAMPLE_ROWS = 500


class ColumnsError(BadInputError):
    """A table that cannot be read as its header stands. It carries the cells, for the user to name."""

    def __init__(self, message: str, grid: Grid) -> None:
        super().__init__(message)
        self.grid = grid


def _cells_of(grid: Grid, k: int) -> list[str]:
    return [text for _, cells in grid.lines if k < len(cells) and (text := cells[k].strip())]


def _settle_hours(column: Column, header: str, cells: list[str], choice: str | None) -> Column:
    """Right ascension or sidereal time under a header with no unit."""
    plain = []
    for cell in cells:
        try:
            value, spelling = parse_angle(cell, "EW")
        except BadInputError:
            continue
        if spelling in ("decimal", "sexagesimal") and abs(value) > 24:
            return column._replace(unit="h" if choice == "hours" else "deg")
        plain += [cell] if spelling == "decimal" else []
    if plain and not choice:
        name = column.field.removesuffix("_deg")
        message = (
            f"{quoted(plain[0])} could be hours or degrees. Name the column {name}_deg or {name}_h, or say which "
            "(--ra-unit hours or degrees)."
        )
        raise BadInputError(message, header).at("The header")
    return column._replace(unit={"hours": "h", "degrees": "deg", None: ""}[choice])


def _settle_time(column: Column, header: str, cells: list[str], found: Collector) -> Column:
    """A time column of bare numbers, or of clock readings with no date."""
    clocks = [
        parse_clock(cell) if len(cell) < 20 and re.match(r"\d\d?:[0-5]\d", cell) else None
        for cell in cells[:_SAMPLE_ROWS]
    ]
    if cells and None not in clocks:
        if max(filter(None, clocks), default=0) - min(clock or 0 for clock in clocks) > 43200:
            raise BadInputError(
                "The times have no dates and may cross midnight. Add a date column.", header
            ).at("The header")
        found.say(
            "assumed", "The times have no date, so they are counted as seconds from midnight."
        )
        return Column("t_s")
    if not cells or not all(re.fullmatch(r"[+-]?\d{0,6}([.,]\d*)?", cell) for cell in cells):
        return column
    numbers = sorted(
        parse_number(cell.replace(",", ".")) for cell in cells if re.search(r"\d", cell)
    )
    if numbers and numbers[0] < 15020:
        found.say("assumed", f"The numbers under {quoted(header)} are taken as seconds.")
        return Column("t_s")
    if (
        numbers
        and numbers[0] > 50000
        and numbers[-1] < 70000
        and min(b - a for a, b in zip(numbers, [*numbers[1:], 1e9], strict=True)) < 0.2
    ):
        found.say(
            "assumed", f"The numbers under {quoted(header)} are taken as modified Julian dates."
        )
        return column._replace(unit="mjd")
    message = (
        f"{quoted(cells[0])} could be seconds, a modified Julian date or a spreadsheet's day count. Name the column "
        "t_s or mjd, or format it as dates."
    )
    raise BadInputError(message, header).at("The header")


def _columns(grid: Grid, source: Source, found: Collector) -> list[Column | None]:
    columns = [column_of(header) for header in grid.headers]
    named = dict[str, int]()
    for k, column in enumerate(columns):
        if column is None or not column.field:
            continue
        if (other := named.setdefault(column.field, k)) != k:
            first = columns[other] or column
            if {"hms", "dms"} & {column.unit, first.unit} or {"jd", "mjd"} & {
                column.unit,
                first.unit,
            }:
                named[column.field], dropped = (
                    (k, other) if first.unit in ("hms", "dms", "jd", "mjd") else (other, k)
                )
                columns[dropped] = Column("")
            else:
                both = f"{quoted(grid.headers[other])} and {quoted(grid.headers[k])}"
                raise BadInputError(
                    f"The columns {both} name the same quantity. Rename or remove one."
                )
    for field, k in named.items():
        column = columns[k] or Column(field)
        header = grid.headers[k]
        if field in ("ra_deg", "lst_deg") and not column.unit:
            columns[k] = _settle_hours(column, header, _cells_of(grid, k), source.settings.ra_unit)
        elif field == "date" and "time" not in named:
            columns[k] = column._replace(field="time")
        elif field == "time" and "date" in named:
            columns[k] = column._replace(unit=(columns[named["date"]] or column).unit)
        elif field == "time" and not column.unit:
            columns[k] = _settle_time(column, header, _cells_of(grid, k), found)
        elif KINDS[field] in ("length", "speed") and not column.unit:
            found.say(
                "assumed",
                "Distances under a header with no unit are taken as km, and speeds as km/s.",
            )
    return columns


def _style(grid: Grid, columns: list[Column | None], source: Source) -> Style:
    numeric = [
        k
        for k, column in enumerate(columns)
        if column and column.field and KINDS[column.field] not in ("text", "time")
    ]
    cells = [row[k] for _, row in grid.lines[:_SAMPLE_ROWS] for k in numeric if k < len(row)]
    mark = decimal_mark(cells) or (
        "," if grid.separator == ";" else None
    )  # 2.854 may then be thousands
    dates = [k for k, column in enumerate(columns) if column and column.field in ("time", "date")]
    order = source.settings.date_order or date_order(
        cell for k in dates for cell in _cells_of(grid, k)
    )
    return Style(mark, order, source.settings.central_body())


def unknown_headers(grid: Grid) -> list[str]:
    """The columns that hold something and are not recognised."""
    unknown = [
        k
        for k, header in enumerate(grid.headers)
        if column_of(header) is None or (not header and k)
    ]
    return [grid.headers[k] or f"column {k + 1}" for k in unknown if _cells_of(grid, k)]


def _is_note(cells: list[str]) -> bool:
    """A line of words under the table, or a spreadsheet's row of totals."""
    if not cells[0].strip()[:1].isalpha():
        return False
    return (
        not "".join(cells[1:]).strip()
        or re.fullmatch(r"totals?|sum|mean|average", cells[0].strip(": ").lower()) is not None
    )


def _check_width(cells: list[str], columns: Sequence[Column | None]) -> None:
    if "".join(cells[len(columns) :]).strip():
        raise BadInputError(
            f"There are {len(cells)} cells under {len(columns)} headers. Is the separator also a decimal comma?"
        )
    missing = [column.field for column in columns[len(cells) :] if column and column.field]
    if any(not field.startswith("sigma") for field in missing) and not set(SITE) <= set(missing):
        raise BadInputError(
            f"There are only {len(cells)} cells under {len(columns)} headers. Is the line cut short?"
        )


def read_grid(grid: Grid, source: Source, found: Collector, **constant: Any) -> bool:
    """Add the rows to `found`, and say whether they were in canonical units."""
    columns = _columns(grid, source, found)
    unknown = some([quoted(header) for header in unknown_headers(grid)])
    fields = {column.field for column in columns if column}
    if fields.isdisjoint(_MEASURED):
        what = (
            f"No column holds a measurement; {unknown} is not known"
            if any(grid.headers) and unknown
            else "No header names a measurement, and the text is in no other known format"
        )
        raise BadInputError(
            f"{what}. A table needs a header such as time,ra_deg,dec_deg or time,az_deg,el_deg."
        )
    if unknown:
        found.say("dropped", f"Columns that are not known are left out: {unknown}.")
    style = _style(grid, columns, source)
    read = RowReader(grid.headers, columns, style, **constant)
    width = len(columns)
    for row, (line, cells) in source.through(grid.lines):
        try:
            if _is_note(cells):
                found.unread(line, f"{quoted(' '.join(cells).strip())} is a note, not a row.")
                continue
            if len(cells) != width:
                _check_width(cells, columns)
                cells = cells + [""] * (width - len(cells))
            found.add(read(cells), line)
        except BadInputError as error:
            placed = error.at(f"Row {row} (line {line})" if line != row else f"Row {row}")
            raise (
                BadInputError(f"{placed.message} Not known: {unknown}.") if unknown else placed
            ) from None
    if "height_m" in fields and found.any(
        lambda one: one.lat_deg is not None and one.height_m is None
    ):
        found.say("assumed", "Some rows have a site with no height, which is taken as 0 m.")
    return any(column and column.canonical for column in columns)


def from_grid(grid: Grid, source: Source) -> Observations:
    found = Collector("table")
    body = source.settings.central_body().name
    try:
        canonical = read_grid(grid, source, found)
    except BadInputError as error:
        raise ColumnsError(error.message, grid) from None
    read = found.finish(body=body if canonical and body != "other" else None, canonical=canonical)
    first, *rest = read.rows
    if (
        rest
        and first.lon_deg is not None
        and all(row.lat_deg is None and row.station == first.station for row in rest)
    ):
        site: dict[str, Any] = {
            name: getattr(first, name) for name in SITE
        }  # written once, on the first row
        return replace(read, rows=(first, *(replace(row, **site) for row in rest)))
    return read


def recognises(_source: Source) -> bool:
    return True


def read(source: Source) -> Observations:
    return from_grid(grid_of(source.lines), source)
