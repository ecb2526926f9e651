"""A site sees the object where it was when the light left it: 3 ms before, for a low orbit."""

from dataclasses import dataclass

from ordet.earth.constants import LIGHT_KM_S
from ordet.measurements.geometry import View
from ordet.measurements.track import Correction, Rows, Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array


@dataclass(frozen=True)
class LightTime(Correction):
    title = "Light time"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        return track.frame.model == "precise" and settings.light_time

    def left_out(self, track: Track) -> str:
        if track.frame.model == "precise":
            return "Light time is left out."
        return "Light time is left out, as only the precise model allows for it."

    def delay_s(self, range_km: Array) -> Array:
        return range_km / LIGHT_KM_S

    def apply(self, view: View, track: Track, rows: Rows) -> View:
        return view.with_light_time(track.site_km[rows], track.site_km_s[rows], track.mu)
