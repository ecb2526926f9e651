"""Three well-spread rows, out of many."""

import itertools
from typing import NamedTuple

import numpy as np

from ordet.model.track import Track, thinned
from ordet.twobody.vectors import Array, angle_between

_LONGEST_S = 12 * 3600.0  # the search's eight revolutions of a low orbit
# The outer rows move inward so often and by so much: to an eighth of the arc at last.
_NARROWINGS = 5
_NARROWING = 0.6
_OWN_SHARE = 0.5  # of the pass, which one site must have seen for its rows to be taken alone
_EPOCH_BONUS = 2  # an orbit from the epoch's own pass need not be carried far
_ROWS_ACROSS_PASSES = 16  # 560 triples to look through
_TRIES_ACROSS_PASSES = 2  # each is a slow search


class Triple(NamedTuple):
    first: int
    middle: int
    last: int


def _one_each_time(track: Track, index: Array) -> Array:
    return index[np.unique(track.t_s[index], return_index=True)[1]]


def _turned(heading: Array) -> Array:
    """The angle that is swept from the first row to each."""
    return np.append(0.0, np.cumsum(angle_between(heading[:-1], heading[1:])))


def _one_site_if_enough(track: Track, index: Array, fewest: int) -> Array:
    """One site's rows are better than a mixture, whose clocks differ."""
    sites = track.site_number[index]
    own = _one_each_time(track, index[sites == np.argmax(np.bincount(sites))])
    if len(own) >= fewest and np.ptp(track.t_s[own]) >= _OWN_SHARE * np.ptp(track.t_s[index]):
        return own
    return _one_each_time(track, index)


def best_pass(track: Track, usable: Array, heading: Array, fewest: int) -> Array | None:
    """The usable rows of the pass that sweeps the widest angle, if any has enough."""

    def merit(index: Array) -> float:
        holds_epoch = track.t_s[index[0]] <= 0 <= track.t_s[index[-1]]
        return _turned(heading[index])[-1] * (_EPOCH_BONUS if holds_epoch else 1)

    passes = [index[usable[index]] for index in track.passes]
    passes = [_one_site_if_enough(track, index, fewest) for index in passes if len(index) >= fewest]
    return max((index for index in passes if len(index) >= fewest), key=merit, default=None)


def _widest(t_s: Array, turned: Array, widest_rad: float) -> Triple:
    middle = 1 + int(np.argmin(np.abs(t_s[1:-1] - (t_s[0] + t_s[-1]) / 2)))
    if turned[-1] <= widest_rad and t_s[-1] - t_s[0] <= _LONGEST_S:
        return Triple(0, middle, len(t_s) - 1)
    near_in_angle = np.abs(turned - turned[middle]) <= widest_rad / 2
    near = np.flatnonzero(near_in_angle & (np.abs(t_s - t_s[middle]) <= _LONGEST_S / 2))
    return Triple(near[0], middle, near[-1]) if near.size else Triple(0, middle, len(t_s) - 1)


def _within_pass(t_s: Array, turned: Array, widest_rad: float) -> list[Triple]:
    """The widest three, then with the outer two moved inward."""
    first, middle, last = _widest(t_s, turned, widest_rad)
    from_middle_s = t_s - t_s[middle]
    found = []
    for share in _NARROWING ** np.arange(_NARROWINGS):
        before = np.abs(from_middle_s[:middle] - share * from_middle_s[first])
        after = np.abs(from_middle_s[middle + 1 :] - share * from_middle_s[last])
        found.append(Triple(int(np.argmin(before)), middle, middle + 1 + int(np.argmin(after))))
    return list(dict.fromkeys(found))


def _across_passes(t_s: Array) -> list[Triple]:
    """The most even triples among those that span half a day at the most, or else the shortest."""

    def merit(triple: Triple) -> tuple[float, float]:
        t1, t2, t3 = t_s[list(triple)]
        return max(t3 - t1, _LONGEST_S), -min(t2 - t1, t3 - t2)

    rows = thinned(np.arange(len(t_s)), _ROWS_ACROSS_PASSES).tolist()
    every = itertools.starmap(Triple, itertools.combinations(rows, 3))
    return sorted(every, key=merit)[:_TRIES_ACROSS_PASSES]


def triples(track: Track, usable: Array, heading: Array, widest_deg: float) -> list[Array]:
    """Triples of row indices at three different times, the best first."""
    index = np.flatnonzero(usable)
    if not track.timed:
        return [index[[0, (len(index) - 1) // 2, -1]]] if len(index) >= 3 else []
    index = _one_each_time(track, index)
    if len(index) <= 3:
        return [index] if len(index) == 3 else []
    within = best_pass(track, usable, heading, fewest=3)
    if within is None:
        return [index[list(triple)] for triple in _across_passes(track.t_s[index])]
    found = _within_pass(track.t_s[within], _turned(heading[within]), np.radians(widest_deg))
    return [within[list(triple)] for triple in found]
