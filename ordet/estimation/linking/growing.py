"""Extend an arc from one pass to all of them, the nearest first.

1. Bring each orbit to the next pass on time, once for each count of revolutions that it allows.
2. Fit them all to the rows so far.
3. Keep those that are different, and not hopelessly behind the best.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.linking.revolutions import every_count, nearest_counts, telling_rows
from ordet.estimation.linking.starts import sample_of
from ordet.estimation.mixture import Mixture
from ordet.measurements.noise import KIND
from ordet.measurements.track import Track
from ordet.model.propagator import Tick
from ordet.propagation.state import mean_motion
from ordet.twobody.vectors import Array

_MOST_STARTS = 260
_STARTS_A_COUNT = 2  # from each population of a cloud
_FIRST_STEPS, _MOST_STEPS = 5, 15  # The hopeless are dropped between the two.
_MOST_KEPT = 80
CONVINCING_CHI2 = 9.0  # a reduced χ²: residuals of three times the accuracy
_JUMP = 9.0
_FEWEST_TO_OUTVOTE = 3  # other passes, besides the first
# These are in ln(odds) behind the best.
_HOPELESS = 20.0  # The next pass may redeem a long shot.
_STILL_FALLING = 60.0  # Much more is forgiven after the first steps.
_NOT_NEGLIGIBLE = 7.0  # A start that is left out for want of room matters up to this.
# A few passes settle the period. Then those up to so much farther than the nearest come with it.
_PASSES_ONE_BY_ONE, _GROWTH = 4, 1.3


def stages(groups: list[Array], apart_s: Array, growth: float, alone: int = 0) -> list[list[Array]]:
    """Return the groups of rows in the order that they join the arc, by how far off each row is.

    The first few come `alone`. After them each stage reaches `growth` times as far as its nearest.
    """
    found: list[list[Array]] = []
    for index in sorted(groups, key=lambda index: apart_s[index].min()):
        if (
            len(found) >= max(alone, 1)
            and apart_s[index].min() <= growth * apart_s[found[-1][0]].min()
        ):
            found[-1].append(index)
        else:
            found.append([index])
    return found


def _places_in_groups(groups: Array) -> Array:
    """Return, for each line, how many equal lines come before it."""
    number = np.unique(groups, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(number, kind="stable")
    places = np.empty(len(order), dtype=int)
    places[order] = np.arange(len(order)) - np.searchsorted(number[order], number[order])
    return places


def _from_draws(draws: Mixture[Orbits], rows: Track) -> Mixture[Orbits]:
    """Do step 1 for a cloud: take the draws on each count that come nearest to the pass."""
    starts = nearest_counts(draws, rows)
    starts = starts.take(np.isfinite(starts.points).all(axis=1)).prune()
    gap_s = rows.t_s[rows.middle] - draws.search.propagator.t0_s
    half_turns = np.floor(mean_motion(starts.points[:, :6], rows.mu) * gap_s / np.pi)
    place = _places_in_groups(np.column_stack([starts.prior, half_turns]))
    # Every count that matters has its best draw tried before any has its second.
    log_weight = np.where(
        place < _STARTS_A_COUNT, starts.log_weight - place * _NOT_NEGLIGIBLE, -np.inf
    )
    return replace(starts, log_weight=log_weight)


def _extended(mixture: Mixture[Orbits], orbits: Orbits, rows: Track, tick: Tick) -> Mixture[Orbits]:
    """Do the three steps. `orbits` has the rows so far, and `rows` say where the next pass is."""
    are_draws = not mixture.root.any()
    starts = _from_draws(mixture, rows) if are_draws else every_count(mixture, rows)
    best = 0.0 if are_draws else starts.log_weight.max()
    has_room = np.sum(starts.log_weight > best - _NOT_NEGLIGIBLE) <= _MOST_STARTS
    starts = starts.take(np.argsort(-starts.log_weight)[:_MOST_STARTS])
    starts = starts.prune() if are_draws else starts

    found = orbits.fit(starts.points, starts.prior, _FIRST_STEPS, tick)
    found = found.prune(_STILL_FALLING).distinct().prune(most=2 * _MOST_KEPT)
    found = orbits.fit(found.points, found.prior, _MOST_STEPS, tick)
    found = found.prune(_HOPELESS).distinct().prune(most=_MOST_KEPT)
    return replace(found, is_complete=mixture.is_complete and bool(has_room))


Grown = Callable[[Mixture[Orbits], float], None]  # It is told of each stage, and the share done.


def _through(
    mixture: Mixture[Orbits], ahead: list[list[Array]], track: Track, tick: Tick, grown: Grown
) -> list[Mixture[Orbits]]:
    """Return the mixture before and after each of these stages, for as long as it has any orbit."""
    found, used = [mixture], np.flatnonzero(np.isin(track.row, mixture.search.track.row))
    for number, stage in enumerate(ahead, 1):
        used = np.sort(np.concatenate([used, *stage]))
        orbits = replace(mixture.search, track=track.take(used))
        found.append(_extended(found[-1], orbits, telling_rows(track.take(stage[0])), tick))
        if not found[-1]:
            break
        grown(found[-1], number / len(ahead))
    return found


def least_chi2(mixture: Mixture[Orbits]) -> float:
    """Return the least reduced χ². It is 1 for draws, and infinite where there is no orbit."""
    return float(np.nan_to_num(mixture.reduced_chi2, nan=1.0).min(initial=np.inf))


@np.errstate(all="ignore")
def link(mixture: Mixture[Orbits], track: Track, tick: Tick, grown: Grown) -> Mixture[Orbits]:
    """Fit a sample of every pass, or of all but one that is plainly of something else."""
    start = mixture.search
    is_used = np.isin(track.row, start.track.row)
    others = [sample_of(one) for one in track.passes if not is_used[one].any()]
    every = stages(others, np.abs(track.t_s - start.propagator.t0_s), _GROWTH, _PASSES_ONE_BY_ONE)
    found = _through(mixture, every, track, tick, grown)

    # A wrong pass that comes early leads every orbit astray, and χ² jumps there. But it also jumps
    # at a pass whose accuracy is only an observer's claim.
    chi2 = np.array(list(map(least_chi2, found)))
    is_guess = track.noise.ceiling[:, KIND["angles"]].any()
    if chi2[-1] < CONVINCING_CHI2 or len(others) < _FEWEST_TO_OUTVOTE or is_guess:
        return found[-1]
    jumps = np.nan_to_num(chi2[1:] / chi2[:-1], posinf=_JUMP)
    worst = int(np.argmax(jumps))
    if jumps[worst] >= _JUMP and len(every[worst]) == 1:
        without = _through(found[worst], every[worst + 1 :], track, tick, grown)[-1]
        if least_chi2(without) < chi2[-1] / _JUMP:
            return without
    return found[-1]
