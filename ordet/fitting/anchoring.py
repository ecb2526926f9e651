"""The first fit: a start, to the pass that it came from, by two-body motion."""

from typing import NamedTuple

import numpy as np

from ordet.fitting.blunders import without_blunders
from ordet.fitting.solver import Fit, fit
from ordet.model.motion import STATE, Motion, Tick
from ordet.model.track import Track, thinned
from ordet.motion.kepler import Kepler
from ordet.twobody.vectors import Array

_ROWS_A_PASS = 60


class Start(NamedTuple):
    motion: Motion
    rows: Array  # the numbers of the rows that it came from


def anchored(start: Start, track: Track, tick: Tick) -> Fit | None:
    own = [index for index in track.passes if np.isin(track.row[index], start.rows).any()]
    rows = track.take(np.concatenate([thinned(index, _ROWS_A_PASS) for index in own]))
    t0_s = float(rows.t_s[rows.middle])
    two_body = Kepler.through(start.motion.state_at(t0_s), t0_s, track.mu)
    found = fit(two_body.changed(STATE, long_arc=len(own) > 1), rows, tick=tick)
    return found and without_blunders(found, tick=tick)
