"""Motion under the full forces, with its partial derivatives, by Chebyshev collocation.

A step of up to half a revolution is one polynomial. The Kepler orbit is its first guess and Newton's method corrects
it, so the forces are evaluated for all of a step's nodes at once, and the same matrix gives the partial derivatives.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.earth.forces import Forces, inverse_square
from ordet.earth.time import Instant
from ordet.twobody.kepler import propagate
from ordet.twobody.vectors import Array, norm, rotate, unit

_NODES = 30
_MAX_STEPS = 4000  # each way: four months of a low orbit
_MAX_CORRECTIONS = 12
_SETTLED = 1e-10  # the last correction, as a share of the radius; it leaves an error a hundred times smaller
_MAX_SHORTENINGS = 30


@cache
def _collocation() -> tuple[Array, Array, Array, Array]:
    """Nodes on [0, 1], and the matrices from values there to Chebyshev coefficients and to both integrals."""
    x = -np.cos(np.pi * np.arange(_NODES) / (_NODES - 1))
    coefficients = np.linalg.inv(chebyshev.chebvander(x, _NODES - 1))
    once, twice = (
        chebyshev.chebval(x, chebyshev.chebint(coefficients, m, lbnd=-1, scl=0.5)).T for m in (1, 2)
    )
    return (x + 1) / 2, coefficients, once, twice


def _kepler_guess(state: Array, remaining_s: float) -> tuple[float, Array, Array]:
    """The longest step whose Kepler motion the polynomial resolves, and that motion at the nodes."""
    nodes, coefficients, _, _ = _collocation()
    longest = min(np.pi * float(norm(state[:3])) ** 1.5 / MU_EARTH**0.5, DAY_S)
    step = float(np.clip(remaining_s, -longest, longest))
    for _ in range(_MAX_SHORTENINGS):
        r_km, v_km_s = propagate(state[:3], state[3:], nodes * step, MU_EARTH)
        series = np.abs(coefficients @ inverse_square(r_km))
        if not series[-2:].max() > 1e-10 * series.max():
            break
        step *= 0.6
    return step, r_km, v_km_s


def _inverse(twice: Array, gradient: Array) -> Array:
    """Of the collocation equations, linearised with the gradient (nodes, 3, 3) of the acceleration."""
    coupling = (twice[:, None, :, None] * gradient.transpose(1, 0, 2)).reshape(
        3 * _NODES, 3 * _NODES
    )
    return np.linalg.inv(np.eye(3 * _NODES) - coupling)


def _advance(
    epoch: Instant, start_s: float, end_s: float, state: Array, partials: Array, ballistic: float
) -> tuple[float, Array, Array]:
    """One step: its length, and the states (nodes, 6) and partials (nodes, 6, 7) along it."""
    nodes, _, once, twice = _collocation()
    step, r_km, v_km_s = _kepler_guess(state, end_s - start_s)
    forces = Forces(epoch, start_s + nodes * step)
    elapsed = (nodes * step)[:, None]
    once, twice = once * step, twice * step**2
    size = float(norm(state[:3]))
    outward = unit(r_km)
    gradient = (
        MU_EARTH
        / norm(r_km)[:, None, None] ** 3
        * (3 * outward[:, :, None] * outward[:, None] - np.eye(3))
    )
    inverse = _inverse(twice, gradient)
    for _ in range(_MAX_CORRECTIONS):
        drag = forces.drag(r_km, v_km_s)
        total = forces.gravity(r_km) + ballistic * drag
        correction = (
            inverse @ (state[:3] + elapsed * state[3:] + twice @ total - r_km).ravel()
        ).reshape(-1, 3)
        r_km = r_km + correction
        v_km_s = state[3:] + once @ (total + rotate(gradient, correction))
        if not np.abs(correction).max() > _SETTLED * size:
            break
    else:
        r_km = r_km * np.nan
    # The partials need the whole field's gradient along the true path: the guess's is a percent off.
    probes = forces.gravity(r_km + 1e-7 * size * np.eye(4, 3, k=-1)[:, None])
    gradient = np.nan_to_num(np.moveaxis(probes[1:] - probes[0], 0, -1)) / (1e-7 * size)
    inverse = _inverse(twice, gradient)
    push = np.zeros((_NODES, 3, 7))
    push[..., 6] = drag
    free = partials[:3] + elapsed[..., None] * partials[3:] + np.tensordot(twice, push, 1)
    of_r = (inverse @ free.reshape(-1, 7)).reshape(_NODES, 3, 7)
    of_v = partials[3:] + np.tensordot(once, gradient @ of_r + push, 1)
    return step, np.hstack([r_km, v_km_s]), np.concatenate([of_r, of_v], axis=1)


@np.errstate(all="ignore")
def integrate(
    epoch: Instant,
    start_s: float,
    state: Array,
    ballistic: float,
    t_s: Array,
    tick: Callable[[], None] = lambda: None,
) -> tuple[Array, Array]:
    """States (n, 6) at `t_s`, and their partials (n, 6, 7) by the state at `start_s` and the ballistic coefficient.

    Times are seconds after the epoch. Where the motion cannot be followed the result is NaN.
    """
    result = np.full((len(t_s), 48), np.nan)
    result[t_s == start_s] = np.concatenate([state, np.eye(6, 7).ravel()])
    for sign in (1, -1):
        wanted = np.flatnonzero(sign * (t_s - start_s) > 0)
        wanted = wanted[np.argsort(sign * t_s[wanted])]
        now = start_s
        here = state
        partials = np.eye(6, 7)
        for _ in range(_MAX_STEPS):
            if not wanted.size or not np.isfinite(here).all():
                break
            tick()
            step, states, along = _advance(
                epoch, now, float(t_s[wanted[-1]]), here, partials, ballistic
            )
            share = (t_s[wanted] - now) / step
            count = int(np.searchsorted(share, 1 + 1e-9))
            if count:
                series = _collocation()[1] @ np.hstack([states, along.reshape(_NODES, -1)])
                result[wanted[:count]] = (
                    chebyshev.chebvander(2 * share[:count] - 1, _NODES - 1) @ series
                )
            wanted = wanted[count:]
            now = now + step
            here = states[-1]
            partials = along[-1]
    return result[:, :6], result[:, 6:].reshape(-1, 6, 7)
