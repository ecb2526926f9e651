"""The state from range and range rate at three sites at once. Escobal, section 7.9.

1. Three spheres about the sites meet in two points, one on each side of the sites' plane.
2. Each range rate is then one component of the velocity.
"""

from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import OrDetError, rows_named
from ordet.propagation.kepler import Kepler
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_IN_LINE = 1e-7  # a sine: a metre off a baseline of 10,000 km
_FLAT = 1e-14  # a volume of three unit vectors that is rounding error
_BELOW_HORIZON = -0.05  # the sine of an elevation that no antenna reaches
_DELAY_ROUNDS = 2  # each gains five digits


class Working(NamedTuple):
    sights: Array


def meeting_point(track: Track, R: Array, side: int) -> Array:
    """Do step 1, for spheres about the points R."""
    rows = rows_named(track.numbers)
    baselines = R[1:] - R[0]
    normal = cross(*baselines)
    if norm(normal) <= _IN_LINE * norm(baselines).prod():
        raise OrDetError(
            "singular-geometry",
            f"The sites of {rows} lie on one line. Trilateration needs a triangle.",
        )
    # Two spheres meet in a plane. Those planes cross that of the sites below the object.
    rho = track.range_km
    levels = 0.5 * (rho[0] ** 2 - rho[1:] ** 2 + dot(baselines, baselines))
    foot = np.linalg.solve(np.vstack([baselines, normal]), np.append(levels, 0.0))
    height_squared = rho[0] ** 2 - dot(foot, foot)
    if not height_squared > 0:
        raise OrDetError(
            "singular-geometry",
            f"No point lies at the ranges of {rows} from their sites. Check the ranges.",
        )
    return R[0] + foot + side * np.sqrt(height_squared) * unit(normal)


def velocity(track: Track, L: Array, gravity: Array) -> Array:
    """Do step 2: solve L·(v - Ṙ) = ρ̇ at each site."""
    if not abs(np.linalg.det(L)) > _FLAT:
        raise OrDetError(
            "singular-geometry",
            f"The lines of sight of {rows_named(track.numbers)} lie in one plane, so their range "
            "rates leave the velocity across it open.",
        )
    # Light time grows at ρ̇/c, so the object seems slower than it is by that share.
    slowing = 1 - track.delay_s(track.range_rate_km_s)
    since_km_s = dot(L, gravity) * track.delay_s(track.range_km)  # gained since the light left
    along_km_s = (track.range_rate_km_s + dot(L, track.site_km_s)) / slowing + since_km_s
    return np.linalg.solve(L, along_km_s)


def _on_side(track: Track, side: int) -> Candidate:
    delay_s = track.delay_s(track.range_km)
    v = np.zeros(3)
    for _ in range(1 + _DELAY_ROUNDS if delay_s.any() else 1):
        # Each site saw the object a little earlier, as if it stood that much further along v.
        R = track.site_km + np.outer(delay_s, v)
        r = meeting_point(track, R, side)
        v = velocity(track, unit(r - R), -track.mu * r / norm(r) ** 3)
    propagator = Kepler.through(np.concatenate([r, v]), track.t_s[0], track.mu)
    return Candidate(propagator, track, working=Working(unit(r - track.site_km)))


def solve(given: Given) -> Found:
    track = given.track

    def lowest_sine(candidate: Candidate) -> float:
        return track.local(unit(candidate.propagator.start[:3] - track.site_km))[:, 2].min()

    lower, higher = sorted((_on_side(track, -1), _on_side(track, 1)), key=lowest_sine)
    return Found([higher, lower] if lowest_sine(lower) > _BELOW_HORIZON else [higher])
