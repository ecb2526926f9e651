"""Laplace's method, from the derivatives of the line of sight. Bate, Mueller and White, 2.11.

With r = R + ρ·L, Newton's law at the middle time reads

    ρ̈·L + 2ρ̇·L̇ + ρ·L̈ + R̈ = -μ·(R + ρ·L)/r³.

Its component along L × L̇ holds only ρ and r. That along L × L̈ then gives ρ̇.
"""

from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.polynomial import range_polynomial
from ordet.methods.common.sights import require_depth, seen_at_middle
from ordet.model.errors import OrDetError
from ordet.twobody.vectors import Array, cross, dot, norm

_STRAIGHT = 1e-12  # a curvature below this sine is rounding error


class Working(NamedTuple):
    L_dot: Array
    L_ddot: Array
    root_km: float
    rho: float
    rho_dot: float


def derivatives(t_s: Array, values: Array) -> tuple[Array, Array]:
    """Return the first and second derivatives at the middle time, by Lagrange interpolation."""
    t1, t2, t3 = t_s
    before, after = np.diff(values, axis=0) / np.diff(t_s)[:, None]
    second = 2 * (after - before) / (t3 - t1)
    return before + second * (t2 - t1) / 2, second


def solve(given: Given) -> Found:
    track, mu = given.track, given.track.mu
    require_depth(track)

    # 1. The line of sight and the site at the middle time, with their derivatives.
    L, R = track.line_of_sight[1], track.site_km[1]
    L_dot, L_ddot = derivatives(track.t_s, track.line_of_sight)
    R_dot, R_ddot = derivatives(track.t_s, track.site_km)

    # 2. The determinant, which measures how the path curves on the sky.
    normal = cross(L, L_dot)
    D = 2 * dot(normal, L_ddot)
    if abs(D) <= 2 * _STRAIGHT * norm(L_dot) * norm(L_ddot):
        raise OrDetError(
            "singular-geometry",
            "The path on the sky has no curve, so Laplace's determinant is zero.",
        )

    # 3. The range is ρ = A + μB/r³, which leads to the same polynomial as Gauss's.
    A = -2 * dot(normal, R_ddot) / D
    B = -2 * dot(normal, R) / D
    candidates = []
    for r in range_polynomial(A, B, R, L, mu).positive_roots:
        rho = A + mu * B / r**3
        if not track.regime.limits.allow_ranges(np.array([rho])):
            continue

        # 4. The range rate, and with it the velocity.
        rho_dot = dot(cross(L, L_ddot), R_ddot + mu * R / r**3) / D
        propagator = seen_at_middle(track, rho, R + rho * L, R_dot + rho_dot * L + rho * L_dot)
        working = Working(L_dot, L_ddot, r, rho, rho_dot)
        candidates.append(Candidate(propagator, track, f"root {r:,.0f} km", working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Laplace's polynomial puts the object in front of the observer.",
        )
    return Found(candidates)
