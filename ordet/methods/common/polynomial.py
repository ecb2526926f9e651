"""The polynomial of the eighth degree that both Gauss and Laplace arrive at.

The dynamics give the range as ρ = A + μB/r³. The triangle of centre, site and object gives
r² = ρ² + 2Eρ + R². Together they leave r⁸ + a·r⁶ + b·r³ + c = 0. Curtis, equations 5.112 to 5.117.
"""

from typing import NamedTuple

import numpy as np

from ordet.twobody.maths import Maths, Number, Vector, arrays
from ordet.twobody.vectors import Array

_DEGREE = 8
_NEWTON_STEPS = 7  # the start is within a factor of 1.8, and each step doubles the digits


class Polynomial(NamedTuple):
    """The range polynomial's coefficients and roots. Any leading axes index the cases."""

    A: Number
    B: Number
    E: Number
    a: Number
    b: Number
    c: Number
    roots: Array  # (..., 8), complex: all that are on or near the positive axis

    @property
    def positive_roots(self) -> Array:
        """Return a single case's positive real roots, in rising order."""
        return np.sort(self.roots[(self.roots.imag == 0) & (self.roots.real > 0)].real)


def range_polynomial(
    A: Number, B: Number, R: Vector, line: Vector, mu: float, m: Maths = arrays
) -> Polynomial:
    E = m.dot(R, line)  # 5.115
    a = -(A**2 + 2 * A * E + m.dot(R, R))  # 5.117
    b = -2 * mu * B * (A + E)
    c = -((mu * B) ** 2)
    return Polynomial(A, B, E, a, b, c, octic_roots(a, b, c, m))


def _only_root(a: Number, b: Number, c: Number, m: Maths) -> Number:
    """Return the one positive root by Newton's method in s = 1/r, where it always converges."""
    s = 1 / m.maximum(m.sqrt(-a), m.maximum((-b) ** (1 / 5), (-c) ** (1 / 8)))
    for _ in range(_NEWTON_STEPS):
        square, cube = s * s, s * s * s
        value = 1.0 / square + a + cube * (b + c * cube)
        slope = (2.0 * a + cube * (5.0 * b + 8.0 * c * cube)) / s
        s = s - value / slope
    return 1 / s


def _all_roots(a: Array, b: Array, c: Array) -> Array:
    """Return all eight roots, as the eigenvalues of the companion matrix, scaled to about 1."""
    size = np.maximum(np.sqrt(np.abs(a)), 1.0)
    companion = np.tile(np.eye(_DEGREE, k=-1), (len(a), 1, 1))
    for coefficient, power in ((a, 6), (b, 3), (c, 0)):
        companion[:, 0, _DEGREE - 1 - power] = -coefficient / size ** (_DEGREE - power)
    companion = np.nan_to_num(companion, nan=0.0, posinf=0.0, neginf=0.0)
    return np.linalg.eigvals(companion) * size[:, None]


@np.errstate(all="ignore")
def octic_roots(a: Number, b: Number, c: Number, m: Maths = arrays) -> Array:
    """Return the eight roots, or only the positive one if Descartes's rule allows just one.

    That is so when b is negative as a and c are. It is far faster, and the other seven are NaN.
    """
    roots = np.full((*np.shape(a), _DEGREE), np.nan, dtype=complex)
    single = (a < 0) & (b < 0)
    if m.anywhere(single):
        roots[..., 0] = _only_root(a, b, c, m)
    if not m.everywhere(single):
        others = np.logical_not(single)
        roots[others] = _all_roots(*(np.asarray(one)[others] for one in (a, b, c)))
    return roots
