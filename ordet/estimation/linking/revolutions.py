"""How many revolutions lie in the gap between two passes?

The rows so far leave the period open. An orbit that they allow comes by the next pass early or
late, and can be made punctual by changing its period: once for each count of revolutions.
"""

from typing import NamedTuple

import numpy as np

from ordet.estimation.linking.orbits import PACE, Orbits
from ordet.estimation.swarm import Swarm, slopes
from ordet.measurements.track import Track
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.vectors import TAU, Array, dot, half_turn, norm, rotate, rotate_back

_AROUND_RAD = np.linspace(-np.pi, np.pi, 48, endpoint=False)
_CLOSER = np.linspace(-1, 1, 13)  # of the last spacing
_REFINEMENTS = 2
_SIGMAS_SEARCHED = 4
_MOST_EACH_WAY = 40
_NEARLY_PUNCTUAL_RAD = 0.02  # of mean anomaly: a fit closes this unaided


def _miss_rad(row: Track, r_km: Array) -> Array:
    """How far positions are from what one row saw, as an angle at the centre."""
    offset = r_km - row.site_km[0]
    if row.has_fix[0]:
        miss_km = norm(r_km - row.fix_km[0])
    elif row.has["angles"][0]:  # the distance from the sight line
        miss_km = norm(
            offset
            - np.maximum(dot(offset, row.line_of_sight[0]), 0)[..., None] * row.line_of_sight[0]
        )
    else:
        miss_km = np.abs(norm(offset) - row.range_km[0])
    return np.nan_to_num(miss_km / norm(r_km), nan=np.inf)


class Arrival(NamedTuple):
    """Of each orbit, at the place where it comes closest to a row."""

    late_s: Array  # within half a period; 0 for an open orbit
    miss_rad: Array
    period_s: Array


def arrival(states: Array, row: Track) -> Arrival:
    """For states (k, 6) at the row's time. Each ellipse is searched by its eccentric anomaly."""
    r_km, v_km_s = states[:, None, :3], states[:, None, 3:]
    a_km = 1 / inverse_axis_of(states, row.mu)[:, None]
    rad_s = np.sqrt(row.mu / a_km**3)
    e_cos, e_sin = 1 - norm(r_km) / a_km, dot(r_km, v_km_s) / (rad_s * a_km**2)

    def mean_change(change: Array) -> Array:
        """Kepler's equation, for a change of the eccentric anomaly."""
        return change - e_cos * np.sin(change) + e_sin * (1 - np.cos(change))

    def miss_after(change: Array) -> Array:
        f = 1 - (1 - np.cos(change)) / (1 - e_cos)
        g = (mean_change(change) - change + np.sin(change)) / rad_s
        return _miss_rad(row, f[..., None] * r_km + g[..., None] * v_km_s)

    tried = np.tile(_AROUND_RAD, (len(states), 1))
    for _ in range(1 + _REFINEMENTS):
        miss_rad = miss_after(tried)
        closest = np.take_along_axis(tried, np.argmin(miss_rad, axis=1)[:, None], axis=1)
        tried = closest + (tried[:, 1:2] - tried[:, :1]) * _CLOSER
    late_s = np.nan_to_num(half_turn(mean_change(closest)) / rad_s)
    return Arrival(late_s[:, 0], miss_rad.min(axis=1), TAU / rad_s[:, 0])


def _arrival_of(orbits: Orbits, points: Array, row: Track) -> Arrival:
    return arrival(orbits.states(points, row.t_s)[:, 0], row)


class Counts(NamedTuple):
    """Starts for fits, each on a count of its own."""

    points: Array
    parent: Array  # the orbit that each was made from
    sigmas: Array  # how far from it
    miss_rad: Array  # from the row, however punctual


def _punctual(orbits: Orbits, points: Array, per_second: Array, row: Track) -> tuple[Array, Array]:
    """`per_second` is the step that brings each a second sooner."""
    late_s, miss_rad, period_s = _arrival_of(orbits, points, row)
    late_s = np.where(np.abs(late_s) * TAU > _NEARLY_PUNCTUAL_RAD * period_s, late_s, 0.0)
    return orbits.moved(points, per_second * late_s[:, None]), miss_rad


@np.errstate(all="ignore")
def nearest_counts(orbits: Orbits, points: Array, row: Track) -> Counts:
    """For the draws of a cloud, which between them have every period that it allows."""
    per_second = np.zeros((len(points), orbits.unknowns))
    per_second[:, PACE] = 1 / (row.t_s[0] - orbits.propagator.t0_s)
    punctual, miss_rad = _punctual(orbits, points, per_second, row)
    return Counts(punctual, np.arange(len(points)), np.zeros(len(points)), miss_rad)


@np.errstate(all="ignore")
def every_count(orbits: Orbits, swarm: Swarm, row: Track) -> Counts:
    """For fits. Each is moved along its line of variations: the way that its rows resist least."""
    states = orbits.states(orbits.nudged(swarm.points), row.t_s)[..., 0, :]
    v_km_s = states[0, :, 3:]
    ahead_s = dot(states[..., :3] - states[0, :, :3], v_km_s) / dot(v_km_s, v_km_s)
    lever = rotate_back(swarm.root, slopes(ahead_s))
    per_second = rotate(swarm.root, lever) / dot(lever, lever)[:, None]
    sigma_s = norm(lever) * np.sqrt(orbits.inflation(swarm))

    late_s, _, period_s = arrival(states[0], row)
    more = np.arange(-_MOST_EACH_WAY, _MOST_EACH_WAY + 1)
    sooner_s = late_s[:, None] + more * np.nan_to_num(period_s, nan=0.0)[:, None]
    sigmas = np.nan_to_num(sooner_s / sigma_s[:, None], nan=np.inf)
    allowed = (np.abs(sigmas) < _SIGMAS_SEARCHED) & np.isfinite(period_s)[:, None]
    parent, count = np.nonzero(allowed & (more != 0) | (more == 0))
    points = orbits.moved(swarm.points[parent], per_second[parent] * sooner_s[parent, count, None])
    points, miss_rad = _punctual(orbits, points, per_second[parent], row)

    # Where the period is known already, a row that disagrees must not drag the orbit away.
    known = (_SIGMAS_SEARCHED * sigma_s * TAU < _NEARLY_PUNCTUAL_RAD * period_s) | np.isnan(
        period_s
    )
    stays = known[parent] | ~np.isfinite(points).all(axis=1) & (more[count] == 0)
    points[stays] = swarm.points[parent[stays]]
    return Counts(
        points, parent, np.minimum(np.abs(sigmas[parent, count]), _SIGMAS_SEARCHED), miss_rad
    )
