"""Draw orbits from the patches, and weigh each by its fit and its prior: importance sampling.

The patches only say where to look. The weights make the result right whatever their shapes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordet.estimation.cloud.admissible import Chart
from ordet.estimation.cloud.ranging import Patches
from ordet.estimation.scatter import log_likelihood, log_sum, shares_of
from ordet.measurements.residuals import compare
from ordet.model.population import Population, log_densities, shape_of
from ordet.model.propagator import Tick
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, dot, rotate

_MOST_PATCHES = 160
_DRAWS = (1500, 2500)  # the second round goes where the first found the weight
_FREEDOM = 5  # draws follow Student's t, whose tails cover what a normal patch misses
_EVENNESS = 0.5  # the power of a patch's weight that gives its share of the first round
_SEED = 1801


class Draws(NamedTuple):
    points: Array  # on the chart
    weight: Array
    chi2: Array  # by the stated accuracy

    @property
    def worth(self) -> float:
        """How many draws of equal weight they are as good as."""
        return float(1 / dot(self.weight, self.weight))


def systematic(weight: Array, count: int) -> Array:
    """Indices that come as often as their weights say, with no randomness."""
    marks = (np.arange(count) + 0.5) / count * weight.sum()
    return np.searchsorted(np.cumsum(weight), marks).clip(max=len(weight) - 1)


def draw_from(patches: Patches, which: Array, random: np.random.Generator) -> Array:
    normal = random.standard_normal(patches.points[which].shape)
    widening = np.sqrt(_FREEDOM / random.chisquare(_FREEDOM, (len(which), 1)))
    return patches.points[which] + rotate(patches.root[which], normal * widening)


def _densities(patches: Patches, points: Array) -> Array:
    """Of each patch at each point, but for a constant: (points, patches)."""
    size, inverse = points.shape[1], np.linalg.inv(patches.root)
    sigmas = (points @ inverse.reshape(-1, size).T).reshape(len(points), -1, size)
    sigmas -= rotate(inverse, patches.points)
    bell = (1 + dot(sigmas, sigmas) / _FREEDOM) ** (-(_FREEDOM + size) / 2)
    return bell * np.abs(np.linalg.det(inverse))


def chi2_of(chart: Chart, points: Array) -> Array:
    track, states = chart.track, chart.states_of(points)
    white = compare(track, carry(states[:, None], track.t_s - chart.t0_s, track.mu)).white
    return np.nan_to_num(dot(white, white).sum(axis=1), nan=np.inf)


class _Judged(NamedTuple):
    points: Array
    chi2: Array
    log_posterior: Array
    densities: Array


def _judged(
    chart: Chart, populations: Sequence[Population], patches: Patches, points: Array
) -> _Judged:
    track, states, chi2 = chart.track, chart.states_of(points), chi2_of(chart, points)
    prior = log_sum(log_densities(populations, shape_of(states, track.mu), track.mu))
    posterior = log_likelihood(chi2, track.counts.sum()) + prior + chart.log_volume(points)
    return _Judged(points, chi2, posterior, _densities(patches, points))


@np.errstate(all="ignore")
def weighted_draws(
    chart: Chart, populations: Sequence[Population], patches: Patches, tick: Tick
) -> Draws | None:
    """None where none of them is admissible."""
    random = np.random.default_rng(_SEED)
    patches = patches.take(np.argsort(-patches.log_weight)[:_MOST_PATCHES])
    shares = shares_of(_EVENNESS * patches.log_weight)
    drawn, rounds = np.zeros(len(shares)), list[_Judged]()
    for count in _DRAWS:
        tick()
        which = systematic(shares, count)
        drawn += np.bincount(which, minlength=len(shares))
        points = draw_from(patches, which, random)
        points = points[chart.admits(points)]
        if not len(points):
            break
        rounds.append(_judged(chart, populations, patches, points))
        every = _Judged(*map(np.concatenate, zip(*rounds, strict=True)))
        chance = every.densities @ drawn  # that any draw so far would fall there
        weight = shares_of(every.log_posterior - np.log(chance))
        shares = (weight / chance) @ every.densities * drawn
    if not rounds or not np.isfinite(weight).all():
        return None
    return Draws(every.points, weight, every.chi2)
