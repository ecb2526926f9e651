"""Two-body motion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordet.model.parameters import Parameters, Values
from ordet.model.propagator import STATE, Propagator, Tick, Trajectory, never_cancelled
from ordet.propagation.state import State, state_scale
from ordet.twobody.derivatives import differentiate
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Kepler(Propagator):
    mu: float

    @classmethod
    def through(cls, state: Array, t0_s: float, mu: float) -> "Kepler":
        parameters = Parameters((State(value=state, mu=mu),))
        return cls(t0_s=float(t0_s), parameters=parameters, mu=mu)

    @property
    def title(self) -> str:
        return "two-body motion"

    def states_for(self, values: Values, t_s: Array, tick: Tick = never_cancelled) -> Array:
        return carry(values[STATE][:, None], t_s - self.t0_s, self.mu)


def kepler_trajectories(orbits: Sequence[Propagator], t_s: Array, mu: float) -> Trajectory:
    """Return those of many Kepler orbits, along a first axis, for the cost of one."""
    starts = np.array([orbit.start for orbit in orbits])
    flights_s = t_s - np.array([[orbit.t0_s] for orbit in orbits])

    def states_from(nudged: Array) -> Array:
        return carry(nudged[..., None, :], flights_s, mu)

    return Trajectory(*differentiate(states_from, starts, state_scale(starts, mu)))
