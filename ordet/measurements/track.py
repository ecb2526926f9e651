"""The selected rows as arrays, in time order and on one set of inertial axes."""

from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ordet.measurements.base import Mount
from ordet.measurements.frame import Frame
from ordet.measurements.geometry import Geometry, View
from ordet.measurements.noise import KIND, SIZES, SLOT_KINDS, SLOTS, NoiseModel
from ordet.measurements.registry import MEASUREMENTS
from ordet.model.covariance import StatedCovariance
from ordet.model.regime import Regime, Tempo
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, angle_between, cross, norm, rotate_back, unit

ORBIT_UNKNOWNS = 6  # the numbers that fix an orbit: a position and a velocity, or six elements

Rows = Array | slice  # the row of a track that each line of a view belongs to
_ALL_ROWS = slice(None)
_NORTH = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Correction:
    """One step between the geometry and what an instrument reads. They are in `corrections/`."""

    title: ClassVar[str]

    def is_wanted(self, track: "Track", settings: Settings) -> bool:
        return True

    def left_out(self, track: "Track") -> str:
        """Return what to tell the user where it is not wanted, if anything."""
        return ""

    def apply(self, view: View, track: "Track", rows: Rows) -> View:
        """Go from the geometry towards the reading, as fits, searches and residuals do."""
        return view

    def undo(self, track: "Track") -> "Track":
        """Go from the readings towards the geometry, for methods that have no orbit yet.

        A correction that needs no range takes itself out of the rows, and ends with
        `track.without(self)`. One that needs the range stays, and gives `delay_s`.
        """
        return track

    def delay_s(self, range_km: Array) -> Array | float:
        """Return how long before a row's time the object was where that row saw it."""
        return 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Track:
    """Every array has a line for each row. What a row did not measure is NaN."""

    frame: Frame
    corrections: tuple[Correction, ...] = ()
    stated: StatedCovariance | None = None  # where the rows are an estimate that came with one
    observed: dict[str, Array]  # by the name of each kind of measurement
    noise: NoiseModel
    row: Array  # numbered from 1, in the source's order
    t_s: Array  # from the epoch; all NaN for positions that have no times
    station: Array  # its name, or "site 2" for the second place that has none
    lat_rad: Array
    lon_rad: Array
    height_km: Array
    site_km: Array
    site_km_s: Array
    sez: Array  # columns south, east and up
    has_horizon: Array
    sidereal_rad: Array  # the local sidereal angle
    earth_fixed: Array  # whether it was measured on axes that turn with the Earth, as az/el are
    air: Array  # the density that bent the row's light, as a share of the usual; 0 for none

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
        """Return the index of the middle row, whose time is the epoch of a whole track."""
        return (len(self) - 1) // 2

    @property
    def numbers(self) -> tuple[int, ...]:
        return tuple(self.row.tolist())

    @property
    def line_of_sight(self) -> Array:
        return self.observed["angles"]

    @property
    def range_km(self) -> Array:
        return self.observed["range"][:, 0]

    @property
    def range_rate_km_s(self) -> Array:
        return self.observed["range_rate"][:, 0]

    @property
    def r_km(self) -> Array:
        return self.observed["position"]

    @cached_property
    def has(self) -> dict[str, Array]:
        """Say which rows hold each kind of measurement."""
        return {name: np.isfinite(values[:, 0]) for name, values in self.observed.items()}

    @cached_property
    def measured(self) -> Array:
        """Say the same as a table (rows, kinds)."""
        return np.column_stack([self.has[name] for name in KIND])

    @cached_property
    def kinds(self) -> list[int]:
        """Return the numbers of the kinds of measurement that any row holds."""
        return np.flatnonzero(self.measured.any(axis=0)).tolist()

    @cached_property
    def components(self) -> Array:
        """Return the kind of each of the m numbers that a row's residuals have."""
        return np.repeat(self.kinds, SIZES[self.kinds])

    @cached_property
    def counts(self) -> Array:
        """Return how many numbers each row measured."""
        return self.measured @ SIZES

    def spare(self, kept: Array | None = None) -> int:
        """Return how many more numbers than an orbit needs are in the table `kept`."""
        counts = self.counts if kept is None else (self.measured & kept) @ SIZES
        return int(counts.sum()) - ORBIT_UNKNOWNS

    @cached_property
    def fix_km(self) -> Array:
        """Return the position that each row gives on its own."""
        return np.where(self.has["position"][:, None], self.r_km, self.positions_at(self.range_km))

    @property
    def has_fix(self) -> Array:
        return np.isfinite(self.fix_km[:, 0])

    @cached_property
    def site_number(self) -> Array:
        """Return a number that is the same for rows that were taken from the same place."""
        return site_numbers(self.lat_rad, self.lon_rad, self.height_km)

    @cached_property
    def passes(self) -> list[Array]:
        """Return the indices of the rows of each pass."""
        with np.errstate(all="ignore"):
            heading = np.where(self.has["angles"][:, None], self.line_of_sight, unit(self.r_km))
            return split_passes(self.t_s, heading, self.regime.tempo)

    @cached_property
    def arc_number(self) -> Array:
        """Return a number that is the same throughout an arc: one station's part of a pass."""
        own_pass = np.repeat(np.arange(len(self.passes)), [len(one) for one in self.passes])
        return np.unique(own_pass * len(self) + self.site_number, return_inverse=True)[1]

    @cached_property
    def arcs(self) -> list[Array]:
        """Return the indices of the rows of each arc."""
        return _indices_of_each(self.arc_number)

    @cached_property
    def stations(self) -> dict[str, Array]:
        """Return the indices of each station's rows, by its name, in the order that they begin."""
        names = {name: number for number, name in enumerate(dict.fromkeys(self.station))}
        numbers = np.array([names[name] for name in self.station])
        return dict(zip(names, _indices_of_each(numbers), strict=True))

    @cached_property
    def from_mid_arc_s(self) -> Array:
        """Return how long before or after the middle of its arc each row was taken."""
        middles_s = np.bincount(self.arc_number, self.t_s) / np.bincount(self.arc_number)
        return np.abs(self.t_s - middles_s[self.arc_number])

    @cached_property
    def bias_number(self) -> Array:
        """Return a number that is the same for rows that share a bias: (rows, slots).

        A site's camera and its mount are two instruments, with one clock.
        """
        is_angle = np.append(KIND["angles"] == SLOT_KINDS, False)
        instrument = 2 * self.site_number[:, None] + self.earth_fixed[:, None] * is_angle
        return instrument * len(is_angle) + np.arange(len(is_angle))

    @cached_property
    def bias_partials(self) -> Array:
        """Return what one unit of each bias adds to the measurements: (rows, m, slots but one)."""
        pole = np.where(self.earth_fixed[:, None], self.sez[:, :, 2], _NORTH)
        mount = Mount(pole, np.where(self.earth_fixed, -1.0, 1.0))
        partials = np.zeros((len(self), len(self.components), len(SLOTS)))
        for number in set(self.kinds) & set(SLOT_KINDS.tolist()):
            lines, slots = np.ix_(self.components == number, np.equal(SLOT_KINDS, number))
            with np.errstate(all="ignore"):
                partials[:, lines, slots] = MEASUREMENTS[number].bias_partials(self.observed, mount)
        return np.nan_to_num(partials)

    def take(self, index: Any) -> "Track":
        observed = {name: values[index] for name, values in self.observed.items()}
        rows = {name: getattr(self, name)[index] for name in ("noise", *_ARRAYS)}
        shared: dict[str, Any] = {name: getattr(self, name) for name in _SHARED}
        return Track(observed=observed, **shared, **rows)

    def joined(self, other: "Track") -> "Track":
        """Return these rows and then the other's, which must be on the same axes."""
        observed = {one: np.concatenate([self.observed[one], other.observed[one]]) for one in KIND}
        rows: dict[str, Any] = {
            one: np.concatenate([getattr(self, one), getattr(other, one)]) for one in _ARRAYS
        }
        return replace(self, observed=observed, noise=self.noise.joined(other.noise), **rows)

    def observing(self, **observed: Array) -> "Track":
        """Return the track with other values for these kinds of measurement."""
        return replace(self, observed=self.observed | observed)

    def only(self, *names: str) -> "Track":
        """Return the track without the other kinds of measurement."""
        others = self.observed.keys() - names
        return self.observing(**{name: self.observed[name] * np.nan for name in others})

    def with_noise(self, noise: NoiseModel | None = None, **changes: Array) -> "Track":
        """Return the track with another noise model. What is cached does not depend on that."""
        track = copy(self)
        object.__setattr__(track, "noise", replace(noise or self.noise, **changes))
        return track

    def delay_s(self, range_km: Array) -> Array:
        """Return how long before a row's time the object was where that row saw it."""
        delays_s = [one.delay_s(range_km) for one in self.corrections]
        return np.zeros(np.shape(range_km)) + sum(delays_s)

    def positions_at(self, range_km: Array, rows: Rows = _ALL_ROWS) -> Array:
        """Return r = R + ρ·L, for ranges (..., rows)."""
        return self.site_km[rows] + range_km[..., None] * self.line_of_sight[rows]

    def times_at(self, range_km: Array, rows: Rows = _ALL_ROWS) -> Array:
        """Return when the object was at those positions."""
        return self.t_s[rows] - self.delay_s(range_km)

    def view_of(self, r_km: Array, v_km_s: Array, rows: Rows = _ALL_ROWS) -> View:
        """Return how the rows' observers see an object that has these states at the rows' times."""
        view = View.instantaneous(r_km, v_km_s, self.site_km[rows])
        for correction in self.corrections:
            view = correction.apply(view, self, rows)
        return view

    def geometry(self, states: Array) -> Geometry:
        r_km, v_km_s = states[..., :3], states[..., 3:]
        return Geometry(r_km, v_km_s, self.site_km_s, self.view_of(r_km, v_km_s))

    def moving_km_s(self, r_km: Array, v_km_s: Array, rows: Rows = _ALL_ROWS) -> Array:
        """Return how an object moves for each row's instrument, which may turn with the Earth."""
        turning = cross(self.frame.spin, r_km - self.site_km[rows])
        return v_km_s - self.site_km_s[rows] - self.earth_fixed[rows, None] * turning

    def accuracy_km(self, r_km: Array) -> Array:
        """Return how closely each row is taken to place an object that is here, at its best."""
        sigma = {name: self.noise.a_priori[:, number] for name, number in KIND.items()}
        across_km = sigma["angles"] * norm(r_km - self.site_km)
        has_more = self.counts > SIZES[KIND["angles"]] * self.has["angles"]
        along_km = np.where(self.has["position"], sigma["position"], sigma["range"])
        return np.minimum(
            np.where(self.has["angles"], across_km, np.inf), np.where(has_more, along_km, np.inf)
        )

    def geometric(self) -> "Track":
        """Return the track with every correction undone that can be without an orbit."""
        track = self
        for correction in reversed(self.corrections):
            track = correction.undo(track)
        return track

    def without(self, correction: Correction) -> "Track":
        others = tuple(one for one in self.corrections if one != correction)
        return replace(self, corrections=others)

    def local(self, vector: Array) -> Array:
        """Return one vector a row, on that row's south-east-zenith axes."""
        return rotate_back(self.sez, vector)


_SHARED = ("frame", "corrections", "stated")
_ARRAYS = [field.name for field in fields(Track) if field.type is Array]


def _indices_of_each(numbers: Array) -> list[Array]:
    return np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])


def split_passes(t_s: Array, heading: Array, tempo: Tempo) -> list[Array]:
    """Split rows at each gap in which, at the pace beside it, the object would cross the sky."""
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
    """Number the places. A site with a sidereal angle has no longitude, and is still one site."""
    places = np.nan_to_num(coordinates).T
    is_new = np.diff(places, axis=0, prepend=np.inf).any(axis=1)  # few are, and sorting is slow
    return np.unique(places[is_new], axis=0, return_inverse=True)[1].ravel()[np.cumsum(is_new) - 1]


def thinned(index: Array, most: int) -> Array:
    """Return at most so many of the indices, evenly spread, with both ends."""
    if len(index) <= most:
        return index
    return index[np.linspace(0, len(index) - 1, most).round().astype(int)]
