"""Many orbits of one quick theory of motion, as a swarm fits them.

A point is a state, and then the drag if the theory has any. A step moves the position, turns the
velocity, and changes the mean motion. After days the mean motion is all that matters, and it is
far from linear in the velocity.
"""

from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.estimation.linking.beliefs import Beliefs
from ordet.estimation.scatter import log_likelihood
from ordet.estimation.swarm import Search, Swarm
from ordet.measurements.track import ORBIT_UNKNOWNS
from ordet.model.parameters import Values
from ordet.model.propagator import STATE, Propagator
from ordet.propagation.sgp4 import B_STAR
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.vectors import Array, cross, norm, unit

_PLACE, _TURN, PACE, _DRAG = slice(0, 3), slice(3, 5), 5, slice(6, None)
_B_STAR_SIZE = 0.01  # per Earth radius, as is ...
_B_STAR_SIGMA = 0.001  # ... this, which few satellites exceed
# How far the quick theory is off in a pass, as a share of the radius, and when that has doubled.
_THEORY_SHARE = 1e-4
_THEORY_DOUBLES_S = 15 * DAY_S
_BLUNDER_CHI2 = 16.0  # beyond this a row pulls no harder as its miss grows


@dataclass(frozen=True, eq=False)
class Orbits(Search):
    propagator: Propagator  # any one of them
    beliefs: Beliefs

    @property
    def _has_drag(self) -> bool:
        return B_STAR in self.propagator.parameters.values

    @property
    def unknowns(self) -> int:
        return ORBIT_UNKNOWNS + self._has_drag

    def points_of(self, states: Array) -> Array:
        drag = self.propagator.parameters.values.get(B_STAR, np.empty(0))
        return np.hstack([states, np.tile(drag, (len(states), 1))])

    def values(self, points: Array) -> Values:
        return {STATE: points[:, :6]} | ({B_STAR: points[:, _DRAG]} if self._has_drag else {})

    def motion_at(self, point: Array) -> Propagator:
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
        # Kepler's third law, and then vis-viva.
        inverse_a = inverse_axis_of(points[..., :6], mu) * (1 + steps[..., PACE]) ** (2 / 3)
        v_km_s = np.sqrt(mu * (2 / norm(r_km) - inverse_a))[..., None] * heading
        drag = points[..., _DRAG] + _B_STAR_SIZE * steps[..., _DRAG]
        return np.concatenate([r_km, v_km_s, drag], axis=-1)

    def states(self, points: Array, t_s: Array) -> Array:
        states = self.propagator.states_for(self.values(points.reshape(-1, self.unknowns)), t_s)
        return states.reshape(*points.shape[:-1], len(t_s), 6)

    def prior_misses(self, points: Array, belief: Array) -> Array:
        of_state = self.beliefs.misses(points[..., :6], belief)
        return np.concatenate([of_state, points[..., _DRAG] / _B_STAR_SIGMA], axis=-1)

    def theory_error_km(self, states: Array) -> Array | None:
        if not self.track.frame.full_forces:
            return None
        return _THEORY_SHARE * (1 + self.track.span_s / _THEORY_DOUBLES_S) * norm(states[..., :3])

    def weights(self, row_chi2: Array, belief: Array) -> Array:
        """Huber's, so that a blunder cannot hide the right count."""
        return (1 + row_chi2 / _BLUNDER_CHI2) ** -0.25

    @property
    def freedom(self) -> int:
        return self.track.spare()

    def inflation(self, swarm: Swarm) -> Array:
        """How much larger than stated the variance of the rows looks to each member."""
        return np.maximum(swarm.chi2 / max(self.freedom, 1), 1.0)

    @np.errstate(all="ignore")
    def log_evidence(self, swarm: Swarm) -> Array:
        """Laplace's estimate of each member's share of the posterior, but for a constant."""
        states, drag = swarm.points[:, :6], swarm.points[:, _DRAG] / _B_STAR_SIGMA
        prior = self.beliefs.log_density(states, swarm.belief) - 0.5 * np.sum(drag**2, axis=1)
        # d³r·d³v is r³·v·μ/3a times the volume of a step.
        stretch = norm(states[:, :3]) ** 3 * norm(states[:, 3:])
        stretch *= np.abs(inverse_axis_of(states, self.track.mu))
        fit = log_likelihood(swarm.chi2, max(self.freedom, 0))
        return np.nan_to_num(fit + prior + np.log(stretch) + swarm.log_volume, nan=-np.inf)
