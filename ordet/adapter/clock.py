"""The rows' times, and how the Earth is turned at each under the chosen model."""

from dataclasses import dataclass

import numpy as np

from ordet.adapter.selection import Numbered
from ordet.earth.constants import SIDEREAL_RAD_S
from ordet.earth.frames import gcrf_to_itrf, mean_sidereal_rad
from ordet.earth.time import Instant
from ordet.model.errors import BadInputError
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, z_rotation

_YEARS = (Instant(15020, 0.0), Instant(124593, 0.0))  # 1900 to 2200


@dataclass(frozen=True)
class Clock:
    rows: Numbered  # in time order
    t_s: Array
    epoch: Instant | None
    epoch_t_s: float | None


def clock_of(rows: Numbered, settings: Settings) -> Clock:
    """The epoch is the time of the middle row."""
    dated, counted = (
        [getattr(row, name) is not None for _, row in rows] for name in ("time", "t_s")
    )
    middle = (len(rows) - 1) // 2
    if all(dated):
        rows = sorted(rows, key=lambda pair: pair[1].time or ())
        times = [row.time for _, row in rows if row.time]
        clock = Clock(
            rows, np.array([time.since(times[middle]) for time in times]), times[middle], None
        )
    elif all(counted):
        rows = sorted(rows, key=lambda pair: pair[1].t_s or 0.0)
        t_s = np.array([row.t_s for _, row in rows], dtype=float)
        if settings.epoch and np.abs(t_s).max() > 1e10:
            raise BadInputError(
                "Counted from the epoch, t_s falls outside the years 1900 to 2200.", "t_s"
            )
        epoch = settings.epoch.plus(float(t_s[middle])) if settings.epoch else None
        clock = Clock(rows, t_s - t_s[middle], epoch, float(t_s[middle]))
    elif not any(dated + counted) and (
        len(rows) == 1 or not any(row.needs_site or row.vx_km_s is not None for _, row in rows)
    ):
        return Clock(rows, np.full(len(rows), 0.0 if len(rows) == 1 else np.nan), None, None)
    else:
        column, given = ("t_s", counted) if any(counted) and not any(dated) else ("time", dated)
        raise BadInputError(
            "The time is missing. Give every row a time, or every row a t_s.", column
        ).at(f"Row {rows[given.index(False)][0]}")
    for k in (0, -1):
        if clock.epoch and not _YEARS[0].since(clock.epoch) <= clock.t_s[k] < _YEARS[1].since(
            clock.epoch
        ):
            raise BadInputError("The date is outside the years 1900 to 2200.", "time").at(
                f"Row {rows[k][0]}"
            )
    return clock


def choose_model(clock: Clock, settings: Settings) -> str:
    by_hand = settings.gst_deg is not None or any(row.lst_deg is not None for _, row in clock.rows)
    if settings.model == "precise" and any(row.needs_site for _, row in clock.rows):
        if clock.epoch is None:
            raise BadInputError(
                "The precise model needs a date. Give one (--epoch), or use the textbook model."
            )
        if settings.gst_deg is not None or any(
            row.needs_site and row.lon_deg is None for _, row in clock.rows
        ):
            raise BadInputError(
                "The precise model needs a longitude, not a sidereal angle. Use the textbook model."
            )
    if clock.epoch is None and settings.model == "precise":
        return "textbook"
    return settings.model or ("textbook" if by_hand or clock.epoch is None else "precise")


def greenwich_rad(clock: Clock, settings: Settings) -> Array | None:
    """Greenwich sidereal time at each row under the textbook model, or None where nothing gives it."""
    t_s = np.nan_to_num(clock.t_s)
    if settings.gst_deg is None:
        return mean_sidereal_rad(clock.epoch, t_s) if clock.epoch else None
    if clock.epoch and settings.epoch is None:
        raise BadInputError("Greenwich sidereal time needs the date at which it holds (--epoch).")
    elapsed = (
        clock.epoch.since(settings.epoch)
        if clock.epoch and settings.epoch
        else clock.epoch_t_s or 0.0
    )
    return np.radians(settings.gst_deg) + SIDEREAL_RAD_S * (elapsed + t_s)


def earth_turn(clock: Clock, model: str, settings: Settings) -> Array | None:
    """For each row, the matrix from the working axes to the Earth's."""
    if model == "precise" and clock.epoch:
        return gcrf_to_itrf(clock.epoch, clock.t_s)
    angle = greenwich_rad(clock, settings)
    return None if angle is None else z_rotation(angle)
