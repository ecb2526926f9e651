"""What only exercises give: an orbit's elements, and a line of sight by its direction cosines.

These columns exist in the window's table alone. Each row becomes an ordinary observation.
"""

import math
from typing import Any

import numpy as np

from ordet.formats.tables.columns import Column
from ordet.measurements.observations import POSITION, VELOCITY
from ordet.model.errors import BadInputError
from ordet.model.regime import Regime
from ordet.twobody.elements import state_of
from ordet.twobody.vectors import spherical

SIZES = ("a_km", "h_km2_s", "p_km")  # Any one of them gives an orbit's size.
SHAPE_AND_ANGLES = ("e", "i_deg", "raan_deg", "argp_deg", "nu_deg")
COSINES = ("cosine_x", "cosine_y", "cosine_z")
TEXTBOOK_COLUMNS = {
    "a_km": Column("a_km", "km"),
    "a_du": Column("a_km", "du"),
    "p_km": Column("p_km", "km"),
    "p_du": Column("p_km", "du"),
    "h_km2_s": Column("h_km2_s", "km2/s"),
    "h_du2_tu": Column("h_km2_s", "du2/tu"),
    **{name: Column(name, "deg") for name in SHAPE_AND_ANGLES[1:]},
    **{name: Column(name) for name in ("e", *COSINES)},
}
TEXTBOOK_FIELDS = frozenset(one.field for one in TEXTBOOK_COLUMNS.values())
_UNIT_LENGTH_WITHIN = 0.005  # Cosines that are printed to three figures are within this.


def _taken(values: dict[str, Any], names: tuple[str, ...]) -> list[float]:
    for name in names:
        if name not in values:
            raise BadInputError("A value is missing. Type 0 for one that is undefined.", name)
    return [values.pop(name) for name in names]


def _semi_latus_rectum_km(size: str, value: float, e: float, mu: float) -> float:
    if size != "a_km":
        if value <= 0:
            raise BadInputError("The value must be above zero.", size)
        return value if size == "p_km" else value * value / mu
    if e == 1:
        raise BadInputError("A parabola has no semi-major axis. Give its h or its p.", size)
    if value == 0 or (e < 1 and value < 0):
        raise BadInputError("An ellipse has a semi-major axis above zero.", size)
    return abs(value * (1 - e * e))  # A hyperbola's a is positive in Curtis, negative in Vallado.


def _state(values: dict[str, Any], size: str, regime: Regime) -> dict[str, Any]:
    value, e, *angles_deg = _taken(values, (size, *SHAPE_AND_ANGLES))
    i_rad, raan_rad, argp_rad, nu_rad = map(math.radians, angles_deg)
    if e < 0:
        raise BadInputError("An eccentricity cannot be negative.", "e")
    if not 0 <= i_rad <= math.pi:
        raise BadInputError("An inclination is between 0° and 180°.", "i_deg")
    if 1 + e * math.cos(nu_rad) <= 0:
        limit_deg = math.degrees(math.atan2(math.sqrt(e * e - 1), -1))
        raise BadInputError(f"This orbit stays within {limit_deg:.4g}° of periapsis.", "nu_deg")
    p_km = _semi_latus_rectum_km(size, value, e, regime.mu)
    with np.errstate(all="ignore"):  # The observation refuses a state that is out of range.
        state = np.concatenate(state_of(p_km, e, i_rad, raan_rad, argp_rad, nu_rad, regime.mu))
    fields: dict[str, Any] = dict(zip(POSITION + VELOCITY, state.tolist(), strict=True))
    return fields | ({"frame": "ecliptic"} if regime.on_ecliptic else {})


def _direction(values: dict[str, Any]) -> dict[str, float]:
    cosines = _taken(values, COSINES)
    length = math.hypot(*cosines)
    if abs(length - 1) > _UNIT_LENGTH_WITHIN:
        message = f"Direction cosines make a vector of length 1, but these make {length:.4g}."
        raise BadInputError(message, COSINES[0])
    ra_rad, dec_rad = spherical(np.array(cosines))
    return {"ra_deg": math.degrees(ra_rad), "dec_deg": math.degrees(dec_rad)}


def as_observed(values: dict[str, Any], fields: frozenset[str], regime: Regime) -> dict[str, Any]:
    """Return a row's values with a state for its elements, and RA/Dec for its cosines."""
    rest = dict(values)
    size = next((name for name in SIZES if name in fields), None)
    made = _state(rest, size, regime) if size else _direction(rest)
    return rest | made
