"""Tables: the CSV of the manual, and the same as people and spreadsheets save it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ordet.earth.constants import DAY_S
from ordet.formats.collect import Collector
from ordet.formats.own_export import facts_of_table
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import decimal_mark, parse_angle, parse_number
from ordet.formats.spelling.times import date_order, parse_clock
from ordet.formats.tables.cells import RowReader, Style
from ordet.formats.tables.columns import KINDS, UNIX_UNITS, WEATHER, Column, column_of
from ordet.formats.tables.gaps import GapError, are_enough, filled_down, is_cut_short, is_gap
from ordet.formats.tables.grid import MEASURED, Grid, grid_of
from ordet.formats.tables.headerless import GUESSED, with_guessed_header
from ordet.formats.tables.magnitudes import are_among_planets, refuse_other_units
from ordet.formats.tables.observer_vectors import with_observers
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError, Remedy, quoted, some
from ordet.model.site import SITE

_SAMPLE_ROWS = 500
_CLOCK_LENGTH_LIMIT = 20  # characters
# Bare numbers under "time" are taken as seconds if they are below the MJD of 1900.
_MJD_OF_1900 = 15020
# They are MJDs from 1995 to 2050, where a spreadsheet's day count would be after 2036, ...
_LIKELY_MJD_FROM = 50000
_LIKELY_MJD_TO = 70000
# ... if two of them are closer than this, as rows counted in seconds seldom are.
_LIKELY_MJD_GAP = 0.2
_LIKE_UNIX_TIME = re.compile(r"1[0-8]\d{8}(\d{3})?([.,]\d*)?")  # 2001 to 2030, in s or in ms
# A column in one of these units may repeat another's quantity, and gives way to it.
_SECOND_SPELLINGS = ("hms", "dms", "jd", "mjd", *UNIX_UNITS)
_OPTIONAL = ("sigma", "bias", *WEATHER)  # prefixes of the columns that a short line may omit
_ABOUT_THE_SUN = "The positions are too far out to orbit the Earth, so the Sun is their centre."
_NO_UNIT = "Distances under a header with no unit are taken as km, and speeds as km/s."


class ColumnsError(BadInputError):
    """A table that cannot be read as its header stands.

    It carries the cells, for the user to name.
    """

    def __init__(self, cause: BadInputError, grid: Grid) -> None:
        super().__init__(cause.message, remedy=cause.remedy)
        self.grid = grid


def _each_cell(grid: Grid, k: int) -> Iterator[str]:
    """Yield the non-empty cells of column `k`."""
    return (text for _, cells in grid.lines if k < len(cells) and (text := cells[k].strip()))


def _cells_of(grid: Grid, k: int) -> list[str]:
    return list(_each_cell(grid, k))


def _header_error(message: str, header: str, remedy: Remedy | None = None) -> BadInputError:
    return BadInputError(message, header, remedy).at("The header")


def _settle_hours(column: Column, header: str, cells: list[str], choice: str | None) -> Column:
    """Decide whether an RA or a sidereal time with no stated unit is in hours or in degrees."""
    plain = []
    for cell in cells:
        try:
            value, spelling = parse_angle(cell, "EW")
        except BadInputError:
            continue
        if spelling in ("decimal", "sexagesimal") and abs(value) > 24:
            return column._replace(unit="h" if choice == "hours" else "deg")
        if spelling == "decimal":
            plain.append(cell)
    if plain and not choice:
        name = column.field.removesuffix("_deg")
        message = (
            f"{quoted(plain[0])} could be hours or degrees. "
            f"Name the column {name}_deg or {name}_h, or say which."
        )
        raise _header_error(message, header, Remedy.by("ra_unit"))
    return column._replace(unit={"hours": "h", "degrees": "deg", None: ""}[choice])


def _clock_s(cell: str) -> float | None:
    if len(cell) < _CLOCK_LENGTH_LIMIT and re.match(r"\d\d?:[0-5]\d", cell):
        return parse_clock(cell)
    return None


def _look_like_mjds(ascending: list[float]) -> bool:
    in_range = ascending[0] > _LIKELY_MJD_FROM and ascending[-1] < _LIKELY_MJD_TO
    return in_range and any(b - a < _LIKELY_MJD_GAP for a, b in pairwise(ascending))


def _settle_time(column: Column, header: str, cells: list[str], found: Collector) -> Column:
    """Decide what a time column means if it holds bare numbers, or clock times with no date."""
    if not (cells := [cell for cell in cells if not is_gap(cell)]):
        return column
    sample = cells[:_SAMPLE_ROWS]
    if all(map(_LIKE_UNIX_TIME.fullmatch, sample)):
        message = f"{quoted(cells[0])} looks like Unix time. Name the column unix_time or unix_ms."
        raise _header_error(message, header)
    clocks = [clock for clock in map(_clock_s, sample) if clock is not None]
    if len(clocks) == len(sample):
        if max(clocks) - min(clocks) > DAY_S / 2:  # the shorter way round is through midnight
            message = "The times have no dates and may cross midnight. Add a date column."
            raise _header_error(message, header)
        message = "The times have no date, so they are counted as seconds from midnight."
        found.say("assumed", message)
        return Column("t_s")
    if not all(re.fullmatch(r"[+-]?\d{0,6}([.,]\d*)?", cell) for cell in cells):
        return column
    with_digits = [cell for cell in cells if re.search(r"\d", cell)]
    numbers = sorted(parse_number(cell.replace(",", ".")) for cell in with_digits)
    taken_as = f"The numbers under {quoted(header)} are taken as"
    if numbers and numbers[0] < _MJD_OF_1900:
        found.say("assumed", f"{taken_as} seconds.")
        return Column("t_s")
    if numbers and _look_like_mjds(numbers):
        found.say("assumed", f"{taken_as} modified Julian dates.")
        return column._replace(unit="mjd")
    message = (
        f"{quoted(cells[0])} could be seconds, a modified Julian date or a spreadsheet's day "
        "count. Name the column t_s or mjd, or format it as dates."
    )
    raise _header_error(message, header)


def _one_for_each_field(columns: list[Column | None], headers: list[str]) -> dict[str, int]:
    """Return each field's column index. A duplicate in `columns` is changed to a remark."""
    named = dict[str, int]()
    for k, column in enumerate(columns):
        if column is None or not column.field:
            continue
        earlier = named.setdefault(column.field, k)
        if earlier == k:
            continue
        if (columns[earlier] or column).unit in _SECOND_SPELLINGS:
            named[column.field] = k
            columns[earlier] = Column("")
        elif column.unit in _SECOND_SPELLINGS:
            columns[k] = Column("")
        else:
            both = f"{quoted(headers[earlier])} and {quoted(headers[k])}"
            raise BadInputError(f"The columns {both} name the same quantity. Rename or remove one.")
    return named


