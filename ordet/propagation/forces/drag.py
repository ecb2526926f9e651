"""Atmospheric drag: a = -½·ρ·(C_D·A/m)·|w|·w, where w is the velocity in co-rotating air."""

from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import SPIN_RAD_S
from ordet.model.parameters import Coefficient, Role
from ordet.model.regime import EARTH, WGS_84
from ordet.propagation.forces.base import Arc, Force, Moments
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import Array, cross, dot, norm

# These are round figures for a moderately active Sun, in kg/m³ by km of height. The fit scales
# them, so only their variation with height matters.
_DENSITY = {
    0: 1.2,
    100: 5e-7,
    150: 2e-9,
    200: 2.8e-10,
    300: 2.4e-11,
    400: 3.7e-12,
    500: 7e-13,
    600: 1.5e-13,
    700: 3.6e-14,
    800: 1.2e-14,
    1000: 3e-15,
    1500: 4e-16,
    3000: 1e-18,
}
_HEIGHTS_KM = np.array(list(_DENSITY), dtype=float)
_LOG_DENSITY = np.log(list(_DENSITY.values()))
_METRES_PER_KM = 1000.0

_SHOWS_BELOW_KM = 1500.0  # higher up, drag moves a satellite by only metres in a day
_SHOWS_AFTER_S = 3 * 3600.0  # two revolutions: over less, it cannot be told from the period
_USUAL_M2_KG = 0.01  # a typical satellite's C_D·A/m


def _feels_air(state: Array) -> bool:
    return bool(periapsis_km(state[:3], state[3:], EARTH.mu) - WGS_84.radius_km < _SHOWS_BELOW_KM)


def drag_role(state: Array, span_s: float) -> Role:
    """Return drag's role: fitted if the orbit is low enough and the arc long enough, else fixed."""
    return Role.FITTED if span_s > _SHOWS_AFTER_S and _feels_air(state) else Role.FIXED


@dataclass(frozen=True)
class Drag(Force):
    """Atmospheric drag, whose coefficient is C_D·A/m, the inverse ballistic coefficient (m²/kg)."""

    name = "drag"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        pole, radius_km = moments.to_earth[:, 2], norm(r_km)
        sin_latitude = dot(r_km, pole) / radius_km
        height_km = radius_km - WGS_84.radius_km * (1 - WGS_84.flattening * sin_latitude**2)
        density = np.exp(np.interp(height_km, _HEIGHTS_KM, _LOG_DENSITY))
        airspeed = v_km_s - SPIN_RAD_S * cross(pole, r_km)
        return -(0.5 * _METRES_PER_KM * density * norm(airspeed))[..., None] * airspeed

    def coefficient(self, state: Array, arc: Arc) -> Coefficient:
        role = drag_role(state, arc.span_s)
        if role is Role.FIXED and _feels_air(state):  # it will show in a prediction
            role = Role.CONSIDERED
        return Coefficient.usually_within(self.name, _USUAL_M2_KG, role)
