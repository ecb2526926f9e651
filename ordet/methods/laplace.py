"""Laplace's method, from the sight line's rate and curvature. Bate, Mueller and White, section 2.11."""

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.sights import FARTHEST_KM, NEAREST_KM, octic_roots, require_depth
from ordet.model.errors import OrDetError
from ordet.twobody.vectors import Array, cross, dot, norm


def _derivatives(t_s: Array, values: Array) -> tuple[Array, Array]:
    """The first and second derivative, at the middle time, of the parabola through three values."""
    before, after = np.diff(values, axis=0) / np.diff(t_s)[:, None]
    second = 2 * (after - before) / (t_s[2] - t_s[0])
    return before + second * (t_s[1] - t_s[0]) / 2, second


def solve(given: Given) -> Found:
    track, mu = given.track, given.track.mu
    require_depth(track)
    sight = track.sight[1]
    site = track.site_km[1]
    rate, bend = _derivatives(track.t_s, track.sight)
    site_rate, site_bend = _derivatives(track.t_s, track.site_km)
    normal = cross(sight, rate)
    d = dot(normal, bend)
    if abs(d) <= 1e-12 * norm(rate) * norm(bend):
        raise OrDetError(
            "singular-geometry",
            "The path on the sky has no curve, so Laplace's determinant is zero.",
        )
    big_a = -dot(normal, site_bend) / d
    big_b = -dot(normal, site) / d
    big_e = dot(sight, site)
    roots = octic_roots(
        -(big_a**2 + 2 * big_a * big_e + dot(site, site)),
        -2 * mu * big_b * (big_a + big_e),
        -((mu * big_b) ** 2),
    )
    candidates = []
    for root in np.sort(roots[(roots.imag == 0) & (roots.real > 0)].real):
        range_km = big_a + mu * big_b / root**3
        if NEAREST_KM < range_km < FARTHEST_KM:
            range_rate = dot(cross(sight, bend), site_bend + mu * site / root**3) / (2 * d)
            state = np.concatenate(
                [site + range_km * sight, site_rate + range_rate * sight + range_km * rate]
            )
            working = {
                "rate": rate,
                "bend": bend,
                "root": root,
                "range": range_km,
                "range_rate": range_rate,
            }
            t_s = track.t_s[1] - range_km * track.frame.slowness_s_km
            candidates.append(Candidate(state, t_s, track, f"root {root:,.0f} km", working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Laplace's polynomial puts the object in front of the observer.",
        )
    return Found(candidates)
