"""Cannonball solar radiation pressure. Montenbruck and Gill, Satellite Orbits, section 3.4."""

from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import AU_KM, RADIUS_KM
from ordet.model.parameters import Coefficient, Role
from ordet.propagation.forces.base import Arc, Force, Moments, inverse_square
from ordet.twobody.vectors import Array, angle_between, norm

_PRESSURE = 4.56e-9  # in km/s² at 1 au, for each m²/kg
_SUN_RADIUS_RAD = 4.65e-3
_USUAL_M2_KG = 0.03  # a satellite with its panels out has about 0.02
_SHOWS_AFTER_S = 6 * 3600.0  # by then it has moved a high orbit by tens of metres


def share_in_sight(r_km: Array, sun_km: Array) -> Array:
    """Return the visible share of the Sun's disc: 0 in the umbra, rising through the penumbra."""
    earth_rad = np.arcsin(np.minimum(RADIUS_KM / norm(r_km), 1))
    above_limb_rad = angle_between(-r_km, sun_km - r_km) - earth_rad
    return np.clip(0.5 + 0.5 * above_limb_rad / _SUN_RADIUS_RAD, 0, 1)


@dataclass(frozen=True)
class Radiation(Force):
    """Solar radiation pressure, whose coefficient is C_R·A/m, in m²/kg."""

    name = "radiation pressure"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        pressure = _PRESSURE * AU_KM**2 * share_in_sight(r_km, moments.sun_km)
        return pressure[..., None] * inverse_square(r_km - moments.sun_km)

    def coefficient(self, state: Array, arc: Arc) -> Coefficient:
        role = Role.FITTED if arc.span_s > _SHOWS_AFTER_S else Role.CONSIDERED
        return Coefficient.usually_within(self.name, _USUAL_M2_KG, role)
