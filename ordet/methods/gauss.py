"""Gauss's method, iterated with the exact f and g. Curtis, algorithm 5.6.

It starts from the estimate of `gauss_series.py`, and uses that page's symbols and steps.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import log
from typing import NamedTuple

import numpy as np

from ordet.measurements.track import Track
from ordet.methods import gauss_series as series
from ordet.methods.base import Candidate, Found, Given
from ordet.methods.common.fixed_point import newton_fixed_point
from ordet.methods.common.polynomial import Polynomial
from ordet.methods.common.sights import distinct, seen_at_middle
from ordet.methods.gauss_series import Geometry, Lagrange, Three
from ordet.model.errors import OrDetError
from ordet.twobody import kepler
from ordet.twobody.maths import NO_VALUE, Maths, Number, Vector, arrays, floats
from ordet.twobody.vectors import Array

Delay = Callable[[Three], Three]  # the light time over each of the three ranges

_FASTEST_KM_S = (100.0, 100.0, 100.0)  # an upper bound on each range rate
_NEARLY_REAL = 0.35  # a complex pair this near the axis may be two orbits that the series merged
NO_ORBIT = (
    "No root of Gauss's polynomial leads to an orbit in front of the observer. Its series needs an "
    "arc under about 60°, and sightings far enough apart to show the path's curve."
)


class Iterated(NamedTuple):
    """The orbit to which a root converges. All but the root is NaN if it did not converge."""

    root_km: Number
    rho: Three
    r2: Vector
    v2: Vector
    rounds: list[Lagrange]


def area_ratios(lagrange: Lagrange) -> tuple[Number, Number]:
    """Return the area ratios c₁ and c₃ of r₂ = c₁·r₁ + c₃·r₃, from the Lagrange coefficients."""
    f1, f3, g1, g3 = lagrange
    determinant = f1 * g3 - f3 * g1
    return g3 / determinant, -g1 / determinant  # 5.96 and 5.97


def orbit_from(geometry: Geometry, lagrange: Lagrange, m: Maths) -> tuple[Three, Vector, Vector]:
    """Return the three slant ranges, and the middle position and velocity."""
    c1, c3 = area_ratios(lagrange)
    rho = series.slant_ranges(geometry, c1, c3)
    r1, r2, r3 = series.positions(geometry, rho, m)
    return rho, r2, series.middle_velocity(r1, r3, lagrange, m)


def iterate(
    geometry: Geometry, root_km: Number, mu: float, m: Maths, delay_s: Delay | None = None
) -> Iterated:
    def improve(geometry: Geometry, lagrange: Lagrange) -> Lagrange:
        """Improve the Lagrange coefficients f and g once, by solving Kepler's problem."""
        rho, r2, v2 = orbit_from(geometry, lagrange, m)
        tau1, tau3 = geometry.tau1, geometry.tau3
        if delay_s:  # the times between the moments that the light left the object
            delay1, delay2, delay3 = delay_s(rho)
            tau1, tau3 = tau1 - (delay1 - delay2), tau3 - (delay3 - delay2)
        middle = kepler.start_of(r2, v2, mu, m)
        f1, g1, _, _ = kepler.lagrange(middle, tau1, mu, m)
        f3, g3, _, _ = kepler.lagrange(middle, tau3, mu, m)
        return f1, f3, g1, g3

    first = series.series_lagrange(geometry, root_km, mu)
    # f and g stay under those of a straight line, once that allows for the change in light time.
    stretch = 1 + delay_s(_FASTEST_KM_S)[0] if delay_s else 1.0
    straight_line = 1.0, 1.0, geometry.tau1 * stretch, geometry.tau3 * stretch
    # Repeating `improve`, as the books do, diverges on geostationary arcs.
    settled, rounds = newton_fixed_point(improve, geometry, first, straight_line, m)
    return Iterated(root_km, *orbit_from(geometry, settled, m), rounds)


def _not_iterated(geometry: Geometry, root_km: Number, mu: float, m: Maths) -> Iterated:
    first = series.estimate(geometry, root_km, mu, m)
    return Iterated(root_km, first.rho, first.r[1], first.v2, [])


