"""The double-r iteration. Escobal, Methods of Orbit Determination, 7.6; Vallado, algorithm 53.

1. Guess the first two radii, by way of their ranges. They fix the orbit's plane.
2. That plane cuts the third line of sight, which gives the third position.
3. Three positions fix a conic.
4. Kepler's equation says how long the object takes between them.
5. Correct the guess until those are the observed times.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.descent import Guesses, descend, valleys
from ordet.methods.common.search import different_orbits, gauss_guesses
from ordet.methods.common.sights import require_depth
from ordet.methods.gibbs import gibbs_terms
from ordet.model.errors import OrDetError
from ordet.twobody.elements import eccentricity_vector, inverse_axis, mean_anomaly
from ordet.twobody.vectors import Array, cross, dot, half_turn, norm, unit

_SENSES = np.array([1, -1])  # a guess's kind: motion in the positions' order, or against it
_GRID = 26  # ranges 1.4 times apart
_PATIENCE = 7  # rounds; waiting for ever finds about one more orbit in a hundred


class Conic(NamedTuple):
    r: Array  # the three positions
    t_s: Array  # when the object was at each
    v2: Array


class Working(NamedTuple):
    ranges_km: Array
    radii_km: Array


def conic_of(track: Track, log_ranges: Array, kind: Array) -> Conic:
    """Return the conic through the positions that two guessed ranges give (steps 1 to 3)."""
    (R1, R2, R3), (L1, L2, L3) = track.site_km, track.line_of_sight
    rho1, rho2 = np.exp(log_ranges[..., 0]), np.exp(log_ranges[..., 1])
    W = cross(R1 + rho1[..., None] * L1, R2 + rho2[..., None] * L2)
    rho3 = -dot(W, R3) / dot(W, L3)
    rho3 = np.where(rho3 > track.regime.limits.nearest_km, rho3, np.nan)
    rho = np.stack([rho1, rho2, rho3], axis=-1)
    r = track.positions_at(rho)
    return Conic(r, track.times_at(rho), gibbs_terms(r, track.mu).v2 * _SENSES[kind, None])


def lateness(track: Track, log_ranges: Array, kind: Array) -> Array:
    """Return the relative errors of the conic's two times of flight (step 4)."""
    r, t_s, v2 = conic_of(track, log_ranges, kind)
    r2, mu = r[..., 1, :], track.mu
    e_vector = eccentricity_vector(r2, v2, mu)
    e = norm(e_vector)[..., None]
    ahead = cross(unit(cross(r2, v2)), e_vector)
    nu = np.arctan2(dot(r, ahead[..., None, :]), dot(r, e_vector[..., None, :]))
    n = np.sqrt(mu * np.abs(inverse_axis(r2, v2, mu)) ** 3)[..., None]

    swept = n * np.diff(t_s)
    late = np.diff(mean_anomaly(e, nu)) - swept
    late = np.where(e < 1, half_turn(late), late)  # an ellipse may go round any number of times
    return late / np.minimum(swept, np.pi)


@np.errstate(all="ignore")
def solve(given: Given) -> Found:
    track, limits = given.track, given.track.regime.limits
    require_depth(track)
    miss = partial(lateness, track)
    first_two = gauss_guesses(track)[:, :2]
    from_gauss = Guesses(first_two, kind=np.zeros(len(first_two), dtype=int))
    guesses = valleys(miss, limits.guesses_km(_GRID), len(_SENSES)).joined(from_gauss)

    roots = descend(miss, guesses, limits, _PATIENCE, given.job.tick)  # step 5
    r, t_s, v2 = conic_of(track, *roots.found)
    candidates = []
    for propagator, ranges_km, label in different_orbits(track, r[:, 1], v2, t_s[:, 1]):
        working = Working(ranges_km, norm(track.positions_at(ranges_km)))
        candidates.append(Candidate(propagator, track, label, working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No pair of radii gave the observed times. Double-r needs a long arc, seen from off "
            "the orbit's plane.",
        )
    return Found(candidates)