def _drop_idle_weather(columns: list[Column | None], headers: list[str], found: Collector) -> None:
    """Ignore the weather columns unless refraction needs them, so that they spoil no row."""
    if any(column and column.field == "el_apparent_deg" for column in columns):
        return
    idle = [k for k, column in enumerate(columns) if column and column.field in WEATHER]
    for k in idle:
        columns[k] = Column("")
    if idle:
        names = some([quoted(headers[k]) for k in idle])
        why = "It bears only on elevations as seen through the air, in a column el_apparent_deg."
        found.say("dropped", f"The weather is left out: {names}. {why}")


def _columns(grid: Grid, source: Source, found: Collector) -> list[Column | None]:
    columns = [column_of(header) for header in grid.headers]
    _drop_idle_weather(columns, grid.headers, found)
    named = _one_for_each_field(columns, grid.headers)
    for field, k in named.items():
        column = columns[k] or Column(field)
        header = grid.headers[k]
        if field in ("ra_deg", "lst_deg") and not column.unit:
            columns[k] = _settle_hours(column, header, _cells_of(grid, k), source.settings.ra_unit)
        elif field == "date" and "time" not in named:
            columns[k] = column._replace(field="time")
        elif field == "time" and "date" in named and column.unit in UNIX_UNITS:
            columns[named["date"]] = Column("")  # a Unix time has its own date
        elif field == "time" and "date" in named:
            columns[k] = column._replace(unit=(columns[named["date"]] or column).unit)
        elif field == "time" and not column.unit:
            columns[k] = _settle_time(column, header, _cells_of(grid, k), found)
        elif KINDS[field] in ("length", "speed") and not column.unit:
            found.say("assumed", _NO_UNIT)
    return columns


def _style(grid: Grid, columns: list[Column | None], source: Source) -> Style:
    kinds = {k: KINDS[column.field] for k, column in enumerate(columns) if column and column.field}
    numeric = [k for k, kind in kinds.items() if kind not in ("text", "time")]
    cells = [row[k] for _, row in grid.lines[:_SAMPLE_ROWS] for k in numeric if k < len(row)]
    mark = decimal_mark(cells)
    if mark is None and grid.separator == ";":
        mark = ","  # 2.854 may then be thousands
    dates = (cell for k, kind in kinds.items() if kind == "time" for cell in _each_cell(grid, k))
    order = source.settings.date_order or date_order(dates)
    return Style(mark, order, source.settings.regime())


