"""A site sees the object where it was when the light left it: 3 ms before, for a low orbit."""

from collections.abc import Callable
from dataclasses import dataclass

from ordet.earth.constants import LIGHT_KM_S
from ordet.measurements.corrections.base import Correction, Rows, View
from ordet.measurements.track import Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, norm

_ROUNDS = 2  # each shrinks the error by v/c, which is five digits


@dataclass(frozen=True)
class LightTime(Correction):
    title = "Light time"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        return track.frame.model == "precise" and settings.light_time

    def left_out(self, track: Track) -> str:
        return "Light time is left out."

    def delay_s(self, range_km: Array) -> Array:
        return range_km / LIGHT_KM_S

    def apply(self, view: View, track: Track, rows: Rows) -> View:
        # In so short a time a satellite's path bends by under a centimetre, so a line will do.
        # An asteroid's light takes a quarter of an hour, in which it falls by half a kilometre.
        falling: Array | float = 0.0
        if track.regime.observers_in_orbit:
            r_km = view.line_km + track.site_km[rows]
            falling = -track.mu * r_km / norm(r_km)[..., None] ** 3

        def line_before(delay_s: Array) -> Array:
            before_s = delay_s[..., None]
            return view.line_km - before_s * (view.v_km_s - 0.5 * before_s * falling)

        line_km, delay_s = self.looking_back(view.line_km, line_before)
        return view._replace(line_km=line_km, delay_s=view.delay_s + delay_s)

    def looking_back(
        self, line_km: Array, line_before: Callable[[Array], Array], rounds: int = _ROUNDS
    ) -> tuple[Array, Array]:
        """The line that light came along, and its delay. Each depends on the other.

        `line_km` runs to where the object is now, and `line_before` to where it was so long ago.
        """
        for _ in range(rounds):
            delay_s = self.delay_s(norm(line_km))
            line_km = line_before(delay_s)
        return line_km, delay_s
