"""The times of the rows, and the Earth's orientation at each under the chosen model."""

from dataclasses import dataclass

import numpy as np

from ordet.adapter.prepare.selection import Numbered
from ordet.earth.constants import SIDEREAL_RAD_S
from ordet.earth.frames import gcrf_to_itrf, mean_sidereal_rad
from ordet.earth.time import Instant
from ordet.model.errors import BadInputError, Remedy
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, z_rotation

_YEAR_1750 = Instant(-39767, 0.0)
_YEAR_2200 = Instant(124593, 0.0)
_FIVE_CENTURIES_S = 1.6e10


@dataclass(frozen=True)
class Clock:
    """The times of the rows, in seconds from an epoch, which is the time of the middle row."""

    rows: Numbered  # in time order
    t_s: Array
    epoch: Instant | None
    epoch_t_s: float | None

    @property
    def middle(self) -> int:
        return (len(self.rows) - 1) // 2


def _by_date(rows: Numbered) -> Clock:
    rows = sorted(rows, key=lambda pair: pair[1].time or ())
    times = [row.time for _, row in rows if row.time]
    epoch = times[(len(rows) - 1) // 2]
    return Clock(rows, np.array([time.since(epoch) for time in times]), epoch, None)


def _by_seconds(rows: Numbered, origin: Instant | None) -> Clock:
    rows = sorted(rows, key=lambda pair: pair[1].t_s or 0.0)
    t_s = np.array([row.t_s for _, row in rows], dtype=float)
    if origin and np.abs(t_s).max() > _FIVE_CENTURIES_S:
        message = "Counted from the epoch, a row's time falls outside the years 1750 to 2200."
        raise BadInputError(message, "t_s")
    epoch_t_s = float(t_s[(len(rows) - 1) // 2])
    return Clock(rows, t_s - epoch_t_s, origin.plus(epoch_t_s) if origin else None, epoch_t_s)


def _within_years(clock: Clock) -> Clock:
    if clock.epoch:
        earliest_s, latest_s = _YEAR_1750.since(clock.epoch), _YEAR_2200.since(clock.epoch)
        for end in (0, -1):
            if not earliest_s <= clock.t_s[end] < latest_s:
                number, _ = clock.rows[end]
                error = BadInputError("The date is outside the years 1750 to 2200.", "time")
                raise error.at(f"Row {number}")
    return clock


def clock_of(rows: Numbered, settings: Settings) -> Clock:
    dated = [row.time is not None for _, row in rows]
    counted = [row.t_s is not None for _, row in rows]
    if all(dated):
        return _within_years(_by_date(rows))
    if all(counted):
        return _within_years(_by_seconds(rows, settings.epoch))
    if not any(dated + counted):  # one row needs no time, and nor do Gibbs's positions
        if len(rows) == 1:
            return Clock(rows, np.zeros(1), None, None)
        if not any(row.needs_site or row.vx_km_s is not None for _, row in rows):
            return Clock(rows, np.full(len(rows), np.nan), None, None)
    column, given = ("t_s", counted) if any(counted) and not any(dated) else ("time", dated)
    number, _ = rows[given.index(False)]
    message = "The time is missing. Give every row a time, or every row a t_s."
    raise BadInputError(message, column).at(f"Row {number}")


def choose_model(clock: Clock, settings: Settings) -> str:
    sited = [row for _, row in clock.rows if row.needs_site]
    if settings.model == "precise" and sited:
        if clock.epoch is None:
            raise BadInputError(
                "The precise model needs a date. Give one, or use the textbook model.",
                remedy=Remedy.by("epoch", "model"),
            )
        if settings.gst_deg is not None or any(row.lon_deg is None for row in sited):
            raise BadInputError(
                "The precise model needs a longitude, not a sidereal angle. "
                "Use the textbook model.",
                remedy=Remedy.by("model", value="textbook"),
            )
    if clock.epoch is None and settings.model in (None, "precise"):
        return "textbook"
    by_hand = settings.gst_deg is not None or any(row.lst_deg is not None for _, row in clock.rows)
    return settings.model or ("textbook" if by_hand else "precise")


def greenwich_rad(clock: Clock, settings: Settings) -> Array | None:
    """Return Greenwich sidereal time at each row by the textbook model, or None if unknown."""
    t_s = np.nan_to_num(clock.t_s)
    if settings.gst_deg is None:
        return mean_sidereal_rad(clock.epoch, t_s) if clock.epoch else None
    if clock.epoch is None:
        elapsed_s = clock.epoch_t_s or 0.0
    elif settings.epoch:
        elapsed_s = clock.epoch.since(settings.epoch)
    else:
        message = "Greenwich sidereal time needs the date at which it holds."
        raise BadInputError(message, remedy=Remedy.by("epoch"))
    return np.radians(settings.gst_deg) + SIDEREAL_RAD_S * (elapsed_s + t_s)


def earth_turn(clock: Clock, model: str, settings: Settings) -> Array | None:
    """Return the rotation matrix from the working frame to the Earth-fixed frame at each row."""
    if model == "precise" and clock.epoch:
        return gcrf_to_itrf(clock.epoch, clock.t_s)
    angle = greenwich_rad(clock, settings)
    return None if angle is None else z_rotation(angle)
