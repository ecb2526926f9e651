"""The geometry from an observer to the object. Fits, predictions and the simulator all use it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.earth.constants import LIGHT_KM_S
from ordet.twobody.vectors import Array, dot, norm, unit

_LIGHT_TIME_ROUNDS = 2  # each shrinks the error by v/c, which is five digits


class View(NamedTuple):
    """The object as an observer sees it."""

    line_km: Array  # from the observer to where the object appears
    v_km_s: Array  # the rate at which the end of that line moves
    delay_s: Array  # how long before the observation the object was there
    illusion_km: Array | float = 0.0  # from where it really was to where it appears

    @classmethod
    def instantaneous(cls, r_km: Array, v_km_s: Array, observer_km: Array) -> "View":
        return cls(r_km - observer_km, v_km_s, np.zeros(r_km.shape[:-1]))

    def appearing_at(self, line_km: Array) -> "View":
        """Return the view along another line. The object stays where it is, and so do its rates."""
        return self._replace(line_km=line_km, illusion_km=self.illusion_km + line_km - self.line_km)

    def with_light_time(self, observer_km: Array, observer_km_s: Array, mu: float) -> "View":
        """Return the view of where the object was when the light left it."""
        r_km, line_km = self.line_km + observer_km, self.line_km
        gravity = -mu * r_km / norm(r_km)[..., None] ** 3
        for _ in range(_LIGHT_TIME_ROUNDS):
            delay_s = norm(line_km)[..., None] / LIGHT_KM_S
            line_km = self.line_km - delay_s * (self.v_km_s - 0.5 * delay_s * gravity)

        # The delay grows at ρ̇/c, so the object seems slower by that share: d/dt r(t - ρ/c).
        v_km_s, line_of_sight = self.v_km_s - delay_s * gravity, unit(line_km)
        receding = dot(line_of_sight, v_km_s - observer_km_s)
        slowing = receding / (LIGHT_KM_S + dot(line_of_sight, v_km_s))
        v_km_s = v_km_s * (1 - slowing)[..., None]
        return View(line_km, v_km_s, self.delay_s + delay_s[..., 0], self.illusion_km)


@dataclass(frozen=True, eq=False)
class Geometry:
    """Vectors have the shape (..., rows, 3). Each part is computed once, when it is first used."""

    r_km: Array  # the object's, at the time of the observation
    v_km_s: Array
    observer_km_s: Array
    view: View

    @cached_property
    def range_km(self) -> Array:
        """Return ρ, with a last axis of length one."""
        return norm(self.view.line_km)[..., None]

    @cached_property
    def line_of_sight(self) -> Array:
        """Return L, the unit vector to where the object appears."""
        return self.view.line_km / self.range_km

    @cached_property
    def true_line_of_sight(self) -> Array:
        """Return the direction that rates go by. Refraction does not change the Doppler shift."""
        return unit(self.view.line_km - self.view.illusion_km)

    @cached_property
    def relative_km_s(self) -> Array:
        return self.view.v_km_s - self.observer_km_s

    @cached_property
    def range_rate_km_s(self) -> Array:
        return dot(self.true_line_of_sight, self.relative_km_s)[..., None]

    @cached_property
    def line_of_sight_rate(self) -> Array:
        """Return dL/dt: the relative velocity across the line of sight, over the range."""
        along_km_s = self.range_rate_km_s * self.true_line_of_sight
        return (self.relative_km_s - along_km_s) / self.range_km

    def by_position(self, by_direction: Array) -> Array:
        """Turn partials by L into partials by r. Only a move across the line of sight turns it."""
        line = self.line_of_sight[..., None, :]
        return (by_direction - dot(by_direction, line)[..., None] * line) / self.range_km[..., None]
