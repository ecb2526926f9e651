"""Orbits from three lines of sight, by Gauss's method."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordet.api.textbook.cases import RISING, THREE, THREE_VECTORS, are_rising, cases_of, checked_mu
from ordet.earth.constants import MU_EARTH
from ordet.methods import gauss as iteration
from ordet.methods import gauss_series as series
from ordet.methods.gauss import Iterated
from ordet.model.errors import ArgumentError, OrDetError
from ordet.propagation.state import same_orbit
from ordet.twobody.elements import eccentricity_vector
from ordet.twobody.maths import NO_VALUE, Maths, Number, arrays, floats
from ordet.twobody.vectors import Array, norm, unit

_NEAREST = 1e-3  # a share of the radius: a root with less range is the observer's own orbit


class Sighted(NamedTuple):
    """An orbit at the middle time."""

    r_km: Array
    v_km_s: Array
    ranges_km: Array


def _is_in_front(found: Iterated, m: Maths) -> Number:
    """Return whether all three ranges put the object in front of the observer. NaN fails."""
    rho1, rho2, rho3 = found.rho
    return m.minimum(m.minimum(rho1, rho2), rho3) > _NEAREST * m.norm(found.r2)


def _in_order(found: Sighted, case: Array, count: int, mu: float) -> list[Sighted]:
    """Group the distinct roots by rank: each case's least eccentric orbit, then its next."""
    order = np.lexsort((norm(eccentricity_vector(found.r_km, found.v_km_s, mu)), case))
    case, states = case[order], np.hstack(found[:2])[order]
    is_new = np.ones(len(case), bool)
    is_new[1:] = (case[1:] != case[:-1]) | ~same_orbit(states[1:], states[:-1])
    case, order = case[is_new], order[is_new]
    rank = np.arange(len(case)) - np.searchsorted(case, case)
    table = np.full((rank.max(initial=0) + 1, len(found), count, 3), np.nan)
    table[rank, :, case] = np.stack(found, axis=1)[order]
    return [Sighted(*fields) for fields in table]


def _of_one(t_s: Array, R: Array, L: Array, mu: float, iterate: bool) -> list[Sighted]:
    t1, t2, t3 = times = t_s.tolist()
    if not t1 < t2 < t3:
        raise ArgumentError("t_s", RISING)
    try:
        lines = [floats.divided(one, floats.norm(one)) for one in L.tolist()]
    except ZeroDivisionError:
        raise ArgumentError("sight", "A vector of no length points nowhere.") from None
    geometry = series.require_curve(series.geometry_of(times, R.tolist(), lines, floats))
    try:
        found = iteration.one_case(
            geometry, series.polynomial_of(geometry, mu, floats), mu, exact=iterate
        )
    except NO_VALUE:  # numbers too large to square
        found = []
    orbits = [
        Sighted(np.array(one.r2), np.array(one.v2), np.array(one.rho))
        for one in found
        if _is_in_front(one, floats)
    ]
    if not orbits:
        raise OrDetError("not-converged", iteration.NO_ORBIT)
    if len(orbits) == 1:
        return orbits
    stacked = Sighted(*np.swapaxes(orbits, 0, 1))
    return [arrays.take(one, 0) for one in _in_order(stacked, np.zeros(len(orbits), int), 1, mu)]


@np.errstate(all="ignore")
def _of_many(t_s: Array, R: Array, L: Array, mu: float, iterate: bool) -> list[Sighted]:
    t_s = np.where(are_rising(t_s)[:, None], t_s, np.nan)
    case, found = iteration.many_cases(t_s, R, unit(L), mu, exact=iterate)
    orbits = Sighted(found.r2, found.v2, np.transpose(found.rho))
    good = _is_in_front(found, arrays)
    return _in_order(arrays.take(orbits, good), case[good], len(t_s), mu)


def gauss(
    t_s: ArrayLike,
    site_km: ArrayLike,
    sight: ArrayLike,
    *,
    mu: float = MU_EARTH,
    iterate: bool = True,
) -> list[Sighted]:
    """Return the orbits through three lines of sight by Gauss's method, least eccentric first.

    The vectors are in an inertial frame. `iterate=False` gives the truncated series' estimate.
    For arrays, each entry holds one orbit of every case, or NaN for a case that has no more.
    """
    cases, (times, R, L) = cases_of(
        t_s=(t_s, THREE), site_km=(site_km, THREE_VECTORS), sight=(sight, THREE_VECTORS)
    )
    if not cases:
        return _of_one(times, R, L, checked_mu(mu), iterate)
    flat = times.reshape(-1, 3), R.reshape(-1, 3, 3), L.reshape(-1, 3, 3)
    orbits = _of_many(*flat, checked_mu(mu), iterate)
    return [Sighted(*(field.reshape(*cases, 3) for field in one)) for one in orbits]
