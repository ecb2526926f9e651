"""Third-body perturbations by the planets and the Moon on an orbit about the Sun."""

from dataclasses import dataclass

import numpy as np

from ordet.earth.planets import PLANETS
from ordet.propagation.forces.base import Force, Moments, inverse_square
from ordet.twobody.vectors import Array, norm

_MU = np.array([planet.mu for planet in PLANETS])[:, None]
_RADII_KM = np.array([planet.radius_km for planet in PLANETS])[:, None]
_PASSINGS_A_STEP = 10  # a step's polynomial then resolves a flyby's impulse to five digits


@dataclass(frozen=True)
class Planets(Force):
    name = "the eight planets, the Moon"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        """Return the planets' pull on the object, less their pull on the Sun."""
        planets_km = moments.planets[..., :3]
        to_planets_km = planets_km - r_km[..., None, :, :]
        to_planets_km[norm(to_planets_km) < _RADII_KM] = np.nan  # it has struck, and the path ends
        on_object = inverse_square(to_planets_km)
        return np.sum(_MU[..., None] * (on_object - inverse_square(planets_km)), axis=-3)

    def longest_step_s(self, moments: Moments, r_km: Array, v_km_s: Array) -> float:
        """Limit the step by the time that it takes to pass each planet, or to fall to it."""
        distance_km = norm(moments.planets[..., :3] - r_km)
        passing_s = distance_km / norm(moments.planets[..., 3:] - v_km_s)
        falling_s = np.sqrt(distance_km**3 / _MU)
        return float(min(_PASSINGS_A_STEP * passing_s.min(), falling_s.min()))
