"""Mean elements as the two lines of a TLE, and back."""

import math

import numpy as np
from sgp4.alpha5 import to_alpha5
from sgp4.io import fix_checksum

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant, date_of
from ordet.model.element_sets import TLE_YEARS, ElementSet, Omm, Tle
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.object_names import catalogue_number, full_designator
from ordet.propagation.sgp4 import MINUTES_A_DAY, satellites
from ordet.twobody.vectors import TAU, Array

UNKNOWN_NUMBER = 99999
LARGEST_NUMBER = 339999  # the largest that Alpha-5 can write
TICKS_A_DAY = 10**8  # the epoch has eight decimals
_COLUMNS = 68  # before the checksum
_LEAST_EXPONENT = -9  # the exponent has one digit


def exponent_text(value: float) -> str:
    """Format a number with an implied decimal point and an exponent: 0.61e-3 is ' 61000-3'."""
    exponent = max(int(f"{10 * value:.4e}".partition("e")[2]), _LEAST_EXPONENT)
    digits = round(abs(value) / 10.0 ** (exponent - 5))
    if not digits:
        return " 00000+0"
    return f"{'-' if value < 0 else ' '}{digits:05d}{exponent:+d}"


def exponent_value(text: str) -> float:
    """Read a sign, five digits after an implied point, and an exponent. Blanks count as zeros."""
    sign = "-" if text[0] == "-" else ""
    return float(f"{sign}0.{text[1:6].replace(' ', '0')}e{text[6:].replace(' ', '+')}")


def _angle_text(angle_deg: float) -> str:
    """Format an angle, rounding before wrapping so that 359.99996° is written as 0."""
    return f"{round(angle_deg, 4) % 360:8.4f}"


def _epoch_text(epoch: Instant) -> str:
    """Format the epoch, rounding before finding the date so that no year gets an extra day."""
    days, ticks = divmod(round(epoch.second / DAY_S * TICKS_A_DAY), TICKS_A_DAY)
    day = date_of(epoch.mjd + days)
    if day.year not in TLE_YEARS:
        years = f"{TLE_YEARS[0]} to {TLE_YEARS[-1]}"
        raise BadInputError(f"A TLE's epoch must lie in the years {years}.")
    return f"{day:%y%j}.{ticks:08d}"


def _number_text(omm: Omm) -> str:
    number = catalogue_number(omm.number)
    return to_alpha5(UNKNOWN_NUMBER if number is None or number > LARGEST_NUMBER else number)


def _first_line(omm: Omm) -> str:
    designator = (full_designator(omm.designator) or "")[2:].replace("-", "")
    n_dot = f"{omm.half_n_dot: .8f}".replace("0.", ".", 1)
    drag = f"{n_dot} {exponent_text(omm.sixth_n_ddot)} {exponent_text(omm.b_star)}"
    identity = f"{_number_text(omm)}{omm.classification} {designator:8}"
    tail = f"{omm.ephemeris_type} {omm.set_number % 10_000:4d}"
    return f"1 {identity} {_epoch_text(omm.epoch)} {drag} {tail}"


def _second_line(omm: Omm) -> str:
    plane = f"{_angle_text(omm.i_deg)} {_angle_text(omm.raan_deg)}"
    shape = f"{round(omm.e * 1e7):07d} {_angle_text(omm.argp_deg)}"
    motion = f"{_angle_text(omm.mean_anomaly_deg)} {omm.revolutions_a_day:11.8f}"
    return f"2 {_number_text(omm)} {plane} {shape} {motion}{omm.revolution % 100_000:5d}"


def as_tle(elements: ElementSet) -> Tle:
    """Round elements to a TLE. A catalogue number that does not fit becomes `UNKNOWN_NUMBER`."""
    if isinstance(elements, Tle):
        return elements
    line1, line2 = _first_line(elements), _second_line(elements)
    if not len(line1) == len(line2) == _COLUMNS:
        raise OrDetError("not-converged", "This orbit's elements do not fit the columns of a TLE.")
    return Tle(fix_checksum(line1), fix_checksum(line2), elements.name)


def _digits(text: str) -> float:
    return float(text.replace(" ", "0"))


def as_omm(elements: ElementSet) -> Omm:
    if isinstance(elements, Omm):
        return elements
    line1, line2 = elements.line1, elements.line2
    number = catalogue_number(elements.number)
    return Omm(
        epoch=elements.epoch,
        revolutions_a_day=_digits(line2[52:63]),
        e=_digits(f".{line2[26:33]}"),
        i_deg=_digits(line2[8:16]),
        raan_deg=_digits(line2[17:25]),
        argp_deg=_digits(line2[34:42]),
        mean_anomaly_deg=_digits(line2[43:51]),
        b_star=exponent_value(line1[53:61]),
        number="" if number is None else str(number),
        designator=full_designator(elements.designator) or elements.designator,
        name=elements.name,
        half_n_dot=_digits(line1[33:43]),
        sixth_n_ddot=exponent_value(line1[44:52]),
        ephemeris_type=elements.ephemeris_type,
        classification=line1[7].strip() or "U",
        set_number=int(_digits(line1[64:68])),
        revolution=int(_digits(line2[63:68])),
    )


def omm_of(epoch: Instant, mean_state: Array, b_star: float, number: str, designator: str) -> Omm:
    """Build an `Omm` from mean elements in the form in which `Sgp4` holds them."""
    (orbit,) = satellites(epoch, mean_state[None], np.zeros(1))
    return Omm(
        epoch=epoch,
        revolutions_a_day=orbit.no_kozai * MINUTES_A_DAY / TAU,
        e=orbit.ecco,
        i_deg=math.degrees(orbit.inclo),
        raan_deg=math.degrees(orbit.nodeo) % 360,
        argp_deg=math.degrees(orbit.argpo) % 360,
        mean_anomaly_deg=math.degrees(orbit.mo) % 360,
        b_star=b_star,
        number=number,
        designator=designator,
    )
