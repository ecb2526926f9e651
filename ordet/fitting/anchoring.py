"""The first fit: a start, to the pass that it came from, in the motion that will link the rest."""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ordet.fitting.blunders import without_blunders
from ordet.fitting.solver import Fit, fit
from ordet.model.motion import STATE, Motion, Tick
from ordet.model.parameters import Prior
from ordet.model.regime import WGS_84
from ordet.model.track import Track, thinned
from ordet.motion.forces.drag import drag_role
from ordet.motion.kepler import Kepler
from ordet.motion.sgp4 import Sgp4
from ordet.motion.state import Near, Round, inverse_axis_of
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import Array

_ROWS_A_PASS = 60
_BULGE_MATTERS_KM = 20000.0  # with a perigee beyond this, two-body motion will do to link by
# A single pass must not wander off to a hyperbola before the other passes have had their say.
_SIGMA_E_OF_A_CIRCLE = 0.03
_SIGMA_E_OF_ANY = 0.5


class Belief(Enum):
    """What a start is taken for, until more passes are in."""

    CLOSED = auto()
    CIRCLE = auto()
    KNOWN = auto()


class Start(NamedTuple):
    motion: Motion
    rows: Array  # the numbers of the rows that it came from
    belief: Belief


def _prior(belief: Belief, state: Array, mu: float) -> Prior:
    if belief is Belief.KNOWN:
        return Near(state, mu)
    return Round(_SIGMA_E_OF_A_CIRCLE if belief is Belief.CIRCLE else _SIGMA_E_OF_ANY, mu)


def _suits_sgp4(state: Array, mu: float) -> bool:
    perigee_km = periapsis_km(state[:3], state[3:], mu)
    return bool(
        inverse_axis_of(state, mu) > 0 and WGS_84.radius_km < perigee_km < _BULGE_MATTERS_KM
    )


def anchored(start: Start, track: Track, tick: Tick) -> Fit | None:
    own = [index for index in track.passes if np.isin(track.row[index], start.rows).any()]
    more_to_link = len(own) < len(track.passes)
    rows = track.take(np.concatenate([thinned(index, _ROWS_A_PASS) for index in own]))
    t0_s = float(rows.t_s[rows.middle])
    state = start.motion.state_at(t0_s)

    def believed(motion: Motion) -> Motion:
        prior = _prior(start.belief, motion.start, track.mu) if more_to_link else None
        return motion.changed(STATE, prior=prior)

    two_body = Kepler.through(state, t0_s, track.mu).changed(STATE, long_arc=len(own) > 1)
    found = fit(believed(two_body), rows, tick=tick)
    if found is None:
        return None
    found = without_blunders(found, tick=tick)

    # The bulge turns a low orbit's plane by degrees a day. SGP4 has that, and is quick.
    if start.belief is not Belief.KNOWN:
        state = found.motion.start
    if more_to_link and track.frame.full_forces and _suits_sgp4(state, track.mu):
        quick = Sgp4.through(state, t0_s, track.frame.axes, drag_role(state, track.span_s))
        found = fit(believed(quick), rows, kept=found.kept, tick=tick) or found
    return replace(found, motion=found.motion.changed(STATE, long_arc=len(track.passes) > 1))
