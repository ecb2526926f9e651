"""Mean elements as the two lines of a TLE."""

import numpy as np
from sgp4.alpha5 import to_alpha5
from sgp4.io import fix_checksum

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant, date_of
from ordet.model.errors import OrDetError
from ordet.motion.sgp4 import satellites
from ordet.twobody.vectors import TAU, Array

_COLUMNS = 68  # before the checksum
_LEAST_B_STAR = 1e-10  # the exponent has one digit


def _b_star_text(b_star: float) -> str:
    """With the point implied before the digits: 0.61e-3 is ' 61000-3'."""
    if abs(b_star) <= _LEAST_B_STAR:
        return " 00000+0"
    mantissa, exponent = f"{10 * b_star:.4e}".split("e")
    return f"{mantissa.replace('.', ''):>6}{int(exponent):+d}"


def _angle_text(angle_rad: float) -> str:
    """Rounded before it is wrapped, so that 359.99996° is written as 0."""
    return f"{round(float(np.degrees(angle_rad)), 4) % 360:8.4f}"


def tle_lines(
    epoch: Instant, mean_state: Array, b_star: float, number: int, designator: str
) -> tuple[str, str]:
    (orbit,) = satellites(epoch, mean_state[None], np.zeros(1))
    name, day = to_alpha5(number), date_of(epoch.mjd)
    when = f"{day.year % 100:02d}{day.timetuple().tm_yday + epoch.second / DAY_S:012.8f}"
    plane = f"{_angle_text(orbit.inclo)} {_angle_text(orbit.nodeo)}"
    shape = f"{round(orbit.ecco * 1e7):07d} {_angle_text(orbit.argpo)} {_angle_text(orbit.mo)}"
    revolutions_a_day = orbit.no_kozai * 1440 / TAU
    line1 = f"1 {name}U {designator:8} {when}  .00000000  00000+0 {_b_star_text(b_star)} 0  999"
    line2 = f"2 {name} {plane} {shape} {revolutions_a_day:11.8f}    0"
    if not len(line1) == len(line2) == _COLUMNS:
        raise OrDetError("not-converged", "This orbit's elements do not fit the columns of a TLE.")
    return fix_checksum(line1), fix_checksum(line2)
