"""Vector algebra on the last axis, with less overhead per call than numpy's general routines."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
TAU = 2 * np.pi
_SMALL = 600  # vecdot starts faster than einsum, and runs slower
_ROUNDING_RAD = 1e-13  # about a hundred units in the last place of 2π


def dot(a: Array, b: Array) -> Array:
    return np.vecdot(a, b) if a.size < _SMALL else np.einsum("...i,...i->...", a, b)


def norm(a: Array) -> Array:
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    return a / norm(a)[..., None]


def cross(a: Array, b: Array) -> Array:
    if a.ndim == b.ndim == 1:  # plain numbers are five times quicker for one pair
        (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
        return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], dtype=float)
    ax, ay, az = a[..., 0], a[..., 1], a[..., 2]
    bx, by, bz = b[..., 0], b[..., 1], b[..., 2]
    x = ay * bz - az * by
    out = np.empty((*np.shape(x), 3))
    out[..., 0] = x
    out[..., 1] = az * bx - ax * bz
    out[..., 2] = ax * by - ay * bx
    return out


def angle_between(a: Array, b: Array) -> Array:
    """Use the arctangent, which keeps its digits near 0 and π where the arccosine loses them."""
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def angle_about(axis: Array, start: Array, end: Array) -> Array:
    """The turn from `start` to `end`, right-handed about the unit vector `axis`, in [0, 2π)."""
    return whole_turn(np.arctan2(dot(axis, cross(start, end)), dot(start, end)))


def whole_turn(angle_rad: Array) -> Array:
    """The angle in [0, 2π). Rounding error just below zero stays zero."""
    turned = angle_rad % TAU
    return np.where(turned > TAU - _ROUNDING_RAD, 0.0, turned)


def half_turn(angle_rad: Array) -> Array:
    """The angle in [-π, π)."""
    return (angle_rad + np.pi) % TAU - np.pi


def direction(longitude_rad: Array, latitude_rad: Array) -> Array:
    cos_lat = np.cos(latitude_rad)
    x = cos_lat * np.cos(longitude_rad)
    y = cos_lat * np.sin(longitude_rad)
    return np.stack([x, y, np.sin(latitude_rad)], axis=-1)


def spherical(vector: Array) -> tuple[Array, Array]:
    """Longitude in [0, 2π) and latitude of a vector."""
    x = vector[..., 0]
    y = vector[..., 1]
    z = vector[..., 2]
    return whole_turn(np.arctan2(y, x)), np.arctan2(z, np.hypot(x, y))


def perpendiculars(unit_vector: Array) -> tuple[Array, Array]:
    """Two unit vectors that complete a right-handed set: on the sky, east and north."""
    longitude, _ = spherical(unit_vector)
    east = np.stack([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)], axis=-1)
    return east, cross(unit_vector, east)


def rotate(matrix: Array, vector: Array) -> Array:
    return np.einsum("...ij,...j->...i", matrix, vector)


def rotate_back(matrix: Array, vector: Array) -> Array:
    """Multiply by the transpose, which is a rotation's inverse."""
    return np.einsum("...ji,...j->...i", matrix, vector)


def z_rotation(angle_rad: Array | float) -> Array:
    """The matrix that gives a vector on axes turned by `angle_rad` about z."""
    cos = np.cos(angle_rad)
    sin = np.sin(angle_rad)
    matrix = np.zeros((*np.shape(cos), 3, 3))
    matrix[..., 0, 0] = matrix[..., 1, 1] = cos
    matrix[..., 0, 1] = sin
    matrix[..., 1, 0] = -sin
    matrix[..., 2, 2] = 1.0
    return matrix


def tilted(vectors: Array, angle_rad: float) -> Array:
    """Return the vectors on axes that are turned by an angle about x."""
    if not angle_rad:
        return vectors
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return vectors @ np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])


def range_to_sphere(origin: Array, sight: Array, radius: Array | float) -> Array:
    """Distance along a unit line of sight to where it leaves a sphere about the centre.

    NaN if it misses.
    """
    # The larger root of |origin + ρ·sight|² = radius².
    along = dot(origin, sight)
    return np.sqrt(along**2 + radius**2 - dot(origin, origin)) - along
