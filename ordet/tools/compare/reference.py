"""A known orbit, set beside the solutions."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ordet.adapter.solution import Comparison, Orbit
from ordet.measurements.residuals import Residuals, residuals_of
from ordet.model.elements import elements_of, vector
from ordet.model.errors import OrDetError
from ordet.model.propagator import Propagator
from ordet.model.regime import Regime
from ordet.propagation.kepler import Kepler
from ordet.tools.predict.observing import dated
from ordet.tools.simulate.truth import Truth

Solved = TypeVar("Solved", bound=Comparison)


@dataclass(frozen=True, eq=False)
class Reference:
    title: str
    orbit: Orbit  # osculating, at the comparison's epoch and on its axes
    after: Orbit | None
    residuals: Residuals


def _orbit_at(propagator: Propagator, t_s: float, regime: Regime) -> Orbit:
    state = propagator.state_at(t_s)
    if not np.isfinite(state).all():
        message = "The known orbit cannot be followed to the time of the rows."
        raise OrDetError("not-converged", message)
    (elements,) = elements_of(state[None], regime)
    return Orbit(
        r_km=vector(state[:3]), v_km_s=vector(state[3:]), elements=elements, propagator=propagator
    )


def with_warnings_of(truth: Truth | None, comparison: Solved) -> Solved:
    """Return the comparison with what there is to say of how its reference was read."""
    new = [one for one in truth.warnings if one not in comparison.warnings] if truth else []
    return replace(comparison, warnings=(*comparison.warnings, *new)) if new else comparison


def reference_for(comparison: Comparison, truth: Truth) -> Reference:
    dated(comparison, "A known orbit")
    frame, after_s = comparison.track.frame, comparison.settings.after_s
    now = _orbit_at(truth.propagator_on(frame.axes), 0.0, frame.regime)
    two_body = Kepler.through(now.state, 0.0, frame.regime.mu)
    later = None if after_s is None else _orbit_at(two_body, after_s, frame.regime)
    (residuals,) = residuals_of(comparison.track, now.propagator.states(comparison.track.t_s)[None])
    return Reference(truth.title, now, later, residuals)
