"""The forms in which observations can be typed: their columns, their clocks and their units."""

import re
from dataclasses import replace

from ordet.formats.documents.headers import column
from ordet.formats.documents.sheet import Row, Sheet
from ordet.formats.tables.textbook import COSINES, SHAPE_AND_ANGLES
from ordet.measurements.observations import OBSERVER, POSITION, SEZ, SEZ_RATE, VELOCITY
from ordet.model.settings import Settings
from ordet.model.site import SITE, Site
from ordet.scene.columns import CLASSIC_ROWS

Choices = dict[str, tuple[str, ...]]
VECTORS = (POSITION, VELOCITY, SEZ, SEZ_RATE, OBSERVER, COSINES)
_VECTOR_PARTS = 3  # a row with this many rates holds a whole velocity, and so fixes an orbit

_FIX = ("range_km", "az_deg", "el_deg")
_WITH_RATES = (*_FIX, "range_rate_km_s", "az_rate_deg_s", "el_rate_deg_s")
# A document keeps one sheet for each of these panels. The forms of a panel share its cells.
FORMS: dict[str, Choices] = {
    "radec": {"RA and Dec": ("ra", "dec_deg"), "Site vectors and cosines": OBSERVER + COSINES},
    "azel": {"Azimuth and elevation": ("az_deg", "el_deg")},
    "radar": {
        "Range and angles": _FIX,
        "Range, angles and rates": _WITH_RATES,
        "Radar's SEZ vectors": SEZ + SEZ_RATE,
        "Ranges from three sites": ("range_km", "range_rate_km_s", *SITE),
    },
    "positions": {"Positions": POSITION},
    "state": {
        "Position and velocity": POSITION + VELOCITY,
        "Elements with a": ("a_km", *SHAPE_AND_ANGLES),
        "Elements with h": ("h_km2_s", *SHAPE_AND_ANGLES),
        "Elements with p": ("p_km", *SHAPE_AND_ANGLES),
    },
}
_DATES: Choices = {"Date and time": ("time",)}
_SECONDS: Choices = {"Elapsed time": ("t_s",)}
_FROM_SITE = _DATES | {"Time, sidereal angle": ("t_s", "lst"), "Time from an epoch": ("t_s",)}
# Each ending of a column's name, and its ending in canonical units.
_CANONICAL = {"_km2_s": "_du2_tu", "_km_s": "_du_tu", "_km": "_du", "_deg_s": "_rad_tu"}
_SECONDS_TYPED = re.compile(r"\s*[+-]?\d{1,6}(\.\d*)?\s*(s|min)?\s*")
_MOST_TYPED_ROWS = 100  # A longer table was read from a file, and is not searched at each edit.

TRUE_EL, APPARENT_EL = "el_deg", "el_apparent_deg"
_ANGLES, _RANGES = ("ra_deg", "az_deg", "rho_s_km"), ("range_km", "rho_s_km")
DIRECTIONS = (*_ANGLES, COSINES[0])  # Rows with any of these can be drawn on the sky.
_RATES = ("range_rate_km_s", "rho_s_rate_km_s")
# The columns that can be added to any form, each with the fields of which it needs one.
_EXTRAS = {
    "sigma_arcsec": ("Accuracy of the angles", _ANGLES),
    "sigma_range_km": ("Accuracy of the range", _RANGES),
    "sigma_range_rate_km_s": ("Accuracy of the range rate", _RATES),
    "sigma_time_s": ("Accuracy of the time", _ANGLES + _RANGES),
    "bias_arcsec": ("Site's bias in angle, 1σ", _ANGLES),
    "bias_range_km": ("Site's bias in range, 1σ", _RANGES),
    "bias_range_rate_km_s": ("Site's bias in range rate, 1σ", _RATES),
    "bias_time_s": ("Site's bias in time, 1σ", _ANGLES + _RANGES),
    "temperature_c": ("Temperature", (APPARENT_EL,)),
    "pressure_hpa": ("Pressure", (APPARENT_EL,)),
}


def fields_of(columns: tuple[str, ...]) -> set[str]:
    return {column(name).field for name in columns}


def needs_site(panel: str, columns: tuple[str, ...]) -> bool:
    """Say whether the rows were seen from a place on the ground."""
    return panel not in ("positions", "state") and OBSERVER[0] not in fields_of(columns)


def clocks(panel: str, columns: tuple[str, ...]) -> Choices:
    return _FROM_SITE if needs_site(panel, columns) else _SECONDS | _DATES


def fixes_an_orbit(columns: tuple[str, ...]) -> bool:
    """Say whether a single row of these columns is a whole orbit."""
    rates = [name for name in columns if "_rate" in name or name.startswith("v")]
    return len(rates) >= _VECTOR_PARTS or "e" in columns


