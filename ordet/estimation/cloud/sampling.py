"""The cloud of one pass, by importance sampling.

Orbits are drawn from the mixture of `ranging.py`, and each is weighted by its fit and its prior.
The mixture only says where to look. The weights make the result right whatever its shape.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ordet.estimation.cloud.admissible import Attributable
from ordet.estimation.cloud.ranging import Ranging, systematic_ranging
from ordet.estimation.likelihood import log_likelihood, log_sum
from ordet.estimation.mixture import Mixture, systematic
from ordet.measurements.residuals import compare
from ordet.measurements.track import Track
from ordet.model.parameters import Role
from ordet.model.population import Population
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.model.state_uncertainty import SAMPLES, Cloud
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import B_STAR, USUAL_B_STAR, Sgp4
from ordet.twobody.vectors import Array, dot, norm

TAILS = 5  # Draws follow Student's t with this freedom, to cover what a normal component misses.
_MOST_COMPONENTS = 160
_DRAWS = (1500, 2500)  # The second round goes where the first found the weight.
_EVENNESS = 0.5  # the power of a component's weight that gives its share of the first round
_SEED = 1801
_NEIGHBOURS = 0.3  # the share of the commonest kind whose mean is the likeliest orbit
_OPEN_SCALE = np.array([0.1, 0.05])  # of ln ρ and the range rate: either changes e by about 0.1


def _chi2_of(search: Ranging, points: Array) -> Array:
    normalised = compare(search.track, search.states(points, search.track.t_s)).normalised
    return np.nan_to_num(dot(normalised, normalised).sum(axis=1), nan=np.inf)


@np.errstate(all="ignore")
def importance_sample(
    mixture: Mixture[Ranging], random: np.random.Generator, tick: Tick
) -> Mixture[Ranging] | None:
    """Return weighted points that follow the posterior, or None where none is admissible."""
    search, mixture = mixture.search, mixture.prune(most=_MOST_COMPONENTS)
    proposal = replace(mixture, log_weight=_EVENNESS * mixture.log_weight)
    every, densities, drawn = None, [], np.zeros(len(mixture))
    for count in _DRAWS:
        tick()
        draws, drawn = proposal.sample(count, random, TAILS), drawn + count * proposal.weight
        draws = draws.take(search.coordinates.admits(draws.points))
        if not draws:
            break
        chi2 = _chi2_of(search, draws.points)
        posterior = log_likelihood(chi2, search.track.counts.sum())
        posterior += log_sum(search.log_priors(draws.points))
        draws = replace(draws, chi2=chi2, log_weight=posterior)
        every = every.joined(draws) if every else draws
        densities.append(mixture.densities(draws.points, TAILS))

        chance = np.vstack(densities) @ drawn  # that any draw so far would fall there
        weighted = replace(every, log_weight=every.log_weight - np.log(chance))
        shares = (weighted.weight / chance) @ np.vstack(densities) * drawn
        proposal = replace(mixture, log_weight=np.log(shares))
    return weighted if every and np.isfinite(weighted.weight).all() else None


def _densest(search: Ranging, points: Array) -> Array:
    """Return the mean of the densest part of the commonest kind. That of all may be no orbit."""
    kinds = search.track.regime.kinds_of(search.coordinates.states_of(points))
    names, counts = np.unique(kinds, return_counts=True)
    points = points[kinds == names[np.argmax(counts)]]
    places = points[:, Attributable.OPEN] / _OPEN_SCALE
    apart = norm(places[:, None] - places)
    count = int(_NEIGHBOURS * len(points))
    middle = np.argmin(np.partition(apart, count, axis=1)[:, count])
    mean = points[np.argsort(apart[middle])[:count]].mean(axis=0)
    chi2 = _chi2_of(search, np.vstack([mean, points]))
    fits_as_well = chi2[0] <= chi2[1:].max()  # On a long arc the cloud curves away from its mean.
    return mean if search.coordinates.admits(mean) and fits_as_well else points[middle]


def cloud_of_pass(
    track: Track, populations: Sequence[Population], known: Sequence[Propagator], tick: Tick
) -> Cloud | None:
    """Return None where no satellite comes near the rows. `known` are other methods' orbits."""
    t0_s, random = float(track.t_s[track.middle]), np.random.default_rng(_SEED)
    starts = np.array([one.state_at(t0_s) for one in known]).reshape(-1, 6)
    mixture = systematic_ranging(track, populations, starts, tick)
    if not (draws := mixture and importance_sample(mixture, random, tick)):
        return None
    search, least_chi2 = draws.search, draws.chi2.min()
    draws = draws.take(random.permutation(systematic(draws.weight, SAMPLES)))
    states = search.coordinates.states_of(np.vstack([_densest(search, draws.points), draws.points]))

    propagator: Propagator = Kepler.through(states[0], t0_s, track.mu)
    values = {STATE: states[1:]}
    if track.frame.allows_sgp4 and len(track.passes) == 1:
        propagator = Sgp4.about(states[0], t0_s, track.frame.axes, Role.FIXED)
        mean = propagator.mean_states(states)
        propagator = propagator.changed(STATE, value=mean[0])
        # One pass cannot show drag, but a prediction feels it.
        values = {STATE: mean[1:], B_STAR: np.abs(random.normal(0, USUAL_B_STAR, (SAMPLES, 1)))}
    return Cloud.at_epoch(propagator, values, least_chi2=least_chi2, own_chi2=draws.chi2.min())
