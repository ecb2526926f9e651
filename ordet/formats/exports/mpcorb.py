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
from ordet.formats.observers.designations import PACKED_PROVISIONAL
from ordet.model.elements import Elements, elements_of
from ordet.model.errors import BadInputError, OrDetError
from ordet.tools.element_sets.identity import object_name
from ordet.tools.predict.observing import dated

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase
_LETTERS = string.ascii_uppercase.replace("I", "")
_CYCLES = 620  # A designation beyond so many rounds of the alphabet has another packed form.
# A number stands alone, in brackets, or as Horizons has it: "1 Ceres (A801 AA)".
_NUMBERED = re.compile(
    r"(\d{1,8})|\((\d{1,8})\).*|(\d{1,8}) (?:[^()]+ )?\(\w{4} [A-Z][^()]+\)", re.ASCII
)
_PROVISIONAL = re.compile(
    r"(?:[^()]*\()?(?:[CPDXAI]/)?([1A][89]|20)(\d\d) ([A-HJ-Y])([A-HJ-Z]?)(\d{0,6})\)?", re.ASCII
)
_SURVEY = re.compile(r"(\d{4}) ([PT])-([L123])", re.ASCII)
_PACKED_COMET = re.compile(
    rf"(\d{{4}}| {{4}})[CPDXAI]({PACKED_PROVISIONAL}| {{6}}[ a-z])", re.ASCII
)
_UNNAMED = "UNNAMED"
_NO_ROOM = f"The name has no packed form, so {_UNNAMED} stands for it in the first column."
_LAST_PLAIN_NUMBER = 619_999
_WIDEST_AU = 1000.0  # the column has no room for more
_NO_MAGNITUDE = "OrDet reads no brightness, so H is written as 99.99. Put in the object's own."
_AS_COMET = (
    "MPCORB's format holds only ellipses, so this line is in that of the MPC's comets. "
    "Its magnitudes are left blank."
)


def _in_base_62(number: int) -> str:
    return "".join(_DIGITS[number // 62**place % 62] for place in (3, 2, 1, 0))


def _packed_number(number: int) -> str | None:
    if number <= _LAST_PLAIN_NUMBER:
        return f"{_DIGITS[number // 10_000]}{number % 10_000:04d}"
    beyond = number - _LAST_PLAIN_NUMBER - 1
    return f"~{_in_base_62(beyond)}" if beyond < 62**4 else None


def _packed_provisional(match: re.Match[str]) -> str | None:
    century, year, half_month, letter, count = match.groups()
    century, cycle = century.replace("A", "1"), int(count or 0)  # A801 is the year 1801.
    if cycle < _CYCLES:
        order = f"{_DIGITS[cycle // 10]}{cycle % 10}{letter or 0}"
        return f"{_DIGITS[int(century)]}{year}{half_month}{order}"
    beyond = (cycle - _CYCLES) * len(_LETTERS) + _LETTERS.find(letter)
    fits = letter and century == "20" and int(year) < len(_DIGITS) and beyond < 62**4
    return f"_{_DIGITS[int(year)]}{half_month}{_in_base_62(beyond)}" if fits else None


def packed(name: str) -> str | None:
    """Pack a designation: 2023 MQ5 is K23M05Q, and 119839 is B9839.

    A name of up to seven characters, such as a temporary one, stays. Any other gives None.
    """
    if match := _NUMBERED.fullmatch(name):
        return _packed_number(int(match[1] or match[2] or match[3]))
    if match := _PROVISIONAL.fullmatch(name):
        return _packed_provisional(match)
    if match := _SURVEY.fullmatch(name):
        return f"{match[2]}{match[3]}S{match[1]}"
    if re.fullmatch(rf"[CPDXAI](?:{PACKED_PROVISIONAL})", name):  # a comet's, after its type
        return name[1:]
    return name if re.fullmatch(r"[\w~]{1,7}", name, re.ASCII) else None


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
        f"{packed(name) or _UNNAMED:7} 99.99  0.15 {_packed_date(mjd)} {angles}  "
        f"{elements.e:9.7f} {360 / period_days:11.8f} {a_au:11.7f}    {record} "
        f"{'':7} {'OrDet':10} 0000 {_shortened(name, 28)}"
    )


def _comet_designation(name: str) -> str | None:
    """Return the first twelve columns of a comet's line: its number, its type and its name."""
    if match := re.fullmatch(r"(\d{1,4})([PDI])(?:/.*)?", name, re.ASCII):
        return f"{match[1]:0>4}{match[2]:8}"
    if match := _PACKED_COMET.fullmatch(name.ljust(12)) or _PACKED_COMET.fullmatch(name.rjust(12)):
        return match[0]
    kind = name[0] if re.match("[CPDXAI]/", name) else "C"
    short = packed(name.partition(" (")[0])
    return short and f"{kind:>5}{short:7}"


def _shortened(name: str, width: int) -> str:
    """Fit a name to its columns. One that is cut ends in dots, so that it is nobody else's."""
    return name.ljust(width) if len(name) <= width else f"{name[: width - 3]}..."


def _comet(elements: Elements, mjd: int, name: str) -> str:
    year, month, day, share = erfa.jd2cal(MJD_ZERO_JD, mjd - elements.since_periapsis_s / DAY_S)
    return (
        f"{_comet_designation(name) or '    C' + _UNNAMED}  "
        f"{year:4d} {month:02d} {day + math.floor(share * 1e4) / 1e4:7.4f} "
        f"{elements.periapsis_km / AU_KM:9.6f}  {elements.e:8.6f}  "
        f"{'  '.join(_angles(elements, 4))}  {date_of(mjd):%Y%m%d}  {'':9}  "
        f"{_shortened(name, 56)} OrDet"
    )


def mpcorb_line(comparison: Comparison, solution: Solution, t_s: float) -> tuple[str, str]:
    """Return the orbit's line, at the midnight of TT nearest to a time, and a remark on it."""
    regime = comparison.track.regime
    if not regime.is_measured_in_au:
        raise BadInputError(f"MPCORB's format is for orbits about the Sun, not {regime.title}.")
    epoch = dated(comparison, "An MPCORB line")
    mjd = epoch.mjd + round((epoch.second + t_s) / DAY_S)
    state = solution.propagator.state_at(Instant(mjd, 0.0).from_scale("TT").since(epoch))
    if not np.isfinite(state).all():
        raise OrDetError("not-converged", "The orbit cannot be followed to the next midnight.")
    (elements,) = elements_of(state[None], regime)
    name = safe(object_name(comparison)) or "Unknown"
    if 0 < (elements.a_km or 0.0) < _WIDEST_AU * AU_KM:
        line = _minor_planet(elements, mjd, name, _record(comparison, solution))
        remark = _NO_MAGNITUDE
    else:
        line, remark = _comet(elements, mjd, name), _AS_COMET
    return line, f"{remark} {_NO_ROOM}" if _UNNAMED in line[:12] else remark
