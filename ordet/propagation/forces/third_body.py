"""Third-body perturbations by the Sun and Moon. Montenbruck and Gill, Satellite Orbits, 3.3."""

from dataclasses import dataclass

from ordet.earth.constants import MU_MOON, MU_SUN
from ordet.propagation.forces.base import Force, Moments, inverse_square
from ordet.twobody.vectors import Array


def _tide(mu: float, body_km: Array, r_km: Array) -> Array:
    """Return a third body's pull on the satellite, less its pull on the Earth."""
    return mu * (inverse_square(body_km - r_km) - inverse_square(body_km))


@dataclass(frozen=True)
class Sun(Force):
    name = "the Sun"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        return _tide(MU_SUN, moments.sun_km, r_km)


@dataclass(frozen=True)
class Moon(Force):
    name = "the Moon"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        return _tide(MU_MOON, moments.moon_km, r_km)
