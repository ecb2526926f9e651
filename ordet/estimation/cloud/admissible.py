"""The orbits along a pass's lines of sight that are bound and clear the surface.

One short pass fixes a direction and its rate, and leaves the range and the range rate open. Those
that give a satellite are the admissible region: Milani and others, Celestial Mechanics 90 (2004).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.model.population import Population, Shape, shape_of
from ordet.model.regime import Regime
from ordet.twobody.kepler import carry
from ordet.twobody.lambert import lambert_velocities
from ordet.twobody.vectors import Array, dot, norm, perpendiculars, range_to_sphere

_RANGES = 240  # 3.6% apart
_CLIMBS = 13  # from falling at the speed of escape to rising at it
_MOST_NODES = 120
# The rows' errors blur the region's edge, so the grid goes a little beyond it.
_DEEPEST_SHARE = 0.75  # of the lowest orbit's radius
_MOST_E = 1.3
_EDGE_SHARE = 0.01  # of that radius: how softly a fit is held above the surface


def is_admissible(shape: Shape, regime: Regime) -> Array:
    is_bound = shape.inverse_a > regime.limits.least_inverse_a
    return is_bound & (shape.periapsis_km > regime.limits.lasting_orbit_km)


def population_residuals(
    populations: Sequence[Population], which: Array, states: Array, regime: Regime
) -> Array:
    """Return how far each orbit (..., k) is from its own population, and how far too low it is."""
    shape, lowest_km = shape_of(states, regime.mu), regime.limits.lasting_orbit_km
    residuals = np.zeros((*states.shape[:-1], 6))
    for number in np.unique(which):
        own = which == number
        residuals[:, own] = populations[number].residuals(Shape(*(part[:, own] for part in shape)))
    too_low = np.maximum(1 - shape.periapsis_km / lowest_km, 0) / _EDGE_SHARE
    return np.concatenate([residuals, too_low[..., None]], axis=-1)


@dataclass(frozen=True, eq=False)
class Attributable:
    """Attributable coordinates of a state at the middle row. The angles are nearly linear in them.

    They are ln ρ, the range rate, the direction east and north of the line of sight, and its rates.
    """

    track: Track
    OPEN = slice(0, 2)  # the two that a short pass leaves open

    @property
    def t0_s(self) -> float:
        return float(self.track.t_s[self.track.middle])

    @property
    def speed_km_s(self) -> float:
        """Return the unit of the range rate."""
        return float(np.sqrt(self.track.mu / self.track.regime.limits.lowest_orbit_km))

    @cached_property
    def _axes(self) -> Array:
        line = self.track.line_of_sight[self.track.middle]
        return np.stack([line, *perpendiculars(line)])

    @cached_property
    def _site(self) -> Array:
        middle = self.track.middle
        return np.concatenate([self.track.site_km[middle], self.track.site_km_s[middle]])

    def states_of(self, points: Array) -> Array:
        range_km, rate_km_s = np.exp(points[..., :1]), points[..., 1:2] * self.speed_km_s
        line = self._axes[0] + points[..., 2:4] @ self._axes[1:]
        turning = points[..., 4:6] @ self._axes[1:] / self.track.span_s
        from_site = [range_km * line, rate_km_s * line + range_km * turning]
        return self._site + np.concatenate(from_site, axis=-1)

    def points_of(self, states: Array) -> Array:
        from_site = states - self._site
        r_km, v_km_s = from_site[:, :3] @ self._axes.T, from_site[:, 3:] @ self._axes.T
        range_km, rate_km_s = r_km[:, :1], v_km_s[:, :1]
        aside = r_km[:, 1:] / range_km
        turning = (v_km_s[:, 1:] - rate_km_s * aside) / range_km * self.track.span_s
        return np.hstack([np.log(range_km), rate_km_s / self.speed_km_s, aside, turning])

    def admits(self, points: Array) -> Array:
        return is_admissible(shape_of(self.states_of(points), self.track.mu), self.track.regime)

    def log_volume(self, points: Array) -> Array:
        """Return ln of the Jacobian: d³r·d³v is ρ⁵ times their volume. Less is seen far off."""
        return (5 - self.track.regime.dimming) * points[..., 0]


class Grid(NamedTuple):
    points: Array
    cell: Array  # the spacing of each node's neighbours in the two open numbers


def _last_ranges_km(track: Track, first_km: Array, climb_km: Array) -> Array:
    site_km, line, radius_km = track.site_km[-1], track.line_of_sight[-1], norm(first_km)
    if track.regime.observers_in_orbit:  # a line of sight may cut a sphere twice, or never
        return dot(first_km - site_km, line) + climb_km
    return range_to_sphere(site_km, line, radius_km * np.exp(np.arcsinh(climb_km / radius_km)))


def grid_of(coordinates: Attributable) -> Grid:
    """Return orbits through the first and last lines of sight, over range and rate of climb."""
    track, limits = coordinates.track, coordinates.track.regime.limits
    ranges_km = limits.guesses_km(_RANGES)
    first_km = track.site_km[0] + ranges_km[:, None, None] * track.line_of_sight[0]
    radius_km = norm(first_km)
    escape_km_s = np.sqrt(2 * track.mu / radius_km)
    climb_km_s = escape_km_s * np.linspace(-1, 1, _CLIMBS)
    last_range_km = _last_ranges_km(track, first_km, climb_km_s * track.span_s)
    last_km = track.site_km[-1] + last_range_km[..., None] * track.line_of_sight[-1]
    v_km_s, _ = lambert_velocities(first_km, last_km, track.span_s, track.mu)
    states = np.concatenate(np.broadcast_arrays(first_km, v_km_s), axis=-1)

    shape = shape_of(states, track.mu)
    deepest_km = _DEEPEST_SHARE * min(limits.lowest_orbit_km, limits.lasting_orbit_km)
    near = (shape.e < _MOST_E) & (shape.periapsis_km > deepest_km)
    near &= last_range_km > 0
    stride = 1 + int(near.sum()) // _MOST_NODES
    near[np.arange(_RANGES) % stride > 0] = False
    points = coordinates.points_of(carry(states[near], coordinates.t0_s - track.t_s[0], track.mu))
    climb_step_km_s = np.broadcast_to(np.diff(climb_km_s)[:, :1], near.shape)[near]
    rate_step = climb_step_km_s / coordinates.speed_km_s
    range_step = np.full_like(rate_step, stride * np.log(ranges_km[1] / ranges_km[0]))
    ahead = np.isfinite(points).all(axis=1)
    return Grid(points[ahead], np.column_stack([range_step, rate_step])[ahead])
