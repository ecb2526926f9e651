"""UT1 and polar motion, from the IERS tables that astropy-iers-data ships.

The tables have one fixed-width line a day, so a day is found by seeking and the megabytes are
never parsed.
"""

from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from astropy_iers_data import IERS_A_FILE, IERS_B_FILE

from ordet.earth.constants import DAY_S
from ordet.earth.time import LEAP_SECONDS_BEGIN_MJD, Instant, date_of, tai_minus_utc

_FINALS_BEGIN_MJD = 41684  # 2 January 1973: the "finals" table, which ends in predictions
_C04_BEGIN_MJD = 37665  # 1 January 1962: the C04 series, used until "finals" begins
_MJD_OF_1900 = 15020
# The columns of Bulletin A's values in a line of "finals".
_FINALS_X = slice(18, 27)
_FINALS_Y = slice(37, 46)
_FINALS_UT1_UTC = slice(58, 68)


class Orientation(NamedTuple):
    ut1_minus_tai_s: float
    x_pole_arcsec: float
    y_pole_arcsec: float


class _Layout(NamedTuple):
    first_day_at: int  # in bytes, past the table's comments
    line_length: int


@cache
def _layout(path: str) -> _Layout:
    with Path(path).open("rb") as table:
        line = next(line for line in iter(table.readline, b"") if not line.startswith(b"#"))
        return _Layout(table.tell() - len(line), len(line))


def _line(path: str, index: int) -> bytes:
    start, width = _layout(path)
    with Path(path).open("rb") as table:
        table.seek(start + index * width)
        return table.read(width)


@cache
def last_day_mjd() -> int:
    """The last day with a predicted UT1. The lines after it hold a date alone."""
    days = Path(IERS_A_FILE).stat().st_size // _layout(IERS_A_FILE).line_length
    low, high = 0, days
    while high - low > 1:
        middle = (low + high) // 2
        if _line(IERS_A_FILE, middle)[_FINALS_UT1_UTC].strip():
            low = middle
        else:
            high = middle
    return _FINALS_BEGIN_MJD + low


@lru_cache(maxsize=4096)
def daily(mjd: int) -> Orientation:
    """UT1 - TAI and the place of the pole, at 0 h UTC."""
    if mjd < _C04_BEGIN_MJD:
        return Orientation(-tai_minus_utc(mjd), 0.0, 0.0)  # UT1 is taken as UTC
    if mjd < _FINALS_BEGIN_MJD:
        x, y, ut1_utc = _line(IERS_B_FILE, mjd - _C04_BEGIN_MJD).split()[5:8]
    else:
        line = _line(IERS_A_FILE, min(mjd, last_day_mjd()) - _FINALS_BEGIN_MJD)
        x = line[_FINALS_X]
        y = line[_FINALS_Y]
        ut1_utc = line[_FINALS_UT1_UTC]
    return Orientation(float(ut1_utc) - tai_minus_utc(mjd), float(x), float(y))


def utc_of_ut1(reading: Instant) -> Instant:
    """The UTC of a time that was read off the Earth's rotation."""
    today = daily(reading.mjd).ut1_minus_tai_s
    tomorrow = daily(reading.mjd + 1).ut1_minus_tai_s
    ut1_minus_tai_s = today + (tomorrow - today) * reading.second / DAY_S
    return Instant(reading.mjd, reading.second - ut1_minus_tai_s).from_scale("TAI")


def accuracy_lost(first_mjd: int, last_mjd: int) -> str | None:
    """Say what a date outside the tables costs."""
    open_ut1 = "the Earth may be turned by up to a second of time, which moves a site by 460 m"
    if first_mjd < _MJD_OF_1900:
        return (
            "Before 1900 the times are taken as UT, which then lay up to 40 s from the planets' "
            "clock, and the Earth's place is known to 60 km. Allow 1″ for an asteroid."
        )
    if first_mjd < _C04_BEGIN_MJD:
        return (
            "The Earth's rotation is tabulated from 1962. "
            f"Before that UT1 is taken as the time given: {open_ut1}."
        )
    if first_mjd < LEAP_SECONDS_BEGIN_MJD:
        return (
            "Before 1972 UTC ran at another rate and the pole was less well known: "
            "allow 3 ms and 2 m."
        )
    if last_mjd > last_day_mjd():
        return (
            f"The tables of the Earth's rotation end on {date_of(last_day_mjd())}, "
            f"and their last values are used: {open_ut1}. A newer OrDet has newer tables."
        )
    return None
