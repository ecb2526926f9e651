"""Latitudes and longitudes under an orbit."""

import numpy as np

from ordet.earth.geodesy import geodetic
from ordet.model.solution import Comparison, Solution
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, half_turn, rotate, spherical


def beneath(comparison: Comparison, solution: Solution, t_s: Array) -> Array:
    """Longitude and latitude (n, 2) in degrees, by two-body motion: geodetic, but on the spherical model."""
    frame = comparison.track.frame
    fixed = rotate(frame.earth_axes(t_s), carry(solution.state, t_s, frame.body.mu)[:, :3])
    lon, lat = spherical(fixed)
    return np.degrees(
        np.column_stack(
            [
                half_turn(lon),
                lat if frame.model == "spherical" else geodetic(np.nan_to_num(fixed, nan=1.0))[0],
            ]
        )
    )


def place_words(lon_deg: float, lat_deg: float) -> str:
    return (
        f"{abs(lat_deg):.2f}°{'NS'[int(lat_deg < 0)]} {abs(lon_deg):.2f}°{'EW'[int(lon_deg < 0)]}"
    )
