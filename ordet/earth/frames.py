"""Rotations between the GCRF, the Earth-fixed ITRF and the other axes in which observations come."""

from collections.abc import Callable
from functools import lru_cache

import erfa
import numpy as np

from ordet.earth.constants import DAY_S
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
}
NEEDS_DATE = ("date", "mean-of-date", "teme", "itrf")
_NODES_A_DAY = 8  # nutation is interpolated between these, which costs under 0.1 milliarcsecond


def _interpolate(table: Callable[[int], Array | tuple[float, ...]], position: Array) -> Array:
    """Linear interpolation in a table that is filled only where it is asked."""
    below = np.floor(position).astype(int)
    nodes, index = np.unique(below, return_inverse=True)
    ends = np.array([(table(node), table(node + 1)) for node in nodes.tolist()])[
        index.reshape(below.shape)
    ]
    return ends[..., 0, :] + (ends[..., 1, :] - ends[..., 0, :]) * (position - below)[..., None]


@lru_cache(maxsize=4096)
def _pole_node(node: int) -> Array:
    return erfa.c2i06a(MJD_ZERO_JD, node / _NODES_A_DAY).ravel()


def _to_intermediate(epoch: Instant, t_s: Array) -> Array:
    position = (epoch.mjd + epoch.tt_jd(t_s)[1]) * _NODES_A_DAY
    return _interpolate(_pole_node, position).reshape(*np.shape(t_s), 3, 3)


def _rotation_state(epoch: Instant, t_s: Array) -> tuple[tuple[float, Array], Array, Array]:
    """UT1 as a two-part Julian date, and the pole's x and y in radians."""
    tai_days = epoch.tai_days(t_s)
    values = _interpolate(daily, epoch.mjd + tai_days - tai_minus_utc(epoch.mjd) / DAY_S)
    ut1 = (MJD_ZERO_JD + epoch.mjd, tai_days + values[..., 0] / DAY_S)
    return ut1, values[..., 1] * erfa.DAS2R, values[..., 2] * erfa.DAS2R


def gcrf_to_itrf(epoch: Instant, t_s: Array) -> Array:
    """IAU 2006/2000A with UT1 and polar motion, `t_s` seconds after the epoch."""
    ut1, x_pole, y_pole = _rotation_state(epoch, t_s)
    return erfa.c2tcio(
        _to_intermediate(epoch, t_s), erfa.era00(*ut1), erfa.pom00(x_pole, y_pole, 0.0)
    )


def gcrf_to_teme(epoch: Instant, t_s: Array) -> Array:
    """TEME is the frame that mean sidereal time (IAU 1982) turns into the Earth's."""
    ut1, _, _ = _rotation_state(epoch, t_s)
    return z_rotation(erfa.era00(*ut1) - erfa.gmst82(*ut1)) @ _to_intermediate(epoch, t_s)


def mean_sidereal_rad(epoch: Instant, t_s: Array) -> Array:
    """Greenwich mean sidereal time as the textbooks take it, with UT1 = UTC."""
    return erfa.gmst82(*epoch.utc_jd(t_s))


def _b1950_from(frame: str) -> Array:
    """Newcomb's precession from a Besselian equinox to B1950. Explanatory Supplement (1961), section 2B."""
    start = (int(frame[1:]) - 1900) / 100
    span = 0.5 - start
    zeta = (2304.250 + 1.396 * start) * span + 0.302 * span**2 + 0.018 * span**3
    theta = (2004.682 - 0.853 * start) * span - 0.426 * span**2 - 0.042 * span**3
    z = zeta + 0.791 * span**2
    return erfa.rz(
        -z * erfa.DAS2R, erfa.ry(theta * erfa.DAS2R, erfa.rz(-zeta * erfa.DAS2R, np.eye(3)))
    )


def _fk4_to_fk5(sight: Array, year: Array | float) -> Array:
    return direction(*erfa.fk45z(*spherical(sight), year))


def gcrf_to(frame: str, epoch: Instant | None, t_s: Array) -> Array:
    """The matrix from the GCRF to one of `FRAMES`. Those in `NEEDS_DATE` need the epoch."""
    if frame.startswith("b"):
        axes = unit(
            _fk4_to_fk5(np.eye(3), 1950.0) - _fk4_to_fk5(-np.eye(3), 1950.0)
        )  # the E-terms cancel
        return _b1950_from(frame).T @ axes
    if frame not in NEEDS_DATE:
        return np.eye(3) if frame == "j2000" else erfa.pmat06(*erfa.epj2jd(2050.0))
    if epoch is None:
        raise ValueError(f"the frame {frame} needs a date")
    if frame in ("itrf", "teme"):
        return (gcrf_to_itrf if frame == "itrf" else gcrf_to_teme)(epoch, t_s)
    return (erfa.pnm06a if frame == "date" else erfa.pmat06)(*epoch.tt_jd(t_s))


def sight_to_gcrf(frame: str, sight: Array, epoch: Instant | None, t_s: Array) -> Array:
    """As `gcrf_to`, reversed, for directions measured against stars: FK4 places also hold the E-terms of aberration."""
    if frame.startswith("b"):
        return _fk4_to_fk5(
            rotate(_b1950_from(frame), sight), erfa.epb(*epoch.tt_jd(t_s)) if epoch else 1950.0
        )
    return rotate_back(gcrf_to(frame, epoch, t_s), sight)
