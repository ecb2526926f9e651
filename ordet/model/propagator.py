"""A propagator gives an orbit's states at any times. Its kinds are in `ordet.propagation`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ordet.earth.time import Instant
from ordet.model.parameters import Parameters, Values
from ordet.model.regime import EARTH, Regime
from ordet.twobody.derivatives import differentiate
from ordet.twobody.vectors import Array

STATE = "state"  # the name of the block that every orbit has: position and velocity at `t0_s`
Tick = Callable[[], None]  # called often in slow work; it raises when the work is cancelled


def never_cancelled() -> None:
    return None


class Axes(NamedTuple):
    """This relates a propagator's times and reference frame to the rotating Earth."""

    epoch: Instant
    to_gcrf: Array
    regime: Regime = EARTH


class Trajectory(NamedTuple):
    states: Array  # (times, 6)
    partials: Array  # of each state by the orbit's unknowns: (times, 6, unknowns)


@dataclass(frozen=True, eq=False, kw_only=True)
class Propagator(ABC):
    """Times are seconds from the epoch. A state is NaN where the orbit cannot be followed."""

    t0_s: float
    parameters: Parameters

    @property
    def error_km(self) -> float:
        """Return the 1σ, on each axis, by which the theory itself misplaces the object."""
        return 0.0

    @property
    def reach_s(self) -> float:
        """Return how far from the epoch a view should follow it."""
        return math.inf

    @property
    def is_slow(self) -> bool:
        """Say whether it is so slow that running it is worth avoiding."""
        return False

    @property
    def decay_per_s(self) -> float:
        """Return ṅ/n, which is how fast drag quickens the orbit."""
        return 0.0

    @property
    @abstractmethod
    def title(self) -> str:
        """Return the words that follow "The fit uses"."""

    @abstractmethod
    def states_for(self, values: Values, t_s: Array, tick: Tick = never_cancelled) -> Array:
        """Return the states (k, times, 6) of k orbits whose parameters have these values."""

    def states(self, t_s: Array, tick: Tick = never_cancelled) -> Array:
        own = {name: value[None] for name, value in self.parameters.values.items()}
        return self.states_for(own, t_s, tick)[0]

    def state_at(self, t_s: float) -> Array:
        return self.states(np.array([t_s]))[0]

    def trajectory(self, t_s: Array, tick: Tick = never_cancelled) -> Trajectory:
        """Return the states, with the state transition matrix to each."""

        def states_after(steps: Array) -> Array:
            return self.states_for(self.parameters.values_after(steps), t_s, tick)

        scale = self.parameters.scale
        return Trajectory(*differentiate(states_after, np.zeros_like(scale), scale))

    @property
    def start(self) -> Array:
        """Return the value of the state block."""
        return self.parameters[STATE].value

    def stepped(self, step: Array) -> Self:
        return replace(self, parameters=self.parameters.stepped(step))

    def changed(self, name: str, **changes: Any) -> Self:
        """Return the orbit with another value, role or prior for one block of parameters."""
        return replace(self, parameters=self.parameters.changed(name, **changes))
