"""Gauss's first estimate, from the series for f and g. Curtis, algorithm 5.5.

The steps, symbols and equation numbers are the book's. R is a site, L a sight line (the book's ρ̂)
and ρ a range. Every function takes one case, or a batch along leading axes.
"""

from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.polynomial import Polynomial, range_polynomial
from ordet.methods.common.sights import require_depth, seen_at_middle
from ordet.model.errors import OrDetError
from ordet.model.track import Track
from ordet.twobody.vectors import Array, cross, dot

_STRAIGHT = 1e-15  # a D₀ that is rounding error


class Geometry(NamedTuple):
    """All that follows from the three sight lines alone."""

    tau1: Array
    tau3: Array
    R: Array  # (..., 3, 3), as L and p are
    L: Array
    p: Array
    D0: Array
    D: Array  # D[..., i, j] is Rᵢ·pⱼ, counted from 0


class Lagrange(NamedTuple):
    """r₁ = f₁·r₂ + g₁·v₂, and r₃ = f₃·r₂ + g₃·v₂."""

    f1: Array
    f3: Array
    g1: Array
    g3: Array


class Estimate(NamedTuple):
    """The orbit that one root of the polynomial gives."""

    root_km: Array
    c1: Array
    c3: Array
    rho: Array  # (..., 3)
    r: Array  # (..., 3, 3)
    lagrange: Lagrange
    v2: Array


class Working(NamedTuple):
    geometry: Geometry
    polynomial: Polynomial
    estimate: Estimate


def geometry_of(t_s: Array, R: Array, L: Array) -> Geometry:
    """Steps 1 to 4."""
    tau1 = t_s[..., 0] - t_s[..., 1]  # 5.98
    tau3 = t_s[..., 2] - t_s[..., 1]
    L1, L2, L3 = L[..., 0, :], L[..., 1, :], L[..., 2, :]
    p1, p2, p3 = cross(L2, L3), cross(L1, L3), cross(L1, L2)
    p = np.stack([p1, p2, p3], axis=-2)
    D0 = dot(L1, p1)  # 5.108
    D = R @ np.swapaxes(p, -1, -2)  # 5.109 to 5.111
    return Geometry(tau1, tau3, R, L, p, D0, D)


@np.errstate(all="ignore")
def polynomial_of(geometry: Geometry, mu: float) -> Polynomial:
    """Steps 5 to 8: ρ₂ = A + μB/r₂³, and the polynomial in r₂ that follows."""
    tau1, tau3, R, L, _, D0, D = geometry
    tau = tau3 - tau1  # 5.101
    D12, D22, D32 = D[..., 0, 1], D[..., 1, 1], D[..., 2, 1]
    A = (-D12 * tau3 / tau + D22 + D32 * tau1 / tau) / D0  # 5.112
    B = (D12 * (tau3**2 - tau**2) * tau3 + D32 * (tau**2 - tau1**2) * tau1) / (6 * D0 * tau)
    return range_polynomial(A, B, R[..., 1, :], L[..., 1, :], mu)


def series_ratios(geometry: Geometry, r2: Array, mu: float) -> tuple[Array, Array]:
    """c₁ and c₃ of r₂ = c₁·r₁ + c₃·r₃, to the second order in time."""
    tau1, tau3 = geometry.tau1, geometry.tau3
    tau = tau3 - tau1
    c1 = tau3 / tau * (1 + mu / (6 * r2**3) * (tau**2 - tau3**2))  # 5.103
    c3 = -tau1 / tau * (1 + mu / (6 * r2**3) * (tau**2 - tau1**2))  # 5.104
    return c1, c3


def slant_ranges(geometry: Geometry, c1: Array, c3: Array) -> Array:
    """Step 9: the three ranges that put r₂ at c₁·r₁ + c₃·r₃. Equations 5.109 to 5.111."""
    D, D0 = geometry.D, geometry.D0
    rho1 = (-c1 * D[..., 0, 0] + D[..., 1, 0] - c3 * D[..., 2, 0]) / (c1 * D0)
    rho2 = (-c1 * D[..., 0, 1] + D[..., 1, 1] - c3 * D[..., 2, 1]) / D0
    rho3 = (-c1 * D[..., 0, 2] + D[..., 1, 2] - c3 * D[..., 2, 2]) / (c3 * D0)
    return np.stack([rho1, rho2, rho3], axis=-1)


def positions(geometry: Geometry, rho: Array) -> Array:
    """Step 10."""
    return geometry.R + rho[..., None] * geometry.L  # 5.86


def series_lagrange(geometry: Geometry, r2: Array, mu: float) -> Lagrange:
    """Step 11. Equations 5.99 and 5.100."""
    tau1, tau3, u = geometry.tau1, geometry.tau3, mu / r2**3
    return Lagrange(
        f1=1 - u * tau1**2 / 2,
        f3=1 - u * tau3**2 / 2,
        g1=tau1 - u * tau1**3 / 6,
        g3=tau3 - u * tau3**3 / 6,
    )


def middle_velocity(r: Array, lagrange: Lagrange) -> Array:
    """Step 12."""
    r1, r3 = r[..., 0, :], r[..., 2, :]
    f1, f3, g1, g3 = (one[..., None] for one in lagrange)
    return (f1 * r3 - f3 * r1) / (f1 * g3 - f3 * g1)  # 5.118


@np.errstate(all="ignore")
def estimate(geometry: Geometry, r2: Array, mu: float) -> Estimate:
    """Steps 9 to 12, for a root r₂."""
    c1, c3 = series_ratios(geometry, r2, mu)
    rho = slant_ranges(geometry, c1, c3)
    r = positions(geometry, rho)
    lagrange = series_lagrange(geometry, r2, mu)
    return Estimate(r2, c1, c3, rho, r, lagrange, middle_velocity(r, lagrange))


def checked_geometry(track: Track) -> Geometry:
    require_depth(track)
    geometry = geometry_of(track.t_s, track.site_km, track.sight)
    if abs(geometry.D0) < _STRAIGHT:
        raise OrDetError(
            "singular-geometry",
            "The three sight lines lie on one great circle, so Gauss's D₀ is zero. "
            "Use sightings further apart.",
        )
    return geometry


def solve(given: Given) -> Found:
    track = given.track
    geometry = checked_geometry(track)
    polynomial = polynomial_of(geometry, track.mu)
    candidates = []
    for root in polynomial.positive_roots:  # the book picks one; each may be an orbit
        first = estimate(geometry, root, track.mu)
        if track.regime.limits.allow_ranges(first.rho):
            motion = seen_at_middle(track, first.rho[1], first.r[1], first.v2)
            working = Working(geometry, polynomial, first)
            label = f"root {root:,.0f} km"
            candidates.append(Candidate(motion, track, label, ranges_km=first.rho, working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Gauss's polynomial puts the object in front of the observer.",
        )
    return Found(candidates)
