"""The selected rows as arrays, in time order and on one set of inertial axes: what the methods work from."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ordet.earth.constants import LIGHT_KM_S, SPIN_RAD_S
from ordet.earth.time import Instant
from ordet.model.body import Body
from ordet.twobody.vectors import Array, angle_between, rotate_back, unit, z_rotation

# Each kind of measurement, and how many numbers it is.
MEASUREMENTS = {
    "sight": 2,
    "range_km": 1,
    "range_rate_km_s": 1,
    "sight_rate": 2,
    "r_km": 3,
    "v_km_s": 3,
}

_SHORTEST_BREAK_S = 1200.0
_LONGEST_GAP_S = 6 * 3600.0


@dataclass(frozen=True, eq=False)
class Frame:
    """The axes and the clock of a track."""

    model: str
    body: Body
    epoch: Instant | None  # None for rows with no date
    epoch_t_s: float | None  # the source's own count of seconds at the epoch
    light_time: bool
    spin: Array  # the Earth's angular velocity, in rad/s
    to_gcrf: Array
    to_earth: (
        Array | None
    )  # from these axes to the Earth's at the epoch; None where nothing fixes its turn

    def earth_axes(self, t_s: Array | float) -> Array:
        """Good enough to draw by: the Earth turned steadily from the epoch."""
        return z_rotation(SPIN_RAD_S * t_s) @ (
            np.eye(3) if self.to_earth is None else self.to_earth
        )

    @property
    def slowness_s_km(self) -> float:
        return 1 / LIGHT_KM_S if self.light_time else 0.0


@dataclass(frozen=True, eq=False)
class Track:
    """Every array has a line for each row. What a row did not measure is NaN."""

    frame: Frame
    row: Array  # numbered from 1, in the source's order
    t_s: Array  # from the epoch; all NaN for positions that have no times
    place: Array  # the site's latitude and longitude in radians, and its height in km
    site_km: Array
    site_km_s: Array
    sez: Array  # columns south, east and up
    sidereal_rad: Array  # the local sidereal angle
    sight: Array
    sight_rate: Array
    range_km: Array
    range_rate_km_s: Array
    r_km: Array
    v_km_s: Array
    sigma_rad: Array
    sigma_time_s: Array
    sigma_km: Array

    def __len__(self) -> int:
        return len(self.row)

    @property
    def mu(self) -> float:
        return self.frame.body.mu

    @property
    def timed(self) -> bool:
        return bool(np.isfinite(self.t_s[0]))

    @property
    def span_s(self) -> float:
        return float(self.t_s[-1] - self.t_s[0]) if self.timed else 0.0

    @property
    def numbers(self) -> tuple[int, ...]:
        return tuple(self.row.tolist())

    @cached_property
    def has(self) -> dict[str, Array]:
        """For each kind of measurement, which rows hold it."""
        values = {name: getattr(self, name) for name in MEASUREMENTS}
        return {
            name: np.isfinite(value if value.ndim == 1 else value[:, 0])
            for name, value in values.items()
        }

    @cached_property
    def counts(self) -> Array:
        """How many numbers each row measured."""
        return np.sum([self.has[name] * size for name, size in MEASUREMENTS.items()], axis=0)

    @cached_property
    def fix_km(self) -> Array:
        """The position that each row gives on its own."""
        return np.where(
            self.has["r_km"][:, None], self.r_km, self.site_km + self.range_km[:, None] * self.sight
        )

    @cached_property
    def passes(self) -> list[Array]:
        """The indices of the rows of each pass."""
        with np.errstate(all="ignore"):
            return split_passes(
                self.t_s, np.where(self.has["sight"][:, None], self.sight, unit(self.r_km))
            )

    def take(self, index: Any) -> "Track":
        return Track(self.frame, *(getattr(self, field.name)[index] for field in fields(self)[1:]))

    def only(self, *names: str) -> "Track":
        """Without the other kinds of measurement."""
        blank: dict[str, Any] = {
            name: getattr(self, name) * np.nan for name in MEASUREMENTS if name not in names
        }
        return replace(self, **blank)

    def last_site_at(self, t_s: Array) -> tuple[Array, Array]:
        """Where the last row's site will be, and its zenith."""
        turn = np.swapaxes(self.frame.earth_axes(t_s), -1, -2) @ self.frame.earth_axes(self.t_s[-1])
        return turn @ self.site_km[-1], turn @ self.sez[-1, :, 2]

    def local(self, vector: Array) -> Array:
        """One vector a row, on that row's south-east-zenith axes."""
        return rotate_back(self.sez, vector)


def split_passes(t_s: Array, heading: Array) -> list[Array]:
    """A gap ends a pass when, at the pace seen beside it, the object would have crossed the sky in that time."""
    gaps = np.diff(t_s)
    turned = angle_between(heading[:-1], heading[1:])
    pace = np.nan_to_num(np.where(gaps > 0, turned, 0.0) / np.where(gaps > 0, gaps, 1.0), nan=1.0)
    beside = np.pad(pace, 1)
    breaks = (gaps > _LONGEST_GAP_S) | (
        (gaps > _SHORTEST_BREAK_S) & (gaps * np.maximum(beside[:-2], beside[2:]) > np.pi)
    )
    return np.split(np.arange(len(t_s)), np.flatnonzero(breaks) + 1)
