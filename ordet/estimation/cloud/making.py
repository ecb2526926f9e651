"""A `Cloud` and its likeliest orbit: from one pass, or from passes that are linked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordet.estimation.cloud.admissible import Chart, is_admissible
from ordet.estimation.cloud.ranging import patches_of
from ordet.estimation.cloud.sampling import chi2_of, systematic, weighted_draws
from ordet.estimation.linking.beliefs import InPopulations
from ordet.estimation.linking.family import Family
from ordet.estimation.scatter import likely_factor, shares_of
from ordet.measurements.track import Track
from ordet.model.parameters import Role, Values
from ordet.model.population import Population, shape_of
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.model.state_uncertainty import SAMPLES, Cloud
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import B_STAR, Sgp4
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.vectors import Array, norm, rotate

_SEED = 1803
_USUAL_B_STAR = 3e-4  # per Earth radius. One pass cannot show drag, but a prediction feels it.
_NEIGHBOURS = 0.3  # the share of that kind whose mean is its likeliest orbit
_OPEN_SCALE = np.array([0.1, 0.05])  # of ln ρ and the range rate: either changes e by about 0.1
_SPARE_DRAWS = 4  # times as many are drawn, since some hit the surface


class Made(NamedTuple):
    cloud: Cloud
    least_chi2: float  # of its orbits, by the stated accuracy
    other_counts: float = 0.0  # its share that is on other revolution counts


def _cloud(propagator: Propagator, values: Values) -> Cloud:
    states = propagator.states_for(values, np.zeros(1))[:, 0]
    return Cloud(
        propagator=propagator, state=propagator.state_at(0.0), values=values, states=states
    )


def _densest(chart: Chart, points: Array) -> Array:
    """The mean of the closest-knit part of the commonest kind. The mean of all may be no orbit."""
    kinds = chart.track.regime.kinds_of(chart.states_of(points))
    names, counts = np.unique(kinds, return_counts=True)
    points = points[kinds == names[np.argmax(counts)]]
    places = points[:, Chart.OPEN] / _OPEN_SCALE
    apart = norm(places[:, None] - places)
    count = int(_NEIGHBOURS * len(points))
    middle = np.argmin(np.partition(apart, count, axis=1)[:, count])
    mean = points[np.argsort(apart[middle])[:count]].mean(axis=0)
    chi2 = chi2_of(chart, np.vstack([mean, points]))
    fits_as_well = chi2[0] <= chi2[1:].max()  # on a long arc the family curves away from its mean
    return mean if chart.admits(mean) and fits_as_well else points[middle]


def cloud_of_pass(
    track: Track, populations: Sequence[Population], known: Sequence[Propagator], tick: Tick
) -> Made | None:
    """`known` are the other methods' orbits. None where no satellite comes near the rows."""
    chart, random = Chart(track), np.random.default_rng(_SEED)
    starts = np.array([one.state_at(chart.t0_s) for one in known]).reshape(-1, 6)
    patches = patches_of(chart, populations, starts, tick)
    draws = patches and weighted_draws(chart, populations, patches, tick)
    if not draws:
        return None
    drawn = random.permutation(systematic(draws.weight, SAMPLES))
    points = draws.points[drawn]
    # About the Sun the prior is so strong that it may keep few of the draws that fit.
    chi2 = (
        np.quantile(draws.chi2[drawn], 0.25)
        if track.regime.observers_in_orbit
        else draws.chi2.min()
    )
    states = chart.states_of(np.vstack([_densest(chart, points), points]))

    propagator: Propagator = Kepler.through(states[0], chart.t0_s, track.mu)
    values = {STATE: states[1:]}
    if track.frame.allows_sgp4 and len(track.passes) == 1:
        propagator = Sgp4.about(states[0], chart.t0_s, track.frame.axes, Role.FIXED)
        mean = propagator.mean_states(states)
        propagator = propagator.changed(STATE, value=mean[0])
        values = {STATE: mean[1:], B_STAR: np.abs(random.normal(0, _USUAL_B_STAR, (SAMPLES, 1)))}
    return Made(_cloud(propagator, values), float(chi2))


@np.errstate(all="ignore")
def cloud_of_family(family: Family, with_prior: bool) -> Made | None:
    orbits, swarm, track = family.orbits, family.swarm, family.orbits.track
    counted = with_prior | (swarm.belief == orbits.beliefs.loosest)
    weight = shares_of(np.where(counted, family.log_odds, -np.inf))
    if not np.isfinite(weight).all():
        return None
    random = np.random.default_rng(_SEED)
    which = random.permutation(systematic(weight, _SPARE_DRAWS * SAMPLES))
    factor = max(1.0, likely_factor(swarm.chi2[np.argmax(weight)], max(orbits.freedom, 0)))
    normal = factor * random.standard_normal(swarm.step[which].shape)
    points = orbits.moved(swarm.points[which], rotate(swarm.root[which], normal))
    usable = np.isfinite(points).all(axis=1)
    if isinstance(orbits.beliefs, InPopulations):
        usable &= is_admissible(shape_of(points, track.mu), track.regime)
    if not usable.any():
        return None

    # The likeliest orbit is the best member on the count that has the most weight.
    rad_s = np.sqrt(track.mu * np.abs(inverse_axis_of(swarm.points[:, :6], track.mu)) ** 3)
    same_count = np.abs(rad_s[:, None] - rad_s) * track.span_s < np.pi / 2
    on_count = same_count[np.argmax(same_count @ weight * (weight > 0))]
    propagator = orbits.motion_at(swarm.points[np.argmax(weight * on_count)])
    cloud = _cloud(propagator, orbits.values(points[usable][:SAMPLES]))
    return Made(cloud, float(swarm.chi2.min()), float(weight @ ~on_count))
