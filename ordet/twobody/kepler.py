"""Kepler's problem on any conic, in universal variables.

Curtis, algorithms 3.3 and 3.4, with Laguerre's iteration. The symbols are the book's χ (chi),
α = 1/a and z = αχ², with σ = r·v/√μ and τ = √μ·Δt. The universal functions are U₂ = χ²C(z),
U₃ = χ³S(z), U₁ = χ - αU₃ and U₀ = 1 - αU₂, and each is the derivative in χ of the next.
"""

import math
from typing import NamedTuple

import numpy as np

from ordet.twobody.vectors import TAU, Array, dot, norm

_MAX_ITERATIONS = 40
_LOWEST_Z = -4e3  # cosh(√-z) is 1e27 here: no orbit gets so far
_SERIES_Z = 0.5  # up to this |z|, seven terms give C and S to 15 digits
# As arrays of no dimension, which numpy need not convert at every use.
_C_TERMS = [np.array(1 / math.factorial(2 * k + 2)) for k in reversed(range(7))]
_S_TERMS = [np.array(1 / math.factorial(2 * k + 3)) for k in reversed(range(7))]
_LATER_TERMS = list(zip(_C_TERMS[2:], _S_TERMS[2:], strict=True))
_LEAST_ALPHA = 1e-30  # gives an open orbit a period so long that no whole one is taken off
_FAR_MEAN_RAD = 0.5  # past this change of M, the first guess on a hyperbola is the logarithmic one
_SETTLED = 1e-6  # a step of this share of χ leaves an error of about its cube, below rounding


class Lagrange(NamedTuple):
    """r = f·r₀ + g·v₀, and v = ḟ·r₀ + ġ·v₀."""

    f: Array
    g: Array
    f_dot: Array
    g_dot: Array


def stumpff(z: Array) -> tuple[Array, Array]:
    """C(z) and S(z): a series at z/4ᵏ, then the doubling formulas. One path serves every conic."""
    largest = float(np.fmax.reduce(np.abs(z), axis=None, initial=_SERIES_Z))
    doublings = math.ceil(math.log(min(largest, -_LOWEST_Z) / _SERIES_Z, 4))
    minus_z = np.maximum(z, _LOWEST_Z) / -(4**doublings)
    # Horner's rule, from the highest power down. It works in place, as the hottest loop of all.
    c = _C_TERMS[1] + minus_z * _C_TERMS[0]
    s = _S_TERMS[1] + minus_z * _S_TERMS[0]
    for c_term, s_term in _LATER_TERMS:
        c *= minus_z
        c += c_term
        s *= minus_z
        s += s_term
    for _ in range(doublings):
        sinc = 1 + minus_z * s  # sin √z / √z
        c, s, minus_z = 0.5 * sinc * sinc, 0.25 * (s + c * sinc), 4 * minus_z
    return c, s


def _first_guess(tau: Array, radius: Array, sigma: Array, alpha: Array) -> Array:
    """A start for χ, which is ΔE/√α on an ellipse and ΔF/√-α on a hyperbola."""
    root = np.sqrt(np.abs(alpha))
    mean = tau * root**3  # ΔM
    straight = tau / radius  # χ if the radius stayed as it is
    e_cos = 1 - alpha * radius
    reach = 2 * np.sqrt(e_cos**2 + sigma**2 * alpha)  # ΔE differs from ΔM by 2e at the most
    # Far along a parabola, τ ≈ χ³/6.
    size = np.minimum(np.abs(straight), 2 * np.cbrt(6 * np.abs(tau)))
    closed = np.clip(np.copysign(size, tau), (mean - reach) / root, (mean + reach) / root)
    if (alpha > 0).all():
        return closed
    far = np.log1p(2 * np.abs(mean) / (e_cos + np.sign(tau) * sigma * root)) / root
    opened = np.copysign(np.where(np.abs(mean) > _FAR_MEAN_RAD, far, size), tau)
    return np.where(alpha > 0, closed, opened)


@np.errstate(all="ignore")
def lagrange(r_km: Array, v_km_s: Array, dt_s: Array | float, mu: float) -> Lagrange:
    """The coefficients that carry a state over `dt_s`. NaN where the iteration does not settle."""
    root_mu = math.sqrt(mu)
    radius = norm(r_km)
    sigma = dot(r_km, v_km_s) / root_mu
    alpha = 2 / radius - dot(v_km_s, v_km_s) / mu
    # Whole revolutions change nothing, so only the rest of the time is solved for.
    period = TAU / np.maximum(alpha, _LEAST_ALPHA) ** 1.5
    whole = np.round(root_mu * dt_s / period) * period
    tau = root_mu * dt_s - whole
    e_cos = 1 - alpha * radius  # e cos E at the start, or e cosh F
    chi = _first_guess(tau, radius, sigma, alpha)
    for _ in range(_MAX_ITERATIONS):
        square = chi * chi
        c, s = stumpff(alpha * square)
        u2, u3 = square * c, square * chi * s
        u0, u1 = 1 - alpha * u2, chi - alpha * u3
        # The universal Kepler equation and its two derivatives. The slope is the radius at χ.
        miss = radius * chi + sigma * u2 + e_cos * u3 - tau
        slope = radius + sigma * u1 + e_cos * u2
        bend = sigma * u0 + e_cos * u1
        # Laguerre's step for degree n = 5: 16 is (n - 1)², and 20 is n(n - 1).
        step = -5 * miss / (slope + np.sqrt(np.abs(16 * slope * slope - 20 * miss * bend)))
        chi = chi + step
        unsettled = np.abs(step) > _SETTLED * np.abs(chi)
        if not unsettled.any():
            break
    step = np.where(unsettled, np.nan, step)
    half = 0.5 * step * step  # Taylor's series carries the last, tiny step
    u3 = u3 + step * u2 + half * u1
    u2 = u2 + step * u1 + half * u0
    u1 = u1 + step * u0 - half * alpha * u1
    end_radius = radius + sigma * u1 + e_cos * u2
    return Lagrange(
        f=1 - u2 / radius,
        g=(tau - u3) / root_mu,
        f_dot=-root_mu * u1 / (radius * end_radius),
        g_dot=1 - u2 / end_radius,
    )


@np.errstate(all="ignore")
def propagate(r_km: Array, v_km_s: Array, dt_s: Array | float, mu: float) -> tuple[Array, Array]:
    """The state `dt_s` later, or earlier where it is negative. Leading axes broadcast."""
    k = lagrange(r_km, v_km_s, dt_s, mu)
    end_r_km = k.f[..., None] * r_km + k.g[..., None] * v_km_s
    end_v_km_s = k.f_dot[..., None] * r_km + k.g_dot[..., None] * v_km_s
    return end_r_km, end_v_km_s


def carry(state: Array, dt_s: Array | float, mu: float) -> Array:
    """`propagate` for states of shape (..., 6)."""
    return np.concatenate(propagate(state[..., :3], state[..., 3:6], dt_s, mu), axis=-1)
