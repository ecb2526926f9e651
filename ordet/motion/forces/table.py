"""The forces besides the centre's point mass. A new force is one file and one line here."""

from ordet.motion.forces import drag, gravity_field, planets, radiation, relativity, third_body
from ordet.motion.forces.base import Force

FORCES: list[Force] = [
    gravity_field.GravityField(),
    third_body.Sun(),
    third_body.Moon(),
    drag.Drag(),
    radiation.Radiation(),
]
ABOUT_THE_SUN: list[Force] = [
    planets.Planets(),
    relativity.Relativity(),
]
