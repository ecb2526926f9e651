"""A known orbit, set beside the solutions."""

from dataclasses import dataclass

import numpy as np

from ordet.model.elements import elements_of, vector
from ordet.model.errors import OrDetError
from ordet.model.solution import Comparison, Orbit
from ordet.tools.prediction import dated
from ordet.tools.simulate import Truth
from ordet.twobody.kepler import carry


@dataclass(frozen=True, eq=False)
class Reference:
    title: str
    orbit: Orbit  # osculating, at the comparison's epoch and on its axes
    after: Orbit | None


def reference_for(comparison: Comparison, truth: Truth) -> Reference:
    frame = comparison.track.frame
    after_s = comparison.settings.after_s
    state = (truth.at(dated(comparison, "A known orbit")).reshape(2, 3) @ frame.to_gcrf).ravel()
    if not np.isfinite(state).all():
        raise OrDetError(
            "not-converged", "The known orbit cannot be followed to the time of the rows."
        )
    states = carry(state, np.array([0.0, after_s or 0.0]), frame.body.mu)
    now, later = (
        Orbit(r_km=vector(one[:3]), v_km_s=vector(one[3:]), elements=elements)
        for one, elements in zip(states, elements_of(states, frame.body), strict=True)
    )
    return Reference("TLE" if truth.tle else "Truth", now, None if after_s is None else later)
