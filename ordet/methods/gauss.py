"""Gauss's method, iterated with the exact f and g. Curtis, algorithm 5.6.

It starts from the estimate of `gauss_series.py`, and uses that page's symbols and steps.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.methods import gauss_series as series
from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.batches import take
from ordet.methods.common.fixed_point import newton_fixed_point
from ordet.methods.common.polynomial import Polynomial
from ordet.methods.common.sights import distinct, seen_at_middle
from ordet.methods.gauss_series import Geometry, Lagrange
from ordet.model.errors import OrDetError
from ordet.model.track import Track
from ordet.twobody import kepler
from ordet.twobody.vectors import Array, norm

Delay = Callable[[Array], Array]  # the light time over a range

_FASTEST_KM_S = np.array(100.0)  # at which any range changes
_NEARLY_REAL = 0.35  # a complex pair this near the axis may be two orbits that the series merged


class Orbit(NamedTuple):
    rho: Array  # the three ranges
    r2: Array
    v2: Array


def area_ratios(lagrange: Lagrange) -> tuple[Array, Array]:
    """c₁ and c₃ of r₂ = c₁·r₁ + c₃·r₃."""
    f1, f3, g1, g3 = lagrange
    c1 = g3 / (f1 * g3 - f3 * g1)  # 5.96
    c3 = -g1 / (f1 * g3 - f3 * g1)  # 5.97
    return c1, c3


def orbit_from(geometry: Geometry, lagrange: Lagrange) -> Orbit:
    c1, c3 = area_ratios(lagrange)
    rho = series.slant_ranges(geometry, c1, c3)
    r = series.positions(geometry, rho)
    return Orbit(rho, r[..., 1, :], series.middle_velocity(r, lagrange))


def exact_lagrange(geometry: Geometry, orbit: Orbit, mu: float, delay_s: Delay) -> Lagrange:
    """By Kepler's problem, over the times between the moments that the light left the object."""
    delay = delay_s(orbit.rho)
    tau1 = geometry.tau1 - (delay[..., 0] - delay[..., 1])
    tau3 = geometry.tau3 - (delay[..., 2] - delay[..., 1])
    exact = kepler.lagrange(orbit.r2, orbit.v2, np.array([tau1, tau3]), mu)
    (f1, f3), (g1, g3) = exact.f, exact.g
    return Lagrange(f1, f3, g1, g3)


def improve(geometry: Geometry, lagrange: Lagrange, mu: float, delay_s: Delay) -> Lagrange:
    """One round of the iteration: better f and g from the last ones."""
    return exact_lagrange(geometry, orbit_from(geometry, lagrange), mu, delay_s)


class Starts(NamedTuple):
    case: Array
    root_km: Array


def promising_roots(polynomial: Polynomial, mu: float) -> Starts:
    """Of a batch: real roots in front of the observer, and a start each side of a near pair."""
    roots = polynomial.roots
    r2 = roots.real + roots.imag
    rho2 = polynomial.A[:, None] + mu * polynomial.B[:, None] / r2**3  # 5.112
    nearly_real = np.abs(roots.imag) < _NEARLY_REAL * roots.real
    case, which = np.nonzero(nearly_real & ((rho2 > 0) | (roots.imag != 0)))
    return Starts(case, r2[case, which])


class Iterated(NamedTuple):
    """A line for each root that was tried. Its orbit is NaN where it did not settle."""

    starts: Starts
    orbit: Orbit
    rounds: Lagrange  # each field is (rounds, roots)


@np.errstate(all="ignore")
def iterate(geometry: Geometry, polynomial: Polynomial, mu: float, delay_s: Delay) -> Iterated:
    """Every promising root of a batch of cases."""
    starts = promising_roots(polynomial, mu)
    geometry = take(geometry, starts.case)
    first = series.series_lagrange(geometry, starts.root_km, mu)
    # f and g stay under those of a straight line, once that allows for the change in light time.
    f1, f3, g1, g3 = series.series_lagrange(geometry, starts.root_km, mu=0.0)
    stretch = 1 + delay_s(_FASTEST_KM_S)
    straight_line = Lagrange(f1, f3, g1 * stretch, g3 * stretch)

    # Repeating `improve`, as the books do, diverges on geostationary arcs.
    one_round = partial(improve, mu=mu, delay_s=delay_s)
    settled = newton_fixed_point(one_round, geometry, first, origin=straight_line)
    return Iterated(starts, orbit_from(geometry, settled.values), settled.rounds)


def first_ranges(track: Track) -> Array:
    """The ranges (k, 3) that the series gives for each promising root."""
    geometry = series.geometry_of(track.t_s, track.site_km, track.sight)
    polynomial = take(series.polynomial_of(geometry, track.mu), None)
    roots = promising_roots(polynomial, track.mu).root_km
    return series.slant_ranges(geometry, *series.series_ratios(geometry, roots, track.mu))


class Working(NamedTuple):
    series: series.Working
    lagrange: Lagrange  # in each round
    rho: Array  # (rounds, 3)
    orbit: Orbit


def _different_orbits(result: Iterated, track: Track) -> Array:
    """Which roots gave one. Of several that lead to the same orbit, the nearest stands for it."""
    rho, r2, v2 = result.orbit
    limits = track.regime.limits
    good = np.flatnonzero(limits.allow_ranges(rho) & limits.allow_speed(v2))
    moved = np.abs(np.log(norm(r2[good]) / result.starts.root_km[good]))
    good = good[np.argsort(moved)]
    return good[distinct(np.hstack([r2, v2])[good])]


def solve(given: Given) -> Found:
    track, mu = given.track, given.track.mu
    geometry = series.checked_geometry(track)
    polynomial = series.polynomial_of(geometry, mu)
    result = iterate(take(geometry, None), take(polynomial, None), mu, track.frame.delay_s)

    candidates = []
    for k in _different_orbits(result, track):
        root, orbit = result.starts.root_km[k], take(result.orbit, k)
        rounds = take(result.rounds, (np.isfinite(result.rounds.f1[:, k]), k))
        first = series.Working(geometry, polynomial, series.estimate(geometry, root, mu))
        working = Working(first, rounds, orbit_from(geometry, rounds).rho, orbit)
        motion = seen_at_middle(track, orbit.rho[1], orbit.r2, orbit.v2)
        candidates.append(Candidate(motion, track, f"root {root:,.0f} km", working=working))
    if not candidates:
        raise OrDetError(
            "not-converged",
            "No root of Gauss's polynomial leads to an orbit in front of the observer. Its series "
            "needs an arc under about 60°, and sightings far enough apart to show the path's "
            "curve.",
        )
    return Found(candidates)
