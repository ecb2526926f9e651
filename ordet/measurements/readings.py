"""What each kind of instrument would read of an orbit, and how that changes with its state.

States have the shape (..., rows, 6). A reading of n numbers has a miss (..., rows, n) and partials
(..., rows, n, 3).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.measurements.corrections.base import View
from ordet.measurements.track import Track
from ordet.twobody.vectors import Array, dot, norm, perpendiculars, unit


class Reading(NamedTuple):
    miss: Array  # observed minus computed
    by_r: Array  # the partials of the computed value
    by_v: Array


@dataclass(frozen=True, eq=False)
class Geometry:
    """The object from each row's site. Each part is worked out once, if a reading asks for it."""

    track: Track
    r_km: Array
    v_km_s: Array

    @cached_property
    def view(self) -> View:
        return self.track.view_of(self.r_km, self.v_km_s)

    @cached_property
    def range_km(self) -> Array:
        """ρ, with a last axis of length one, as the range rate has."""
        return norm(self.view.line_km)[..., None]

    @cached_property
    def line_of_sight(self) -> Array:
        """L, the unit vector to the object."""
        return self.view.line_km / self.range_km

    @cached_property
    def true_sight(self) -> Array:
        """Rates go by this. A mount that points amiss does not change the Doppler shift."""
        return unit(self.view.line_km - self.view.illusion_km)

    @cached_property
    def relative_km_s(self) -> Array:
        return self.view.v_km_s - self.track.site_km_s

    @cached_property
    def range_rate_km_s(self) -> Array:
        return dot(self.true_sight, self.relative_km_s)[..., None]

    @cached_property
    def sight_rate(self) -> Array:
        """dL/dt: the part of the relative velocity that crosses the sight line, over the range."""
        return (self.relative_km_s - self.range_rate_km_s * self.true_sight) / self.range_km

    @cached_property
    def sky_axes(self) -> Array:
        """East and north (rows, 2, 3) at the observed direction."""
        return np.stack(perpendiculars(self.track.line_of_sight), axis=-2)

    def on_sky(self, vector: Array) -> Array:
        """Its east and north components."""
        return dot(self.sky_axes, vector[..., None, :])

    def by_position(self, by_sight: Array) -> Array:
        """Partials by r, from those by L. Only a move across the sight line turns it."""
        sight = self.line_of_sight[..., None, :]
        return (by_sight - dot(by_sight, sight)[..., None] * sight) / self.range_km[..., None]

    def delayed(self, miss: Array, by_r: Array, by_v: Array | float = 0.0) -> Reading:
        """The object is seen at r - v·delay, so its velocity acts through its position too."""
        return Reading(miss, by_r, by_v - self.view.delay_s[..., None, None] * by_r)


def _sight(seen: Geometry) -> Reading:
    """East and north on a stereographic chart about the observed direction.

    On a flat chart the opposite direction would be a second root. Here it is the worst miss.
    """
    observed = seen.track.line_of_sight
    stretch = 2 / np.maximum(1 + dot(seen.line_of_sight, observed), 1e-12)[..., None]
    computed = stretch * seen.on_sky(seen.line_of_sight)
    by_sight = stretch[..., None] * (seen.sky_axes - 0.5 * computed[..., None] * observed[:, None])
    return seen.delayed(-computed, seen.by_position(by_sight))


def _sight_rate(seen: Geometry) -> Reading:
    computed = seen.on_sky(seen.sight_rate)
    by_v = seen.by_position(seen.sky_axes)
    # A move of the object changes the range, the range rate and the sight line itself.
    by_range = computed[..., None] * seen.line_of_sight[..., None, :]
    by_range_rate = seen.on_sky(seen.line_of_sight)[..., None] * seen.sight_rate[..., None, :]
    by_turn = seen.range_rate_km_s[..., None] * by_v
    by_r = -(by_range + by_range_rate + by_turn) / seen.range_km[..., None]
    return seen.delayed(seen.on_sky(seen.track.sight_rate) - computed, by_r, by_v)


def _range(seen: Geometry) -> Reading:
    return seen.delayed(
        seen.track.range_km[:, None] - seen.range_km, seen.line_of_sight[..., None, :]
    )


def _range_rate(seen: Geometry) -> Reading:
    miss = seen.track.range_rate_km_s[:, None] - seen.range_rate_km_s
    return seen.delayed(miss, seen.sight_rate[..., None, :], seen.line_of_sight[..., None, :])


def _identity(like: Array) -> Array:
    return np.broadcast_to(np.eye(3), (*like.shape, 3))


def _position(seen: Geometry) -> Reading:
    identity = _identity(seen.r_km)
    return Reading(seen.track.r_km - seen.r_km, by_r=identity, by_v=0 * identity)


def _velocity(seen: Geometry) -> Reading:
    identity = _identity(seen.v_km_s)
    return Reading(seen.track.v_km_s - seen.v_km_s, by_r=0 * identity, by_v=identity)


class Kind(NamedTuple):
    read: Callable[[Geometry], Reading]
    sigma: Callable[[Track], Array]


# No file states the accuracy of a rate. It is taken as that of the quantity, over so many seconds.
_SIGHT_BASE_S = 10.0
_RANGE_BASE_S = 100.0
_POSITION_BASE_S = 1000.0

KINDS = {
    "angles": Kind(_sight, lambda track: track.sigma_rad),
    "angle_rates": Kind(_sight_rate, lambda track: track.sigma_rad / _SIGHT_BASE_S),
    "range": Kind(_range, lambda track: track.sigma_km),
    "range_rate": Kind(_range_rate, lambda track: track.sigma_km / _RANGE_BASE_S),
    "position": Kind(_position, lambda track: track.sigma_km),
    "velocity": Kind(_velocity, lambda track: track.sigma_km / _POSITION_BASE_S),
}
