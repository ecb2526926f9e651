"""Linking starts from a Gaussian mixture for one pass, made of a cloud, a known orbit or a fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ordet.estimation.batch import Fit
from ordet.estimation.cloud.normal_points import normal_points
from ordet.estimation.cloud.ranging import systematic_ranging
from ordet.estimation.cloud.sampling import TAILS
from ordet.estimation.likelihood import log_sum
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.linking.revolutions import arrival, telling_rows
from ordet.estimation.mixture import Mixture
from ordet.measurements.track import Track, thinned
from ordet.model.parameters import Role
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import B_STAR, Sgp4, suits_sgp4
from ordet.propagation.state import Near
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, angle_between

_ROWS_A_PASS = 12  # These are enough to link by. The final fit has them all.
_DRAWS = 2400
_HOPELESS = 25.0  # A population that is so far behind the best in ln(odds) gets no draws.
_EVENNESS = 0.1  # the power of a population's odds that gives its share of the draws
_SEED = 1802
_MOST_STEPS = 20


def sample_of(one_pass: Array) -> Array:
    return thinned(one_pass, _ROWS_A_PASS)


def _quick_propagator(state: Array, t0_s: float, track: Track) -> Propagator:
    """The Earth's bulge turns a low orbit's plane by degrees a day. SGP4 has that, and is quick."""
    if track.frame.allows_sgp4 and suits_sgp4(state):
        return Sgp4.through(state, t0_s, track.frame.axes, Role.FITTED)
    return Kepler.through(state, t0_s, track.mu)


def best_passes(track: Track) -> list[Array]:
    """Return those that can start a link. The best are long, and have another pass soon after."""
    times_s = np.array([track.t_s[index[0]] for index in track.passes])

    def counts_to_try(index: Array) -> float:
        gap_s = np.sort(np.abs(times_s - track.t_s[index[0]]))[1]
        arc_rad = angle_between(track.line_of_sight[index[0]], track.line_of_sight[index[-1]])
        sigma_rad = np.median(track.noise.of("angles")[index])
        return float(gap_s * np.sqrt(sigma_rad / (arc_rad + sigma_rad) / len(index)))

    sighted = [index[track.has["angles"][index]] for index in track.passes]
    return sorted((one for one in sighted if len(set(track.t_s[one])) > 1), key=counts_to_try)


@np.errstate(all="ignore")
def of_cloud(track: Track, index: Array, tick: Tick) -> Mixture[Orbits] | None:
    """Draw from every population that the pass allows, since the next pass may redeem it."""
    rows, populations = normal_points(track.take(index).only("angles")), track.regime.populations
    if not (mixture := systematic_ranging(rows, populations, np.empty((0, 6)), tick)):
        return None
    coordinates, population = mixture.search.coordinates, mixture.search.priors.population
    own = population[mixture.prior]
    is_own = own == np.arange(len(populations))[:, None]
    log_odds = log_sum(np.where(is_own, mixture.log_weight - mixture.log_weight[0], -np.inf))
    evened = mixture.log_weight / 2
    within = evened - log_sum(np.where(is_own, evened, -np.inf))[own]
    shares = np.where(log_odds > log_odds.max() - _HOPELESS, _EVENNESS * log_odds, -np.inf)
    proposal = replace(mixture, log_weight=within + shares[own])
    draws = proposal.sample(_DRAWS, np.random.default_rng(_SEED), TAILS)
    if not (draws := draws.take(coordinates.admits(draws.points))):
        return None

    states, prior = coordinates.states_of(draws.points), population[draws.prior]
    propagator: Propagator = Kepler.through(states[0], coordinates.t0_s, track.mu)
    if track.frame.allows_sgp4:
        propagator = Sgp4.about(states[0], coordinates.t0_s, track.frame.axes, Role.FITTED)
        states = propagator.on_own_axes(states)
    orbits = Orbits(track.take(sample_of(index)), propagator, populations)
    return Mixture.of_points(
        orbits, orbits.points_of(states), prior, log_odds[prior] - log_odds.max()
    )


def _fitted(alike: list[Propagator], rows: Track, near: Near | None, tick: Tick) -> Mixture[Orbits]:
    orbits = Orbits(rows, alike[0].changed(STATE, prior=None), near=near)
    points = orbits.points_of(np.array([one.start for one in alike]))
    return orbits.fit(points, np.zeros(len(alike), dtype=int), _MOST_STEPS, tick).prune().distinct()


@np.errstate(all="ignore")
def of_known(known: Sgp4, track: Track, tick: Tick) -> Mixture[Orbits]:
    """Start at the pass nearest to its epoch. An old orbit's shape is better than its timing."""
    index = min(track.passes, key=lambda index: abs(track.t_s[index[0]] - known.t0_s))
    rows = track.take(sample_of(index))
    telling = telling_rows(rows)
    t_s = telling.t_s[[telling.middle]]
    states = known.states(t_s)
    (state,) = carry(states, arrival(states, telling).late_s, track.mu)
    propagator = _quick_propagator(state, float(t_s[0]), track)
    if isinstance(propagator, Sgp4):
        propagator = propagator.changed(B_STAR, value=known.parameters[B_STAR].value)
    return _fitted([propagator], rows, Near(propagator.start, track.mu), tick)


def of_fits(fits: Sequence[Fit], track: Track, tick: Tick) -> list[Mixture[Orbits]]:
    """Start from single-arc fits. They may be anything, a hyperbola too.

    Those from the same rows start together, so that the first to convince hides no other.
    """
    groups: dict[object, tuple[list[Propagator], Track]] = {}
    for one in fits:
        own = [index for index in track.passes if np.isin(track.row[index], one.track.row).any()]
        rows = track.take(np.concatenate([sample_of(index) for index in own]))
        propagator = _quick_propagator(one.propagator.start, one.propagator.t0_s, track)
        groups.setdefault((rows.numbers, type(propagator)), ([], rows))[0].append(propagator)
    return [_fitted(alike, rows, None, tick) for alike, rows in groups.values()]
