"""What an observer finds their way by: the compass on the horizon, and circles of elevation."""

import numpy as np

from ordet.earth.geodesy import sez_direction
from ordet.scene.pose import Horizon
from ordet.scene.things import Curve, Mark, Picture3D, Role
from ordet.twobody.vectors import TAU, Array

_RADIUS_KM = 100.0  # far from the observer, and nearer than any satellite
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_CIRCLES_DEG = (30, 60)


def sky_grid(horizon: Horizon, facing: Array) -> Picture3D:
    """Draw the compass and the circles of elevation, labelled to one side of `facing`."""

    def places(az_rad: Array | float, el_deg: Array | float) -> Array:
        az_rad, el_rad = np.broadcast_arrays(az_rad, np.radians(el_deg))
        return horizon.site_km + _RADIUS_KM * sez_direction(az_rad, el_rad) @ horizon.sez.T

    around, compass = np.linspace(0, TAU, 181), np.linspace(0, TAU, len(_POINTS), endpoint=False)
    south, east, _ = facing @ horizon.sez
    aside = float(np.arctan2(east, -south)) + TAU / 16
    curves = [Curve(Role.COMPASS, places(around, 0.0))]
    curves += [Curve(Role.SKY_GRID, places(around, el_deg)) for el_deg in _CIRCLES_DEG]
    curves += [Curve(Role.SKY_GRID, places(az, np.linspace(0, 90, 16))) for az in compass]
    marks = [
        Mark(Role.COMPASS, places(az, 0.0), name) for az, name in zip(compass, _POINTS, strict=True)
    ]
    marks += [Mark(Role.SKY_GRID, places(aside, el_deg), f"{el_deg}°") for el_deg in _CIRCLES_DEG]
    return Picture3D(curves, [*marks, Mark(Role.SKY_GRID, places(0.0, 90.0), "zenith")])
