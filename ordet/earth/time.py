"""UTC with its leap seconds, and the other time scales that files use."""

import bisect
import datetime as dt
import math
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import erfa
import numpy as np
from astropy_iers_data import IERS_LEAP_SECOND_FILE

from ordet.earth.constants import DAY_S
from ordet.twobody.vectors import Array

MJD_ZERO_JD = 2400000.5
_MJD_ZERO_ORDINAL = dt.date(1858, 11, 17).toordinal()
_UTC_BEGINS_MJD = 36934  # 1960: earlier times are taken as UT, with TT 32.184 s ahead
LEAP_SECONDS_BEGIN_MJD = 41317  # 1972
_SECOND_DECIMALS = 9  # a nanosecond: rounding to it clears the error of sums, so equal times match
_LAST_MINUTE = 24 * 60 - 1

# Seconds ahead of TAI. TDB is taken as TT: they differ by under 2 ms.
SCALES = {"TAI": 0.0, "TT": 32.184, "TDT": 32.184, "TDB": 32.184, "GPS": -19.0}


@cache
def _leap_table() -> tuple[list[float], list[float]]:
    """The days on which TAI - UTC changed, and its seconds from each of them on."""
    rows = [line.split() for line in Path(IERS_LEAP_SECOND_FILE).read_text().splitlines()]
    rows = [row for row in rows if row and not row[0].startswith("#")]
    return [float(row[0]) for row in rows], [float(row[4]) for row in rows]


@lru_cache(maxsize=4096)
def tai_minus_utc(mjd: int) -> float:
    """Return TAI - UTC at the start of the day.

    Before 1972 it also drifted within the day, by under 3 ms, which is left out.
    """
    if mjd >= LEAP_SECONDS_BEGIN_MJD:
        days, offsets = _leap_table()
        return offsets[bisect.bisect_right(days, mjd) - 1]
    day = date_of(mjd)
    return float(erfa.dat(day.year, day.month, day.day, 0.0)) if mjd >= _UTC_BEGINS_MJD else 0.0


def day_length_s(mjd: int) -> float:
    """86401 for a day that ends in a leap second."""
    return DAY_S + tai_minus_utc(mjd + 1) - tai_minus_utc(mjd)


def mjd_of(day: dt.date) -> int:
    return day.toordinal() - _MJD_ZERO_ORDINAL


def date_of(mjd: int) -> dt.date:
    return dt.date.fromordinal(mjd + _MJD_ZERO_ORDINAL)


class Instant(NamedTuple):
    """A moment of UTC: the modified Julian day, and the second of that day.

    The second is 86400 and over in a leap second.
    """

    mjd: int
    second: float

    @classmethod
    def on_clock(cls, mjd: int, second: float) -> "Instant":
        """A clock reading that may run past either end of its day. Clocks count 86400 s a day."""
        days = math.floor(second / DAY_S)
        return cls(mjd + days, round(second - days * DAY_S, _SECOND_DECIMALS))

    def from_scale(self, scale: str) -> "Instant":
        """The UTC of what was read off a clock that keeps one of `SCALES`."""
        return Instant(self.mjd, 0.0).plus(self.second - SCALES[scale] - tai_minus_utc(self.mjd))

    def since(self, other: "Instant") -> float:
        leaps = tai_minus_utc(self.mjd) - tai_minus_utc(other.mjd)
        return (self.mjd - other.mjd) * DAY_S + leaps + (self.second - other.second)

    def plus(self, seconds: float) -> "Instant":
        mjd = self.mjd + math.floor((self.second + seconds) / DAY_S)
        second = self.since(Instant(mjd, 0.0)) + seconds
        # The day was found at 86400 s a day, so leap seconds on the way can put it one out.
        if second < 0:
            mjd, second = mjd - 1, second + day_length_s(mjd - 1)
        elif second >= day_length_s(mjd):
            mjd, second = mjd + 1, second - day_length_s(mjd)
        return Instant(mjd, round(second, _SECOND_DECIMALS))

    def iso(self, decimals: int = 6) -> str:
        """ISO 8601, with no more decimals than the second needs."""
        mjd = self.mjd
        ticks = round(self.second * 10**decimals)
        if ticks >= DAY_S * 10**decimals and ticks >= round(day_length_s(mjd) * 10**decimals):
            mjd, ticks = mjd + 1, 0  # rounded up to midnight
        whole, fraction = divmod(ticks, 10**decimals)
        minutes = min(whole // 60, _LAST_MINUTE)  # a leap second is 23:59:60, not 24:00:00
        tail = f".{fraction:0{decimals}d}".rstrip("0") if fraction else ""
        clock = f"{minutes // 60:02d}:{minutes % 60:02d}:{whole - 60 * minutes:02d}"
        return f"{date_of(mjd).isoformat()}T{clock}{tail}Z"

    def plain(self, decimals: int = 3) -> str:
        """Write it as `iso` does, but for people: with a blank for the T, and no Z."""
        return self.iso(decimals)[:-1].replace("T", " ")

    def __str__(self) -> str:
        return self.iso()

    def tai_days(self, t_s: Array | float) -> Array:
        """TAI, in days from the start of this instant's day, `t_s` seconds later."""
        return (self.second + tai_minus_utc(self.mjd) + np.asarray(t_s)) / DAY_S

    def tt_jd(self, t_s: Array | float) -> tuple[float, Array]:
        """TT as ERFA's two-part Julian date, `t_s` seconds later."""
        return MJD_ZERO_JD + self.mjd, self.tai_days(t_s) + SCALES["TT"] / DAY_S

    def tdb_jd(self, t_s: Array | float) -> tuple[float, Array]:
        """The time of the planets' theories. Clocks on the Earth run slow near its perihelion."""
        day_jd, tt_days = self.tt_jd(t_s)
        anomaly_rad = np.radians(357.53 + 0.98560028 * (day_jd - erfa.DJ00 + tt_days))
        return day_jd, tt_days + 0.001657 * np.sin(anomaly_rad) / DAY_S  # good to 50 µs

    def utc_jd(self, t_s: Array | float) -> tuple[float, Array]:
        """UTC as a two-part Julian date, run on evenly from this instant."""
        return MJD_ZERO_JD + self.mjd, (self.second + np.asarray(t_s)) / DAY_S
