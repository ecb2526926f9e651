"""What all rows of a site get wrong alike: its two angles, its range and its clock.

The track holds each row's biases. They are zero until a fit has found them: `estimation/biases.py`.
"""

from dataclasses import dataclass

import numpy as np

from ordet.measurements.corrections.base import Correction, Rows, View
from ordet.measurements.corrections.refraction import raised
from ordet.measurements.track import Bias, Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_NORTH = np.array([0.0, 0.0, 1.0])


def _turned_about(line: Array, pole: Array, angle_rad: Array) -> Array:
    """Anticlockwise, by Rodrigues's formula."""
    cos, sin = np.cos(angle_rad)[..., None], np.sin(angle_rad)[..., None]
    return cos * line + sin * cross(pole, line) + (1 - cos) * dot(pole, line)[..., None] * pole


@dataclass(frozen=True)
class Offsets(Correction):
    """Each is what the instrument reads too much."""

    title = "The offset of a site's angles or range"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        return bool(track.bias_sigma[:, : Bias.CLOCK].any())

    @np.errstate(all="ignore")
    def apply(self, view: View, track: Track, rows: Rows) -> View:
        around_rad, up_rad, range_km, _ = np.moveaxis(track.bias[rows], -1, 0)
        if not (around_rad.any() or up_rad.any() or range_km.any()):
            return view
        # RA grows anticlockwise about the pole, and azimuth clockwise about the zenith.
        on_horizon = track.earth_fixed[rows]
        pole = np.where(on_horizon[..., None], track.sez[rows, :, 2], _NORTH)
        line_km = _turned_about(view.line_km, pole, np.where(on_horizon, -around_rad, around_rad))
        line_km = raised(line_km, pole, up_rad)
        return view.appearing_at(line_km + range_km[..., None] * unit(line_km))


@dataclass(frozen=True)
class Clocks(Correction):
    """A clock that is late dates a row too early: the object had moved on by then."""

    title = "The error of a site's clock"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        return bool(track.bias_sigma[:, Bias.CLOCK].any())

    def apply(self, view: View, track: Track, rows: Rows) -> View:
        late_s = track.bias[rows, Bias.CLOCK][..., None]
        if not late_s.any():
            return view
        r_km = view.line_km + track.site_km[rows]
        gained_km_s = -track.mu * r_km / norm(r_km)[..., None] ** 3 * late_s
        moving_km_s = track.moving_km_s(r_km, view.v_km_s + gained_km_s / 2, rows)
        line_km = view.line_km + moving_km_s * late_s
        return view._replace(line_km=line_km, v_km_s=view.v_km_s + gained_km_s)