def unknown_headers(grid: Grid) -> list[str]:
    """Return the headers of the columns that hold data but are not recognised."""
    unknown = []
    for k, header in enumerate(grid.headers):
        unnamed = not header and k > 0  # a first column with no name numbers the rows
        if (column_of(header) is None or unnamed) and _cells_of(grid, k):
            unknown.append(header or f"column {k + 1}")
    return unknown


def _is_note(cells: list[str]) -> bool:
    """Return whether a row is a line of words under the table, or a row of totals."""
    if not cells[0].strip()[:1].isalpha():
        return False
    stands_alone = not "".join(cells[1:]).strip()
    label = cells[0].strip(": ").lower()
    return stands_alone or label in ("total", "totals", "sum", "mean", "average")


def _check_width(cells: list[str], columns: Sequence[Column | None]) -> None:
    counts = f"{len(cells)} cells under {len(columns)} headers"
    if "".join(cells[len(columns) :]).strip():
        raise BadInputError(f"There are {counts}. Is the separator also a decimal comma?")
    missing = [column.field for column in columns[len(cells) :] if column and column.field]
    if any(not field.startswith(_OPTIONAL) for field in missing) and not set(SITE) <= set(missing):
        raise GapError(f"There are only {counts}. Is the line cut short?")


def _require_partners(row: Observation, timed_by: str | None, sited: bool) -> None:
    """Raise `GapError` if the row lacks a time that other rows have, or has half a site."""
    missing = "A value is missing, which the other rows have."
    if timed_by and row.time is None and row.t_s is None:
        raise GapError(missing, timed_by)
    has_east = row.lon_deg is not None or row.lst_deg is not None
    is_half_a_site = row.lon_deg is not None if row.lat_deg is None else not has_east
    if sited and is_half_a_site:
        raise GapError("The site has only one of its two coordinates.")


def _filled_header(grid: Grid, columns: list[Column | None], *fields: str) -> str | None:
    """Return the header of the first of these fields' columns that holds any value."""
    for k, column in enumerate(columns):
        if column and column.field in fields and not all(map(is_gap, _each_cell(grid, k))):
            return grid.headers[k]
    return None


def _filled_down(grid: Grid, columns: list[Column | None], found: Collector) -> Grid:
    """Let a name that is written once hold for the rows under it, as a merged cell does."""
    for k, column in enumerate(columns):
        if not (column and column.field in ("object", "station", "frame")):
            continue
        names = filled_down([cells[k] if k < len(cells) else "" for _, cells in grid.lines])
        if names is None:
            continue
        each = zip(grid.lines, names, strict=True)
        lines = [
            (n, [*cells[:k], name, *cells[k + 1 :]][: len(cells)]) for (n, cells), name in each
        ]
        grid = replace(grid, lines=lines)
        if len(set(names)) > 1:
            found.say("assumed", f"A row with no {column.field} is taken to have the one above it.")
    return grid


def _refuse_cut_line(grid: Grid, columns: Sequence[Column | None], source: Source) -> None:
    """Raise `GapError` if the last row was broken off, between two cells or within one."""
    *above, (line, last) = grid.lines[-_SAMPLE_ROWS:]
    is_unended = line == source.unended_line
    k = len(last) - 1 - (is_unended and not last[-1])  # It may end just after a separator.
    lacking = [j for j, one in enumerate(columns) if j > k and one and one.field in SITE]
    is_short = above and any(all("".join(cells[j : j + 1]) for _, cells in above) for j in lacking)
    over_it = [cells[k].strip() for _, cells in above if k < len(cells)]
    is_read = k < len(columns) and (columns[k] or Column("")).field
    if is_short or (is_read and is_unended and is_cut_short(last[k], over_it)):
        raise GapError(f"It ends at {quoted(last[k])}, before the others do. Is it cut short?")


