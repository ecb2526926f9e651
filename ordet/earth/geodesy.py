"""A site's place on the Earth, and its south-east-zenith axes. Curtis, sections 5.5 to 5.7."""

from typing import NamedTuple

import erfa
import numpy as np

from ordet.earth.constants import FLATTENING, RADIUS_KM
from ordet.twobody.vectors import Array, cross, direction, spherical

_LOWEST_EL_DEG = -1.0  # Bennett's formula turns back a little below this


class Geodetic(NamedTuple):
    lat_rad: Array
    lon_rad: Array
    height_km: Array


def site_vector(
    lat_rad: Array,
    lon_rad: Array,
    height_km: Array,
    flattening: float = FLATTENING,
    radius_km: float = RADIUS_KM,
) -> Array:
    """Return R: Earth-fixed for a longitude, or inertial for a local sidereal angle."""
    # The length of the ellipsoid's normal from the surface to the polar axis; e² = f(2 - f).
    normal = radius_km / np.sqrt(1 - flattening * (2 - flattening) * np.sin(lat_rad) ** 2)
    across = (normal + height_km) * np.cos(lat_rad)
    up = (normal * (1 - flattening) ** 2 + height_km) * np.sin(lat_rad)
    return np.stack([across * np.cos(lon_rad), across * np.sin(lon_rad), up], axis=-1)


def geodetic(r_km: Array) -> Geodetic:
    """Latitude, longitude and height over WGS 84 of an Earth-fixed position."""
    lon_rad, lat_rad, height_km = erfa.gc2gde(RADIUS_KM, FLATTENING, r_km)
    return Geodetic(lat_rad, lon_rad, height_km)


def sez_axes(lat_rad: Array, lon_rad: Array) -> Array:
    """The matrix whose columns point south, east and up."""
    up = direction(lon_rad, lat_rad)
    east = direction(lon_rad + np.pi / 2, np.zeros_like(lat_rad))
    return np.stack([cross(east, up), east, up], axis=-1)


def sez_direction(az_rad: Array, el_rad: Array) -> Array:
    # Azimuth runs clockwise from north, and longitude on these axes anticlockwise from south.
    return direction(np.pi - az_rad, el_rad)


def azimuth_elevation(sez: Array) -> tuple[Array, Array]:
    return spherical(sez * [-1.0, 1.0, 1.0])


def refraction_deg(apparent_el_deg: Array | float) -> Array:
    """Return how far air at 10 °C and 1010 hPa lifts an object.

    Bennett, Journal of Navigation 35 (1982).
    """
    el_deg = np.maximum(apparent_el_deg, _LOWEST_EL_DEG)
    lift_arcmin = 1 / np.tan(np.radians(el_deg + 7.31 / (el_deg + 4.4)))
    return np.maximum(lift_arcmin / 60, 0.0)  # the formula dips below zero at the zenith