def _canonical_name(name: str) -> str:
    if name == "t_s":
        return "t_tu"
    ending = next((ending for ending in _CANONICAL if name.endswith(ending)), "")
    return name.removesuffix(ending) + _CANONICAL.get(ending, "")


def in_units(columns: tuple[str, ...], canonical: bool) -> tuple[str, ...]:
    """Return the columns in canonical units, or in kilometres and seconds."""
    usual = (column(name).field if column(name).canonical else name for name in columns)
    return tuple(map(_canonical_name, usual) if canonical else usual)


def extras(columns: tuple[str, ...]) -> dict[str, str]:
    """Return the titles of the optional columns that are there, or that would suit the others."""
    fields = fields_of(columns)
    return {name: title for name, (title, needs) in _EXTRAS.items() if fields & {name, *needs}}


def with_extra(sheet: Sheet, field: str, wanted: bool) -> Sheet:
    others = tuple(name for name in sheet.columns if column(name).field != field)
    return sheet.with_columns((*others, field) if wanted else others)


def lone_elevation(columns: tuple[str, ...]) -> str | None:
    """Name the column of elevations, unless there is none, or one of each kind."""
    names = [name for name in columns if column(name).field in (TRUE_EL, APPARENT_EL)]
    return names[0] if len(names) == 1 else None


def with_elevations_as(sheet: Sheet, field: str) -> Sheet:
    """Return the same cells, taken as true or as apparent."""
    old = lone_elevation(sheet.columns)
    return sheet.with_column_as(old, field) if old else sheet


def _with_its_elevation(names: tuple[str, ...], columns: tuple[str, ...]) -> tuple[str, ...]:
    """Return a form's columns with the sheet's own kind of elevation, true or apparent."""
    is_apparent = lone_elevation(columns) == APPARENT_EL
    return tuple(APPARENT_EL if is_apparent and name == TRUE_EL else name for name in names)


def chosen(choices: Choices, columns: tuple[str, ...]) -> str | None:
    """Return the widest choice whose columns are all there, in whatever units."""
    there = fields_of(columns) | ({TRUE_EL} if APPARENT_EL in columns else set())
    present = [title for title, names in choices.items() if fields_of(names) <= there]
    return max(present, key=lambda title: len({*choices[title]} - {*SITE}), default=None)


def _times(columns: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for name in columns if column(name).field in ("time", "t_s", "lst_deg"))


def with_form(sheet: Sheet, panel: str, form: str) -> Sheet:
    """Return the sheet with another form's columns. Those that a file brought besides stay."""
    columns, times = sheet.columns, _times(sheet.columns)
    old = FORMS[panel].get(chosen(FORMS[panel], columns) or "", ())
    old, new = (_with_its_elevation(names, columns) for names in (old, FORMS[panel][form]))
    taken = fields_of((*times, *old, *new))
    others = tuple(name for name in columns if column(name).field not in taken)
    if needs_site(panel, new) != needs_site(panel, columns) and not sheet.holds_work:
        times = next(iter(clocks(panel, new).values()))
    sheet = sheet.with_columns((*in_units((*times, *new), sheet.canonical), *others))
    filled = tuple(row for row in sheet.rows if any(map(row.text, sheet.columns)))
    is_one_row = fixes_an_orbit(sheet.columns) and len(filled) <= 1
    return replace(sheet, rows=filled or sheet.rows[:1]) if is_one_row else sheet


def counts_seconds(sheet: Sheet) -> list[int]:
    """Return the rows that have a number of seconds where a date is expected."""
    if "time" not in sheet.columns or len(sheet.rows) > _MOST_TYPED_ROWS:
        return []
    numbers = (k for k, row in enumerate(sheet.rows) if _SECONDS_TYPED.fullmatch(row.text("time")))
    return [k for k in numbers if "time" in sheet.problems(k)]


def with_clock(sheet: Sheet, panel: str, clock: str) -> Sheet:
    """Return the sheet with another clock. Seconds that were typed as dates move to it."""
    times = in_units(clocks(panel, sheet.columns)[clock], sheet.canonical)
    rest = tuple(name for name in sheet.columns if name not in _times(sheet.columns))
    moved = [] if times[0] == "time" else counts_seconds(sheet)
    cells = [(k, times[0], sheet.rows[k].text("time")) for k in moved]
    cells += [(k, "time", "") for k in moved]
    return sheet.with_columns((*times, *rest)).with_cells(cells)


def blank_sheet(panel: str, site: Site | None = None, rows: int = CLASSIC_ROWS) -> Sheet:
    form = next(iter(FORMS[panel].values()))
    columns = next(iter(clocks(panel, form).values())) + form
    count = 1 if fixes_an_orbit(columns) else rows
    settings = Settings(site=site if needs_site(panel, columns) else None)
    return Sheet(columns, tuple(Row() for _ in range(count)), settings)
