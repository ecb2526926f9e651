"""Convert directions to pixels and back, as seen from inside the celestial sphere.

The projection is stereographic, so a circle on the sky is a circle on the screen at any zoom.
Directions are on the chart's axes, whose z is the zenith or the celestial pole.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ordet.measurements.kinds.angles import ARCSEC_RAD
from ordet.twobody.vectors import Array, norm, spherical, unit, z_rotation

# These fields of view are measured across the shorter side.
_WIDEST_RAD = math.radians(220)  # This shows the whole sky, with a rim of ground.
_OVERHEAD_RAD = math.radians(208)  # This leaves just enough ground for the compass points.
_NARROWEST_RAD = 1 * ARCSEC_RAD
_LONE_SIGHTING_RAD = math.radians(100)  # A single direction is shown with its horizon.
_TIGHTEST_FIT_RAD = 20 * ARCSEC_RAD
_FIT_SHARE = 0.7  # A fit fills this share of each side, and leaves room for labels and dragging.
_NEAR_ANTIPODE = 1e-9  # The point behind the observer's head has no place on the screen.
_NO_MEAN = 1e-6  # Directions whose mean is shorter than this have no middle.


def _scale_for(field_rad: float, side_px: float) -> float:
    return side_px / (4 * math.tan(field_rad / 4))


@dataclass(frozen=True)
class Projection:
    """A projection is a view with the chart's pole upward. Pixels count from the top left."""

    lon_rad: float = 0.0
    lat_rad: float = 0.0
    scale: float = 100.0  # This is in pixels per radian, at the centre.
    width: int = 1
    height: int = 1
    roll_rad: float = 0.0  # Only a lens is rolled, and it is never panned or zoomed.

    @cached_property
    def axes(self) -> Array:
        """Return the matrix whose rows point right, down and ahead."""
        cos_lon, sin_lon = math.cos(self.lon_rad), math.sin(self.lon_rad)
        cos_lat, sin_lat = math.cos(self.lat_rad), math.sin(self.lat_rad)
        right = [sin_lon, -cos_lon, 0.0]
        down = [sin_lat * cos_lon, sin_lat * sin_lon, -cos_lat]
        ahead = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
        return z_rotation(self.roll_rad) @ np.array([right, down, ahead])

    @cached_property
    def size(self) -> Array:
        return np.array([self.width, self.height], dtype=float)

    @cached_property
    def centre(self) -> Array:
        return self.size / 2

    @property
    def diagonal(self) -> float:
        return math.hypot(self.width, self.height)

    @property
    def reach_rad(self) -> float:
        """Return the angle from the centre to a corner."""
        return 2 * math.atan(self.diagonal / (4 * self.scale))

    def pixels(self, directions: Array) -> Array:
        seen = directions @ self.axes.T
        stretch = 2 * self.scale / np.maximum(1 + seen[..., 2:], _NEAR_ANTIPODE)
        return self.centre + stretch * seen[..., :2]

    def circles(self, directions: Array, radii_rad: Array) -> tuple[Array, Array]:
        """Return the circles' exact centres and radii. A radius around the antipode is negative."""
        seen = directions @ self.axes.T
        stretch = 2 * self.scale / (seen[:, 2] + np.cos(radii_rad) + _NEAR_ANTIPODE**2)
        return self.centre + stretch[:, None] * seen[:, :2], stretch * np.sin(radii_rad)

    def directions(self, pixels: Array) -> Array:
        return self._seen_at(pixels) @ self.axes

    def shows(self, pixels: Array, margin_px: Array | float = 0.0) -> Array:
        beyond = np.abs(pixels - self.centre) - self.centre
        return np.maximum(beyond[..., 0], beyond[..., 1]) <= margin_px

    def holding(self, direction: Array, pixel: Array) -> "Projection":
        """Turn the view to put the direction as near the pixel as an upright pole allows."""
        right, down, ahead = self._seen_at(pixel)
        # The direction's height is ahead·sin(lat) - down·cos(lat), which two latitudes give.
        rise = math.asin(np.clip(direction[2] / math.hypot(down, ahead), -1, 1))
        tilt = math.atan2(down, ahead)
        choices = (math.remainder(tilt + one, math.tau) for one in (rise, math.pi - rise))
        nearest = min(choices, key=lambda lat: abs(lat - self.lat_rad))
        lat_rad = min(max(nearest, -math.pi / 2), math.pi / 2)
        level = ahead * math.cos(lat_rad) + down * math.sin(lat_rad)
        lon_rad = math.atan2(direction[1], direction[0]) + math.atan2(right, level)
        return replace(self, lon_rad=lon_rad, lat_rad=lat_rad)

    def zoomed(self, factor: float, pixel: Array) -> "Projection":
        """Zoom the view so that the direction at the pixel stays there."""
        return self.scaled(self.scale * factor).holding(self.directions(pixel), pixel)

    def resized(self, width: int, height: int) -> "Projection":
        """Resize the view, and keep its field across the shorter side."""
        growth = min(width, height) / min(self.width, self.height)
        return replace(self, width=width, height=height, scale=self.scale * growth)

    def fitting(self, directions: Array) -> "Projection":
        mean = directions.mean(axis=0)
        facing = self.facing(mean if norm(mean) > _NO_MEAN else directions[0])
        pixels = facing.pixels(directions)
        box_middle = (pixels.min(axis=0) + pixels.max(axis=0)) / 2
        facing = self.facing(facing.directions(box_middle))
        extent = np.abs(facing.pixels(directions) - self.centre).max(axis=0)
        filled = float((extent / self.centre).max())
        side_px = min(self.width, self.height)
        if len(directions) == 1:
            return facing.scaled(_scale_for(_LONE_SIGHTING_RAD, side_px))
        tightest = _scale_for(_TIGHTEST_FIT_RAD, side_px)
        wanted = self.scale * _FIT_SHARE / filled if filled else tightest
        return facing.scaled(min(wanted, tightest))

    def overhead(self) -> "Projection":
        """Look straight up at the whole sky, with north at the top and east to the left."""
        scale = _scale_for(_OVERHEAD_RAD, min(self.width, self.height))
        return replace(self, lon_rad=0.0, lat_rad=math.pi / 2, scale=scale)

    def facing(self, vector: Array) -> "Projection":
        lon_rad, lat_rad = spherical(unit(vector))
        return replace(self, lon_rad=float(lon_rad), lat_rad=float(lat_rad))

    def scaled(self, scale: float) -> "Projection":
        side_px = min(self.width, self.height)
        least, most = _scale_for(_WIDEST_RAD, side_px), _scale_for(_NARROWEST_RAD, side_px)
        return replace(self, scale=min(max(scale, least), most))

    def _seen_at(self, pixels: Array) -> Array:
        """Return the pixels' directions in the view's own frame."""
        flat = (pixels - self.centre) / (2 * self.scale)
        squared = (flat**2).sum(axis=-1, keepdims=True)
        return np.concatenate([2 * flat, 1 - squared], axis=-1) / (1 + squared)
