"""How many revolutions lie in the gap between two passes?

The rows so far leave the period open. An orbit that they allow comes by the next pass early or
late, and a change of its period brings it on time: once for each count of revolutions.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.estimation.linking.orbits import PACE, Orbits
from ordet.estimation.mixture import Mixture, slopes
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track, thinned
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, dot, half_turn, norm, rotate, rotate_back

_AROUND_RAD = np.linspace(-np.pi, np.pi, 48, endpoint=False)
_CLOSER = np.linspace(-1, 1, 13)  # of the last spacing
_REFINEMENTS = 2
_SIGMAS_SEARCHED = 4
_MOST_EACH_WAY = 40
_NEARLY_ON_TIME_RAD = 0.02  # of mean anomaly: a fit closes this unaided
_ROWS_WITHOUT_DIRECTION = 5
_NEAR_RAD = 0.05  # A start that passes this far from the next pass is taken to be 1σ off.


def telling_rows(one_pass: Track) -> Track:
    """Return the rows that say where a pass was: one with a direction, or else a few."""
    directions = [number for number, kind in enumerate(MEASUREMENTS) if kind.gives_direction]
    index = np.flatnonzero(one_pass.measured[:, directions].any(axis=1))
    if index.size:
        index = index[[len(index) // 2]]
    else:
        index = thinned(np.arange(len(one_pass)), _ROWS_WITHOUT_DIRECTION)
    return replace(one_pass.take(index), corrections=())


def _distance_rad(rows: Track, states: Array) -> Array:
    """Return how far states (..., 6) at the middle row are from the rows, seen from the centre."""
    states, squares = states[..., None, :], np.zeros(1)
    if len(rows) > 1:
        states = carry(states, rows.t_s - rows.t_s[rows.middle], rows.mu)
        # An object that is under the horizon can have the same range rate as one that is over it.
        height_km = dot(states[..., :3] - rows.site_km, rows.sez[:, :, 2]) * rows.has_horizon
        squares = (np.minimum(height_km, 0) / norm(states[..., :3])) ** 2
    geometry = rows.geometry(states)
    for kind in rows.kinds:
        distance_rad = MEASUREMENTS[kind].distance_rad(geometry, rows.observed)
        squares = squares + np.where(rows.measured[:, kind], distance_rad**2, 0.0)
    return np.nan_to_num(np.sqrt(squares.mean(axis=-1)), nan=np.inf)


class Arrival(NamedTuple):
    """This describes each orbit at the place where it comes closest to a pass."""

    late_s: Array  # within half a period; 0 for an open orbit
    distance_rad: Array
    period_s: Array


def arrival(states: Array, rows: Track) -> Arrival:
    """Search each ellipse by its eccentric anomaly. The states (k, 6) are at the middle row."""
    r_km, v_km_s = states[:, None, :3], states[:, None, 3:]
    a_km = 1 / inverse_axis_of(states, rows.mu)[:, None]
    rad_s = np.sqrt(rows.mu / a_km**3)
    e_cos, e_sin = 1 - norm(r_km) / a_km, dot(r_km, v_km_s) / (rad_s * a_km**2)

    def mean_change(change: Array) -> Array:
        """Kepler's equation gives this, for a change of the eccentric anomaly."""
        return change - e_cos * np.sin(change) + e_sin * (1 - np.cos(change))

    def states_after(change: Array) -> Array:
        cos, sin = np.cos(change), np.sin(change)
        radius = 1 - e_cos * cos + e_sin * sin  # as a share of a
        f, g = 1 - (1 - cos) / (1 - e_cos), (sin - e_cos * sin + e_sin * (1 - cos)) / rad_s
        f_dot, g_dot = -rad_s * sin / (radius * (1 - e_cos)), 1 - (1 - cos) / radius
        lagrange = np.stack([f, g, f_dot, g_dot], axis=-1).reshape(
            len(states), 2 * change.shape[1], 2
        )
        return (lagrange @ states.reshape(-1, 2, 3)).reshape(*change.shape, 6)

    tried = np.tile(_AROUND_RAD, (len(states), 1))
    for _ in range(1 + _REFINEMENTS):
        distance_rad = _distance_rad(rows, states_after(tried))
        closest = np.take_along_axis(tried, np.argmin(distance_rad, axis=1)[:, None], axis=1)
        tried = closest + (tried[:, 1:2] - tried[:, :1]) * _CLOSER
    late_s = np.nan_to_num(half_turn(mean_change(closest)) / rad_s)
    return Arrival(late_s[:, 0], distance_rad.min(axis=1), TAU / rad_s[:, 0])


