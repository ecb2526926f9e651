"""The geopotential's spherical harmonics beyond the point mass, by Cunningham's recursion.

Montenbruck and Gill, Satellite Orbits, section 3.2. Their V and W are one complex number here.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ordet.assets import RESOURCES
from ordet.propagation.forces.base import Arc, Force, Moments
from ordet.twobody.elements import periapsis_km
from ordet.twobody.vectors import TAU, Array, dot, rotate, rotate_back

_DEGREES = (12, 20, 28, 36)
# EGM2008's own constants, to which its coefficients are scaled.
_MU = 398600.4415
_RADIUS_KM = 6378.1363
_KAULA = 1e-5  # Kaula's rule: a coefficient of degree n is about this over n²
# Resonances magnify a harmonic's effect by this much a revolution, up to the limit below.
_GAIN_A_REVOLUTION = 30.0
_MOST_GAIN = 200.0
_UNSEEN_SHARE = 0.5  # harmonics may be left out if they move it by this share of the accuracy


@cache
def _weights(highest: int) -> Array:
    """Return the weight of each solid harmonic in the acceleration's x + iy, x - iy and z."""
    size = highest + 2  # an acceleration of degree n takes harmonics of degree n + 1
    plus, minus, z = weights = np.zeros((3, size, size), dtype=complex)
    table = np.loadtxt(RESOURCES / "egm2008.txt")
    for degree, order, c, s in table[table[:, 0] <= highest]:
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
    """Return the factors of the harmonics of degree n - 1 and n - 2, for each order below n."""
    m = np.arange(n)[:, None]
    return (2 * n - 1) / (n - m), (n + m - 1) / (n - m)


def harmonic_acceleration(r_km: Array, degree: int = _DEGREES[0]) -> Array:
    """Return the harmonics' acceleration in km/s² at Earth-fixed positions (n, 3)."""
    scale = _RADIUS_KM / dot(r_km, r_km)
    across = (r_km[:, 0] + 1j * r_km[:, 1]) * scale
    up = r_km[:, 2] * scale
    ratio = _RADIUS_KM * scale
    size = degree + 2
    solid = np.zeros((size, size, len(r_km)), dtype=complex)
    solid[0, 0] = np.sqrt(ratio)
    for n in range(1, size):
        one_back, two_back = _recursion(n)
        solid[n, :n] = one_back * up * solid[n - 1, :n] - two_back * ratio * solid[n - 2, :n]
        solid[n, n] = (2 * n - 1) * across * solid[n - 1, n - 1]
    plus, minus, z = _weights(degree) @ solid.reshape(size**2, -1)
    return np.stack([plus.real + minus.real, plus.imag - minus.imag, z.real], axis=-1)


@dataclass(frozen=True)
class GravityField(Force):
    degree: int = _DEGREES[0]

    name = "the gravity field"

    @property
    def title(self) -> str:
        return f"{self.name} to degree and order {self.degree}"

    @property
    def waves(self) -> int:
        return self.degree

    def left_out_km(self, state: Array, span_s: float) -> float:
        """Estimate by Kaula's rule how far the harmonics above this degree move an orbit."""
        perigee_km, n = max(float(periapsis_km(state[:3], state[3:], _MU)), _RADIUS_KM), self.degree
        revolutions = span_s * math.sqrt(_MU / perigee_km**3) / TAU
        size = _KAULA * math.sqrt(2 * n + 1) / n**2 * (_RADIUS_KM / perigee_km) ** n
        return perigee_km * size * min(_GAIN_A_REVOLUTION * revolutions, _MOST_GAIN)

    def suited_to(self, state: Array, arc: Arc) -> Force:
        every, unseen_km = list(map(GravityField, _DEGREES)), _UNSEEN_SHARE * arc.accuracy_km
        enough = (one for one in every if one.left_out_km(state, arc.span_s) < unseen_km)
        return next(enough, every[-1])

    def simplified(self) -> Force:
        return GravityField()

    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        fixed_km = rotate(moments.to_earth, r_km)
        field = harmonic_acceleration(fixed_km.reshape(-1, 3), self.degree).reshape(r_km.shape)
        return rotate_back(moments.to_earth, field)
