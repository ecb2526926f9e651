"""What each column of a sheet holds, and what the window and the report call it."""

from ordet.formats.tables.columns import Column, column_of
from ordet.formats.tables.textbook import TEXTBOOK_COLUMNS
from ordet.measurements.observations import COLUMNS
from ordet.model.errors import BadInputError

_HEADERS = {name: one.label for name, one in COLUMNS.items()} | {
    "time": "Time (UTC)",
    "t_s": "Time",
    "ra_deg": "RA (° or h m s)",
    "lst_deg": "Local sidereal (°)",
    "state_covariance": "Covariance",
    "a_km": "a, semi-major axis",
    "h_km2_s": "h, angular momentum",
    "p_km": "p, semi-latus rectum",
    "e": "e, eccentricity",
    "i_deg": "i, inclination",
    "raan_deg": "Ω, ascending node",
    "argp_deg": "ω, argument of periapsis",
    "nu_deg": "ν, true anomaly",
    **{f"cosine_{axis}": f"L{axis}" for axis in "xyz"},
}
_SHORT_HEADERS = _HEADERS | {
    "t_s": "t",
    "ra_deg": "RA",
    "lst_deg": "Sidereal (°)",
    "az_deg": "Az",
    "el_deg": "El",
    "el_apparent_deg": "Apparent el",
    "lat_deg": "Lat",
    "lon_deg": "Lon",
    "temperature_c": "Temp (°C)",
    **{f"observer_{axis}_km": f"R{axis}" for axis in "xyz"},
}
_UNIT_SIGNS = {
    "deg": "°",
    "deg/s": "°/s",
    "arcsec": "″",
    "hpa": "hPa",
    "km2/s": "km²/s",
    "du": "DU",
    "tu": "TU",
    "du/tu": "DU/TU",
    "rad/tu": "rad/TU",
    "du2/tu": "DU²/TU",
}


def column(name: str) -> Column:
    known = TEXTBOOK_COLUMNS.get(name) or column_of(name)
    if known is None or not known.field:
        raise BadInputError(f"{name!r} is no column of observations.")
    return known


def header_of(name: str, short: bool = False) -> str:
    field, unit = column(name)[:2]
    title = (_SHORT_HEADERS if short else _HEADERS).get(field, field.title())
    return f"{title} ({_UNIT_SIGNS.get(unit, unit)})" if unit and "(" not in title else title
