"""Grow fits from one pass to all of them, the nearest first.

1. Make each orbit punctual at the next pass, once for each count of revolutions that it allows.
2. Fit them all to the rows so far.
3. Keep those that are different, and not hopelessly behind the best.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ordet.estimation.linking.family import Family, different
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.linking.revolutions import every_count, nearest_counts
from ordet.estimation.linking.seeds import ROWS_A_PASS, Seeds
from ordet.estimation.swarm import Swarm, fit_swarm
from ordet.measurements.track import Track, thinned
from ordet.model.propagator import Tick
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.vectors import Array

_MOST_STARTS = 260
_STARTS_A_COUNT = 2  # from each population of a cloud
_NEAR_RAD = 0.05  # a start that misses the next pass by this much is taken to be 1σ off
_FIRST_STEPS = 5  # then the hopeless are dropped ...
_MOST_STEPS = 15  # ... and the others go on
_MOST_KEPT = 80
_HOPELESS = 20.0  # in ln(odds) behind the best. The next pass may redeem a long shot.
_STILL_FALLING = 3  # so many times more is forgiven after the first steps
_NOT_NEGLIGIBLE = 7.0  # in ln(odds): a start that is left out for want of room, and so matters
_PASSES_ONE_BY_ONE = 3  # after these the period is settled ...
_AS_FAR = 1.3  # ... and passes up to this much farther than the nearest come in with it


def _in_batches(passes: list[Array], track: Track, t0_s: float) -> list[list[Array]]:
    """The passes in the order that they come in."""

    def distance_s(index: Array) -> float:
        return float(np.abs(track.t_s[index] - t0_s).min())

    batches: list[list[Array]] = []
    for index in sorted(passes, key=distance_s):
        settled = len(batches) > _PASSES_ONE_BY_ONE
        if settled and distance_s(index) <= _AS_FAR * distance_s(batches[-1][0]):
            batches[-1].append(index)
        else:
            batches.append([index])
    return batches


def _places_in_groups(groups: Array) -> Array:
    """For each line, how many equal lines come before it."""
    number = np.unique(groups, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(number, kind="stable")
    places = np.empty(len(order), dtype=int)
    places[order] = np.arange(len(order)) - np.searchsorted(number[order], number[order])
    return places


@np.errstate(all="ignore")
def _from_draws(seeds: Seeds, row: Track) -> tuple[Array, Array, bool]:
    """Step 1 for a cloud: the draws on each count that come nearest to the row."""
    orbits = seeds.orbits
    counts = nearest_counts(orbits, seeds.points, row)
    merit = seeds.log_weight - np.log1p((counts.miss_rad / _NEAR_RAD) ** 2)
    order = np.argsort(-merit)
    order = order[np.isfinite(counts.points[order]).all(axis=1) & np.isfinite(merit[order])]
    rad_s = np.sqrt(row.mu * inverse_axis_of(counts.points[order, :6], row.mu) ** 3)
    half_turns = np.floor(rad_s * (row.t_s[0] - orbits.propagator.t0_s) / np.pi)
    place = _places_in_groups(np.column_stack([seeds.belief[order], half_turns]))
    order, place = order[place < _STARTS_A_COUNT], place[place < _STARTS_A_COUNT]
    by_turns = np.argsort(place * _NOT_NEGLIGIBLE - merit[order])
    chosen, left_out = np.split(by_turns, [_MOST_STARTS])
    is_complete = not np.any((place[left_out] == 0) & (merit[order[left_out]] > -_NOT_NEGLIGIBLE))
    return counts.points[order[chosen]], seeds.belief[order[chosen]], is_complete


def _from_fits(family: Family, row: Track) -> tuple[Array, Array, bool]:
    """Step 1 for fits."""
    counts = every_count(family.orbits, family.swarm, row)
    merit = family.log_odds[counts.parent] - 0.5 * counts.sigmas**2
    merit -= np.log1p((counts.miss_rad / _NEAR_RAD) ** 2)
    chosen, left_out = np.split(np.argsort(-merit), [_MOST_STARTS])
    is_complete = not np.any(merit[left_out] > merit.max() - _NOT_NEGLIGIBLE)
    return counts.points[chosen], family.swarm.belief[counts.parent[chosen]], is_complete


def _hopeful(orbits: Orbits, swarm: Swarm, behind: float, most: int) -> Swarm:
    """Step 3."""
    if not len(swarm):
        return swarm
    evidence = orbits.log_evidence(swarm)
    order = np.argsort(-evidence)
    swarm = swarm.take(order[evidence[order] >= evidence.max() - behind])
    return swarm.take(different(orbits, swarm)[:most])


def _fitted(orbits: Orbits, points: Array, belief: Array, tick: Tick) -> Swarm:
    """Step 2."""
    swarm = fit_swarm(orbits, points, belief, _FIRST_STEPS, tick)
    swarm = _hopeful(orbits, swarm, _STILL_FALLING * _HOPELESS, 2 * _MOST_KEPT)
    swarm = fit_swarm(orbits, swarm.points, swarm.belief, _MOST_STEPS, tick)
    return _hopeful(orbits, swarm, _HOPELESS, _MOST_KEPT)


def link(
    track: Track, seeds: Seeds, tick: Tick, grown: Callable[[Family, float], None]
) -> Family | None:
    """Fits to a sample of every pass. `grown` is told of each stage, and the share that is done."""
    orbits = seeds.orbits
    used = np.flatnonzero(np.isin(track.row, orbits.track.row))
    others = [thinned(one, ROWS_A_PASS) for one in track.passes if not np.isin(one, used).any()]
    batches, family = _in_batches(others, track, orbits.propagator.t0_s), None
    if not seeds.are_draws:
        family = Family(orbits, _fitted(orbits, seeds.points, seeds.belief, tick))
    for number, batch in enumerate(batches, 1):
        if family and not len(family.swarm):
            break
        row = track.take([batch[0][len(batch[0]) // 2]])
        points, belief, is_complete = _from_fits(family, row) if family else _from_draws(seeds, row)
        used = np.sort(np.concatenate([used, *batch]))
        orbits = replace(orbits, track=track.take(used))
        is_complete &= family.is_complete if family else True
        family = Family(orbits, _fitted(orbits, points, belief, tick), is_complete)
        if len(family.swarm):
            grown(family, number / len(batches))
    return family if family and len(family.swarm) else None
