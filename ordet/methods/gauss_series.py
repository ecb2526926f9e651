"""Gauss's first estimate, from the series for f and g. Curtis, algorithm 5.5."""

from typing import Any, NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.sights import FARTHEST_KM, NEAREST_KM, octic_roots, require_depth
from ordet.model.errors import OrDetError
from ordet.model.track import Track
from ordet.twobody.vectors import Array, cross, dot


class Geometry(NamedTuple):
    """All that follows from three sight lines before a root is chosen. Leading axes are cases."""

    tau: Array  # (..., 2): from the middle time to the first and to the last
    site_km: Array
    sight: Array
    p: Array
    d0: Array
    d: Array  # d[i, j] is the site i dotted with p[j]
    big_a: Array
    big_b: Array
    big_e: Array
    polynomial: Array  # a, b and c
    roots: Array


@np.errstate(all="ignore")
def geometry_of(t_s: Array, site_km: Array, sight: Array, mu: float) -> Geometry:
    tau1 = t_s[..., 0] - t_s[..., 1]
    tau3 = t_s[..., 2] - t_s[..., 1]
    tau = tau3 - tau1
    middle = site_km[..., 1, :]
    p = cross(sight[..., [1, 0, 0], :], sight[..., [2, 2, 1], :])
    d0 = dot(sight[..., 0, :], p[..., 0, :])
    d = site_km @ np.swapaxes(p, -1, -2)
    big_a = (-d[..., 0, 1] * tau3 / tau + d[..., 1, 1] + d[..., 2, 1] * tau1 / tau) / d0
    big_b = (
        d[..., 0, 1] * (tau3**2 - tau**2) * tau3 + d[..., 2, 1] * (tau**2 - tau1**2) * tau1
    ) / (6 * d0 * tau)
    big_e = dot(middle, sight[..., 1, :])
    a = -(big_a**2 + 2 * big_a * big_e + dot(middle, middle))
    b = -2 * mu * big_b * (big_a + big_e)
    c = -((mu * big_b) ** 2)
    taus = np.stack([tau1, tau3], -1)
    polynomial = np.stack([a, b, c], -1)
    return Geometry(
        taus, site_km, sight, p, d0, d, big_a, big_b, big_e, polynomial, octic_roots(a, b, c)
    )


def ranges_from(d_over_d0: Array, c: Array) -> Array:
    """The three ranges for which r₂ = c₁·r₁ + c₃·r₃."""
    weights = np.stack([c[..., 0], np.ones_like(c[..., 0]), c[..., 1]], axis=-1)
    return np.einsum("...i,...ij->...j", weights * [-1, 1, -1], d_over_d0) / weights


def velocity_from(r_km: Array, f: Array, g: Array) -> Array:
    determinant = f[..., :1] * g[..., 1:] - f[..., 1:] * g[..., :1]
    return (f[..., :1] * r_km[..., 2, :] - f[..., 1:] * r_km[..., 0, :]) / determinant


def checked_geometry(track: Track) -> Geometry:
    require_depth(track)
    geometry = geometry_of(track.t_s, track.site_km, track.sight, track.mu)
    if abs(geometry.d0) < 1e-15:
        raise OrDetError(
            "singular-geometry",
            "The three sight lines lie on one great circle, so Gauss's D₀ is zero. Use sightings further apart.",
        )
    return geometry


@np.errstate(all="ignore")
def estimate(geometry: Geometry, radius_km: float, mu: float) -> dict[str, Any]:
    """The series solution for one root of one case."""
    tau, whole, u = geometry.tau, geometry.tau[1] - geometry.tau[0], mu / radius_km**3
    c = np.abs(tau[::-1]) / whole * (1 + u / 6 * (whole**2 - tau[::-1] ** 2))
    ranges = ranges_from(geometry.d / geometry.d0, c)
    r_km = geometry.site_km + ranges[:, None] * geometry.sight
    f = 1 - u * tau**2 / 2
    g = tau - u * tau**3 / 6
    return {
        "root": radius_km,
        "c": c,
        "ranges": ranges,
        "r": r_km,
        "f": f,
        "g": g,
        "v": velocity_from(r_km, f, g),
    }


def solve(given: Given) -> Found:
    track, geometry = given.track, checked_geometry(given.track)
    candidates = []
    for root in np.sort(
        geometry.roots[(geometry.roots.imag == 0) & (geometry.roots.real > 0)].real
    ):
        first = estimate(geometry, float(root), track.mu)
        if first["ranges"].min() > NEAREST_KM and first["ranges"].max() < FARTHEST_KM:
            t_s = track.t_s[1] - first["ranges"][1] * track.frame.slowness_s_km
            state = np.concatenate([first["r"][1], first["v"]])
            working = {"geometry": geometry, "series": first}
            candidates.append(Candidate(state, t_s, track, f"root {root:,.0f} km", working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Gauss's polynomial puts the object in front of the observer.",
        )
    return Found(candidates)
