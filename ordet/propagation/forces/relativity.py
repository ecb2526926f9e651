"""The Sun's pull as general relativity corrects it. IERS Conventions (2010), equation 10.12."""

from dataclasses import dataclass

from ordet.earth.constants import LIGHT_KM_S, MU_SUN
from ordet.propagation.forces.base import Force, Moments
from ordet.twobody.vectors import Array, dot, norm


@dataclass(frozen=True)
class Relativity(Force):
    """The Schwarzschild term, which turns Mercury's perihelion by 43″ a century."""

    name = "relativity"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        radius_km = norm(r_km)[..., None]
        outward = (4 * MU_SUN / radius_km - dot(v_km_s, v_km_s)[..., None]) * r_km
        ahead = 4 * dot(r_km, v_km_s)[..., None] * v_km_s
        return MU_SUN / (LIGHT_KM_S**2 * radius_km**3) * (outward + ahead)
