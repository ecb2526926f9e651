"""A position and a velocity are an orbit already."""

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.model.propagator import Propagator
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import Sgp4
from ordet.twobody.vectors import Array, norm

# A row belongs to its TLE for as long as nobody has changed it. The limits allow for rounding.
_SAME_TIME_S = 1e-3
_SAME_STATE = 1e-8


def _element_set_of(state: Array, given: Given) -> Propagator | None:
    """Return the SGP4 propagator of the element set that the row was read from, if any."""
    track, frame = given.track, given.track.frame
    if frame.epoch is None or not frame.regime.is_earth or given.settings.mu is not None:
        return None
    t_s = float(track.t_s[0])
    for tle in given.element_sets:
        if abs(tle.epoch.since(frame.epoch) - t_s) < _SAME_TIME_S:
            propagator = Sgp4.of_tle(tle, frame.axes)
            apart = (propagator.state_at(t_s) - state).reshape(2, 3)
            if (norm(apart) < _SAME_STATE * norm(state.reshape(2, 3))).all():
                return propagator
    return None


def solve(given: Given) -> Found:
    track = given.track
    state = np.concatenate([track.r_km[0], track.observed["velocity"][0]])
    known = None if given.settings.forces == "two-body" else _element_set_of(state, given)
    return Found([Candidate(known or Kepler.through(state, track.t_s[0], track.mu), track)])
