"""Pick the triples of rows that the methods are run on."""

from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.measurements.track import Track, thinned
from ordet.model.errors import Notice, OrDetError, rows_named
from ordet.twobody.vectors import Array

MOST_RUNS = 200  # This limit is for each step.
_ONE_PASS = "at different times, from one site in one pass"
_BETWEEN_NIGHTS_S = DAY_S / 3


class Picked(NamedTuple):
    by_step: dict[int, Array]  # These are indices into the track, of shape (runs, 3).
    where: str  # A sentence about the triples begins with these words.
    warnings: list[Notice]

    @property
    def is_one_triple(self) -> bool:
        return sum(map(len, self.by_step.values())) == 1


def _one_each_time(track: Track, index: Array) -> Array:
    return index[np.unique(track.t_s[index], return_index=True)[1]]


def _one_each_night(track: Track, index: Array) -> Array:
    return index[np.diff(track.t_s[index], prepend=-np.inf) > _BETWEEN_NIGHTS_S]


def _series(track: Track) -> list[Array]:
    """Group the rows by site and pass. If that leaves too few, group by pass, or take them all."""
    usable = track.has["angles"] | track.has["position"]
    passes = [index[usable[index]] for index in track.passes]
    sites = track.site_number
    by_site = [index[sites[index] == site] for index in passes for site in np.unique(sites[index])]
    # An asteroid's path shows no curve within a night, and hardly depends on the site.
    first = (
        [_one_each_night(track, index) for index in passes]
        if track.regime.observers_in_orbit
        else by_site
    )
    for groups in (first, passes, [np.flatnonzero(usable)]):
        series = [_one_each_time(track, index) for index in groups]
        if long_enough := [index for index in series if len(index) >= 3]:
            return long_enough
    raise OrDetError(
        "not-enough-data",
        "Comparing the methods takes three directions or positions, at different times. Add rows.",
    )


def _spaced(index: Array, step: int) -> Array:
    """Return every triple (k, k + step, k + 2·step)."""
    k = np.arange(max(len(index) - 2 * step, 0))
    return index[k[:, None] + step * np.arange(3)]


def _warnings(track: Track, series: list[Array], rejected: tuple[int, ...]) -> list[Notice]:
    warnings = []
    if rejected:
        message = f"The fit rejects {rows_named(rejected)}, so no triple has any of those."
        warnings.append(Notice("dropped", message))
    if len(left_out := np.delete(track.row, np.concatenate(series))):
        whence = (
            "of one apparition, a night apart" if track.regime.observers_in_orbit else _ONE_PASS
        )
        message = (
            f"No triple has {rows_named(sorted(left_out.tolist()))}. A triple takes three "
            f"directions or positions, {whence}."
        )
        warnings.append(Notice("dropped", message))
    return warnings


def pick(track: Track, rejected: tuple[int, ...], most: int = MOST_RUNS) -> Picked:
    if len(track) >= 3 and not track.timed:
        message = "Positions with no times suit one method only. Give their times to compare."
        raise OrDetError("not-enough-data", message)
    series = _series(track)
    longest = max(map(len, series))
    by_step = {}
    for step in takewhile(lambda step: 2 * step < longest, (2**k for k in count())):
        triples = np.vstack([_spaced(index, step) for index in series])
        triples = triples[~np.isin(track.row[triples], rejected).any(axis=1)]
        if len(triples):
            by_step[step] = thinned(triples, most)
    if not by_step:
        message = f"The fit rejects {rows_named(rejected)}, which leaves no triple to compare on."
        raise OrDetError("not-enough-data", message)
    where = "On this pass" if len(track.passes) == 1 else "On these passes"
    where = "On these nights" if track.regime.observers_in_orbit else where
    return Picked(by_step, where, _warnings(track, series, rejected))
