"""A chart is the frame that the sky is drawn in: each row's own horizon, or the equator."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from ordet.earth.frames import FRAMES
from ordet.measurements.frame import Frame
from ordet.measurements.track import Track
from ordet.scene.sky.row_frames import RowFrame
from ordet.scene.sky.sightings import Sightings
from ordet.twobody.vectors import Array

_STEADY_HORIZON_S = 1200.0  # The horizon turns 5° in this time, so a longer arc has no one horizon.


class Grid(Enum):
    HORIZON = "horizon"
    EQUATOR = "equator"


class Chart(NamedTuple):
    grid: Grid
    to_equator: Array  # This rotates from the working frame to that of the RA/Dec grid.
    horizon: Array | None  # Its columns are south, east and up, in the chart's frame.
    caption: str
    opaque_ground: bool = False  # If this is set, the grid ends at the horizon.
    from_j2000: Array | None = None  # This rotation places the stars, where they are known.

    def with_stars(self, frame: Frame, from_working: Array) -> "Chart":
        """Add the stars, unless there is no date or the orbit is about another body."""
        if frame.epoch is None or not (frame.regime.is_earth or frame.regime.observers_in_orbit):
            return self
        return self._replace(from_j2000=from_working @ frame.to_gcrf.T)

    def from_working(self, vectors: Array, sez: Array) -> Array:
        """Rotate into the chart's frame. `sez` is the horizon of each vector's site and time."""
        if self.grid is Grid.HORIZON:
            return (vectors[..., None, :] @ sez)[..., 0, :]
        return vectors @ self.to_equator.T

    def to_working(self, vector: Array, sez: Array) -> Array:
        return sez @ vector if self.grid is Grid.HORIZON else vector @ self.to_equator


HORIZON_CHART = Chart(Grid.HORIZON, np.eye(3), np.eye(3), "")


def grid_of_rows(sightings: Sightings) -> Grid:
    track = sightings.track
    mostly_local = track.earth_fixed.mean() > 0.5 and not track.regime.observers_in_orbit
    return Grid.HORIZON if mostly_local else Grid.EQUATOR


def _has_one_site(track: Track) -> bool:
    """Tell whether the rows share a site. One placed by its sidereal angle may lack a longitude."""
    return not (np.ptp(track.lat_rad) > 0 or np.ptp(track.lon_rad) > 0)


def _has_one_horizon(track: Track) -> bool:
    on_the_ground = bool(track.has_horizon[0])
    return on_the_ground and _has_one_site(track) and np.ptp(track.t_s) < _STEADY_HORIZON_S


def _horizon_chart(track: Track, middle: int) -> Chart:
    """Return the chart, with the stars only if they stand nearly still through all the rows."""
    if not _has_one_site(track):
        return HORIZON_CHART._replace(caption="Each row as its own site saw it")
    chart = HORIZON_CHART.with_stars(track.frame, track.sez[middle].T)
    if chart.from_j2000 is None or not _has_one_horizon(track):
        return HORIZON_CHART
    return chart._replace(caption=f"Stars at the time of row {track.row[middle]}")


def chart_of(sightings: Sightings, grid: Grid) -> Chart:
    """Return the chart. Its RA/Dec grid is in the rows' own frame, to agree with the table."""
    track = sightings.track
    middle = int(np.argmin(np.abs(track.t_s)))
    if grid is Grid.HORIZON:
        return _horizon_chart(track, middle)
    own_axes = "j2000" if track.frame.model == "precise" else ""
    name = own_axes if track.earth_fixed[0] else sightings.frame_name
    to_equator = np.eye(3)
    if name != own_axes:
        to_equator = RowFrame(name, track.take([middle])).rotation()
    axes = FRAMES.get(name, "axes of date")
    chart = Chart(grid, to_equator, None, axes[0].upper() + axes[1:])
    chart = chart.with_stars(track.frame, to_equator)
    if not _has_one_horizon(track):
        return chart
    caption = f"{chart.caption}; horizon at row {track.row[middle]}"
    return chart._replace(horizon=to_equator @ track.sez[middle], caption=caption)
