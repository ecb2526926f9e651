"""SGP4, through the sgp4 package, with results in the GCRF."""

from typing import Any

import numpy as np
from sgp4.alpha5 import to_alpha5
from sgp4.api import WGS72, Satrec
from sgp4.io import fix_checksum

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.earth.frames import gcrf_to_teme
from ordet.earth.time import MJD_ZERO_JD, Instant, date_of
from ordet.twobody.elements import conic_of, mean_anomaly
from ordet.twobody.vectors import TAU, Array, rotate_back

_SGP4_ZERO_MJD = 33281  # 31 December 1949


@np.errstate(all="ignore")
def satellites(epoch: Instant, mean_states: Array, b_star: Array) -> list[Any]:
    """An SGP4 satellite for each TEME state (k, 6), whose Kepler elements are taken as its mean elements.

    A state is a way to hold mean elements that stays regular on circular and equatorial orbits.
    """
    orbit = conic_of(mean_states[:, :3], mean_states[:, 3:6], MU_EARTH)
    per_minute = 60 * np.sqrt(MU_EARTH * orbit.inverse_a**3)
    anomaly = mean_anomaly(orbit.e, orbit.nu_rad) % TAU
    days = epoch.mjd - _SGP4_ZERO_MJD + float(epoch.utc_jd(0.0)[1])
    made = []
    for drag, *elements in np.stack(
        [b_star, orbit.e, orbit.argp_rad, orbit.i_rad, anomaly, per_minute, orbit.raan_rad], 1
    ):
        satellite = Satrec()
        satellite.sgp4init(WGS72, "i", 0, days, drag, 0.0, 0.0, *elements)
        made.append(satellite)
    return made


def teme_states(satellite: Any, epoch: Instant, t_s: Array) -> Array:
    """NaN where SGP4 reports an error, as it does for an orbit that has decayed."""
    _, days = epoch.utc_jd(t_s)
    errors, r_km, v_km_s = satellite.sgp4_array(
        np.full(len(t_s), MJD_ZERO_JD + epoch.mjd), np.ascontiguousarray(days)
    )
    return np.where(errors[:, None] == 0, np.hstack([r_km, v_km_s]), np.nan)


def to_gcrf(states: Array, to_teme: Array) -> Array:
    return np.concatenate(
        [rotate_back(to_teme, states[..., :3]), rotate_back(to_teme, states[..., 3:])], axis=-1
    )


def tle_states(line1: str, line2: str, epoch: Instant, t_s: Array) -> Array:
    """GCRF states (n, 6) of a TLE, `t_s` seconds after the epoch."""
    return to_gcrf(
        teme_states(Satrec.twoline2rv(line1, line2, WGS72), epoch, t_s), gcrf_to_teme(epoch, t_s)
    )


def tle_epoch(line1: str, line2: str) -> Instant:
    satellite = Satrec.twoline2rv(line1, line2, WGS72)
    return Instant.on_clock(
        round(satellite.jdsatepoch - MJD_ZERO_JD), round(satellite.jdsatepochF * DAY_S, 6)
    )


def tle_lines(
    epoch: Instant, mean_state: Array, b_star: float, number: int, designator: str
) -> tuple[str, str]:
    """Values are rounded before they are wrapped, so that 359.99996° is written as 0."""
    orbit = satellites(epoch, mean_state[None], np.zeros(1))[0]
    day = date_of(epoch.mjd)
    mantissa, exponent = f"{10 * b_star:.4e}".split("e") if abs(b_star) > 1e-10 else ("0.0000", "0")
    drag = f"{mantissa.replace('.', ''):>6}{int(exponent):+d}"
    node, perigee, anomaly = (
        round(float(np.degrees(angle)), 4) % 360 for angle in (orbit.nodeo, orbit.argpo, orbit.mo)
    )
    when = f"{day.year % 100:02d}{day.timetuple().tm_yday + epoch.second / DAY_S:012.8f}"
    shape = f"{np.degrees(orbit.inclo):8.4f} {node:8.4f} {round(orbit.ecco * 1e7):07d} {perigee:8.4f} {anomaly:8.4f}"
    line1 = f"1 {to_alpha5(number)}U {designator:8} {when}  .00000000  00000+0 {drag} 0  999"
    line2 = f"2 {to_alpha5(number)} {shape} {orbit.no_kozai * 1440 / TAU:11.8f}    0"
    return (
        (fix_checksum(line1), fix_checksum(line2)) if len(line1) == len(line2) == 68 else ("", "")
    )
