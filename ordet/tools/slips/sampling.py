"""The few rows that slips are tried on, so that a long file costs little more than a short one."""

import numpy as np

from ordet.measurements.track import Track, thinned
from ordet.twobody.vectors import Array, angle_between

_ROWS_A_GLANCE = 9
_ROWS_A_SAMPLE = 48
_PASSES_A_SAMPLE = 2
_ENOUGH_ROWS = 12  # short passes are taken until there are so many ...
_MOST_PASSES = 6  # ... or so many of them
_MOST_SITES = 3  # the busiest sites are each suspected alone, up to this many ...
_FEWEST_ROWS = 3  # ... if they have more rows than an outlier or two
_ROWS_FOR_THE_HORIZON = 40


def busiest_sites(track: Track) -> list[Array]:
    """Return a mask of the rows of each of the busiest sites."""
    counts = np.bincount(track.site_number)
    order = np.argsort(-counts, kind="stable")[:_MOST_SITES]
    return [track.site_number == site for site in order if counts[site] >= _FEWEST_ROWS]


def _telling_pass(track: Track, among: Array) -> Array:
    """Return the busiest site's pass that has the most rows to spare, then the longest arc."""

    def merit(index: Array) -> tuple[int, float]:
        arc_rad = angle_between(track.line_of_sight[index[0]], track.line_of_sight[index[-1]])
        return min(len(index), _ROWS_A_GLANCE), float(np.nan_to_num(arc_rad))

    sites = track.site_number
    own = among & (sites == np.argmax(np.bincount(sites[among])))
    return max((index[own[index]] for index in track.passes if own[index].any()), key=merit)


def glance_rows(track: Track, among: Array) -> list[int]:
    return list(track.row[thinned(_telling_pass(track, among), _ROWS_A_GLANCE)].tolist())


def horizon_rows(track: Track) -> list[int]:
    return list(thinned(track.row, _ROWS_FOR_THE_HORIZON).tolist())


def sample_rows(track: Track) -> list[int]:
    """Return row numbers from the best pass and those nearest to it, covering each busy site."""
    centre_s = np.nan_to_num(track.t_s[_telling_pass(track, np.ones(len(track), bool))].mean())
    by_distance = sorted(track.passes, key=lambda one: np.abs(track.t_s[one] - centre_s).min())
    rows_so_far = np.cumsum([len(index) for index in by_distance])
    count = max(_PASSES_A_SAMPLE, 1 + int(np.sum(rows_so_far < _ENOUGH_ROWS)))
    passes = by_distance[: min(count, _MOST_PASSES)]
    for own in busiest_sites(track):
        if not own[np.concatenate(passes)].any():
            passes.append(next(index for index in by_distance if own[index].any()))
    most = _ROWS_A_SAMPLE // len(passes)
    return list(track.row[np.concatenate([thinned(index, most) for index in passes])].tolist())
