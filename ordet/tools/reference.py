"""A known orbit, set beside the solutions."""

from dataclasses import dataclass

import numpy as np

from ordet.measuring.misfit import residuals_of
from ordet.model.elements import elements_of, vector
from ordet.model.errors import OrDetError
from ordet.model.motion import Motion
from ordet.model.regime import Regime
from ordet.model.solution import Comparison, Orbit, Residuals
from ordet.motion.kepler import Kepler
from ordet.tools.prediction import dated
from ordet.tools.truth import Truth


@dataclass(frozen=True, eq=False)
class Reference:
    title: str
    orbit: Orbit  # osculating, at the comparison's epoch and on its axes
    after: Orbit | None
    residuals: Residuals


def _orbit_at(motion: Motion, t_s: float, regime: Regime) -> Orbit:
    state = motion.state_at(t_s)
    if not np.isfinite(state).all():
        message = "The known orbit cannot be followed to the time of the rows."
        raise OrDetError("not-converged", message)
    (elements,) = elements_of(state[None], regime)
    return Orbit(r_km=vector(state[:3]), v_km_s=vector(state[3:]), elements=elements, motion=motion)


def reference_for(comparison: Comparison, truth: Truth) -> Reference:
    dated(comparison, "A known orbit")
    frame, after_s = comparison.track.frame, comparison.settings.after_s
    now = _orbit_at(truth.motion_on(frame.axes), 0.0, frame.regime)
    two_body = Kepler.through(now.state, 0.0, frame.regime.mu)
    later = None if after_s is None else _orbit_at(two_body, after_s, frame.regime)
    (residuals,) = residuals_of(comparison.track, now.motion.states(comparison.track.t_s)[None])
    return Reference("TLE" if truth.tle else "Truth", now, later, residuals)
