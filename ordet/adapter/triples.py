"""Three well-spread rows, out of many."""

import itertools

import numpy as np

from ordet.fitting.linking import thinned
from ordet.model.track import Track
from ordet.twobody.vectors import Array, angle_between

_LONGEST_S = 12 * 3600.0
_NARROWINGS = 5
_NARROWING = 0.6


def _one_each_time(track: Track, index: Array) -> Array:
    return index[np.unique(track.t_s[index], return_index=True)[1]]


def _turned(heading: Array) -> Array:
    return np.append(0.0, np.cumsum(angle_between(heading[:-1], heading[1:])))


def best_pass(track: Track, usable: Array, heading: Array, fewest: int) -> Array | None:
    """The usable rows of the pass that sweeps the widest angle, if any has enough. That of the epoch counts double."""
    passes = []
    for index in (index[usable[index]] for index in track.passes if usable[index].sum() >= fewest):
        # One site's rows are better than a mixture, whose clocks differ, if it saw half of the pass.
        site = np.unique(np.nan_to_num(track.place[index]), axis=0, return_inverse=True)[1]
        own = _one_each_time(track, index[site == np.argmax(np.bincount(site))])
        enough = len(own) >= fewest and np.ptp(track.t_s[own]) >= 0.5 * np.ptp(track.t_s[index])
        passes.append(own if enough else _one_each_time(track, index))
    passes = [index for index in passes if len(index) >= fewest]

    def merit(index: Array) -> float:
        return _turned(heading[index])[-1] * (
            2 if track.t_s[index[0]] <= 0 <= track.t_s[index[-1]] else 1
        )

    return max(passes, key=merit, default=None)


def _within_pass(t_s: Array, turned: Array, widest_rad: float) -> list[list[int]]:
    """The widest three, then with the outer two moved inward."""
    middle = 1 + int(np.argmin(np.abs(t_s[1:-1] - (t_s[0] + t_s[-1]) / 2)))
    near = np.flatnonzero(
        (np.abs(turned - turned[middle]) <= widest_rad / 2)
        & (np.abs(t_s - t_s[middle]) <= _LONGEST_S / 2)
    )
    first, last = (
        (0, len(t_s) - 1)
        if turned[-1] <= widest_rad and t_s[-1] - t_s[0] <= _LONGEST_S
        else near[[0, -1]]
    )
    triples: list[list[int]] = []
    for k in range(_NARROWINGS):
        goal = t_s[middle] + (t_s[[first, last]] - t_s[middle]) * _NARROWING**k
        before = np.abs(t_s[:middle] - goal[0])
        after = np.abs(t_s[middle + 1 :] - goal[1])
        if (
            triple := [int(np.argmin(before)), middle, middle + 1 + int(np.argmin(after))]
        ) not in triples:
            triples.append(triple)
    return triples


def _across_passes(t_s: Array) -> list[list[int]]:
    """The most even triples among those that span half a day at the most, or else the shortest."""

    def merit(triple: list[int]) -> tuple[float, float]:
        times = t_s[triple]
        return max(times[2] - times[0], _LONGEST_S), -np.diff(times).min()

    rows = thinned(np.arange(len(t_s)), 16).tolist()
    return sorted(map(list, itertools.combinations(rows, 3)), key=merit)[:2]


def triples(track: Track, usable: Array, heading: Array, widest_deg: float) -> list[Array]:
    """Triples of row indices at three different times, the best first."""
    index = np.flatnonzero(usable)
    if not track.timed:
        return [index[[0, (len(index) - 1) // 2, -1]]] if len(index) >= 3 else []
    index = _one_each_time(track, index)
    if len(index) <= 3:
        return [index] if len(index) == 3 else []
    if (within := best_pass(track, usable, heading, 3)) is None:
        return [index[triple] for triple in _across_passes(track.t_s[index])]
    return [
        within[triple]
        for triple in _within_pass(
            track.t_s[within], _turned(heading[within]), np.radians(widest_deg)
        )
    ]
