"""What Gooding's method and double-r share: where they start, and what they make of a root."""

from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.methods import gauss
from ordet.methods.common.sights import distinct, ranges_to
from ordet.propagation.kepler import Kepler
from ordet.propagation.state import inverse_axis_of
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, cross


class Sighted(NamedTuple):
    """An orbit through the three lines of sight."""

    propagator: Kepler
    ranges_km: Array
    label: str


def turning_words(prograde: bool, revolutions: int) -> str:
    sense = "prograde" if prograde else "retrograde"
    if revolutions == 0:
        return sense
    return f"{sense}, {revolutions} {'revolution' if revolutions == 1 else 'revolutions'}"


def _label(state: Array, track: Track) -> str:
    inverse_a = max(float(inverse_axis_of(state, track.mu)), 0.0)
    revolutions = int(np.sqrt(track.mu * inverse_a**3) * track.span_s / TAU)
    return turning_words(bool(cross(state[:3], state[3:])[2] >= 0), revolutions)


@np.errstate(all="ignore")
def gauss_guesses(track: Track) -> Array:
    """Return the logarithms of the ranges (k, 3) from Gauss's series, as the books' first guess.

    On a short arc the root lies in a valley too narrow for a grid to find.
    """
    log_ranges = np.log(gauss.first_ranges(track))
    return log_ranges[np.isfinite(log_ranges).all(axis=1)]


def different_orbits(track: Track, r_km: Array, v_km_s: Array, t_s: Array) -> list[Sighted]:
    """Return the distinct orbits among the roots' states, each of which has its own time."""
    at_middle = carry(np.hstack([r_km, v_km_s]), track.t_s[1] - t_s, track.mu)
    at_middle = at_middle[track.regime.limits.allow_speed(at_middle[:, 3:])]
    at_middle = at_middle[distinct(at_middle)]
    at_rows = carry(at_middle[:, None], track.t_s - track.t_s[1], track.mu)
    return [
        Sighted(Kepler.through(state, track.t_s[1], track.mu), ranges_km, _label(state, track))
        for state, ranges_km in zip(at_middle, ranges_to(track, at_rows), strict=True)
    ]
