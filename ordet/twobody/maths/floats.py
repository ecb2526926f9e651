"""For one case: a number is a float, and a vector three. `arrays.py` says what each name does."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

Vector = Sequence[float]

sqrt, cbrt, exp, log, log1p = math.sqrt, math.cbrt, math.exp, math.log, math.log1p
arctan2, arcsinh, copysign = math.atan2, math.asinh, math.copysign
rint, constant, largest_size = round, float, abs
anywhere = everywhere = mostly = bool
distance = math.dist
flattened = operator.call


def minimum(a: float, b: float) -> float:
    return a if a < b or a != a else b  # NaN wins, as in numpy


def maximum(a: float, b: float) -> float:
    return a if a > b or a != a else b


def full_like(_number: float, value: float) -> float:
    return value


def where(condition: bool, a: Any, b: Any) -> Any:
    return a if condition else b


def amend(values: Any, condition: bool, function: Callable[..., Any], *numbers: Any) -> Any:
    return function(*numbers) if condition else values


def settle(step: Callable[..., Any], state: tuple[Any, ...], most_steps: int) -> Any:
    for _ in range(most_steps):
        going, state = step(*state)
        if not going:
            return state[0]
    return np.full(np.shape(state[0]), np.nan).tolist()


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def norm(a: Vector) -> float:
    return math.hypot(*a)


def cross(a: Vector, b: Vector) -> Vector:
    (ax, ay, az), (bx, by, bz) = a, b
    return ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx


def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def divided(a: Vector, k: float) -> Vector:
    return a[0] / k, a[1] / k, a[2] / k


def along(origin: Vector, k: float, a: Vector) -> Vector:
    return origin[0] + k * a[0], origin[1] + k * a[1], origin[2] + k * a[2]


def combine(j: float, a: Vector, k: float, b: Vector) -> Vector:
    return j * a[0] + k * b[0], j * a[1] + k * b[1], j * a[2] + k * b[2]


def inverse(rows: Sequence[Sequence[float]]) -> Any:
    return np.linalg.inv(rows).tolist()  # its error for a singular matrix is a ValueError