def _add_rows(
    grid: Grid, columns: list[Column | None], read: RowReader, source: Source, found: Collector
) -> BadInputError | None:
    """Add the rows to `found`, but for those with a gap. Return the first such error."""
    timed_by = _filled_header(grid, columns, "time", "t_s")
    sited = all(_filled_header(grid, columns, field) for field in ("lat_deg", "lon_deg"))
    width = len(columns)
    first_gap = None
    for row, (line, cells) in source.through(grid.lines):
        try:
            if _is_note(cells):
                found.unread(line, f"{quoted(' '.join(cells).strip())} is a note, not a row.")
                continue
            if row == len(grid.lines):
                _refuse_cut_line(grid, columns, source)
            if len(cells) != width:
                _check_width(cells, columns)
                cells = cells + [""] * (width - len(cells))
            observation = read(cells)
            _require_partners(observation, timed_by, sited)
            found.add(observation, line)
        except BadInputError as error:
            placed = error.at(f"Row {row} (line {line})" if line != row else f"Row {row}")
            if not isinstance(error, GapError):
                raise placed from None
            found.unread(line, error.at(f"row {row}").message)
            first_gap = first_gap or placed
    return first_gap


def _read_table(
    grid: Grid, source: Source, found: Collector, constant: dict[str, Any]
) -> BadInputError | None:
    """Read the rows under one header, and return the error of the first that has a gap."""
    columns = _columns(grid, source, found)
    unknown = some([quoted(header) for header in unknown_headers(grid)])
    if all(not column or column.field not in MEASURED for column in columns):
        what = "No header names a measurement, and the text is in no other known format"
        if any(grid.headers) and unknown:
            what = f"No column holds a measurement; {unknown} is not known"
        advice = "A table needs a header such as time,ra_deg,dec_deg or time,az_deg,el_deg."
        raise BadInputError(f"{what}. {advice}")
    if unknown:
        found.say("dropped", f"Columns that are not known are left out: {unknown}.")
    style, before = _style(grid, columns, source), len(found)
    read = RowReader(grid.headers, columns, style, **constant)

    def with_unknown(error: BadInputError) -> BadInputError:
        more = f" Not known: {unknown}." if unknown else ""
        return BadInputError(error.message + more, error.column, error.remedy)

    try:
        gap = _add_rows(_filled_down(grid, columns, found), columns, read, source, found)
    except BadInputError as error:
        raise with_unknown(error) from None
    named = zip(columns, grid.headers, strict=True)
    unitless = {column.field: header for column, header in named if column and not column.unit}
    if not unitless.keys().isdisjoint(("x_km", "vx_km_s")):
        refuse_other_units(found.rows[before:], unitless, style.regime)
    return gap and with_unknown(gap)


def read_grid(grid: Grid, source: Source, found: Collector, **constant: Any) -> None:
    """Add the rows to `found`. One with a gap is left out if the others suffice for an orbit."""
    gaps = [_read_table(one, source, found, constant) for one in (grid, *grid.rest)]
    if (first_gap := next(filter(None, gaps), None)) and not are_enough(found):
        raise first_gap


def _with_site_of_first_row(rows: tuple[Observation, ...]) -> tuple[Observation, ...]:
    """Let a site that is written once, on the first row, hold for all."""
    first, *rest = rows
    site_left_blank = all(row.lat_deg is None and row.station == first.station for row in rest)
    if first.lat_deg is None or not site_left_blank:
        return rows
    site: dict[str, Any] = {name: getattr(first, name) for name in SITE}
    return first, *(replace(row, **site) for row in rest)


def from_grid(grid: Grid, source: Source) -> Observations:
    found = Collector("table")
    try:
        read_grid(grid, source, found)
    except BadInputError as error:
        raise ColumnsError(error, grid) from None
    if any(row.lat_deg is not None and row.height_m is None and row.needs_site for row in found):
        found.say("assumed", "Some rows have a site with no height, which is taken as 0 m.")
    canonical = any(one.canonical for one in map(column_of, grid.headers) if one)
    regime = source.settings.regime()
    facts: dict[str, Any] = {"body": regime.name if canonical and regime.is_named else None}
    facts |= facts_of_table([grid.headers, *(cells for _, cells in grid.lines)], found)
    is_open = not (source.settings.body or source.settings.mu or facts["body"] or facts["implied"])
    if is_open and are_among_planets(found):
        found.say("assumed", _ABOUT_THE_SUN, Remedy.by("body"))
        facts["body"] = "sun"
    read = found.finish(canonical=canonical, **facts)
    return with_observers(replace(read, rows=_with_site_of_first_row(read.rows)), source.settings)


def recognises(_source: Source) -> bool:
    return True


def read(source: Source) -> Observations:
    grid = grid_of(source.lines)
    if any(grid.headers) or not (guessed := with_guessed_header(grid)):
        return from_grid(grid, source)
    read = from_grid(guessed, source)
    return replace(read, warnings=(GUESSED, *read.warnings))
