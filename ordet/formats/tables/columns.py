"""What a column's header means: its quantity and its unit, in the CSV's names or in words."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ordet.earth.constants import AU_KM
from ordet.formats.spelling.times import zone_offset_s
from ordet.formats.tables.split_dates import date_parts
from ordet.measurements.observations import COLUMNS
from ordet.model.errors import BadInputError, quoted

_LENGTH = {
    "km": 1.0,
    "m": 1e-3,
    "du": math.nan,
    "au": AU_KM,
    "ft": 3.048e-4,
    "nmi": 1.852,
    "mi": 1.609344,
}
_ANGLE = {
    "deg": 1.0,
    "dms": 1.0,
    "rad": 180 / math.pi,
    "h": 15.0,
    "hms": 15.0,
    "arcmin": 1 / 60,
    "arcsec": 1 / 3600,
}
_DURATION = {
    "s": 1.0,
    "ms": 1e-3,
    "min": 60.0,
    "h": 3600.0,
    "day": 86400.0,
    "tu": math.nan,
    "epsec": 1.0,
}
_SCALES = {
    "utcg": "UTC",
    "tai": "TAI",
    "taig": "TAI",
    "tt": "TT",
    "tdt": "TT",
    "tdtg": "TT",
    "tdb": "TDB",
    "gps": "GPS",
    "gpsg": "GPS",
}
_SMALL_ANGLE = {unit: _ANGLE[unit] * 3600 for unit in ("deg", "rad", "arcmin")} | {"arcsec": 1.0}
_DAY_COUNTS = ("jd", "mjd")
# Unix time counts from 1970 and skips leap seconds. Each of its units, by how many make a second.
UNIX_UNITS = {"unix s": 1, "unix ms": 10**3, "unix us": 10**6, "unix ns": 10**9}
_UNIX = re.compile(
    r"(?:time|timestamp|epoch|utc|t)?(?:unix|posix)(?:time|stamp|epoch|utc|in)*"
    r"(?:(?P<s>s|secs?|seconds)|(?P<ms>ms|millis|milliseconds)|(?P<us>[uμ]s)|(?P<ns>ns))?(?:utc)?"
)
_JD_AND_SCALE = re.compile(r"\b(m?jd)(?=(?:utc?|tdb|tt|tai)\b)", re.IGNORECASE)  # as in JDTDB
_TIME_NOTES = "UTC, UTC+1, TAI, TT, GPS, JD, MJD, Unix or s"
MOST_HEADERS = 100  # bounds the search for a header
_LONGEST_HEADER = 200  # characters: bounds the time that the patterns can take
# What a value in each unit is multiplied by. NaN stands for canonical units, which depend on the
# body.
FACTORS = {
    "angle": _ANGLE,
    "length": _LENGTH,
    "speed": {
        "km/s": 1.0,
        "m/s": 1e-3,
        "du/tu": math.nan,
        "km/h": 1 / 3600,
        "ft/s": 3.048e-4,
        "au/day": AU_KM / 86400,
    },
    "angle rate": {
        "deg/s": 1.0,
        "rad/s": 180 / math.pi,
        "deg/min": 1 / 60,
        "arcsec/s": 1 / 3600,
        "rad/tu": math.nan,
    },
    "angular momentum": {"km2/s": 1.0, "du2/tu": math.nan},
    "ratio": {},
    "duration": _DURATION,
    "height": {unit: 1000 * size for unit, size in _LENGTH.items() if unit != "du"},
    "small angle": _SMALL_ANGLE,
    "temperature": {"c": 1.0, "k": 1.0, "f": 5 / 9},
    "pressure": {
        "hpa": 1.0,
        "mbar": 1.0,
        "kpa": 10.0,
        "pa": 0.01,
        "inhg": 33.8639,
        "mmhg": 1.33322,
    },
}
ZERO_CELSIUS = {"k": 273.15, "f": 32.0}  # on the other scales
WEATHER = ("temperature_c", "pressure_hpa")
# Each field's kind, and its other names with all but letters and digits taken out.
_FIELDS = {
    "time": (
        "time",
        "time datetime dateandtime timestamp epoch utc ut obstime timeofday zeit uhrzeit",
    ),
    "date": ("time", "date datum"),
    **{name: (column.quantity, column.aliases) for name, column in COLUMNS.items()},
    "object": ("text", "object satellite target norad noradid"),
    "station": ("text", "station site observatory stn"),
    "frame": ("text", "frame"),
    "state_covariance": ("text", "statecovariance"),
}
KINDS = {field: kind for field, (kind, _) in _FIELDS.items()}
# No header in a file names these. They are the fields of `textbook.py`.
KINDS |= {"a_km": "length", "p_km": "length", "h_km2_s": "angular momentum"}
KINDS |= dict.fromkeys(("i_deg", "raan_deg", "argp_deg", "nu_deg"), "angle")
KINDS |= dict.fromkeys(("e", "cosine_x", "cosine_y", "cosine_z"), "ratio")
_NAMES = {name: field for field, (_, names) in _FIELDS.items() for name in names.split()}
# Columns that hold no measurement: remarks, and what OrDet's own export puts beside the state.
_REMARKS = (
    "mag magnitude comment comments note notes remark remarks id no nr n row index observer name "
    "method warnings centralbody bodymukm3s2 bodyradiuskm "
    "akm pkm e ideg raandeg argpdeg nudeg arglatitudedeg lonperiapsisdeg truelongitudedeg"
)
_SPELLINGS = {
    "deg": "° º degree degrees grad dd",
    "rad": "radian radians",
    "h": "hr hrs hour hours",
    "hms": "hhmmss hhmmsss",
    "dms": "ddmmss ddmmsss",
    "arcsec": "\" ′′ '' arcsecs arcsecond arcseconds",
    "arcmin": "' ′ arcminutes",
    "km": "kilometre kilometres kilometer kilometers",
    "m": "metre metres meter meters",
    "ft": "feet",
    "s": "sec secs second seconds",
    "min": "minute minutes",
    "day": "d days",
    "c": "°c degc degreesc celsius",
    "f": "°f degf degreesf fahrenheit",
    "k": "kelvin",
    "mbar": "mb millibar millibars",
    "utcg": "utc ut z gmt iso iso8601",
    "jd": "jdate juliandate julianday",
    "mjd": "modjdate modifiedjuliandate",
    "j2000": "icrf gcrf eme2000 j20000",
    "b1950": "fk4 b19500",
    "date": "ofdate jnow",
    "itrf": "ecef ecf",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_FRAMES = ("j2000", "b1950", "date", "teme", "itrf", "ecliptic")
_KNOWN = {*_SCALES, *_FRAMES, *_DAY_COUNTS}.union(*FACTORS.values())
_BRACKETED = re.compile(r"[(\[{](.*?)[)\]}]")
_WORD = re.compile(r"[^\W_]+|°|[\"'′]+|[+-]\d\d?(?::\d\d)?")  # or a unit's mark, or a zone's offset


class Column(NamedTuple):
    field: str  # of `Observation`, or 'date'; empty for a remark
    unit: str = ""
    frame: str = ""
    scale: str = "UTC"
    offset_s: float = 0.0

    @property
    def canonical(self) -> bool:
        return self.unit == "du" or self.unit.endswith("tu")


def _unit(words: str) -> str:
    parts = re.split(r"/|\bper\b", words) if re.search(r"/|\bper\b", words) else words.split()
    joined = "".join(parts).replace(":", "").replace(".", "")
    if joined in (*_UNITS, "hms", "dms", "epsec"):
        parts = [joined]
    return "/".join(_UNITS.get(part.strip(), part.strip()) for part in parts)


def _split(header: str) -> tuple[str, list[str]]:
    """Split a header into its name, of letters and digits alone, and the notes on it."""
    # NFKC would turn º, often typed for the degree sign, into the letter o.
    text = unicodedata.normalize("NFKC", header.replace("º", "°"))
    text = text.casefold().strip().lstrip("#").replace("_", " ")
    bracketed = [note.strip() for group in _BRACKETED.findall(text) for note in group.split(",")]
    notes = [note for note in bracketed if note]
    words = _WORD.findall(_BRACKETED.sub(" ", text))
    for cut in range(len(words), 0, -1):
        name = "".join(words[:cut])
        rest = [word for word in words[cut:] if word not in ("in", "per")]
        if name in _NAMES or _UNITS.get(name, name) in _DAY_COUNTS:
            if _unit(" ".join(rest)) in _KNOWN or (len(rest) == 2 and rest[1][0] in "+-"):
                return name, [" ".join(rest), *notes]
            if all(_unit(word) in _KNOWN for word in rest):
                return name, rest + notes
    return "".join(words), notes


def _qualified_time(column: Column, note: str) -> Column | None:
    unit = _unit(note)
    if zone := re.fullmatch(r"(?:utc|gmt|ut)\s*([+-])(\d\d?)(?::?(\d\d))?", note):
        return column._replace(offset_s=zone_offset_s(*zone.groups()))
    if unit in _SCALES:
        return column._replace(scale=_SCALES[unit])
    if unit in _DAY_COUNTS:
        return column._replace(unit=unit)
    if re.fullmatch(r"(dd|mm).(dd|mm).yy(yy)?( [hms:.]+)?", note):
        return column._replace(unit="dmy" if note[0] == "d" else "mdy")
    if unit in _DURATION:
        return Column("t_s", unit)
    if re.fullmatch(r"[ymdhstz:./ -]{5,}", note):  # any other picture of a date says nothing new
        return column
    return None


def _qualified_quantity(column: Column, note: str) -> Column | None:
    unit = _unit(note)
    kind = KINDS[column.field]
    if unit in _FRAMES:
        return column._replace(frame=unit)
    if column.field == "t_s" and (unit in _SCALES or unit in _DAY_COUNTS):
        return _qualified_time(Column("time"), note)
    if column.field == "el_deg" and unit in ("m", "ft"):
        return Column("height_m", unit)  # the elevation or altitude of the site
    if column.field == "el_deg" and unit in ("apparent", "refracted"):
        return column._replace(field="el_apparent_deg")
    if column.field == "el_deg" and unit in ("true", "geometric", "airless"):
        return column
    north_or_east = (column.field, unit) in (("lat_deg", "deg/n"), ("lon_deg", "deg/e"))
    if kind == "text" or unit in FACTORS[kind] or north_or_east:
        return column._replace(unit=unit.removesuffix("/n").removesuffix("/e"))
    return None


def _qualified(column: Column, note: str, header: str) -> Column:
    kind = KINDS[column.field]
    qualify = _qualified_time if kind == "time" else _qualified_quantity
    if qualified := qualify(column, note):
        return qualified
    known = _TIME_NOTES if kind == "time" else ", ".join(FACTORS[kind])
    message = f"In the header {quoted(header)}, {quoted(note)} is not understood. Use {known}."
    raise BadInputError(message)


@lru_cache(maxsize=512)
def column_of(header: str) -> Column | None:
    """Return the column that a header names, or None if it is not known.

    A known name with an unknown unit is an error, never a guess.
    """
    if unix := _UNIX.fullmatch(re.sub(r"[\W_]", "", header[:_LONGEST_HEADER].casefold())):
        return Column("time", f"unix {unix.lastgroup or 's'}")
    name, notes = _split(_JD_AND_SCALE.sub(r"\1 ", header[:_LONGEST_HEADER]))
    count = _UNITS.get(name, name)
    if count in _DAY_COUNTS:
        column = Column("time", count)
    elif name in _NAMES:
        column = Column(_NAMES[name])
    else:
        return Column("") if not name or name in _REMARKS.split() else None
    if column.field in WEATHER and not all(_qualified_quantity(column, note) for note in notes):
        return None  # such as "Temp (CCD)". The rows are good without it.
    if name == "bias" and not notes:
        return None
    for note in notes:
        column = _qualified(column, note, header)
    return column


def field_of(header: str) -> str:
    """Return the field that a header names. It is empty for one that is not understood."""
    try:
        column = column_of(header)
    except BadInputError:
        return ""
    return column.field if column else ""


def known_columns(cells: Sequence[str]) -> int:
    """Count the distinct quantities that the cells name as column headers."""
    fields = set()
    for cell in cells[:MOST_HEADERS]:
        try:
            column = column_of(cell) if re.search(r"[^\W\d]", cell) else None
            fields.add(column.field if column else "")
        except BadInputError:
            fields.add(cell)
    named = {field for field in fields if field and KINDS.get(field) != "text"}
    return len(named) + len(date_parts(cells[:MOST_HEADERS]))


def unit_named(words: str) -> str:
    """Return the unit that these words name, or an empty string."""
    unit = _unit(unicodedata.normalize("NFKC", words).casefold().strip("()[] ").replace("^", ""))
    return unit if unit in _KNOWN else ""


def is_unit(cell: str) -> bool:
    return bool(unit_named(cell))
