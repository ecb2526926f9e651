"""Rotations between the GCRF, the Earth-fixed ITRF and the other axes that observations use."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import erfa
import numpy as np

from ordet.earth.constants import DAY_S, OBLIQUITY_RAD, SPIN_RAD_S
from ordet.earth.orientation import daily
from ordet.earth.time import MJD_ZERO_JD, Instant, tai_minus_utc
from ordet.twobody.vectors import Array, direction, rotate, rotate_back, spherical, unit, z_rotation

FRAMES = {
    "j2000": "J2000 (GCRF)",
    "date": "true equator and equinox of date",
    "mean-of-date": "mean equator and equinox of date",
    "teme": "TEME",
    "b1950": "B1950 (FK4)",
    "b1900": "B1900 (FK4)",
    "b1875": "B1875 (FK4)",
    "b1855": "B1855 (FK4)",
    "j2050": "J2050",
    "itrf": "Earth-fixed (ITRF)",
    "ecliptic": "ecliptic of J2000",
}
NEEDS_DATE = ("date", "mean-of-date", "teme", "itrf")
_NODES_A_DAY = 8  # nutation is interpolated between these, which costs under 0.1 milliarcsecond


class _RotationState(NamedTuple):
    """The part of the Earth's orientation that is measured, because no theory predicts it."""

    ut1_jd: tuple[float, Array]
    x_pole_rad: Array
    y_pole_rad: Array


def _interpolate(table: Callable[[int], Array | tuple[float, ...]], position: Array) -> Array:
    """Linear interpolation in a table that is filled only where it is asked."""
    below = np.floor(position).astype(int)
    nodes, index = np.unique(below, return_inverse=True)
    intervals = np.array([(table(node), table(node + 1)) for node in nodes.tolist()])
    ends = intervals[index.reshape(below.shape)]
    start, end = ends[..., 0, :], ends[..., 1, :]
    return start + (end - start) * (position - below)[..., None]


@lru_cache(maxsize=4096)
def _pole_node(node: int) -> Array:
    return erfa.c2i06a(MJD_ZERO_JD, node / _NODES_A_DAY).ravel()


def _to_intermediate(epoch: Instant, t_s: Array) -> Array:
    """Precession and nutation: from the GCRF to axes whose z is the Earth's axis of date."""
    _, tt_days = epoch.tt_jd(t_s)
    position = (epoch.mjd + tt_days) * _NODES_A_DAY
    return _interpolate(_pole_node, position).reshape(*np.shape(t_s), 3, 3)


def _rotation_state(epoch: Instant, t_s: Array) -> _RotationState:
    tai_days = epoch.tai_days(t_s)
    utc_mjd = epoch.mjd + tai_days - tai_minus_utc(epoch.mjd) / DAY_S
    # UT1 - TAI is smooth, so it can be interpolated. UT1 - UTC jumps at each leap second.
    values = _interpolate(daily, utc_mjd)
    ut1_minus_tai_s, x_arcsec, y_arcsec = (values[..., k] for k in range(3))
    ut1_jd = (MJD_ZERO_JD + epoch.mjd, tai_days + ut1_minus_tai_s / DAY_S)
    return _RotationState(ut1_jd, x_arcsec * erfa.DAS2R, y_arcsec * erfa.DAS2R)


def gcrf_to_itrf(epoch: Instant, t_s: Array) -> Array:
    """IAU 2006/2000A with UT1 and polar motion, `t_s` seconds after the epoch."""
    earth = _rotation_state(epoch, t_s)
    rotation_angle = erfa.era00(*earth.ut1_jd)
    # The zero is s′, the drift of the origin of longitude: 47 microarcseconds a century.
    polar_motion = erfa.pom00(earth.x_pole_rad, earth.y_pole_rad, 0.0)
    return erfa.c2tcio(_to_intermediate(epoch, t_s), rotation_angle, polar_motion)


