"""Cover the orbits that fit one pass with small normal distributions, the patches.

1. At each node of a grid over the admissible region, fit the rest of the orbit to the rows. This
   is systematic ranging: Farnocchia, Chesley and Micheli, Icarus 258 (2015).
2. A population may be far narrower than the grid. So fit the rows under each one's prior too.
3. Do both for several guesses at how far off the stated accuracy is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.estimation.cloud.admissible import Chart, Grid, grid_of, population_misses
from ordet.estimation.scatter import log_likelihood
from ordet.estimation.swarm import Search, fit_swarm
from ordet.measurements.track import ORBIT_UNKNOWNS
from ordet.model.population import Population, log_densities, shape_of
from ordet.model.propagator import Tick
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array

_NODE_FACTORS = (0.7, 4.0)  # step 3
_POPULATION_FACTORS = (0.3, 1.0, 4.0, 20.0)
_STARTS_A_POPULATION = 4
_LIKE_IN_E = 0.1  # nodes are compared with a population no more finely than the grid is drawn
_MOST_STEPS = 8


class _Beliefs(NamedTuple):
    """One line for each fit."""

    start: Array
    cell: Array  # how far it may move from its start in the open numbers
    population: Array
    factor: Array  # times the stated accuracy


@dataclass(frozen=True, eq=False)
class _Ranging(Search):
    chart: Chart
    populations: Sequence[Population]
    beliefs: _Beliefs

    @property
    def unknowns(self) -> int:
        return ORBIT_UNKNOWNS

    def moved(self, points: Array, steps: Array) -> Array:
        return points + steps

    def states(self, points: Array, t_s: Array) -> Array:
        starts = self.chart.states_of(points)[..., None, :]
        return carry(starts, t_s - self.chart.t0_s, self.track.mu)

    def prior_misses(self, points: Array, belief: Array) -> Array:
        start, cell, population, _ = (part[belief] for part in self.beliefs)
        states = self.chart.states_of(points)
        usual = population_misses(self.populations, population, states, self.track.regime)
        return np.concatenate([usual, (points - start)[..., Chart.OPEN] / cell], axis=-1)

    def weights(self, row_chi2: Array, belief: Array) -> Array:
        return np.ones_like(row_chi2) / self.beliefs.factor[belief, None]


class Patches(NamedTuple):
    points: Array  # their centres, on the chart
    root: Array  # of their covariances
    population: Array
    log_weight: Array  # roughly how much of the cloud lies in each

    def take(self, index: Array) -> "Patches":
        return Patches(*(part[index] for part in self))


def _nearest_nodes(population: Population, chart: Chart, points: Array) -> Array:
    shape = shape_of(chart.states_of(points), chart.track.mu)
    usual_e = 0.0 if population.e_sigma else 1 - population.perigee_km / population.a_km
    size = (population.a_km * shape.inverse_a - 1) / max(population.a_sigma, _LIKE_IN_E)
    stretch = (shape.e - usual_e) / max(population.e_sigma, _LIKE_IN_E)
    return np.argsort(np.hypot(size, stretch))[:_STARTS_A_POPULATION]


def _beliefs(chart: Chart, grid: Grid, known: Array, populations: Sequence[Population]) -> _Beliefs:
    def lines(points: Array, cell: Array | float, population: int, factor: float) -> _Beliefs:
        ones = np.ones(len(points), dtype=int)
        return _Beliefs(points, cell * np.ones((len(points), 2)), population * ones, factor * ones)

    floor = len(populations) - 1
    parts = [lines(grid.points, grid.cell, floor, factor) for factor in _NODE_FACTORS]
    starts = np.vstack([grid.points, known])
    for number, population in enumerate(populations):
        nearest = starts[_nearest_nodes(population, chart, starts)]
        points = np.vstack([nearest, known]) if number == floor else nearest
        parts += [lines(points, np.inf, number, factor) for factor in _POPULATION_FACTORS]
    return _Beliefs(*map(np.concatenate, zip(*parts, strict=True)))


@np.errstate(all="ignore")
def patches_of(
    chart: Chart, populations: Sequence[Population], known: Array, tick: Tick
) -> Patches | None:
    """`known` are states that other methods found. None where no satellite is near the rows."""
    track, known = chart.track, chart.points_of(known)
    beliefs = _beliefs(chart, grid_of(chart), known[np.isfinite(known).all(axis=1)], populations)
    search = _Ranging(track, chart, populations, beliefs)
    swarm = fit_swarm(search, beliefs.start, np.arange(len(beliefs.start)), _MOST_STEPS, tick)
    if not len(swarm):
        return None

    # Laplace's estimate: the height of the posterior at the centre, times the patch's volume.
    population, factor = beliefs.population[swarm.belief], beliefs.factor[swarm.belief]
    shape = shape_of(chart.states_of(swarm.points), track.mu)
    priors = log_densities(populations, shape, track.mu)[np.arange(len(swarm)), population]
    # A typical orbit of the patch misses by one more σ² for each unknown than its centre does.
    chi2 = (swarm.chi2 + search.unknowns) * factor**2
    height = log_likelihood(chi2, track.counts.sum()) + priors + chart.log_volume(swarm.points)
    return Patches(swarm.points, swarm.root, population, height + swarm.log_volume)
