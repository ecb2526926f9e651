"""Measure how far each method's orbit drifts from the reference orbit over a few revolutions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordet.measurements.track import thinned
from ordet.propagation.state import inverse_axis_of
from ordet.tools.compare.scores import Spacing, median_error
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, norm

_REVOLUTIONS = np.linspace(0, 3, 49)
_MOST_RUNS = 25  # This is enough for a median that is read off a logarithmic axis.


class Drift(NamedTuple):
    unit: str  # This is the unit of `after`.
    after: Array  # These times count from the middle row of each triple.
    distance_km: dict[str, Array]  # Each is the median over the runs that gave an orbit.


@np.errstate(all="ignore")
def drift_of(methods: Sequence[str], spacing: Spacing, mu: float) -> Drift:
    """Propagate both orbits by two-body motion, so that only the method's error separates them."""
    state = spacing.true_states[0]
    inverse_a = float(inverse_axis_of(state, mu))
    is_closed = inverse_a > 0
    size_km = 1 / inverse_a if is_closed else norm(state[:3])  # An open orbit has no period.
    t_s = _REVOLUTIONS * TAU * np.sqrt(size_km**3 / mu)

    distance_km = {}
    for method in methods:
        solved = thinned(np.flatnonzero(np.isfinite(spacing.position_km(method))), _MOST_RUNS)
        if solved.size:
            pairs = np.array([spacing.states[method][solved], spacing.true_states[solved]])
            found, true = carry(pairs[:, :, None], t_s, mu)
            distance_km[method] = median_error(norm(found[..., :3] - true[..., :3]))
    if is_closed:
        return Drift("Revolutions", _REVOLUTIONS, distance_km)
    return Drift("Hours", t_s / 3600, distance_km)
