"""The polynomial of the eighth degree that both Gauss and Laplace arrive at.

The dynamics give the range as ρ = A + μB/r³. The triangle of centre, site and object gives
r² = ρ² + 2Eρ + R². Together they leave r⁸ + a·r⁶ + b·r³ + c = 0. Curtis, equations 5.112 to 5.117.
"""

from typing import NamedTuple

import numpy as np

from ordet.twobody.vectors import Array, dot

_DEGREE = 8
_NEWTON_STEPS = 7  # the start is within a factor of 1.8, and each step doubles the digits


class Polynomial(NamedTuple):
    """Leading axes are cases."""

    A: Array
    B: Array
    E: Array
    a: Array
    b: Array
    c: Array
    roots: Array  # (..., 8), complex: all that are on or near the positive axis

    @property
    def positive_roots(self) -> Array:
        """Of one case, in rising order."""
        return np.sort(self.roots[(self.roots.imag == 0) & (self.roots.real > 0)].real)


def range_polynomial(A: Array, B: Array, R: Array, sight: Array, mu: float) -> Polynomial:
    E = dot(R, sight)  # 5.115
    a = -(A**2 + 2 * A * E + dot(R, R))  # 5.117
    b = -2 * mu * B * (A + E)
    c = -((mu * B) ** 2)
    return Polynomial(A, B, E, a, b, c, octic_roots(a, b, c))


def _only_root(a: Array, b: Array, c: Array) -> Array:
    """In s = 1/r the polynomial falls and is concave, so Newton's method cannot miss."""
    s = 1 / np.maximum(np.sqrt(-a), np.maximum((-b) ** (1 / 5), (-c) ** (1 / 8)))
    for _ in range(_NEWTON_STEPS):
        square, cube = s * s, s * s * s
        value = 1 / square + a + cube * (b + c * cube)
        slope = (2 * a + cube * (5 * b + 8 * c * cube)) / s
        s = s - value / slope
    return 1 / s


def _all_roots(a: Array, b: Array, c: Array) -> Array:
    """The eigenvalues of the companion matrix, in a unit that makes the roots about 1."""
    size = np.maximum(np.sqrt(np.abs(a)), 1.0)
    companion = np.tile(np.eye(_DEGREE, k=-1), (len(a), 1, 1))
    for coefficient, power in ((a, 6), (b, 3), (c, 0)):
        companion[:, 0, _DEGREE - 1 - power] = -coefficient / size ** (_DEGREE - power)
    companion = np.nan_to_num(companion, nan=0.0, posinf=0.0, neginf=0.0)
    return np.linalg.eigvals(companion) * size[:, None]


@np.errstate(all="ignore")
def octic_roots(a: Array, b: Array, c: Array) -> Array:
    """Where b is negative as a and c are, Descartes's rule allows one positive root.

    That one is found far faster than all eight, and the other seven are NaN.
    """
    a, b, c = np.broadcast_arrays(a, b, c)
    roots = np.full((*a.shape, _DEGREE), np.nan, dtype=complex)
    single = (a < 0) & (b < 0)
    if single.any():
        roots[single, 0] = _only_root(a[single], b[single], c[single])
    if not single.all():
        roots[~single] = _all_roots(a[~single], b[~single], c[~single])
    return roots