def _on_time(starts: Mixture[Orbits], per_second: Array, rows: Track) -> Mixture[Orbits]:
    """Shift each orbit along its track so that it reaches the pass on time.

    `per_second` is the step that brings each a second sooner. One that passes far off loses weight.
    """
    orbits = starts.search
    states = orbits.states(starts.points, rows.t_s[[rows.middle]])[:, 0]
    late_s, distance_rad, period_s = arrival(states, rows)
    late_s = np.where(np.abs(late_s) * TAU > _NEARLY_ON_TIME_RAD * period_s, late_s, 0.0)
    return replace(
        starts,
        points=orbits.moved(starts.points, per_second * late_s[:, None]),
        log_weight=starts.log_weight - np.log1p((distance_rad / _NEAR_RAD) ** 2),
    )


@np.errstate(all="ignore")
def nearest_counts(draws: Mixture[Orbits], rows: Track) -> Mixture[Orbits]:
    """Put each draw on its nearest count. Between them they have every period that is allowed."""
    per_second = np.zeros_like(draws.points)
    per_second[:, PACE] = 1 / (rows.t_s[rows.middle] - draws.search.propagator.t0_s)
    return _on_time(draws, per_second, rows)


@np.errstate(all="ignore")
def every_count(fits: Mixture[Orbits], rows: Track) -> Mixture[Orbits]:
    """Move each fit along its line of variations, the way that its rows resist least."""
    orbits = fits.search
    states = orbits.states(orbits.nudged(fits.points), rows.t_s[[rows.middle]])[..., 0, :]
    v_km_s = states[0, :, 3:]
    ahead_s = dot(states[..., :3] - states[0, :, :3], v_km_s) / dot(v_km_s, v_km_s)
    lever = rotate_back(fits.root, slopes(ahead_s))
    per_second = rotate(fits.root, lever) / dot(lever, lever)[:, None]
    sigma_s = norm(lever) * np.sqrt(fits.reduced_chi2)

    late_s, _, period_s = arrival(states[0], rows)
    more = np.arange(-_MOST_EACH_WAY, _MOST_EACH_WAY + 1)
    sooner_s = late_s[:, None] + more * np.nan_to_num(period_s, nan=0.0)[:, None]
    sigmas = np.abs(np.nan_to_num(sooner_s / sigma_s[:, None], nan=np.inf))
    allowed = (sigmas < _SIGMAS_SEARCHED) & np.isfinite(period_s)[:, None]
    parent, count = np.nonzero(allowed | (more == 0))
    starts = fits.take(parent)
    starts = replace(
        starts,
        points=orbits.moved(starts.points, per_second[parent] * sooner_s[parent, count, None]),
        log_weight=starts.log_weight
        - 0.5 * np.minimum(sigmas[parent, count], _SIGMAS_SEARCHED) ** 2,
    )
    starts = _on_time(starts, per_second[parent], rows)

    # Where the period is known already, a row that disagrees must not drag the orbit away.
    is_known = ~(_SIGMAS_SEARCHED * sigma_s * TAU >= _NEARLY_ON_TIME_RAD * period_s)
    stays = is_known[parent] | ~np.isfinite(starts.points).all(axis=1) & (more[count] == 0)
    starts.points[stays] = fits.points[parent[stays]]
    return starts
