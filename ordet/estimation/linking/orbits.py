"""The unknowns that linking searches: orbits of one quick propagator, Kepler's or SGP4.

A point is a state, and then the drag if the propagator has any. A step moves the position, turns
the velocity, and changes the mean motion. After days the mean motion is all that matters, and it
is far from linear in the velocity.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.estimation.cloud.admissible import population_residuals
from ordet.estimation.likelihood import log_likelihood
from ordet.estimation.mixture import Search
from ordet.measurements.track import ORBIT_UNKNOWNS
from ordet.model.parameters import Values
from ordet.model.population import Population, log_densities, shape_of
from ordet.model.propagator import STATE, Propagator
from ordet.propagation.sgp4 import B_STAR
from ordet.propagation.state import Near, inverse_axis_of
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_PLACE, _TURN, PACE, _DRAG = slice(0, 3), slice(3, 5), 5, slice(6, None)
# B* is in inverse Earth radii.
_B_STAR_SIZE = 0.01
_B_STAR_SIGMA = 0.001  # Few satellites exceed this.
# The quick propagator is off by this share of the radius, which doubles over this long a span.
_ERROR_SHARE = 1e-4
_ERROR_DOUBLES_S = 15 * DAY_S
_OUTLIER_CHI2 = 16.0  # Beyond this a measurement pulls no harder as its residual grows.


@dataclass(frozen=True, eq=False)
class Orbits(Search):
    """A priori each is in one of the populations, or is near a known orbit, or may be anything."""

    propagator: Propagator  # any one of them
    populations: Sequence[Population] = ()
    near: Near | None = None

    @property
    def loosest(self) -> int:
        """Return the number of the prior that assumes the least."""
        return max(len(self.populations) - 1, 0)

    def points_of(self, states: Array) -> Array:
        drag = self.propagator.parameters.values.get(B_STAR, np.empty(0))
        return np.hstack([states, np.tile(drag, (len(states), 1))])

    def values(self, points: Array) -> Values:
        drag = points[:, _DRAG]
        return {STATE: points[:, :6]} | ({B_STAR: drag} if drag.shape[1] else {})

    def propagator_at(self, point: Array) -> Propagator:
        propagator = self.propagator
        for name, (value,) in self.values(point[None]).items():
            propagator = propagator.changed(name, value=value)
        return propagator

    def moved(self, points: Array, steps: Array) -> Array:
        r_km, heading, mu = points[..., :3], unit(points[..., 3:6]), self.track.mu
        pole = unit(cross(r_km, heading))
        up, sideways = np.moveaxis(steps[..., _TURN, None], -2, 0)
        heading = unit(heading + up * cross(heading, pole) + sideways * pole)
        r_km = r_km + norm(r_km)[..., None] * steps[..., _PLACE]
        # Kepler's third law gives the new size, and vis-viva the speed.
        inverse_a = inverse_axis_of(points[..., :6], mu) * (1 + steps[..., PACE]) ** (2 / 3)
        v_km_s = np.sqrt(mu * (2 / norm(r_km) - inverse_a))[..., None] * heading
        drag = points[..., _DRAG] + _B_STAR_SIZE * steps[..., _DRAG]
        return np.concatenate([r_km, v_km_s, drag], axis=-1)

    def states(self, points: Array, t_s: Array) -> Array:
        states = self.propagator.states_for(self.values(points.reshape(-1, points.shape[-1])), t_s)
        return states.reshape(*points.shape[:-1], len(t_s), 6)

    def prior_residuals(self, points: Array, prior: Array) -> Array:
        states, parts = points[..., :6], [points[..., _DRAG] / _B_STAR_SIGMA]
        if self.near:
            parts.append(self.near.residuals(states))
        if self.populations:
            parts.append(population_residuals(self.populations, prior, states, self.track.regime))
        return np.concatenate(parts, axis=-1)

    def error_km(self, states: Array) -> Array | None:
        if not self.track.frame.full_forces:
            return None
        return _ERROR_SHARE * (1 + self.track.span_s / _ERROR_DOUBLES_S) * norm(states[..., :3])

    def weights(self, chi2: Array, prior: Array) -> Array:
        """Return Huber's weights, so that an outlier cannot hide the right count."""
        return (1 + chi2 / _OUTLIER_CHI2) ** -0.25

    def log_height(self, points: Array, prior: Array, chi2: Array) -> Array:
        states, mu = points[:, :6], self.track.mu
        (residuals,) = self.prior_residuals(points[None], prior)
        log_prior = -0.5 * dot(residuals, residuals)
        if self.populations:  # A population's own density takes the place of its residuals.
            usual = residuals[:, -ORBIT_UNKNOWNS - 1 : -1]
            every = log_densities(self.populations, shape_of(states, mu), mu)
            log_prior += every[np.arange(len(prior)), prior] + 0.5 * dot(usual, usual)
        # d³r·d³v is r³·v·μ/3a times the volume of a step.
        stretch = norm(states[:, :3]) ** 3 * norm(states[:, 3:])
        stretch *= np.abs(inverse_axis_of(states, mu))
        return log_likelihood(chi2, max(self.track.spare(), 0)) + log_prior + np.log(stretch)
