"""Gauss's first estimate, from the series for f and g. Curtis, algorithm 5.5.

The steps, symbols and equation numbers are the book's. R is a site, L a line of sight (its ρ̂) and
ρ a slant range. Every function takes one case or a batch, as `m` says: see `twobody/maths/`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.polynomial import Polynomial, range_polynomial
from ordet.methods.common.sights import require_depth, seen_at_middle
from ordet.model.errors import OrDetError
from ordet.twobody.maths import Maths, Number, Vector, floats

Three = Sequence[Any]  # one for each observation

STRAIGHT = 1e-15  # a D₀ below this is rounding error: the lines of sight are coplanar


class Geometry(NamedTuple):
    """The quantities that follow from the times, sites and lines of sight alone."""

    tau1: Number
    tau3: Number
    R: Three
    L: Three
    p: Three
    D0: Number
    D: Three  # D[i][j] is Rᵢ·pⱼ, counted from 0


# The Lagrange coefficients f₁, f₃, g₁, g₃, by which r₁ = f₁·r₂ + g₁·v₂ and r₃ = f₃·r₂ + g₃·v₂.
Lagrange = Sequence[Number]


class Estimate(NamedTuple):
    """The orbit that one root of the polynomial gives."""

    root_km: Number
    c1: Number
    c3: Number
    rho: Three
    r: Three
    lagrange: Lagrange
    v2: Vector


class Working(NamedTuple):
    geometry: Geometry
    polynomial: Polynomial
    estimate: Estimate


def geometry_of(t_s: Three, R: Three, L: Three, m: Maths) -> Geometry:
    """Compute the time intervals, cross products and triple products (steps 1 to 4)."""
    t1, t2, t3 = t_s
    L1, L2, L3 = L
    tau1, tau3 = t1 - t2, t3 - t2  # 5.98
    p1, p2, p3 = m.cross(L2, L3), m.cross(L1, L3), m.cross(L1, L2)
    D0 = m.dot(L1, p1)  # 5.108
    D = [(m.dot(site, p1), m.dot(site, p2), m.dot(site, p3)) for site in R]  # 5.109 to 5.111
    return Geometry(tau1, tau3, R, L, (p1, p2, p3), D0, D)


def polynomial_of(geometry: Geometry, mu: float, m: Maths) -> Polynomial:
    """Form ρ₂ = A + μB/r₂³, and solve the polynomial in r₂ that follows (steps 5 to 8)."""
    tau1, tau3, R, L, _, D0, D = geometry
    tau = tau3 - tau1  # 5.101
    D12, D22, D32 = D[0][1], D[1][1], D[2][1]
    A = (-D12 * tau3 / tau + D22 + D32 * tau1 / tau) / D0  # 5.112
    B = (D12 * (tau3**2 - tau**2) * tau3 + D32 * (tau**2 - tau1**2) * tau1) / (6 * D0 * tau)
    return range_polynomial(A, B, R[1], L[1], mu, m)


def series_ratios(geometry: Geometry, r2: Number, mu: float) -> tuple[Number, Number]:
    """Return c₁ and c₃ of r₂ = c₁·r₁ + c₃·r₃, to the second order in time."""
    tau1, tau3 = geometry.tau1, geometry.tau3
    tau = tau3 - tau1
    c1 = tau3 / tau * (1 + mu / (6 * r2**3) * (tau**2 - tau3**2))  # 5.103
    c3 = -tau1 / tau * (1 + mu / (6 * r2**3) * (tau**2 - tau1**2))  # 5.104
    return c1, c3


def slant_ranges(geometry: Geometry, c1: Number, c3: Number) -> Three:
    """Return the three slant ranges that put r₂ at c₁·r₁ + c₃·r₃ (step 9)."""
    (D11, D12, D13), (D21, D22, D23), (D31, D32, D33) = geometry.D
    D0 = geometry.D0
    rho1 = (-c1 * D11 + D21 - c3 * D31) / (c1 * D0)  # 5.109
    rho2 = (-c1 * D12 + D22 - c3 * D32) / D0  # 5.110
    rho3 = (-c1 * D13 + D23 - c3 * D33) / (c3 * D0)  # 5.111
    return rho1, rho2, rho3


def positions(geometry: Geometry, rho: Three, m: Maths) -> Three:
    """Return the three positions r = R + ρ·L (step 10)."""
    return [*map(m.along, geometry.R, rho, geometry.L)]  # 5.86


def series_lagrange(geometry: Geometry, r2: Number, mu: float) -> Lagrange:
    """Return the Lagrange coefficients from the truncated f and g series (step 11)."""
    tau1, tau3, u = geometry.tau1, geometry.tau3, mu / r2**3
    f1 = 1 - u * tau1**2 / 2  # 5.99
    f3 = 1 - u * tau3**2 / 2
    g1 = tau1 - u * tau1**3 / 6  # 5.100
    g3 = tau3 - u * tau3**3 / 6
    return f1, f3, g1, g3


def middle_velocity(r1: Vector, r3: Vector, lagrange: Lagrange, m: Maths) -> Vector:
    """Return v₂ from the outer positions and the Lagrange coefficients (step 12)."""
    f1, f3, g1, g3 = lagrange
    determinant = f1 * g3 - f3 * g1
    return m.combine(-f3 / determinant, r1, f1 / determinant, r3)  # 5.118


def estimate(geometry: Geometry, r2: Number, mu: float, m: Maths) -> Estimate:
    """Return the orbit that a root r₂ gives (steps 9 to 12)."""
    c1, c3 = series_ratios(geometry, r2, mu)
    rho = slant_ranges(geometry, c1, c3)
    r = positions(geometry, rho, m)
    lagrange = series_lagrange(geometry, r2, mu)
    return Estimate(r2, c1, c3, rho, r, lagrange, middle_velocity(r[0], r[2], lagrange, m))


def require_curve(geometry: Geometry) -> Geometry:
    if abs(geometry.D0) < STRAIGHT:
        raise OrDetError(
            "singular-geometry",
            "The three lines of sight lie on one great circle, so Gauss's D₀ is zero. "
            "Use sightings further apart.",
        )
    return geometry


def checked_geometry(track: Track) -> Geometry:
    require_depth(track)
    rows = track.t_s.tolist(), track.site_km.tolist(), track.line_of_sight.tolist()
    return require_curve(geometry_of(*rows, floats))


@np.errstate(all="ignore")
def solve(given: Given) -> Found:
    track = given.track
    geometry = checked_geometry(track)
    polynomial = polynomial_of(geometry, track.mu, floats)
    candidates = []
    for root in polynomial.positive_roots:  # the book picks one; each may be an orbit
        first = estimate(geometry, root, track.mu, floats)
        if track.regime.limits.allow_ranges(rho := np.array(first.rho)):
            propagator = seen_at_middle(track, rho[1], first.r[1], first.v2)
            working = Working(geometry, polynomial, first)
            label = f"root {root:,.0f} km"
            candidates.append(Candidate(propagator, track, label, ranges_km=rho, working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Gauss's polynomial puts the object in front of the observer.",
        )
    return Found(candidates)
