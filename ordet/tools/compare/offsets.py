"""How far one orbit is from another, in the directions that the other defines."""

from typing import NamedTuple

from ordet.adapter.solution import Orbit
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import cross, norm, unit


class Offset(NamedTuple):
    radial_km: float
    along_km: float  # level, in the direction of motion
    cross_km: float  # along the angular momentum


def offset_of(orbit: Orbit, reference: Orbit) -> Offset:
    r_km, v_km_s = reference.state[:3], reference.state[3:]
    radial, normal = unit(r_km), unit(cross(r_km, v_km_s))
    apart_km = orbit.state[:3] - r_km
    return Offset(*(float(apart_km @ way) for way in (radial, cross(normal, radial), normal)))


def drift_km(orbit: Orbit, reference: Orbit, mu: float) -> float:
    """Return the distance between the orbits after one period of the reference, or NaN if open.

    Both are propagated by two-body motion: other forces would move the two alike.
    """
    period_s = reference.elements.period_s
    if period_s is None:
        return float("nan")
    own, other = (carry(one.state, period_s, mu)[:3] for one in (orbit, reference))
    return float(norm(own - other))
