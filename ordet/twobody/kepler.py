"""Kepler's problem on any conic, in universal variables.

Curtis, algorithms 3.3 and 3.4, with Laguerre's iteration. The symbols are the book's χ (chi),
α = 1/a and z = αχ², with σ = r·v/√μ and τ = √μ·Δt. The universal functions are U₂ = χ²C(z),
U₃ = χ³S(z), U₁ = χ - αU₃ and U₀ = 1 - αU₂, and each is the derivative in χ of the next.
`m` is the operations on one case or on a batch: see `maths/`.
"""

import math
from contextlib import suppress

import numpy as np

from ordet.twobody.maths import NO_VALUE, Maths, Number, Vector, arrays, floats
from ordet.twobody.vectors import TAU, Array

_MAX_ITERATIONS = 40
_LOWEST_Z = -4e3  # cosh(√-z) is 1e27 here: no orbit gets so far
_SERIES_Z = 0.5  # up to this |z|, seven terms give C and S to 15 digits
# The coefficients of C and S, from the highest power down.
_SERIES = [(1 / math.factorial(2 * k + 2), 1 / math.factorial(2 * k + 3)) for k in range(6, -1, -1)]
_TERMS = {m: [(m.constant(c), m.constant(s)) for c, s in _SERIES] for m in (floats, arrays)}
_HORNER = {m: (*terms[0], *terms[1], terms[2:]) for m, terms in _TERMS.items()}
_LEAST_ALPHA = 1e-30  # gives an open orbit a period so long that no whole one is taken off
_FAR_MEAN_RAD = 0.5  # past this change of M, the first guess on a hyperbola is the logarithmic one
_SETTLED = 1e-6  # a step of this share of χ leaves an error of about its cube, below rounding


def stumpff(z: Number, m: Maths = arrays) -> tuple[Number, Number]:
    """C(z) and S(z): a series at z/4ᵏ, then the doubling formulas. One path serves every conic."""
    doublings, minus_z = 0, -z
    if (largest := m.largest_size(z)) > _SERIES_Z:
        doublings = math.ceil(math.log(min(largest, -_LOWEST_Z) / _SERIES_Z, 4))
        minus_z = m.maximum(z, _LOWEST_Z) / -(4**doublings)
    # Horner's rule. It works in place, as the hottest loop of all.
    c6, s6, c5, s5, later = _HORNER[m]
    c = c5 + minus_z * c6
    s = s5 + minus_z * s6
    for c_term, s_term in later:
        c *= minus_z
        c += c_term
        s *= minus_z
        s += s_term
    while doublings:
        sinc = 1 + minus_z * s  # sin √z / √z
        c, s, minus_z = 0.5 * sinc * sinc, 0.25 * (s + c * sinc), 4 * minus_z
        doublings -= 1
    return c, s


def _first_guess(tau: Number, radius: Number, sigma: Number, alpha: Number, m: Maths) -> Number:
    """A start for χ, which is ΔE/√α on an ellipse and ΔF/√-α on a hyperbola."""
    root = m.sqrt(abs(alpha))
    mean = tau * root * root * root  # ΔM
    straight = tau / radius  # χ if the radius stayed as it is
    e_cos = 1.0 - alpha * radius
    # ΔE differs from ΔM by 2e at the most.
    reach = 2.0 * m.sqrt(e_cos * e_cos + sigma * sigma * alpha)
    # Far along a parabola, τ ≈ χ³/6.
    size = m.minimum(abs(straight), 2.0 * m.cbrt(6.0 * abs(tau)))
    lowest, highest = (mean - reach) / root, (mean + reach) / root
    closed = m.minimum(m.maximum(m.copysign(size, tau), lowest), highest)
    if m.everywhere(alpha > 0.0):
        return closed
    far = m.log1p(2.0 * abs(mean) / (e_cos + m.copysign(root, tau) * sigma)) / root
    opened = m.copysign(m.where(abs(mean) > _FAR_MEAN_RAD, far, size), tau)
    return m.where(alpha > 0.0, closed, opened)


