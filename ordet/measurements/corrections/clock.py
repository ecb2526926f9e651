"""A station's clock that is wrong by the same time in all its rows. A fit estimates it."""

from dataclasses import dataclass

from ordet.measurements.geometry import View
from ordet.measurements.noise import CLOCK
from ordet.measurements.track import Correction, Rows, Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import norm


@dataclass(frozen=True)
class Clocks(Correction):
    """A clock that is late dates a row too early: the object had moved on by then."""

    title = "The error of a site's clock"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        return bool(track.noise.bias_sigma[:, CLOCK].any())

    def apply(self, view: View, track: Track, rows: Rows) -> View:
        late_s = track.noise.bias[rows, CLOCK][..., None]
        if not late_s.any():
            return view
        r_km = view.line_km + track.site_km[rows]
        gained_km_s = -track.mu * r_km / norm(r_km)[..., None] ** 3 * late_s
        moving_km_s = track.moving_km_s(r_km, view.v_km_s + gained_km_s / 2, rows)
        line_km = view.line_km + moving_km_s * late_s
        return view._replace(line_km=line_km, v_km_s=view.v_km_s + gained_km_s)
