"""The 3D view about the Sun: the planets on their orbits, and lines of sight from the Earth."""

from functools import cached_property

import numpy as np

from ordet.earth.constants import AU_KM
from ordet.earth.planets import PLANETS, THE_EARTH, THE_MOON, rough_states
from ordet.measurements.track import thinned
from ordet.scene.outlines import POINTS
from ordet.scene.pose import Horizon
from ordet.scene.scene import Scene
from ordet.scene.things import Curve, Mark, Picture3D, Role, segment
from ordet.twobody.vectors import Array, norm

_LEAST_REACH_KM = 3 * AU_KM
_LONGEST_ELLIPSE = 8.0  # times the object's distance: of a longer one, only the near end matters
_SMALLEST_ORBIT = 0.02  # of the reach: a planet on a smaller one would be lost in the Sun's mark
_MOST_ROWS = 7


def _role_of(planet: int) -> Role:
    return Role.EARTH if planet == THE_EARTH else Role.PLANET


class SolarScene(Scene):
    """The scene of dated observations of an orbit about the Sun. Nothing turns with the Earth."""

    object_label = "object"
    opening_s = 0.0  # It draws rows from every apparition.

    @cached_property
    def reach_km(self) -> float:
        if self.chosen is None:
            return _LEAST_REACH_KM
        here_km, far_km = float(norm(self.chosen.state[:3])), self.chosen.elements.apoapsis_km
        is_whole = far_km and far_km < _LONGEST_ELLIPSE * max(here_km, AU_KM)
        return max(2 * far_km if far_km and is_whole else 2.5 * here_km, _LEAST_REACH_KM)

    @property
    def span_s(self) -> float:
        """Return the time to go round, or for a comet about the time that it is in the picture."""
        far_km = self.chosen and self.chosen.elements.apoapsis_km
        if self.chosen is None or (far_km and far_km < self.reach_km):
            return super().span_s
        crossing_s = np.sqrt(self.reach_km**3 / self.track.mu)
        return min(float(crossing_s), self.chosen.propagator.reach_s)

    def turn(self, t_s: Array | float) -> Array:
        return np.broadcast_to(np.eye(3), (*np.shape(t_s), 3, 3))

    def horizon(self, t_s: float) -> Horizon | None:
        return None

    def at(self, t_s: float, earth_fixed: bool = False) -> Picture3D:
        return super().at(t_s) + self._looking_now(t_s)

    def _planets_at(self, t_s: float) -> Array:
        return rough_states(self.track.frame.axes.epoch, t_s)

    @cached_property
    def _planets_drawn(self) -> list[int]:
        least_km = _SMALLEST_ORBIT * self.reach_km
        large = (k for k, planet in enumerate(PLANETS[:THE_MOON]) if planet.a_km > least_km)
        return sorted({THE_EARTH, *large})

    def sites(self, t_s: float) -> list[Mark]:
        """Return marks for the planets, among which the Earth stands for the site."""
        places_km = self._planets_at(t_s)[:, :3]
        names = [planet.title.removeprefix("the ") for planet in PLANETS]
        return [Mark(_role_of(k), places_km[k], names[k]) for k in self._planets_drawn]

    def _looking_now(self, t_s: float) -> Picture3D:
        """Draw the line from the Earth to the object, which shows any retrograde motion."""
        if not (t_s and self.chosen):
            return Picture3D()
        ends_km = self._planets_at(t_s)[THE_EARTH, :3], self.state_of(self.chosen, t_s)[:3]
        return Picture3D([Curve(Role.EARTH, segment(*ends_km))])

    @cached_property
    def rows_drawn(self) -> Array:
        """Return rows to draw from all apparitions, to show where the Earth was at each."""
        return thinned(np.flatnonzero(self.track.counts), _MOST_ROWS * len(self.track.passes[:2]))

    @cached_property
    def _guides(self) -> Picture3D:
        lines = self._outlines(self._planets_at(0.0)[self._planets_drawn], POINTS // 2)
        planets = zip(self._planets_drawn, lines, strict=True)
        orbits = [Curve(_role_of(k), line) for k, line in planets]
        equinox = np.array([0.2 * self.reach_km, 0.0, 0.0])
        marks = [Mark(Role.SUN, np.zeros(3), "Sun"), Mark(Role.AXIS, equinox, "x")]
        return Picture3D([*orbits, Curve(Role.AXIS, segment(0 * equinox, equinox))], marks)
