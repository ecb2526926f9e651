"""Velocities from positions: Gibbs, Herrick-Gibbs and Lambert."""

from math import inf, isfinite
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ordet.api import values
from ordet.api.textbook.cases import (
    NUMBER,
    RISING,
    THREE,
    are_rising,
    cases_of,
    checked_mu,
    is_finite,
    only_where,
)
from ordet.api.values import named
from ordet.earth.constants import MU_EARTH
from ordet.methods import herrick_gibbs as taylor
from ordet.methods.common.fixes import REFUSE_DEG, out_of_plane_deg
from ordet.methods.gibbs import gibbs_terms
from ordet.model.errors import ArgumentError, OrDetError
from ordet.model.settings import CHOICES
from ordet.twobody.lambert import Branch, lambert_velocities, one_transfer
from ordet.twobody.maths import Maths, Number, arrays, floats
from ordet.twobody.vectors import Array

_SIDES = {"left": -1, "right": 1}
_IN_LINE = "The positions lie on one line through the centre, which fixes no plane."


def _if_coplanar(r_km: Array, v2: Array) -> Array:
    angle_deg = out_of_plane_deg(r_km)
    v2 = only_where(np.isfinite(angle_deg), v2, "singular-geometry", _IN_LINE)
    skew = f"The positions are over {REFUSE_DEG:g}° out of one plane with the centre."
    return only_where(angle_deg <= REFUSE_DEG, v2, "not-coplanar", skew)


def gibbs(r1_km: ArrayLike, r2_km: ArrayLike, r3_km: ArrayLike, *, mu: float = MU_EARTH) -> Array:
    """Return the velocity at the second of three successive positions, by Gibbs's method."""
    _, positions = cases_of(r1_km=(r1_km, THREE), r2_km=(r2_km, THREE), r3_km=(r3_km, THREE))
    r_km = np.stack(positions, axis=-2)
    v2 = _if_coplanar(r_km, gibbs_terms(r_km, checked_mu(mu)).v2)
    no_conic = "The positions lie on a straight line or curve away from the centre."
    return only_where(is_finite(v2), v2, "singular-geometry", no_conic)


@np.errstate(all="ignore")
def herrick_gibbs(
    r1_km: ArrayLike, r2_km: ArrayLike, r3_km: ArrayLike, t_s: ArrayLike, *, mu: float = MU_EARTH
) -> Array:
    """Return the velocity at the second of three close, timed positions, by Herrick-Gibbs."""
    _, (*positions, times) = cases_of(
        r1_km=(r1_km, THREE), r2_km=(r2_km, THREE), r3_km=(r3_km, THREE), t_s=(t_s, THREE)
    )
    r_km, mu = np.stack(positions, axis=-2), checked_mu(mu)
    v2 = only_where(are_rising(times), taylor.middle_velocity(r_km, times, mu), "bad-input", RISING)
    v2 = _if_coplanar(r_km, v2)
    is_short = taylor.widest_step_deg(r_km, times, mu) <= taylor.WIDEST_DEG
    too_wide = f"The positions are over {taylor.WIDEST_DEG:g}° apart. Gibbs suits them."
    return only_where(is_short, v2, "not-converged", too_wide)


class Transfer(NamedTuple):
    v1_km_s: Array
    v2_km_s: Array


def _way(direction: str, r1: Any, r2: Any, m: Maths) -> Number:
    """Return +1 for the short way and -1 for the long. The vectors' components come first."""
    if direction == "short":
        return 1
    if direction == "long":
        return -1
    short_is_prograde = r1[0] * r2[1] - r1[1] * r2[0] >= 0.0
    return m.where(short_is_prograde == (direction == "prograde"), 1, -1)


def _plain(vector: Any) -> list[float] | None:
    """Return a plain 3-vector's floats, or None. This skips array checks that outlast a solve."""
    parts = vector.tolist() if type(vector) is np.ndarray and vector.ndim == 1 else vector
    if type(parts) not in (list, tuple) or len(parts) != 3:
        return None
    x, y, z = parts
    return parts if type(x) is type(y) is type(z) is float and isfinite(x + y + z) else None


def _no_transfer(r1: Any, r2: Any, flight_s: float, mu: float, branch: Branch) -> OrDetError:
    if isfinite(one_transfer(r1, r2, flight_s, mu, Branch(branch.way))[0][0]):
        return OrDetError("not-converged", "The time is too short for so many revolutions.")
    return OrDetError("singular-geometry", _IN_LINE)


def lambert(
    r1_km: ArrayLike,
    r2_km: ArrayLike,
    flight_s: ArrayLike,
    *,
    mu: float = MU_EARTH,
    direction: str = "prograde",
    revolutions: int = 0,
    branch: str | None = None,
) -> Transfer:
    """Solve Lambert's problem: return the velocities at two positions, given the flight time.

    The direction is prograde, retrograde, short or long. With whole revolutions there are two
    orbits, so `branch` must say which: Izzo's left or right.
    """
    mu, side = checked_mu(mu), -1
    if direction not in CHOICES["direction"]:
        direction = named("direction", values.one_of, direction, CHOICES["direction"])
    if revolutions != 0 or branch is not None:
        if (revolutions := named("revolutions", values.whole, revolutions)) < 0:
            raise ArgumentError("revolutions", "They cannot be negative.")
        if branch is None:
            raise ArgumentError("branch", 'Two orbits make these revolutions: "left" and "right".')
        side = _SIDES[named("branch", values.one_of, branch, _SIDES)]

    r1, r2 = _plain(r1_km), _plain(r2_km)
    if not (r1 and r2 and isinstance(flight_s, float)):
        cases, (start, end, time) = cases_of(
            r1_km=(r1_km, THREE), r2_km=(r2_km, THREE), flight_s=(flight_s, NUMBER)
        )
        if cases:
            way = _way(direction, np.moveaxis(start, -1, 0), np.moveaxis(end, -1, 0), arrays)
            time = np.where(time > 0, time, np.nan)
            return Transfer(
                *lambert_velocities(start, end, time, mu, Branch(way, revolutions, side))
            )
        r1, r2, flight_s = start.tolist(), end.tolist(), float(time)

    if not 0.0 < flight_s < inf:
        raise ArgumentError("flight_s", "It must be above zero, and finite.")
    chosen = Branch(_way(direction, r1, r2, floats), revolutions, side)
    v1, v2 = one_transfer(r1, r2, float(flight_s), mu, chosen)
    if not isfinite(v1[0]):
        raise _no_transfer(r1, r2, flight_s, mu, chosen)
    return Transfer(np.array(v1), np.array(v2))
