"""Select triples of well-spread observations from a longer track."""

import itertools
from typing import NamedTuple

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.measurements.track import Track, thinned
from ordet.twobody.vectors import Array, angle_between

# The outer rows move inward this many times, by this factor, down to an eighth of the arc.
_NARROWINGS = 5
_NARROWING = 0.6
_OWN_SHARE = 0.5  # a site's rows are used alone if they span this share of the pass
_EPOCH_BONUS = 2  # favours the epoch's own pass, whose orbit need not be propagated far
_ROWS_ACROSS_PASSES = 16  # 560 triples to look through
_TRIES_ACROSS_PASSES = 2  # each is a slow search
_SHARES_OF_REACH = (1.0, 0.3, 0.1)  # shares of the longest useful arc, for nightly rows


class Triple(NamedTuple):
    first: int
    middle: int
    last: int


def _one_each_time(track: Track, index: Array) -> Array:
    return index[np.unique(track.t_s[index], return_index=True)[1]]


def _turned(heading: Array) -> Array:
    """Return the cumulative angle swept from the first row to each row."""
    return np.append(0.0, np.cumsum(angle_between(heading[:-1], heading[1:])))


def _one_site_if_enough(track: Track, index: Array, fewest: int) -> Array:
    """Keep only the busiest site's rows if they suffice, because sites' clocks differ."""
    sites = track.site_number[index]
    own = _one_each_time(track, index[sites == np.argmax(np.bincount(sites))])
    if len(own) >= fewest and np.ptp(track.t_s[own]) >= _OWN_SHARE * np.ptp(track.t_s[index]):
        return own
    return _one_each_time(track, index)


def best_pass(track: Track, usable: Array, heading: Array, fewest: int) -> Array | None:
    """Return the usable rows of the pass that sweeps the widest angle, if any has enough."""

    def merit(index: Array) -> float:
        holds_epoch = track.t_s[index[0]] <= 0 <= track.t_s[index[-1]]
        return _turned(heading[index])[-1] * (_EPOCH_BONUS if holds_epoch else 1)

    passes = [index[usable[index]] for index in track.passes]
    passes = [_one_site_if_enough(track, index, fewest) for index in passes if len(index) >= fewest]
    return max((index for index in passes if len(index) >= fewest), key=merit, default=None)


def _widest(t_s: Array, turned: Array, widest_rad: float, longest_s: float) -> Triple:
    middle = 1 + int(np.argmin(np.abs(t_s[1:-1] - (t_s[0] + t_s[-1]) / 2)))
    if turned[-1] <= widest_rad and t_s[-1] - t_s[0] <= longest_s:
        return Triple(0, middle, len(t_s) - 1)
    near_in_angle = np.abs(turned - turned[middle]) <= widest_rad / 2
    near = np.flatnonzero(near_in_angle & (np.abs(t_s - t_s[middle]) <= longest_s / 2))
    return Triple(near[0], middle, near[-1]) if near.size else Triple(0, middle, len(t_s) - 1)


def _within_pass(t_s: Array, turned: Array, widest_rad: float, longest_s: float) -> list[Triple]:
    """Return the widest triple, and then others whose outer rows are moved inward."""
    first, middle, last = _widest(t_s, turned, widest_rad, longest_s)
    from_middle_s = t_s - t_s[middle]
    found = []
    for share in _NARROWING ** np.arange(_NARROWINGS):
        before = np.abs(from_middle_s[:middle] - share * from_middle_s[first])
        after = np.abs(from_middle_s[middle + 1 :] - share * from_middle_s[last])
        found.append(Triple(int(np.argmin(before)), middle, middle + 1 + int(np.argmin(after))))
    return list(dict.fromkeys(found))


def _across_passes(t_s: Array, longest_s: float) -> list[Triple]:
    """Return the most evenly spaced triples within `longest_s`, or else the shortest ones."""

    def merit(triple: Triple) -> tuple[float, float]:
        t1, t2, t3 = t_s[list(triple)]
        return max(t3 - t1, longest_s), -min(t2 - t1, t3 - t2)

    rows = thinned(np.arange(len(t_s)), _ROWS_ACROSS_PASSES).tolist()
    every = itertools.starmap(Triple, itertools.combinations(rows, 3))
    return sorted(every, key=merit)[:_TRIES_ACROSS_PASSES]


def _even_in_time(t_s: Array, index: Array) -> Array:
    """Thin the rows evenly in time, so that one busy night does not crowd out the others."""
    if len(index) <= _ROWS_ACROSS_PASSES:
        return index
    marks_s = np.linspace(t_s[index[0]], t_s[index[-1]], _ROWS_ACROSS_PASSES)
    nearest = index[np.abs(t_s[index] - marks_s[:, None]).argmin(axis=1)]
    return np.union1d(nearest, thinned(index, _ROWS_ACROSS_PASSES // 2))


def _across_nights(track: Track, index: Array, heading: Array, widest_rad: float) -> list[Array]:
    """Choose among nightly rows: the triple whose shorter gap is longest, then closer ones."""
    groups = [index, *(np.intersect1d(index, one) for one in track.passes)]
    few = [_even_in_time(track.t_s, group).tolist() for group in groups]
    every = np.array([triple for rows in few for triple in itertools.combinations(rows, 3)])
    t_s = track.t_s[every]
    swept_rad = angle_between(heading[every[:, :-1]], heading[every[:, 1:]]).sum(axis=1)
    reach = np.maximum(np.ptp(t_s, axis=1) / track.regime.tempo.triple_s, swept_rad / widest_rad)
    near_epoch = np.abs(t_s[:, 1]) < track.regime.tempo.longest_gap_s
    merit = np.diff(t_s).min(axis=1) * np.where(near_epoch, _EPOCH_BONUS, 1)
    best = (np.argmax(merit / np.maximum(reach / share, 1) ** 3) for share in _SHARES_OF_REACH)
    return [every[k] for k in dict.fromkeys(best)]


def triples(track: Track, usable: Array, heading: Array, widest_deg: float) -> list[Array]:
    """Return triples of row indices, each at three different times, with the best first."""
    index = np.flatnonzero(usable)
    if not track.timed:
        return [index[[0, (len(index) - 1) // 2, -1]]] if len(index) >= 3 else []
    index = _one_each_time(track, index)
    if len(index) <= 3:
        return [index] if len(index) == 3 else []
    longest_s, widest_rad = track.regime.tempo.triple_s, np.radians(widest_deg)
    if longest_s > DAY_S:
        return _across_nights(track, index, heading, widest_rad)
    within = best_pass(track, usable, heading, fewest=3)
    if within is None:
        return [index[list(triple)] for triple in _across_passes(track.t_s[index], longest_s)]
    found = _within_pass(track.t_s[within], _turned(heading[within]), widest_rad, longest_s)
    return [within[list(triple)] for triple in found]
