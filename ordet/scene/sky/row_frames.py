"""Convert between the frame of a row's RA and Dec and the working frame that it is solved in."""

from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.clock import Clock
from ordet.adapter.prepare.directions import from_stars
from ordet.earth.geodesy import sez_axes
from ordet.measurements.observations import POSITION, VELOCITY, Observation
from ordet.measurements.track import Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, spherical, unit

_BOTH_WAYS = np.concatenate([np.eye(3), -np.eye(3)])


def frame_name(row: Observation, settings: Settings, track: Track) -> str:
    """Return the name of the row's frame, which is empty for the textbook model's frame of date."""
    return row.frame or settings.frame or ("j2000" if track.frame.model == "precise" else "")


class RowFrame(NamedTuple):
    name: str
    row: Track  # This track has one row.

    def to_working(self, stated: Array) -> Array:
        """Convert directions of shape (n, 3) just as the adapter converts observations."""
        count, frame = len(stated), self.row.frame
        ra_deg, dec_deg = np.degrees(spherical(stated))
        blank = dict.fromkeys(POSITION + VELOCITY, np.full(count, np.nan))
        columns = {**blank, "ra_deg": ra_deg, "dec_deg": dec_deg}
        clock = Clock([], self.row.t_s.repeat(count), frame.epoch, frame.epoch_t_s)
        turn = self._to_earth().repeat(count, axis=0) if self.name == "itrf" else None
        return from_stars(columns, np.full(count, self.name), clock, frame, turn).line_of_sight

    def rotation(self) -> Array:
        """Return the rotation from the working frame. FK4's E-terms cancel between opposites."""
        ends = self.to_working(_BOTH_WAYS)
        return unit(ends[:3] - ends[3:])

    def from_working(self, line_of_sight: Array) -> Array:
        """Rotate, then correct once for the E-terms, which are a third of an arcsecond."""
        rotation = self.rotation()
        guess = rotation @ line_of_sight
        residual = line_of_sight - self.to_working(guess[None])[0]
        return unit(guess + rotation @ residual)

    def _to_earth(self) -> Array:
        row = self.row
        if np.isnan(row.lon_rad[0]):
            return row.frame.earth_axes(row.t_s)
        return sez_axes(row.lat_rad, row.lon_rad) @ np.swapaxes(row.sez, 1, 2)