def gcrf_to_teme(epoch: Instant, t_s: Array) -> Array:
    """TEME is the frame that mean sidereal time (IAU 1982) turns into the Earth's."""
    ut1 = _rotation_state(epoch, t_s).ut1_jd
    # Forward by the Earth's rotation angle to the Earth's axes, then back by sidereal time.
    return z_rotation(erfa.era00(*ut1) - erfa.gmst82(*ut1)) @ _to_intermediate(epoch, t_s)


def mean_sidereal_rad(epoch: Instant, t_s: Array) -> Array:
    """Greenwich mean sidereal time as the textbooks take it, with UT1 = UTC."""
    return erfa.gmst82(*epoch.utc_jd(t_s))


def _b1950_from(frame: str) -> Array:
    """Newcomb's precession from a Besselian equinox to B1950.

    Explanatory Supplement (1961), section 2B.
    """
    # Times are in tropical centuries from 1900, and the three angles in arcseconds.
    start = (int(frame[1:]) - 1900) / 100
    span = 0.5 - start
    zeta = (2304.250 + 1.396 * start) * span + 0.302 * span**2 + 0.018 * span**3
    theta = (2004.682 - 0.853 * start) * span - 0.426 * span**2 - 0.042 * span**3
    z = zeta + 0.791 * span**2
    turned = erfa.rz(-zeta * erfa.DAS2R, np.eye(3))
    tilted = erfa.ry(theta * erfa.DAS2R, turned)
    return erfa.rz(-z * erfa.DAS2R, tilted)


def _fk4_to_fk5(sight: Array, year: Array | float) -> Array:
    return direction(*erfa.fk45z(*spherical(sight), year))


def gcrf_to(frame: str, epoch: Instant | None, t_s: Array) -> Array:
    """The matrix from the GCRF to one of `FRAMES`. Those in `NEEDS_DATE` need the epoch."""
    if frame.startswith("b"):
        # The E-terms of aberration shift opposite directions alike, so they cancel here.
        axes = unit(_fk4_to_fk5(np.eye(3), 1950.0) - _fk4_to_fk5(-np.eye(3), 1950.0))
        return _b1950_from(frame).T @ axes
    if frame == "ecliptic":
        return erfa.rx(OBLIQUITY_RAD, np.eye(3))
    if frame not in NEEDS_DATE:
        return np.eye(3) if frame == "j2000" else erfa.pmat06(*erfa.epj2jd(2050.0))
    if epoch is None:
        raise ValueError(f"the frame {frame} needs a date")
    if frame == "itrf":
        return gcrf_to_itrf(epoch, t_s)
    if frame == "teme":
        return gcrf_to_teme(epoch, t_s)
    if frame == "date":
        return erfa.pnm06a(*epoch.tt_jd(t_s))  # precession and nutation
    return erfa.pmat06(*epoch.tt_jd(t_s))  # precession without nutation


def state_from_gcrf(frame: str, epoch: Instant | None, t_s: Array) -> Array:
    """Return the matrices (..., 6, 6) that take a state from the GCRF to one of `FRAMES`.

    An Earth-fixed velocity is relative to the ground, so it loses ω × r.
    """
    rotation = gcrf_to(frame, epoch, t_s)
    matrix = np.zeros((*np.shape(t_s), 6, 6))
    matrix[..., :3, :3] = matrix[..., 3:, 3:] = rotation
    if frame == "itrf":
        matrix[..., 3:, :3] = np.cross([0.0, 0.0, SPIN_RAD_S], np.eye(3)) @ rotation
    return matrix


def sight_to_gcrf(frame: str, sight: Array, epoch: Instant | None, t_s: Array) -> Array:
    """Reverse `gcrf_to`, for directions measured against stars.

    FK4 places also hold the E-terms of aberration.
    """
    if frame.startswith("b"):
        # FK4 turns slowly against an inertial frame, so the year of the observation matters.
        year = erfa.epb(*epoch.tt_jd(t_s)) if epoch else 1950.0
        return _fk4_to_fk5(rotate(_b1950_from(frame), sight), year)
    return rotate_back(gcrf_to(frame, epoch, t_s), sight)
