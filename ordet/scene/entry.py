"""The Earth at the moment when an object from an orbit about the Sun enters its atmosphere."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ordet.earth.constants import MU_EARTH
from ordet.earth.geodesy import sez_axes
from ordet.measurements.frame import Frame
from ordet.methods.table import METHODS
from ordet.model.impact import ENTRY_HEIGHT_KM, Impact
from ordet.model.regime import EARTH
from ordet.scene.pose import Horizon
from ordet.scene.scene import Scene
from ordet.scene.things import Curve, Mark, Picture3D, Role
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array

_MINUTES_SHOWN = 10
_POINTS = 120


class EntryScene(Scene):
    """This scene shows the globe, the last minutes of the trajectory, and the entry point."""

    @classmethod
    def of(cls, impact: Impact) -> "EntryScene":
        track = Scene.empty(EARTH, None).track
        return cls(replace(track, frame=Frame.precise(impact.time)), impact=impact)

    def horizon(self, t_s: float) -> Horizon | None:
        """Return the horizon under the point of entry, which the first view then faces."""
        assert self.impact is not None
        to_earth = self.track.frame.earth_axes(t_s)
        sez = sez_axes(*np.radians([self.impact.lat_deg, self.impact.lon_deg]))
        on_ground_km = self.impact.places_km[0] - ENTRY_HEIGHT_KM * sez[:, 2]
        return Horizon(on_ground_km @ to_earth, to_earth.T @ sez)

    @cached_property
    def _path_km(self) -> Array:
        assert self.impact is not None
        t_s = np.linspace(-60.0 * _MINUTES_SHOWN, 0.0, _POINTS)
        return carry(self.impact.state, t_s, MU_EARTH)[:, :3]

    def at(self, t_s: float, earth_fixed: bool = False) -> Picture3D:
        path = Curve(Role.ORBIT, self._path_km, METHODS["least-squares"].colour, directed=True)
        start = Mark(Role.SATELLITE, self._path_km[0], f"{_MINUTES_SHOWN} minutes before")
        return Picture3D([path], [start]) + self._entry(t_s)
