"""The selected rows as arrays, in time order and on one set of inertial axes."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ordet.earth.constants import SPIN_RAD_S
from ordet.earth.planets import earth_state
from ordet.earth.time import Instant
from ordet.measurements.corrections.base import Correction, Rows, View
from ordet.model.propagator import Axes
from ordet.model.regime import Regime, Tempo
from ordet.twobody.vectors import Array, angle_between, cross, norm, rotate_back, unit, z_rotation

# Each kind of measurement, and how many numbers it is.
MEASUREMENTS = {
    "angles": 2,
    "range": 1,
    "range_rate": 1,
    "angle_rates": 2,
    "position": 3,
    "velocity": 3,
}
_FIELDS = dict(
    zip(
        MEASUREMENTS,
        ["line_of_sight", "range_km", "range_rate_km_s", "sight_rate", "r_km", "v_km_s"],
        strict=True,
    )
)
ORBIT_UNKNOWNS = 6  # the numbers that fix an orbit: a position and a velocity, or six elements

_ALL_ROWS = slice(None)


class Bias(IntEnum):
    """What all rows of a site may get wrong alike."""

    AROUND = 0  # azimuth or right ascension, in radians
    UP = 1  # elevation or declination
    RANGE = 2  # km
    CLOCK = 3  # seconds late


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """The axes and the clock of a track, and the physics that it is solved with."""

    model: str
    regime: Regime
    forces: str  # "full" or "two-body"
    corrections: tuple[Correction, ...]
    epoch: Instant | None  # None for rows with no date
    epoch_t_s: float | None  # the source's own count of seconds at the epoch
    spin: Array  # the Earth's angular velocity, in rad/s
    to_gcrf: Array
    to_earth: Array | None  # to the Earth's axes at the epoch; None where nothing fixes its turn

    @property
    def axes(self) -> Axes:
        if self.epoch is None:
            raise ValueError("rows with no date are not tied to the real Earth")
        return Axes(self.epoch, self.to_gcrf, self.regime)

    @property
    def full_forces(self) -> bool:
        return self.forces == "full"

    @property
    def allows_sgp4(self) -> bool:
        return self.full_forces and self.regime.is_earth

    def earth_axes(self, t_s: Array | float) -> Array:
        """Good enough to draw by: the Earth turned steadily from the epoch."""
        at_epoch = np.eye(3) if self.to_earth is None else self.to_earth
        return z_rotation(SPIN_RAD_S * t_s) @ at_epoch

    def earth_at(self, t_s: Array | float) -> Array:
        """The state (..., 6) of the Earth's centre, which is zero unless it orbits the Sun."""
        if self.regime.observers_in_orbit and self.epoch:
            return earth_state(self.epoch, t_s)
        return np.zeros((*np.shape(t_s), 6))

    def delay_s(self, range_km: Array) -> Array:
        """How long before a row's time the object was where that row saw it."""
        total = np.zeros(np.shape(range_km))
        for correction in self.corrections:
            total = total + correction.delay_s(range_km)
        return total


class Standpoint(NamedTuple):
    site_km: Array
    zenith: Array


