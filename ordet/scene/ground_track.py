"""The ground track: the latitudes and longitudes under an orbit."""

import numpy as np

from ordet.earth.geodesy import geodetic
from ordet.measurements.frame import Frame
from ordet.twobody.vectors import Array, half_turn, rotate, spherical


def beneath(frame: Frame, t_s: Array, r_km: Array) -> Array:
    """Return longitudes and latitudes (n, 2) in degrees, geodetic unless the Earth is a sphere."""
    fixed_km = rotate(frame.earth_axes(t_s), r_km)
    lon, lat = spherical(fixed_km)
    if frame.model != "spherical":
        lat, _, _ = geodetic(np.nan_to_num(fixed_km, nan=1.0))
    return np.degrees(np.column_stack([half_turn(lon), lat]))
