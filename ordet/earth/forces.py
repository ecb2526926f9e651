"""The acceleration of a satellite of the Earth, in the GCRF: the gravity field, the Sun, the Moon and drag."""

import numpy as np

from ordet.earth.constants import FLATTENING, MU_EARTH, MU_MOON, MU_SUN, RADIUS_KM, SPIN_RAD_S
from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.gravity import harmonic_acceleration
from ordet.earth.sky import moon_km, sun_km
from ordet.earth.time import Instant
from ordet.twobody.vectors import Array, cross, dot, norm, rotate, rotate_back

# Round figures for a moderately active Sun, in kg/m³. The fit scales them, so only their run with height matters.
_HEIGHTS_KM = (0, 100, 150, 200, 300, 400, 500, 600, 700, 800, 1000, 1500, 3000)
_LOG_DENSITY = np.log(
    [
        1.2,
        5e-7,
        2e-9,
        2.8e-10,
        2.4e-11,
        3.7e-12,
        7e-13,
        1.5e-13,
        3.6e-14,
        1.2e-14,
        3e-15,
        4e-16,
        1e-18,
    ]
)


def inverse_square(r_km: Array) -> Array:
    square = dot(r_km, r_km)
    return r_km / (square * np.sqrt(square))[..., None]


class Forces:
    """The forces at a fixed set of times. Positions have the shape (..., times, 3)."""

    def __init__(self, epoch: Instant, t_s: Array) -> None:
        self._to_earth = gcrf_to_itrf(epoch, t_s)
        self._bodies = [(MU_SUN, sun_km(epoch, t_s)), (MU_MOON, moon_km(epoch, t_s))]
        self._on_earth = sum(mu * inverse_square(place) for mu, place in self._bodies)

    def gravity(self, r_km: Array) -> Array:
        field = harmonic_acceleration(rotate(self._to_earth, r_km).reshape(-1, 3)).reshape(
            r_km.shape
        )
        pull = sum(mu * inverse_square(place - r_km) for mu, place in self._bodies) - self._on_earth
        return rotate_back(self._to_earth, field) + pull - MU_EARTH * inverse_square(r_km)

    def drag(self, r_km: Array, v_km_s: Array) -> Array:
        """For a ballistic coefficient C_D·A/m of 1 m²/kg, in air that turns with the Earth."""
        pole = self._to_earth[:, 2]
        radius = norm(r_km)
        height_km = radius - RADIUS_KM * (1 - FLATTENING * (dot(r_km, pole) / radius) ** 2)
        wind = v_km_s - SPIN_RAD_S * cross(pole, r_km)
        return (
            -(500 * np.exp(np.interp(height_km, _HEIGHTS_KM, _LOG_DENSITY)) * norm(wind))[..., None]
            * wind
        )
