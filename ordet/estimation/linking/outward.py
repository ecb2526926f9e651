"""Follow an orbit outward from the rows that it came from, with all the forces.

A planet that is passed closely bends the path beyond any quick theory. So the arc is lengthened a
little at a time, and each fit starts from the last.
"""

from collections.abc import Iterator

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.estimation.anchoring import Start
from ordet.estimation.blunders import without_blunders
from ordet.estimation.cloud.making import cloud_of_pass
from ordet.estimation.cloud.normal_points import few_rows
from ordet.estimation.solver import Fit, fit
from ordet.measurements.track import Track, thinned
from ordet.model.propagator import Propagator, Tick
from ordet.propagation.integrated import Integrated
from ordet.twobody.vectors import Array, angle_between

_GROWTH = 3.0  # of the arc's reach, at each stage
_MOST_ROWS = 60
_MOST_STEPS = 15
_BETWEEN_NIGHTS_S = DAY_S / 3
_MOST_NIGHTS = 3
_LOST_INFLATION = 100.0  # misses of ten times the accuracy: a longer arc will not mend those


def nightly_starts(track: Track, tick: Tick) -> Iterator[Start]:
    """The likeliest orbits of the nights with the longest arcs, when the object was nearest."""
    sighted = np.flatnonzero(track.has["angles"])
    nights = np.split(sighted, 1 + np.flatnonzero(np.diff(track.t_s[sighted]) > _BETWEEN_NIGHTS_S))
    nights = [index for index in nights if len(set(track.t_s[index])) > 1]
    nights.sort(key=lambda index: -angle_between(*track.line_of_sight[index[[0, -1]]]))
    for index in nights[:_MOST_NIGHTS]:
        rows = few_rows(track.take(index).only("angles")).geometric()
        if made := cloud_of_pass(rows, track.regime.populations, [], tick):
            yield Start(made.cloud.propagator, track.row[index])


def _stages(track: Track, start: Start) -> list[Array]:
    """The rows of each. Every stage has at least the next row that is farther out."""
    apart_s = np.abs(track.t_s - start.propagator.t0_s)
    reach_s = apart_s[np.isin(track.row, start.rows)].max() / _GROWTH
    stages: list[Array] = []
    while reach_s < apart_s.max() or not stages:
        reach_s = max(_GROWTH * reach_s, apart_s[apart_s > reach_s].min(initial=apart_s.max()))
        index = np.flatnonzero(apart_s <= reach_s)
        stages.append(thinned(index, _MOST_ROWS))
    return stages


def followed_outward(start: Start, track: Track, tick: Tick) -> Fit | None:
    """A fit to a sample of all the rows. None where the orbit loses them on the way."""
    t0_s, found = start.propagator.t0_s, None
    propagator: Propagator = Integrated.through(
        start.propagator.state_at(t0_s), t0_s, track.frame.axes
    )
    for index in _stages(track, start):
        found = fit(propagator, track.take(index), most_steps=_MOST_STEPS, tick=tick)
        found = found and without_blunders(found, tick=tick)
        if found is None or found.inflation > _LOST_INFLATION:
            return None
        propagator = found.propagator
    return found
