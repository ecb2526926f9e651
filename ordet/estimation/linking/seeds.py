"""Where a linking starts: from the cloud of one pass, or from an orbit that is already known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ordet.estimation.cloud.admissible import Chart
from ordet.estimation.cloud.normal_points import few_rows
from ordet.estimation.cloud.ranging import patches_of
from ordet.estimation.cloud.sampling import draw_from, systematic
from ordet.estimation.linking.beliefs import Beliefs, InPopulations, NearKnown
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.linking.revolutions import arrival
from ordet.estimation.scatter import log_sum, shares_of
from ordet.estimation.solver import Fit
from ordet.measurements.track import Track, thinned
from ordet.model.parameters import Role
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import B_STAR, Sgp4, suits_sgp4
from ordet.propagation.state import Near
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, angle_between

ROWS_A_PASS = 12  # enough to link by; the last fit has them all
_DRAWS = 2400
_HOPELESS = 25.0  # in ln(odds): a population so far behind the best gets no draws
_EVENNESS = 0.1  # the power of a population's odds that gives its share of the draws
_SEED = 1802


@dataclass(frozen=True, eq=False)
class Seeds:
    orbits: Orbits  # whose track is the pass that they came from
    points: Array
    belief: Array
    log_weight: Array
    are_draws: bool  # or else each is a start for a fit


def _quick_motion(state: Array, t0_s: float, track: Track) -> Propagator:
    """The bulge turns a low orbit's plane by degrees a day. SGP4 has that, and is quick."""
    if track.frame.allows_sgp4 and suits_sgp4(state):
        return Sgp4.through(state, t0_s, track.frame.axes, Role.FITTED)
    return Kepler.through(state, t0_s, track.mu)


def anchor_passes(track: Track) -> list[Array]:
    """Those that could have a cloud. The best have a long arc, and another pass soon after."""
    times_s = np.array([track.t_s[index[0]] for index in track.passes])

    def counts_to_try(index: Array) -> float:
        gap_s = np.sort(np.abs(times_s - track.t_s[index[0]]))[1]
        arc_rad = angle_between(track.line_of_sight[index[0]], track.line_of_sight[index[-1]])
        sigma_rad = np.median(track.sigma_rad[index])
        return float(gap_s * np.sqrt(sigma_rad / (arc_rad + sigma_rad) / len(index)))

    sighted = [index[track.has["angles"][index]] for index in track.passes]
    return sorted((one for one in sighted if len(set(track.t_s[one])) > 1), key=counts_to_try)


@np.errstate(all="ignore")
def of_cloud(track: Track, index: Array, tick: Tick) -> Seeds | None:
    """Every population that the pass allows has draws, since the next pass may redeem it."""
    chart, populations = Chart(few_rows(track.take(index).only("angles"))), track.regime.populations
    patches = patches_of(chart, populations, np.empty((0, 6)), tick)
    if patches is None:
        return None
    each = [patches.population == number for number in range(len(populations))]
    log_odds = np.array([log_sum(np.where(own, patches.log_weight, -np.inf)) for own in each])
    log_odds -= log_odds.max()
    shares = np.where(log_odds > -_HOPELESS, np.exp(_EVENNESS * log_odds), 0.0)
    within = np.zeros(len(patches.population))
    for own in filter(np.any, each):
        within[own] = shares_of(patches.log_weight[own] / 2)
    which = systematic(np.nan_to_num(within) * shares[patches.population], _DRAWS)

    points = draw_from(patches, which, np.random.default_rng(_SEED))
    admitted = chart.admits(points)
    if not admitted.any():
        return None
    states, belief = chart.states_of(points[admitted]), patches.population[which[admitted]]
    propagator: Propagator = Kepler.through(states[0], chart.t0_s, track.mu)
    if track.frame.allows_sgp4:
        propagator = Sgp4.about(states[0], chart.t0_s, track.frame.axes, Role.FITTED)
        states = propagator.on_own_axes(states)
    rows = track.take(thinned(index, ROWS_A_PASS))
    orbits = Orbits(rows, propagator, InPopulations(populations, track.regime))
    return Seeds(orbits, orbits.points_of(states), belief, log_odds[belief], are_draws=True)


def _of_motions(alike: list[Propagator], rows: Track, beliefs: Beliefs) -> Seeds:
    orbits = Orbits(rows, alike[0].changed(STATE, prior=None), beliefs)
    points = orbits.points_of(np.array([one.start for one in alike]))
    belief = np.full(len(alike), beliefs.loosest)
    return Seeds(orbits, points, belief, np.zeros(len(alike)), are_draws=False)


@np.errstate(all="ignore")
def of_known(known: Sgp4, track: Track) -> Seeds:
    """At the pass nearest to its epoch. An old orbit keeps its shape better than its timing."""
    index = min(track.passes, key=lambda index: abs(track.t_s[index[0]] - known.t0_s))
    rows = track.take(thinned(index, ROWS_A_PASS))
    row = rows.take([rows.middle])
    states = known.states(row.t_s)
    (state,) = carry(states, arrival(states, row).late_s, track.mu)
    propagator = _quick_motion(state, float(row.t_s[0]), track)
    if isinstance(propagator, Sgp4):
        propagator = propagator.changed(B_STAR, value=known.parameters[B_STAR].value)
    return _of_motions([propagator], rows, NearKnown(Near(propagator.start, track.mu)))


def of_fits(anchors: Sequence[Fit], track: Track) -> list[Seeds]:
    """From what the other methods found. It may be anything, a hyperbola too.

    Rivals from the same rows start together, so that the first to convince hides no other.
    """
    groups: dict[object, tuple[list[Propagator], Track]] = {}
    for anchor in anchors:
        own = [index for index in track.passes if np.isin(track.row[index], anchor.track.row).any()]
        rows = track.take(np.concatenate([thinned(index, ROWS_A_PASS) for index in own]))
        propagator = _quick_motion(anchor.propagator.start, anchor.propagator.t0_s, track)
        groups.setdefault((rows.numbers, type(propagator)), ([], rows))[0].append(propagator)
    return [_of_motions(alike, rows, Beliefs()) for alike, rows in groups.values()]
