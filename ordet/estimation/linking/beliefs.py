"""What is known of the orbits in a search before the rows are looked at."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordet.estimation.cloud.admissible import population_misses
from ordet.model.population import Population, log_densities, shape_of
from ordet.model.regime import Regime
from ordet.propagation.state import Near
from ordet.twobody.vectors import Array, dot


@dataclass(frozen=True, eq=False)
class Beliefs:
    """Nothing at all, unless a subclass says otherwise. `which` has a number for each orbit."""

    @property
    def loosest(self) -> int:
        return 0

    def misses(self, states: Array, which: Array) -> Array:
        """In σ, for states (..., k, 6)."""
        return states[..., :0]

    def log_density(self, states: Array, which: Array) -> Array:
        (misses,) = self.misses(states[None], which)
        return -0.5 * dot(misses, misses)


@dataclass(frozen=True, eq=False)
class NearKnown(Beliefs):
    near: Near

    def misses(self, states: Array, which: Array) -> Array:
        return self.near.misses(states)


@dataclass(frozen=True, eq=False)
class InPopulations(Beliefs):
    populations: Sequence[Population]
    regime: Regime

    @property
    def loosest(self) -> int:
        return len(self.populations) - 1

    def misses(self, states: Array, which: Array) -> Array:
        return population_misses(self.populations, which, states, self.regime)

    def log_density(self, states: Array, which: Array) -> Array:
        mu, too_low = self.regime.mu, self.misses(states[None], which)[0, :, -1]
        every = log_densities(self.populations, shape_of(states, mu), mu)
        return every[np.arange(len(states)), which] - 0.5 * too_low**2
