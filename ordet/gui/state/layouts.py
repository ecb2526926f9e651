"""The columns that each panel offers, and their headers."""

from ordet.formats.documents.sheet import Row, Sheet, column
from ordet.model.observations import POSITION, SEZ, SEZ_RATE, VELOCITY, Site
from ordet.model.settings import Settings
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
        "Ranges from three sites": (
            "range_km",
            "range_rate_km_s",
            "lat_deg",
            "lon_deg",
            "height_m",
        ),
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

_HEADERS = {
    "time": "Time (UTC)",
    "t_s": "t",
    "ra_deg": "RA (° or h m s)",
    "dec_deg": "Dec",
    "az_deg": "Azimuth",
    "el_deg": "Elevation",
    "lst_deg": "Sidereal (°)",
    "range_km": "Range",
    "range_rate_km_s": "Range rate",
    "az_rate_deg_s": "Az rate",
    "el_rate_deg_s": "El rate",
    "lat_deg": "Latitude",
    "lon_deg": "Longitude",
    "height_m": "Height",
    "sigma_arcsec": "σ",
    "sigma_time_s": "σ time",
    "sigma_range_km": "σ range",
}
_HEADERS |= {name: f"ρ {axis}" for name, axis in zip(SEZ, "SEZ", strict=True)}
_HEADERS |= {name: f"ρ {axis} rate" for name, axis in zip(SEZ_RATE, "SEZ", strict=True)}
_HEADERS |= {name: name.partition("_")[0] for name in POSITION + VELOCITY}
_UNIT_SIGNS = {"deg": "°", "deg/s": "°/s", "arcsec": "″", "du": "DU", "tu": "TU", "du/tu": "DU/TU"}


_SHORT_HEADERS = _HEADERS | {"az_deg": "Az", "el_deg": "El", "lat_deg": "Lat", "lon_deg": "Lon"}


def header_of(name: str, short: bool = False) -> str:
    field, unit = column(name)[:2]
    title = (_SHORT_HEADERS if short else _HEADERS).get(field, field.title())
    return f"{title} ({_UNIT_SIGNS.get(unit, unit)})" if unit and "(" not in title else title


def clocks(panel: str) -> Choices:
    return _IN_SPACE if panel in ("positions", "state") else _FROM_SITE


def chosen(choices: Choices, columns: tuple[str, ...]) -> str | None:
    """The widest choice whose columns are all there."""
    present = [title for title, names in choices.items() if set(names) <= set(columns)]
    return max(present, key=lambda title: len(choices[title]), default=None)


def switched(
    columns: tuple[str, ...], panel: str, *, form: str | None = None, clock: str | None = None
) -> tuple[str, ...]:
    """The columns with another form or another clock. Those that a file brought besides stay."""
    times = tuple(name for name in columns if column(name).field in ("time", "t_s", "lst_deg"))
    rest = tuple(name for name in columns if name not in times)
    if form is not None:
        old = FORMS[panel].get(chosen(FORMS[panel], columns) or "", ())
        taken = {column(name).field for name in (*old, *FORMS[panel][form])}
        rest = (*FORMS[panel][form], *(name for name in rest if column(name).field not in taken))
    return (*(times if clock is None else clocks(panel)[clock]), *rest)


def blank_sheet(panel: str, site: Site | None = None) -> Sheet:
    columns = next(iter(clocks(panel).values())) + next(iter(FORMS[panel].values()))
    count = 1 if panel == "state" else CLASSIC_ROWS
    return Sheet(columns, tuple(Row() for _ in range(count)), Settings(site=site))