@dataclass(frozen=True, eq=False)
class Track:
    """Every array has a line for each row. What a row did not measure is NaN."""

    frame: Frame
    row: Array  # numbered from 1, in the source's order
    t_s: Array  # from the epoch; all NaN for positions that have no times
    lat_rad: Array
    lon_rad: Array
    height_km: Array
    site_km: Array
    site_km_s: Array
    sez: Array  # columns south, east and up
    sidereal_rad: Array  # the local sidereal angle
    earth_fixed: Array  # whether it was measured on axes that turn with the Earth, as az/el are
    line_of_sight: Array
    sight_rate: Array
    range_km: Array
    range_rate_km_s: Array
    r_km: Array
    v_km_s: Array
    sigma_rad: Array
    sigma_time_s: Array
    sigma_km: Array
    air: Array  # the density that bent the row's light, as a share of the usual; 0 for none
    # These have a column for each `Bias`.
    bias: Array
    bias_sigma: Array  # of its prior; 0 where the row has no such bias
    bias_number: Array  # the same for rows that share it

    def __len__(self) -> int:
        return len(self.row)

    @property
    def regime(self) -> Regime:
        return self.frame.regime

    @property
    def mu(self) -> float:
        return self.frame.regime.mu

    @property
    def timed(self) -> bool:
        return bool(np.isfinite(self.t_s[0]))

    @property
    def span_s(self) -> float:
        return float(self.t_s[-1] - self.t_s[0]) if self.timed else 0.0

    @property
    def middle(self) -> int:
        """The index of the middle row, whose time is the epoch of a whole track."""
        return (len(self) - 1) // 2

    @property
    def numbers(self) -> tuple[int, ...]:
        return tuple(self.row.tolist())

    @cached_property
    def has(self) -> dict[str, Array]:
        """For each kind of measurement, which rows hold it."""
        finite = {name: np.isfinite(getattr(self, _FIELDS[name])) for name in MEASUREMENTS}
        return {name: one if one.ndim == 1 else one[:, 0] for name, one in finite.items()}

    @cached_property
    def counts(self) -> Array:
        """How many numbers each row measured."""
        return np.sum([self.has[name] * size for name, size in MEASUREMENTS.items()], axis=0)

    def spare(self, kept: Rows = _ALL_ROWS) -> int:
        """How many more numbers these rows hold than an orbit needs."""
        return int(self.counts[kept].sum()) - ORBIT_UNKNOWNS

    @cached_property
    def fix_km(self) -> Array:
        """The position that each row gives on its own."""
        return np.where(self.has["position"][:, None], self.r_km, self.positions_at(self.range_km))

    @property
    def has_fix(self) -> Array:
        return np.isfinite(self.fix_km[:, 0])

    @property
    def has_horizon(self) -> Array:
        """Which rows were taken from the ground."""
        ground, sited = self.regime.ground, ~self.has["position"]
        return sited & (ground is not None and ground.has_horizon(self.height_km))

    @cached_property
    def site_number(self) -> Array:
        """The same for rows that were taken from the same place."""
        return site_numbers(self.lat_rad, self.lon_rad, self.height_km)

    @cached_property
    def passes(self) -> list[Array]:
        """The indices of the rows of each pass."""
        with np.errstate(all="ignore"):
            heading = np.where(self.has["angles"][:, None], self.line_of_sight, unit(self.r_km))
            return split_passes(self.t_s, heading, self.regime.tempo)

    def accuracy_km(self, r_km: Array) -> Array:
        """How closely each row places an object that is here, in the direction it does best."""
        across_km = np.where(self.has["angles"], self.sigma_rad * norm(r_km - self.site_km), np.inf)
        has_more = self.counts > MEASUREMENTS["angles"] * self.has["angles"]
        return np.minimum(across_km, np.where(has_more, self.sigma_km, np.inf))

    def take(self, index: Any) -> "Track":
        return Track(self.frame, *(getattr(self, name)[index] for name in _COLUMNS))

    def only(self, *names: str) -> "Track":
        """Without the other kinds of measurement."""
        others = [_FIELDS[name] for name in MEASUREMENTS if name not in names]
        blank: dict[str, Any] = {name: getattr(self, name) * np.nan for name in others}
        return replace(self, **blank)

    def positions_at(self, range_km: Array, rows: Rows = _ALL_ROWS) -> Array:
        """r = R + ρ·L, for ranges (..., rows)."""
        return self.site_km[rows] + range_km[..., None] * self.line_of_sight[rows]

    def times_at(self, range_km: Array, rows: Rows = _ALL_ROWS) -> Array:
        """When the object was at those positions."""
        return self.t_s[rows] - self.frame.delay_s(range_km)

    def view_of(self, r_km: Array, v_km_s: Array, rows: Rows = _ALL_ROWS) -> View:
        """How the rows' sites see an object that has these states at the rows' times."""
        view = View(r_km - self.site_km[rows], v_km_s, np.zeros(r_km.shape[:-1]))
        for correction in self.frame.corrections:
            view = correction.apply(view, self, rows)
        return view

    def moving_km_s(self, r_km: Array, v_km_s: Array, rows: Rows = _ALL_ROWS) -> Array:
        """How an object moves for each row's instrument, whose axes may turn with the Earth."""
        turning = cross(self.frame.spin, r_km - self.site_km[rows])
        return v_km_s - self.site_km_s[rows] - self.earth_fixed[rows, None] * turning

    def geometric(self) -> "Track":
        """With every correction undone that can be without an orbit."""
        track = self
        for correction in reversed(self.frame.corrections):
            track = correction.undo(track)
        return track

    def without(self, correction: Correction) -> "Track":
        others = tuple(one for one in self.frame.corrections if one != correction)
        return replace(self, frame=replace(self.frame, corrections=others))

    def last_site_at(self, t_s: Array) -> Standpoint:
        """Where the last row's site will be."""
        from_earth = np.swapaxes(self.frame.earth_axes(t_s), -1, -2)
        turn = from_earth @ self.frame.earth_axes(self.t_s[-1])
        on_earth_km = self.site_km[-1] - self.frame.earth_at(self.t_s[-1])[:3]
        site_km = self.frame.earth_at(t_s)[..., :3] + turn @ on_earth_km
        return Standpoint(site_km, turn @ self.sez[-1, :, 2])

    def local(self, vector: Array) -> Array:
        """One vector a row, on that row's south-east-zenith axes."""
        return rotate_back(self.sez, vector)


_COLUMNS = [field.name for field in fields(Track) if field.name != "frame"]


def split_passes(t_s: Array, heading: Array, tempo: Tempo) -> list[Array]:
    """A gap ends a pass when, at the pace seen beside it, the object would have crossed the sky."""
    gaps = np.diff(t_s)
    turned = np.where(gaps > 0, angle_between(heading[:-1], heading[1:]), 0.0)
    pace = np.nan_to_num(turned / np.where(gaps > 0, gaps, 1.0), nan=1.0)
    beside, close = np.pad(pace, 1), (gaps > 0) & (gaps <= tempo.shortest_break_s)
    pace_beside = np.maximum(beside[:-2], beside[2:])
    # Two lone sightings show no pace of their own, but the object's other passes do.
    lone = ~(np.pad(close, 1)[:-2] | np.pad(close, 1)[2:])
    if (lone & ~close).any() and close.any():
        pace_beside[lone] = np.maximum(pace_beside[lone], np.median(pace[close]))
    crossed = gaps * pace_beside > np.pi
    breaks = (gaps > tempo.longest_gap_s) | ((gaps > tempo.shortest_break_s) & crossed)
    return np.split(np.arange(len(t_s)), np.flatnonzero(breaks) + 1)


def site_numbers(*coordinates: Array) -> Array:
    """A site that is given by its sidereal angle has no longitude, and is still one site."""
    places = np.nan_to_num(coordinates).T
    is_new = np.diff(places, axis=0, prepend=np.inf).any(axis=1)  # few are, and sorting is slow
    return np.unique(places[is_new], axis=0, return_inverse=True)[1].ravel()[np.cumsum(is_new) - 1]


def thinned(index: Array, most: int) -> Array:
    """At most so many of the indices, evenly spread, with both ends."""
    if len(index) <= most:
        return index
    return index[np.linspace(0, len(index) - 1, most).round().astype(int)]
