"""The forces besides the centre's point mass. A new force is one file and one line here."""

from ordet.propagation.forces import drag, gravity_field, planets, radiation, relativity, third_body
from ordet.propagation.forces.base import Force

_NEAR_THE_EARTH: list[Force] = [
    gravity_field.GravityField(),
    third_body.Sun(),
    third_body.Moon(),
    drag.Drag(),
    radiation.Radiation(),
]
_AMONG_THE_PLANETS: list[Force] = [
    planets.Planets(),
    relativity.Relativity(),
]
FORCES = {"near the Earth": _NEAR_THE_EARTH, "among the planets": _AMONG_THE_PLANETS}