def start_of(r_km: Vector, v_km_s: Vector, mu: float, m: Maths) -> tuple[Number, Number, Number]:
    """All that Kepler's problem needs of a state: the radius, σ and α."""
    radius = m.norm(r_km)
    return radius, m.dot(r_km, v_km_s) / math.sqrt(mu), 2.0 / radius - m.dot(v_km_s, v_km_s) / mu


def lagrange(start: tuple[Number, ...], dt_s: Number, mu: float, m: Maths) -> tuple[Number, ...]:
    """f, g, ḟ and ġ, by which r = f·r₀ + g·v₀ and v = ḟ·r₀ + ġ·v₀ after `dt_s`.

    NaN where the iteration does not settle.
    """
    radius, sigma, alpha = start
    root_mu = math.sqrt(mu)
    # Whole revolutions change nothing, so only the rest of the time is solved for.
    period = TAU / m.maximum(alpha, _LEAST_ALPHA) ** 1.5
    tau = root_mu * dt_s
    tau = tau - m.rint(tau / period) * period
    e_cos = 1.0 - alpha * radius  # e cos E at the start, or e cosh F
    chi = _first_guess(tau, radius, sigma, alpha, m)
    for _ in range(_MAX_ITERATIONS):
        square = chi * chi
        c, s = stumpff(alpha * square, m)
        u2, u3 = square * c, square * chi * s
        u0, u1 = 1.0 - alpha * u2, chi - alpha * u3
        # The universal Kepler equation and its two derivatives. The slope is the radius at χ.
        miss = radius * chi + sigma * u2 + e_cos * u3 - tau
        slope = radius + sigma * u1 + e_cos * u2
        bend = sigma * u0 + e_cos * u1
        # Laguerre's step for degree n = 5: 16 is (n - 1)², and 20 is n(n - 1).
        step = -5.0 * miss / (slope + m.sqrt(abs(16.0 * slope * slope - 20.0 * miss * bend)))
        chi = chi + step
        unsettled = abs(step) > _SETTLED * abs(chi)
        if not m.anywhere(unsettled):
            break
    else:
        step = m.where(unsettled, math.nan, step)
    half = 0.5 * step * step  # Taylor's series carries the last, tiny step
    u3 = u3 + step * u2 + half * u1
    u2 = u2 + step * u1 + half * u0
    u1 = u1 + step * u0 - half * alpha * u1
    end_radius = radius + sigma * u1 + e_cos * u2
    f = 1.0 - u2 / radius
    g = (tau - u3) / root_mu
    f_dot = -root_mu * u1 / (radius * end_radius)
    g_dot = 1.0 - u2 / end_radius
    return f, g, f_dot, g_dot


def _later(
    r_km: Vector, v_km_s: Vector, dt_s: Number, mu: float, m: Maths
) -> tuple[Vector, Vector]:
    f, g, f_dot, g_dot = lagrange(start_of(r_km, v_km_s, mu, m), dt_s, mu, m)
    return m.combine(f, r_km, g, v_km_s), m.combine(f_dot, r_km, g_dot, v_km_s)


@np.errstate(all="ignore")
def propagate(r_km: Array, v_km_s: Array, dt_s: Array | float, mu: float) -> tuple[Array, Array]:
    """The state `dt_s` later, or earlier where it is negative. Leading axes broadcast."""
    if r_km.ndim == v_km_s.ndim == 1 and isinstance(dt_s, float):
        with suppress(*NO_VALUE):  # such as the 0/0 of an exact parabola, which arrays get past
            r, v = _later(r_km.tolist(), v_km_s.tolist(), float(dt_s), mu, floats)
            return np.array(r), np.array(v)
    return _later(r_km, v_km_s, dt_s, mu, arrays)


def carry(state: Array, dt_s: Array | float, mu: float) -> Array:
    """`propagate` for states of shape (..., 6)."""
    return np.concatenate(propagate(state[..., :3], state[..., 3:6], dt_s, mu), axis=-1)
