"""The first fit: a start, to the pass that it came from, by two-body motion."""

from typing import NamedTuple

import numpy as np

from ordet.estimation.blunders import without_blunders
from ordet.estimation.solver import Fit, fit, refit
from ordet.estimation.theory import widened
from ordet.measurements.track import Track, thinned
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.propagation.kepler import Kepler
from ordet.twobody.vectors import Array, norm

_ROWS_A_PASS = 60
_TWO_BODY_ERROR = 1e-4  # over a pass, as a share of the radius
_REFIT_STEPS = 15


class Start(NamedTuple):
    propagator: Propagator
    rows: Array  # the numbers of the rows that it came from


def _without_plain_blunders(found: Fit, tick: Tick) -> Fit | None:
    """Two-body motion misses a real orbit by far more than good rows do. That is no blunder."""
    strict = without_blunders(found, tick=tick)
    if strict.kept.all() or not found.track.frame.full_forces:
        return strict
    rows = widened(found.track, found.states, _TWO_BODY_ERROR * norm(found.states[:, :3]))
    lenient = refit(found, track=rows, most_steps=_REFIT_STEPS, tick=tick)
    kept = without_blunders(lenient, tick=tick).kept if lenient else strict.kept
    if np.array_equal(kept, strict.kept):
        return strict
    return refit(found, kept=kept, most_steps=_REFIT_STEPS, tick=tick)


def anchored(start: Start, track: Track, tick: Tick) -> Fit | None:
    own = [index for index in track.passes if np.isin(track.row[index], start.rows).any()]
    rows = track.take(np.concatenate([thinned(index, _ROWS_A_PASS) for index in own]))
    t0_s = float(rows.t_s[rows.middle])
    two_body = Kepler.through(start.propagator.state_at(t0_s), t0_s, track.mu)
    found = fit(two_body.changed(STATE, long_arc=len(own) > 1), rows, tick=tick)
    return found and _without_plain_blunders(found, tick)
