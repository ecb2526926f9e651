"""One row of text cells as an `Observation`."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ordet.earth.time import Instant
from ordet.formats.spelling.arithmetic import evaluate, in_signs
from ordet.formats.spelling.numbers import parse_angle, parse_number, python_float
from ordet.formats.spelling.times import from_day_count, from_unix, parse_clock, parse_time
from ordet.formats.tables.columns import (
    FACTORS,
    KINDS,
    UNIX_UNITS,
    ZERO_CELSIUS,
    Column,
    unit_named,
)
from ordet.formats.tables.gaps import BLANKS, GapError, is_gap
from ordet.formats.tables.textbook import TEXTBOOK_FIELDS, as_observed
from ordet.measurements.observations import Observation
from ordet.model.covariance import checked_triangle
from ordet.model.errors import BadInputError, quoted
from ordet.model.regime import EARTH, Regime

_HEMISPHERES = {"lat_deg": "NS", "dec_deg": "NS", "lon_deg": "EW", "ra_deg": "EW"}
_IN_HOURS = ("ra_deg", "lst_deg")
_DEFAULT_UNITS = {"length": "km", "speed": "km/s", "height": "m", "duration": "s"}
_SUFFIX = re.compile(r"(?:°|[a-z]+(?:\^?2|²)?)(?:/[a-z]+)?$", re.IGNORECASE)
_LONGEST_UNIT = 24  # characters
# Text that has none of these keeps the error that says how to spell a number or an angle.
_ARITHMETIC = re.compile(r"[*/^(√π×·÷]|pi|\d\s*[+]|\s[-−]\s|rad|arc", re.IGNORECASE)
_UNIT_OR_ARITHMETIC = re.compile(rf"{_ARITHMETIC.pattern}|\d\s*[a-z]", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[T ]00:00(:00)?Z?$")  # what a spreadsheet adds to a date alone


@dataclass(frozen=True)
class Style:
    """The conventions that one cell cannot show, which the whole table or the user settles."""

    decimal: str | None = None
    date_order: str | None = None
    regime: Regime = EARTH
    typed: bool = False  # A cell may hold arithmetic, and a unit that is not its column's.


def angle_deg(text: str, column: Column) -> float:
    """Read an angle in degrees. A unit mark in the cell overrides the header's unit.

    With neither, a sexagesimal RA or sidereal time is in hours, and all else in degrees.
    """
    value, spelling = parse_angle(text, _HEMISPHERES.get(column.field, ""))
    if spelling == "hours" and column.field not in _IN_HOURS:
        message = f"{quoted(text)} is in hours, which only right ascension and sidereal time are."
        raise BadInputError(message)
    hours_implied = spelling == "sexagesimal" and not column.unit and column.field in _IN_HOURS
    if spelling == "hours" or hours_implied:
        return 15 * value
    return value if spelling == "degrees" else value * FACTORS["angle"][column.unit or "deg"]


def _angle_reader(column: Column) -> Callable[[str], float]:
    size = FACTORS["angle"][column.unit or "deg"]

    def read(text: str) -> float:
        plain = python_float(text)
        return angle_deg(text, column) if plain is None else plain * size

    return read


def _time(text: str, column: Column, style: Style) -> Instant:
    if column.unit in UNIX_UNITS:
        return from_unix(text, UNIX_UNITS[column.unit])
    if column.unit not in ("jd", "mjd"):
        return parse_time(text, column.unit or style.date_order, column.scale, column.offset_s)
    if (time := from_day_count(text, column.unit)) is None:
        kind = "modified Julian date" if column.unit == "mjd" else "Julian date"
        raise BadInputError(f"{quoted(text)} is not a {kind}.")
    return time if column.scale == "UTC" else time.from_scale(column.scale)


def unit_size(column: Column, regime: Regime) -> float:
    """Return the factor that converts the column's numbers to OrDet's units."""
    kind = KINDS[column.field]
    size = FACTORS[kind].get(column.unit, 1.0)
    if not math.isnan(size):
        return size
    canonical = {
        "length": regime.du_km,
        "speed": regime.du_km / regime.tu_s,
        "duration": regime.tu_s,
        "angle rate": math.degrees(1 / regime.tu_s),
        "angular momentum": regime.du_km**2 / regime.tu_s,
    }
    return canonical[kind]


def _name(text: str) -> str:
    """Read a name, without the apostrophe that keeps a spreadsheet from taking it as a formula."""
    return re.sub(r"^'(?=[=+@-])", "", " ".join(text.split()))


def _as_printed(text: str, column: Column, regime: Regime) -> float:
    """Read a value as a textbook prints it, such as 0.4 DU or 3√3/4."""
    kind, bare = KINDS[column.field], text.replace("⊕", "").strip()
    suffix = _SUFFIX.search(bare[-_LONGEST_UNIT:])
    if suffix and (unit := unit_named(suffix[0])):
        if unit not in FACTORS[kind] or (kind == "angle" and unit == "h"):
            raise BadInputError(f"{quoted(suffix[0])} is not a unit of {kind}.")
        bare, column = bare.removesuffix(suffix[0]), column._replace(unit=unit)
    elif kind == "angle" and "π" in in_signs(bare):
        column = column._replace(unit="rad")
    try:
        value = parse_number(bare)
    except BadInputError:
        value = evaluate(bare)
    return value * unit_size(column, regime)


def cell_reader(column: Column, style: Style) -> Callable[[str], Any]:
    plain = _plain_reader(column, style)
    if not style.typed or KINDS[column.field] in ("text", "time", "temperature"):
        return plain

    def read(text: str) -> Any:
        try:
            return plain(text)
        except BadInputError:
            is_angle = KINDS[column.field] == "angle"
            if not (_ARITHMETIC if is_angle else _UNIT_OR_ARITHMETIC).search(text):
                raise
        return _as_printed(text, column, style.regime)

    return read


def _plain_reader(column: Column, style: Style) -> Callable[[str], Any]:
    kind = KINDS[column.field]
    if column.field == "state_covariance":
        return lambda text: checked_triangle([parse_number(part) for part in text.split()])
    if kind == "text":
        return str.lower if column.field == "frame" else _name
    if kind == "time":
        return lambda text: _time(text, column, style)
    if kind == "angle":
        return _angle_reader(column)
    size = unit_size(column, style.regime)
    if kind == "temperature":
        zero = ZERO_CELSIUS.get(column.unit, 0.0)
        return lambda text: round((parse_number(text, style.decimal) - zero) * size, 9)
    own_unit = column.unit or _DEFAULT_UNITS.get(kind, "")

    def number(text: str) -> float:
        if column.field == "t_s" and ":" in text:
            seconds = parse_clock(text)
            if seconds is not None:
                return seconds
        return parse_number(text.removesuffix(own_unit), style.decimal) * size

    return number


class _FieldReader(NamedTuple):
    place: int  # the index of its cell in a row
    field: str
    read: Callable[[str], Any]


class RowReader:
    """A reader of the rows under one header. It skips a column that is None, or a remark."""

    def __init__(
        self,
        headers: Sequence[str],
        columns: Sequence[Column | None],
        style: Style,
        **constant: Any,
    ) -> None:
        used = [(k, column) for k, column in enumerate(columns) if column and column.field]
        self._headers = {column.field: headers[k] for k, column in used}
        self._date = next((k for k, column in used if column.field == "date"), None)
        self._readers = [
            _FieldReader(k, column.field, cell_reader(column, style))
            for k, column in used
            if column.field != "date"
        ]
        frame = next((column.frame for _, column in used if column.frame), "")
        self._constant = {"frame": frame} | constant
        self._textbook = TEXTBOOK_FIELDS.intersection(self._headers)
        self._regime = style.regime

    def __call__(self, cells: Sequence[str], **more: Any) -> Observation:
        values: dict[str, Any] = self._constant | more
        field = None
        try:
            for k, field, read in self._readers:
                text = cells[k].strip()
                if text in BLANKS:
                    continue
                if field == "time" and self._date is not None:
                    date = _MIDNIGHT.sub("", cells[self._date].strip())
                    text = f"{date} {text}"
                values[field] = read(text)
            field = None
            if self._textbook:
                values = as_observed(values, self._textbook, self._regime)
            return Observation.of(values)
        except BadInputError as error:
            name = field or error.column
            if name == "el_deg" and name not in self._headers:
                name = "el_apparent_deg" if "el_apparent_deg" in self._headers else name
            header = self._headers.get(name or "", name)
            kind = GapError if self._is_gap(name, cells) else BadInputError
            raise kind(error.message, header, error.remedy) from None

    def _is_gap(self, field: str | None, cells: Sequence[str]) -> bool:
        """Return whether an error is due to an empty field, or to a row that measures nothing."""
        places = [one.place for one in self._readers if one.field == field]
        if field == "time" and self._date is not None:
            places.append(self._date)
        return field is None or any(is_gap(cells[k]) for k in places)
