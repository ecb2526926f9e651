"""The columns that each panel offers, and their headers."""

from ordet.formats.documents.sheet import Row, Sheet, column
from ordet.measurements.observations import COLUMNS, POSITION, SEZ, SEZ_RATE, VELOCITY
from ordet.model.settings import Settings
from ordet.model.site import SITE, Site
from ordet.scene.columns import CLASSIC_ROWS

PANEL_TITLES = {
    "radec": "RA/Dec",
    "azel": "Az/El",
    "radar": "Radar",
    "positions": "Positions",
    "state": "State",
}
Choices = dict[str, tuple[str, ...]]
VECTOR_PARTS = 3  # a row with this many rates holds a whole velocity, and so fixes an orbit


def _canonical(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.replace("_km_s", "_du_tu").replace("_km", "_du") for name in names)


_FIX = ("range_km", "az_deg", "el_deg")
_WITH_RATES = (*_FIX, "range_rate_km_s", "az_rate_deg_s", "el_rate_deg_s")
FORMS: dict[str, Choices] = {
    "radec": {"": ("ra", "dec_deg")},
    "azel": {"": ("az_deg", "el_deg")},
    "radar": {
        "Range and angles": _FIX,
        "One row with rates": _WITH_RATES,
        "SEZ vectors, km": SEZ + SEZ_RATE,
        "SEZ vectors, DU": _canonical(SEZ + SEZ_RATE),
        "Ranges from three sites": ("range_km", "range_rate_km_s", *SITE),
    },
    "positions": {"km": POSITION, "DU": _canonical(POSITION)},
    "state": {"km, km/s": POSITION + VELOCITY, "DU, DU/TU": _canonical(POSITION + VELOCITY)},
}
_FROM_SITE: Choices = {
    "Date and time": ("time",),
    "Seconds, sidereal angle": ("t_s", "lst"),
    "Seconds from an epoch": ("t_s",),
}
_IN_SPACE: Choices = {"Seconds": ("t_s",), "Time units": ("t_tu",), "Date and time": ("time",)}

_HEADERS = {name: one.label for name, one in COLUMNS.items()}
_HEADERS |= {"time": "Time (UTC)", "ra_deg": "RA (° or h m s)", "state_covariance": "Covariance"}
_UNIT_SIGNS = {"deg": "°", "deg/s": "°/s", "arcsec": "″", "du": "DU", "tu": "TU", "du/tu": "DU/TU"}
_UNIT_SIGNS["hpa"] = "hPa"

_SHORT_HEADERS = _HEADERS | {"az_deg": "Az", "el_deg": "El", "lat_deg": "Lat", "lon_deg": "Lon"}
_SHORT_HEADERS |= {"ra_deg": "RA", "el_apparent_deg": "Apparent el", "temperature_c": "Temp (°C)"}

TRUE_EL, APPARENT_EL = "el_deg", "el_apparent_deg"
_ANGLES, _RANGES = ("ra_deg", "az_deg", "rho_s_km"), ("range_km", "rho_s_km")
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


def header_of(name: str, short: bool = False) -> str:
    field, unit = column(name)[:2]
    title = (_SHORT_HEADERS if short else _HEADERS).get(field, field.title())
    return f"{title} ({_UNIT_SIGNS.get(unit, unit)})" if unit and "(" not in title else title


def clocks(panel: str) -> Choices:
    return _IN_SPACE if panel in ("positions", "state") else _FROM_SITE


def extras(columns: tuple[str, ...]) -> dict[str, str]:
    """Return the titles of the optional columns that are there, or that would suit the others."""
    fields = {column(name).field for name in columns}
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
    """Return the widest choice whose columns are all there."""
    there = {*columns, TRUE_EL} if APPARENT_EL in columns else set(columns)
    present = [title for title, names in choices.items() if set(names) <= there]
    return max(present, key=lambda title: len(choices[title]), default=None)


def switched(
    columns: tuple[str, ...], panel: str, *, form: str | None = None, clock: str | None = None
) -> tuple[str, ...]:
    """Return the columns with another form or clock. Those that a file brought besides stay."""
    times = tuple(name for name in columns if column(name).field in ("time", "t_s", "lst_deg"))
    rest = tuple(name for name in columns if name not in times)
    if form is not None:
        old = FORMS[panel].get(chosen(FORMS[panel], columns) or "", ())
        old, new = (_with_its_elevation(names, columns) for names in (old, FORMS[panel][form]))
        taken = {column(name).field for name in (*old, *new)}
        rest = (*new, *(name for name in rest if column(name).field not in taken))
    return (*(times if clock is None else clocks(panel)[clock]), *rest)


def blank_sheet(panel: str, site: Site | None = None) -> Sheet:
    columns = next(iter(clocks(panel).values())) + next(iter(FORMS[panel].values()))
    count = 1 if panel == "state" else CLASSIC_ROWS
    return Sheet(columns, tuple(Row() for _ in range(count)), Settings(site=site))
