"""Gauss's method, iterated with exact f and g. Curtis, algorithms 5.5 and 5.6.

The iteration is a fixed point in f and g. It is solved by Newton's method, because the books' repeated substitution
fails on geostationary arcs.
"""

from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given, distinct
from ordet.methods.gauss_series import (
    Geometry,
    checked_geometry,
    estimate,
    ranges_from,
    velocity_from,
)
from ordet.methods.sights import FARTHEST_KM, FASTEST_KM_S, NEAREST_KM
from ordet.model.errors import OrDetError
from ordet.twobody.kepler import lagrange
from ordet.twobody.vectors import Array, norm, rotate

_MAX_ITERATIONS = 20
_NUDGE = 1e-6
_KEEP_JACOBIAN = (
    1e-3  # after a step this small the last Jacobian still serves, at a fifth of the cost
)
_NEARLY_REAL = (
    0.35  # a complex pair this close to the real axis may be two orbits that the series has merged
)


class Iterated(NamedTuple):
    """One line for each root that was tried. Ranges and states are NaN where it gave no orbit."""

    case: Array
    root: Array
    ranges: Array
    states: Array
    history: Array  # (iterations, roots, 7): the three ranges, f₁, f₃, g₁, g₃


def _image(
    x: Array, fixed: tuple[Array, ...], mu: float, slowness: float
) -> tuple[Array, Array, Array, Array]:
    """One turn of the books' iteration: the next x, and the ranges, state and f and g of this one.

    x holds 1 - f and τ - g for both outer times, as multiples of their first estimates.
    """
    tau, site_km, sight, d_over_d0, first = fixed
    deficits = x * first
    f = 1 - deficits[..., :2]
    g = tau - deficits[..., 2:]
    c = g[..., ::-1] * [1, -1] / (f[..., :1] * g[..., 1:] - f[..., 1:] * g[..., :1])
    ranges = ranges_from(d_over_d0, c)
    r_km = site_km + ranges[..., None] * sight
    v_km_s = velocity_from(r_km, f, g)
    delay = (ranges[..., ::2] - ranges[..., 1:2]) * slowness
    exact = lagrange(r_km[..., 1:2, :], v_km_s[..., None, :], tau - delay, mu)
    image = np.concatenate([exact.f_deficit, exact.g_deficit + delay], axis=-1) / first
    return (
        image,
        ranges,
        np.concatenate([r_km[..., 1, :], v_km_s], axis=-1),
        np.concatenate([f, g], axis=-1),
    )


@np.errstate(all="ignore")
def iterate(geometry: Geometry, mu: float, slowness_s_km: float = 0.0) -> Iterated:
    """Iterate every promising root of a batch of cases, all at once."""
    roots = geometry.roots
    starts = roots.real + roots.imag
    middle_range = geometry.big_a[:, None] + mu * geometry.big_b[:, None] / starts**3
    case, which = np.nonzero(
        (np.abs(roots.imag) < _NEARLY_REAL * roots.real) & ((middle_range > 0) | (roots.imag != 0))
    )
    root = starts[case, which]
    tau = geometry.tau[case]
    first = mu / root[:, None] ** 3 * np.concatenate([tau**2 / 2, tau**3 / 6], axis=-1)
    fixed: tuple[Array, ...]
    fixed = (
        tau,
        geometry.site_km[case],
        geometry.sight[case],
        (geometry.d / geometry.d0[:, None, None])[case],
        first,
    )
    probes = _NUDGE * np.eye(5, 4, k=-1)[:, None]
    x = np.ones((len(case), 4))
    active = np.arange(len(case))
    before = np.full(len(case), np.inf)
    found = np.full((len(case), 9), np.nan)
    history = list[Array]()
    for _ in range(_MAX_ITERATIONS):
        fresh = not history or len(history) > 4 or 2 * (before > _KEEP_JACOBIAN).sum() > len(before)
        tried = x + (probes if fresh else probes[:1])
        image, ranges, states, f_and_g = _image(tried, fixed, mu, slowness_s_km)
        history.append(np.full((len(case), 7), np.nan))
        history[-1][active] = np.hstack([ranges[0], f_and_g[0]])
        miss = image - tried
        if fresh:
            jacobian = np.moveaxis(miss[1:] - miss[0], 0, -1) / _NUDGE
            invertible = np.abs(np.linalg.det(jacobian)) > 1e-30
            inverse = (
                np.linalg.inv(np.where(invertible[:, None, None], jacobian, np.eye(4)))
                / invertible[:, None, None]
            )
        step = -rotate(inverse, miss[0])
        usable = np.isfinite(step).all(axis=-1)
        size = np.abs(step / x).max(axis=-1)
        done = usable & (
            (size < 1e-10) | ((size < 1e-6) & (before < 1e-5))
        )  # the second: as far as rounding allows
        found[active[done]] = np.hstack([ranges[0], states[0]])[done]
        going = np.flatnonzero(usable & ~done)
        if not going.size:
            break
        x = (x + step * np.minimum(1, 0.6 / size)[:, None])[going]
        active = active[going]
        before = size[going]
        inverse = inverse[going]
        fixed = tuple(array[going] for array in fixed)
    physical = (found[:, :3].min(axis=1) > NEAREST_KM) & (found[:, :3].max(axis=1) < FARTHEST_KM)
    found[~(physical & (norm(found[:, 6:]) < FASTEST_KM_S))] = np.nan
    return Iterated(case, root, found[:, :3], found[:, 3:], np.array(history))


def solve(given: Given) -> Found:
    track, geometry = given.track, checked_geometry(given.track)
    result = iterate(
        Geometry(*(np.asarray(part)[None] for part in geometry)),
        track.mu,
        track.frame.slowness_s_km,
    )
    good = np.flatnonzero(np.isfinite(result.ranges[:, 0]))
    good = good[np.argsort(np.abs(np.log(norm(result.states[good, :3]) / result.root[good])))]
    candidates = []
    for k in good[distinct(result.states[good])]:
        rounds = result.history[:, k]
        working = {
            "geometry": geometry,
            "series": estimate(geometry, float(result.root[k]), track.mu),
            "iterations": rounds[np.isfinite(rounds[:, 0])],
            "state": result.states[k],
        }
        t_s = track.t_s[1] - result.ranges[k, 1] * track.frame.slowness_s_km
        candidates.append(
            Candidate(
                result.states[k], t_s, track, f"root {result.root[k]:,.0f} km", working=working
            )
        )
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Gauss's polynomial leads to an orbit in front of the observer. Its series needs an arc under "
            "about 60°, and sightings far enough apart to show the path's curve.",
        )
    return Found(candidates)
