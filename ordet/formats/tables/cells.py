"""One row of text cells as an `Observation`."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ordet.earth.time import Instant
from ordet.formats.spelling.numbers import parse_angle, parse_number
from ordet.formats.spelling.times import from_day_count, parse_clock, parse_time
from ordet.formats.tables.columns import FACTORS, KINDS, Column
from ordet.model.body import EARTH, Body
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import Observation

_HEMISPHERES = {"lat_deg": "NS", "dec_deg": "NS", "lon_deg": "EW", "ra_deg": "EW"}
_IN_HOURS = ("ra_deg", "lst_deg")
_BLANKS = frozenset(("", "-", "–", "—", "--", "n/a", "N/A", "NA", "#N/A", "null", "NULL", "None"))


@dataclass(frozen=True)
class Style:
    """What one cell cannot show, and the whole table or the user settles."""

    decimal: str | None = None
    date_order: str | None = None
    body: Body = EARTH


def angle_deg(text: str, column: Column) -> float:
    """A mark in the cell comes first, then the header's unit. With neither, only RA in parts is in hours."""
    value, spelling = parse_angle(text, _HEMISPHERES.get(column.field, ""))
    if spelling == "hours" and column.field not in _IN_HOURS:
        raise BadInputError(
            f"{quoted(text)} is in hours, which only right ascension and sidereal time are."
        )
    if spelling == "hours" or (
        spelling == "sexagesimal" and not column.unit and column.field in _IN_HOURS
    ):
        return 15 * value
    return value if spelling == "degrees" else value * FACTORS["angle"][column.unit or "deg"]


def _time(text: str, column: Column, style: Style) -> Instant:
    if column.unit not in ("jd", "mjd"):
        return parse_time(text, column.unit or style.date_order, column.scale, column.offset_s)
    if (time := from_day_count(text, column.unit)) is None:
        raise BadInputError(
            f"{quoted(text)} is not a {'modified ' if column.unit == 'mjd' else ''}Julian date."
        )
    return time if column.scale == "UTC" else time.from_scale(column.scale)


def unit_size(column: Column, body: Body) -> float:
    """What the column's numbers are multiplied by."""
    kind = KINDS[column.field]
    size = FACTORS[kind].get(column.unit, 1.0)
    return (
        {"length": body.du_km, "speed": body.du_km / body.tu_s, "duration": body.tu_s}[kind]
        if math.isnan(size)
        else size
    )


def cell_reader(column: Column, style: Style) -> Callable[[str], Any]:
    kind = KINDS[column.field]
    if kind == "text":
        return (
            str.lower
            if column.field == "frame"
            else lambda text: re.sub(r"^'(?=[=+@-])", "", " ".join(text.split()))
        )
    if kind == "time":
        return lambda text: _time(text, column, style)
    if kind == "angle":
        return lambda text: angle_deg(text, column)
    size = unit_size(column, style.body)
    own_unit = column.unit or {"length": "km", "speed": "km/s", "height": "m", "duration": "s"}.get(
        kind, ""
    )

    def number(text: str) -> float:
        if column.field == "t_s" and ":" in text and (seconds := parse_clock(text)) is not None:
            return seconds
        return parse_number(text.removesuffix(own_unit), style.decimal) * size

    return number


class RowReader:
    """Reads rows under one header. A column that is None, or a remark, is passed over."""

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
            (k, column.field, cell_reader(column, style))
            for k, column in used
            if column.field != "date"
        ]
        self._constant = {
            "frame": next((column.frame for _, column in used if column.frame), "")
        } | constant

    def __call__(self, cells: Sequence[str], **more: Any) -> Observation:
        values: dict[str, Any] = self._constant | more
        field = None
        try:
            for k, field, read in self._readers:
                if (text := cells[k].strip()) not in _BLANKS:
                    if field == "time" and self._date is not None:
                        text = (
                            f"{re.sub(r'[T ]00:00(:00)?Z?$', '', cells[self._date].strip())} {text}"
                        )
                    values[field] = read(text)
            field = None
            return Observation(**values)
        except BadInputError as error:
            name = field or error.column
            raise BadInputError(error.message, self._headers.get(name or "", name)) from None
