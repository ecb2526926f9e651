"""An orbit about the Sun as one line of the Minor Planet Center's MPCORB.DAT or CometEls.txt."""

import math
import re
import string

import erfa
import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import AU_KM, DAY_S
from ordet.earth.time import MJD_ZERO_JD, Instant, date_of
from ordet.formats.ccsds.messages import safe
from ordet.model.elements import Elements, elements_of
from ordet.model.errors import BadInputError, OrDetError
from ordet.tools.element_sets.identity import object_name
from ordet.tools.predict.observing import dated

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase
_PROVISIONAL = re.compile(r"(?:[CPDXAI]/)?(1[89]|20)(\d\d) ([A-Y])([A-Z]?)(\d*)", re.ASCII)
_LAST_PLAIN_NUMBER = 619_999
_WIDEST_AU = 1000.0  # the column has no room for more
_NO_MAGNITUDE = "OrDet reads no brightness, so H is written as 99.99. Put in the object's own."
_AS_COMET = (
    "MPCORB's format holds only ellipses, so this line is in that of the MPC's comets. "
    "Its magnitudes are left blank."
)


def packed(name: str) -> str:
    """Pack a designation: 2023 MQ5 is K23M05Q, and 119839 is B9839. Cut others to 7 letters."""
    if name.isascii() and name.isdecimal() and len(name) <= 7:
        number = int(name)
        if number <= _LAST_PLAIN_NUMBER:
            return f"{_DIGITS[number // 10_000]}{number % 10_000:04d}"
        beyond = number - _LAST_PLAIN_NUMBER - 1
        return "~" + "".join(_DIGITS[beyond // 62**place % 62] for place in (3, 2, 1, 0))
    match = _PROVISIONAL.fullmatch(name)
    if match and (cycle := int(match[5] or 0)) < 10 * len(_DIGITS):
        year = _DIGITS[int(match[1])] + match[2]
        return f"{year}{match[3]}{_DIGITS[cycle // 10]}{cycle % 10}{match[4] or 0}"
    return name.replace(" ", "")[:7]


def _packed_date(mjd: int) -> str:
    day = date_of(mjd)
    return f"{_DIGITS[day.year // 100]}{day.year % 100:02d}{_DIGITS[day.month]}{_DIGITS[day.day]}"


def _angles(elements: Elements, decimals: int) -> list[str]:
    """Format ω, Ω and i. An undefined angle is written as 0."""
    argp_deg = elements.lon_periapsis_deg if elements.raan_deg is None else elements.argp_deg
    angles = argp_deg, elements.raan_deg, elements.i_deg
    return [f"{angle or 0.0:{decimals + 4}.{decimals}f}" for angle in angles]


def _record(comparison: Comparison, solution: Solution) -> str:
    """Format columns 108 to 141: the counts of rows and apparitions, the arc and the RMS."""
    track, epoch = comparison.track, comparison.track.frame.axes.epoch
    first, last = (date_of(epoch.plus(float(t_s)).mjd).year for t_s in track.t_s[[0, -1]])
    arc = f"{first}-{last}" if len(track.passes) > 1 else f"{track.span_s / DAY_S:4.0f} days"
    count = min(len(solution.rows) - len(solution.rejected_rows or ()), 99_999)
    rms = "" if solution.rms_arcsec is None else f"{min(solution.rms_arcsec, 9.99):4.2f}"
    return f"{'':9} {count:5d} {len(track.passes):3d} {arc} {rms:4}"


def _minor_planet(elements: Elements, mjd: int, name: str, record: str) -> str:
    a_au, period_days = (elements.a_km or 0.0) / AU_KM, (elements.period_s or 0.0) / DAY_S
    mean_deg = elements.mean_anomaly_deg
    if mean_deg is None:  # on a circle it counts from the node
        mean_deg = elements.true_longitude_deg - (elements.raan_deg or 0.0)
    angles = "  ".join([f"{mean_deg % 360:9.5f}", *_angles(elements, 5)])
    return (
        f"{packed(name):7} 99.99  0.15 {_packed_date(mjd)} {angles}  {elements.e:9.7f} "
        f"{360 / period_days:11.8f} {a_au:11.7f}    {record} {'':7} {'OrDet':10} 0000 {name:28.28}"
    )


def _comet(elements: Elements, mjd: int, name: str) -> str:
    year, month, day, share = erfa.jd2cal(MJD_ZERO_JD, mjd - elements.since_periapsis_s / DAY_S)
    designation = name[-7:] if " " not in name else packed(name)
    return (
        f"    C{designation:7}  {year:4d} {month:02d} {day + math.floor(share * 1e4) / 1e4:7.4f} "
        f"{elements.periapsis_km / AU_KM:9.6f}  {elements.e:8.6f}  "
        f"{'  '.join(_angles(elements, 4))}  {date_of(mjd):%Y%m%d}  {'':9}  {name:56.56} OrDet"
    )


def mpcorb_line(comparison: Comparison, solution: Solution) -> tuple[str, str]:
    """Return the orbit's line, at the nearest midnight of TT, and a remark for the user."""
    regime = comparison.track.regime
    if not regime.is_measured_in_au:
        raise BadInputError(f"MPCORB's format is for orbits about the Sun, not {regime.title}.")
    epoch = dated(comparison, "An MPCORB line")
    mjd = epoch.mjd + round(epoch.second / DAY_S)
    state = solution.propagator.state_at(Instant(mjd, 0.0).from_scale("TT").since(epoch))
    if not np.isfinite(state).all():
        raise OrDetError("not-converged", "The orbit cannot be followed to the next midnight.")
    (elements,) = elements_of(state[None], regime)
    name = safe(object_name(comparison)) or "Unknown"
    if not 0 < (elements.a_km or 0.0) < _WIDEST_AU * AU_KM:
        return _comet(elements, mjd, name), _AS_COMET
    return _minor_planet(elements, mjd, name, _record(comparison, solution)), _NO_MAGNITUDE
