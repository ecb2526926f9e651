"""Cover the orbits that fit one pass with a mixture of small normal distributions.

1. At each node of a grid over the admissible region, fit the rest of the orbit to the rows. This
   is systematic ranging: Farnocchia, Chesley and Micheli, Icarus 258 (2015).
2. A population may be far narrower than the grid. So fit the rows under each one's prior too.
3. Do both for several guesses at how far off the stated accuracy is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.estimation.cloud.admissible import Attributable, grid_of, population_residuals
from ordet.estimation.likelihood import log_likelihood
from ordet.estimation.mixture import Mixture, Search
from ordet.measurements.track import ORBIT_UNKNOWNS, Track
from ordet.model.population import Population, log_densities, shape_of
from ordet.model.propagator import Tick
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array

_NODE_FACTORS = (0.7, 4.0)  # for step 3
_POPULATION_FACTORS = (0.3, 1.0, 4.0, 20.0)
_STARTS_A_POPULATION = 4
_LIKE_IN_E = 0.1  # Nodes are compared with a population no more finely than the grid is drawn.
_MOST_STEPS = 8


class Priors(NamedTuple):
    """Every array has a line for each fit."""

    start: Array
    cell: Array  # how far it may move from its start, in the range and the range rate
    population: Array
    factor: Array  # times the stated accuracy


@dataclass(frozen=True, eq=False)
class Ranging(Search):
    coordinates: Attributable
    populations: Sequence[Population]
    priors: Priors

    def moved(self, points: Array, steps: Array) -> Array:
        return points + steps

    def states(self, points: Array, t_s: Array) -> Array:
        starts = self.coordinates.states_of(points)[..., None, :]
        return carry(starts, t_s - self.coordinates.t0_s, self.track.mu)

    def prior_residuals(self, points: Array, prior: Array) -> Array:
        start, cell, population, _ = (part[prior] for part in self.priors)
        states = self.coordinates.states_of(points)
        usual = population_residuals(self.populations, population, states, self.track.regime)
        return np.concatenate([usual, (points - start)[..., Attributable.OPEN] / cell], axis=-1)

    def weights(self, chi2: Array, prior: Array) -> Array:
        return (np.ones_like(chi2).T / self.priors.factor[prior]).T

    def log_priors(self, points: Array) -> Array:
        """Return ln of each population's density in the attributable coordinates."""
        shape = shape_of(self.coordinates.states_of(points), self.track.mu)
        in_space = log_densities(self.populations, shape, self.track.mu)
        return in_space + self.coordinates.log_volume(points)[:, None]

    def log_height(self, points: Array, prior: Array, chi2: Array) -> Array:
        own = self.log_priors(points)[np.arange(len(points)), self.priors.population[prior]]
        # A component's typical orbit has one more σ² for each unknown than its centre has.
        typical_chi2 = (chi2 + ORBIT_UNKNOWNS) * self.priors.factor[prior] ** 2
        return own + log_likelihood(typical_chi2, self.track.counts.sum())


def _nearest_nodes(population: Population, coordinates: Attributable, points: Array) -> Array:
    shape = shape_of(coordinates.states_of(points), coordinates.track.mu)
    usual_e = 0.0 if population.e_sigma else 1 - population.perigee_km / population.a_km
    size = (population.a_km * shape.inverse_a - 1) / max(population.a_sigma, _LIKE_IN_E)
    stretch = (shape.e - usual_e) / max(population.e_sigma, _LIKE_IN_E)
    return np.argsort(np.hypot(size, stretch))[:_STARTS_A_POPULATION]


def _priors(coordinates: Attributable, known: Array, populations: Sequence[Population]) -> Priors:
    def lines(points: Array, cell: Array | float, population: int, factor: float) -> Priors:
        ones = np.ones(len(points), dtype=int)
        return Priors(points, cell * np.ones((len(points), 2)), population * ones, factor * ones)

    grid, floor = grid_of(coordinates), len(populations) - 1
    parts = [lines(grid.points, grid.cell, floor, factor) for factor in _NODE_FACTORS]
    starts = np.vstack([grid.points, known])
    for number, population in enumerate(populations):
        nearest = starts[_nearest_nodes(population, coordinates, starts)]
        points = np.vstack([nearest, known]) if number == floor else nearest
        parts += [lines(points, np.inf, number, factor) for factor in _POPULATION_FACTORS]
    return Priors(*map(np.concatenate, zip(*parts, strict=True)))


@np.errstate(all="ignore")
def systematic_ranging(
    track: Track, populations: Sequence[Population], known: Array, tick: Tick
) -> Mixture[Ranging]:
    """Return the mixture, which is empty where no satellite is near the rows.

    `known` are states at the middle row that other methods have found.
    """
    coordinates = Attributable(track)
    points = coordinates.points_of(known)
    priors = _priors(coordinates, points[np.isfinite(points).all(axis=1)], populations)
    search = Ranging(track, coordinates, populations, priors)
    return search.fit(priors.start, np.arange(len(priors.start)), _MOST_STEPS, tick).prune()
