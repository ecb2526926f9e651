"""How far one orbit is from another, in the directions that the other defines."""

from functools import lru_cache
from typing import NamedTuple

from ordet.model.motion import Motion
from ordet.model.solution import Orbit
from ordet.twobody.vectors import Array, cross, norm, unit


class Offset(NamedTuple):
    radial_km: float
    along_km: float  # level, in the direction of motion
    cross_km: float  # along the angular momentum


def offset_of(orbit: Orbit, reference: Orbit) -> Offset:
    r_km, v_km_s = reference.state[:3], reference.state[3:]
    radial, normal = unit(r_km), unit(cross(r_km, v_km_s))
    apart_km = orbit.state[:3] - r_km
    return Offset(*(float(apart_km @ way) for way in (radial, cross(normal, radial), normal)))


@lru_cache(maxsize=32)  # a fit has to be integrated, and a table is drawn many times
def _position_km(motion: Motion, t_s: float) -> Array:
    return motion.state_at(t_s)[:3]


def drift_km(orbit: Orbit, reference: Orbit) -> float:
    """One period of the reference after the epoch, each by its own motion.

    NaN where the reference is open, or either cannot be followed so far.
    """
    period_s = reference.elements.period_s
    if period_s is None or period_s > min(orbit.motion.reach_s, reference.motion.reach_s):
        return float("nan")
    apart_km = _position_km(orbit.motion, period_s) - _position_km(reference.motion, period_s)
    return float(norm(apart_km))