@np.errstate(all="ignore")
def promising_roots(polynomial: Polynomial, mu: float, pairs: bool = True) -> tuple[Array, Array]:
    """Return the real roots in front of the observer, and a start beside each nearly real one.

    The second array gives the case of each, for a batch of polynomials.
    """
    every = np.atleast_2d(polynomial.roots)
    case, which = np.nonzero(np.abs(every.imag) < _NEARLY_REAL * every.real)
    roots = every[case, which]
    r2 = roots.real + roots.imag
    A, B = np.reshape([polynomial.A, polynomial.B], (2, -1))[:, case]
    rho2 = A + mu * B / r2**3  # 5.112
    kept = np.where(roots.imag == 0, rho2 > 0, pairs)
    return r2[kept], case[kept]


def one_case(
    geometry: Geometry,
    polynomial: Polynomial,
    mu: float,
    delay_s: Delay | None = None,
    exact: bool = True,
) -> list[Iterated]:
    """Follow each root of a single case on plain floats. One that fails numerically is left out.

    Unless `exact` is set, each real root gives the estimate of the truncated series.
    """
    found, follow = [], partial(iterate, delay_s=delay_s) if exact else _not_iterated
    for root_km in promising_roots(polynomial, mu, pairs=exact)[0].tolist():
        with suppress(*NO_VALUE):
            found.append(follow(geometry, root_km, mu, floats))
    return found


@np.errstate(all="ignore")
def many_cases(
    t_s: Array, R: Array, L: Array, mu: float, exact: bool = True
) -> tuple[Array, Iterated]:
    """Return each promising root's case and orbit, for arrays (cases, 3) and (cases, 3, 3)."""
    geometry = series.geometry_of([*t_s.T], [*R.swapaxes(0, 1)], [*L.swapaxes(0, 1)], arrays)
    roots_km, case = promising_roots(series.polynomial_of(geometry, mu, arrays), mu, pairs=exact)
    curved = np.abs(geometry.D0[case]) >= series.STRAIGHT
    roots_km, case, follow = roots_km[curved], case[curved], iterate if exact else _not_iterated
    return case, follow(arrays.take(geometry, case), roots_km, mu, arrays)


def first_ranges(track: Track) -> Array:
    """Return the ranges (k, 3) that the series gives for each promising root."""
    geometry = series.geometry_of([*track.t_s], [*track.site_km], [*track.line_of_sight], arrays)
    roots, _ = promising_roots(series.polynomial_of(geometry, track.mu, arrays), track.mu)
    ratios = series.series_ratios(geometry, roots, track.mu)
    return np.transpose(series.slant_ranges(geometry, *ratios))


class Working(NamedTuple):
    series: series.Working
    rho: Array  # (rounds, 3)
    orbit: Iterated


def _different_orbits(found: list[Iterated], track: Track) -> list[Iterated]:
    """Return the distinct, possible orbits. Of roots that reach one orbit, keep the nearest."""
    limits = track.regime.limits
    good = [
        one
        for one in found
        if limits.allow_ranges(np.array(one.rho)) and limits.allow_speed(np.array(one.v2))
    ]
    good.sort(key=lambda one: abs(log(floats.norm(one.r2) / one.root_km)))
    return [good[k] for k in distinct(np.array([one.r2 + one.v2 for one in good]))]


def solve(given: Given) -> Found:
    track, mu = given.track, given.track.mu
    geometry = series.checked_geometry(track)
    polynomial = series.polynomial_of(geometry, mu, floats)

    def delay_s(rho: Three) -> Three:
        return track.delay_s(np.array(rho)).tolist()

    candidates = []
    for orbit in _different_orbits(one_case(geometry, polynomial, mu, delay_s), track):
        first = series.Working(
            geometry, polynomial, series.estimate(geometry, orbit.root_km, mu, floats)
        )
        rho = [series.slant_ranges(geometry, *area_ratios(one)) for one in orbit.rounds]
        propagator = seen_at_middle(track, orbit.rho[1], orbit.r2, orbit.v2)
        label, working = f"root {orbit.root_km:,.0f} km", Working(first, np.array(rho), orbit)
        candidates.append(Candidate(propagator, track, label, working=working))
    if not candidates:
        raise OrDetError("not-converged", NO_ORBIT)
    return Found(candidates)
