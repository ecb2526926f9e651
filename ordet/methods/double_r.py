"""The double-r iteration. Escobal, Methods of Orbit Determination, section 7.6; Vallado, algorithm 53.

Two guessed radii fix a plane, the plane fixes the third position, and three positions fix a conic. Newton's method
corrects the radii, by way of their ranges, until the times along that conic are the observed ones.
"""

from functools import partial

import numpy as np

from ordet.methods.base import Candidate, Found, Given, distinct
from ordet.methods.gibbs import gibbs_terms
from ordet.methods.lambert import branch_label
from ordet.methods.sights import (
    FASTEST_KM_S,
    NEAREST_KM,
    known_ranges,
    ranges_of,
    require_depth,
    settle,
    valleys,
)
from ordet.model.errors import OrDetError
from ordet.model.track import Track
from ordet.twobody.elements import eccentricity_vector, inverse_axis, mean_anomaly
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, cross, dot, half_turn, norm, unit

_GRID = np.linspace(np.log(200.0), np.log(4e5), 24)


def _conic(track: Track, x: Array, backward: Array) -> tuple[Array, Array, Array]:
    """The three positions, their times and the middle velocity that two ranges lead to."""
    two = np.exp(x)
    first, second = (track.site_km[k] + two[..., k, None] * track.sight[k] for k in (0, 1))
    pole = cross(first, second)
    third = -dot(pole, track.site_km[2]) / dot(pole, track.sight[2])
    ranges = np.concatenate([two, np.where(third > NEAREST_KM, third, np.nan)[..., None]], axis=-1)
    r_km = track.site_km + ranges[..., None] * track.sight
    v_km_s = gibbs_terms(r_km, track.mu).v_km_s * (1 - 2 * backward)[:, None]
    return r_km, track.t_s - ranges * track.frame.slowness_s_km, v_km_s


def _lateness(track: Track, x: Array, backward: Array) -> Array:
    """How far the conic's two times are from the observed ones, as shares of them, but for whole revolutions."""
    r_km, t_s, v_km_s = _conic(track, x, backward)
    middle = r_km[..., 1, :]
    e_vector = eccentricity_vector(middle, v_km_s, track.mu)
    ahead = cross(unit(cross(middle, v_km_s)), e_vector)
    e = norm(e_vector)[..., None]
    nu_rad = np.arctan2(dot(r_km, ahead[..., None, :]), dot(r_km, e_vector[..., None, :]))
    swept = np.sqrt(track.mu * np.abs(inverse_axis(middle, v_km_s, track.mu)) ** 3)[
        ..., None
    ] * np.diff(t_s)
    late = np.diff(mean_anomaly(e, nu_rad)) - swept
    return np.where(e < 1, half_turn(late), late) / np.minimum(swept, np.pi)


@np.errstate(all="ignore")
def solve(given: Given) -> Found:
    track = given.track
    require_depth(track)
    lateness = partial(_lateness, track)
    x, backward = valleys(lateness, _GRID, 2)
    known = np.log(known_ranges(given)[:, :2])
    roots, backward, _ = settle(
        lateness,
        np.vstack([x, known]),
        np.append(backward, [0] * len(known)).astype(int),
        given.tick,
        patience=6,
    )
    r_km, t_s, v_km_s = _conic(track, roots, backward)
    states = carry(np.hstack([r_km[:, 1], v_km_s]), track.t_s[1] - t_s[:, 1], track.mu)
    states = states[norm(states[:, 3:]) < FASTEST_KM_S]
    states = states[distinct(states)]
    if not len(states):
        raise OrDetError(
            "not-converged",
            "No pair of radii gave the observed times. Double-r needs a long arc, seen from off the orbit's plane.",
        )
    ranges = ranges_of(track, states, np.full(len(states), track.t_s[1]))
    candidates = []
    for state, seen in zip(states, ranges, strict=True):
        label = branch_label(
            carry(state, track.t_s[0] - track.t_s[1], track.mu), track.span_s, track.mu
        )
        working = {"ranges": seen, "radii": norm(track.site_km + seen[:, None] * track.sight)}
        candidates.append(Candidate(state, track.t_s[1], track, label, working=working))
    return Found(candidates)
