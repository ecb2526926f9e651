"""A state's covariance as files give it: the 21 numbers of its lower triangle, row by row."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ordet.model.errors import BadInputError
from ordet.twobody.vectors import Array

_LOWER = np.tril_indices(6)
TRIANGLE = len(_LOWER[0])
# A matrix that was printed to four digits may have an eigenvalue this far below zero.
_ROUNDING = 1e-3
_LARGEST = 1e40  # km²: so large a number could overflow when it is propagated


class StatedCovariance(NamedTuple):
    """This holds the state covariance that was given with one row, in the working frame."""

    row: int
    t_s: float
    state: Array
    matrix: Array


def triangle_of(matrix: Array) -> tuple[float, ...]:
    return tuple(matrix[_LOWER].tolist())


def matrix_of(triangle: Sequence[float]) -> Array:
    matrix = np.zeros((6, 6))
    matrix[_LOWER] = matrix.T[_LOWER] = triangle
    return matrix


@np.errstate(all="ignore")
def checked_triangle(numbers: Sequence[float]) -> tuple[float, ...]:
    """Return the numbers, or raise `BadInputError` if they are no covariance."""
    if len(numbers) != TRIANGLE:
        raise BadInputError(f"A covariance is {TRIANGLE} numbers, and not {len(numbers)}.")
    matrix = matrix_of(numbers)
    sigma = np.sqrt(np.diag(matrix))
    correlation = matrix / np.outer(sigma, sigma)
    is_finite = np.isfinite(correlation).all() and np.abs(matrix).max() < _LARGEST
    if not (is_finite and np.linalg.eigvalsh(correlation)[0] > -_ROUNDING):
        raise BadInputError("The covariance is not positive definite.")
    return tuple(numbers)
