"""The Earth's gravity beyond the point mass, by Cunningham's recursion.

Montenbruck and Gill, Satellite Orbits, section 3.2. Their V and W are one complex number here.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ordet.assets import RESOURCES
from ordet.motion.forces.base import Force, Moments
from ordet.twobody.vectors import Array, dot, rotate, rotate_back

DEGREE = 12
# EGM2008's own constants, to which its coefficients are scaled.
_MU = 398600.4415
_RADIUS_KM = 6378.1363
_SIZE = DEGREE + 2  # an acceleration of degree n takes harmonics of degree n + 1


@cache
def _weights() -> Array:
    """What each solid harmonic adds to x + iy, to x - iy and to z."""
    plus, minus, z = weights = np.zeros((3, _SIZE, _SIZE), dtype=complex)
    for degree, order, c, s in np.loadtxt(RESOURCES / "egm2008.txt"):
        n, m = int(degree), int(order)
        normalising = (2 if m else 1) * (2 * n + 1) * math.factorial(n - m) / math.factorial(n + m)
        k = complex(c, -s) * math.sqrt(normalising)
        plus[n + 1, m + 1] = -k / 2 if m else -k
        if m:
            minus[n + 1, m - 1] = k * (n - m + 2) * (n - m + 1) / 2
        z[n + 1, m] = -k * (n - m + 1)
    return weights.reshape(3, -1) * _MU / _RADIUS_KM**2


@cache
def _recursion(n: int) -> tuple[Array, Array]:
    """The factors of the harmonics of degree n - 1 and n - 2, for each order below n."""
    m = np.arange(n)[:, None]
    return (2 * n - 1) / (n - m), (n + m - 1) / (n - m)


def harmonic_acceleration(r_km: Array) -> Array:
    """In km/s², for Earth-fixed positions of shape (n, 3)."""
    scale = _RADIUS_KM / dot(r_km, r_km)
    across = (r_km[:, 0] + 1j * r_km[:, 1]) * scale
    up = r_km[:, 2] * scale
    ratio = _RADIUS_KM * scale
    solid = np.zeros((_SIZE, _SIZE, len(r_km)), dtype=complex)
    solid[0, 0] = np.sqrt(ratio)
    for n in range(1, _SIZE):
        one_back, two_back = _recursion(n)
        solid[n, :n] = one_back * up * solid[n - 1, :n] - two_back * ratio * solid[n - 2, :n]
        solid[n, n] = (2 * n - 1) * across * solid[n - 1, n - 1]
    plus, minus, z = _weights() @ solid.reshape(_SIZE**2, -1)
    return np.stack([plus.real + minus.real, plus.imag - minus.imag, z.real], axis=-1)


@dataclass(frozen=True)
class GravityField(Force):
    name = f"the gravity field to degree and order {DEGREE}"

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        fixed_km = rotate(moments.to_earth, r_km)
        field = harmonic_acceleration(fixed_km.reshape(-1, 3)).reshape(r_km.shape)
        return rotate_back(moments.to_earth, field)
