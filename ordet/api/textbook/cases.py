"""Check and broadcast the arguments of the textbook functions."""

from math import inf, isfinite
from typing import Any

import numpy as np

from ordet.api.values import is_number, refused
from ordet.model.errors import ArgumentError, BadInputError, OrDetError
from ordet.twobody.vectors import Array

Shape = tuple[int, ...]  # the shape of an argument for a single case
NUMBER: Shape = ()
THREE: Shape = (3,)
THREE_VECTORS: Shape = (3, 3)
RISING = "The three times must be in rising order."
_WORDS = {NUMBER: "number", THREE: "list of three numbers", THREE_VECTORS: "list of three vectors"}


def checked_mu(mu: Any) -> float:
    if not ((type(mu) is float or is_number(mu)) and 0.0 < mu < inf):
        raise ArgumentError("mu", refused(mu, "number above zero").message)
    return float(mu)


def _array(name: str, value: Any, shape: Shape) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:  # lists of unequal lengths
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or array.shape[array.ndim - len(shape) :] != shape:
        raise ArgumentError(name, refused(value, f"{_WORDS[shape]}, nor an array of them").message)
    return array.astype(float, copy=False)


def cases_of(**arguments: tuple[Any, Shape]) -> tuple[Shape, list[Array]]:
    """Return the leading axes that the arguments share, and each argument broadcast to them.

    A single case has no leading axes, and must be finite.
    """
    arrays = [_array(name, *given) for name, given in arguments.items()]
    shapes = [shape for _, shape in arguments.values()]
    leading = [
        one.shape[: one.ndim - len(shape)] for one, shape in zip(arrays, shapes, strict=True)
    ]
    if not any(leading):
        for name, array in zip(arguments, arrays, strict=True):
            if not all(map(isfinite, array.flat)):
                raise ArgumentError(name, "It must be finite.")
        return (), arrays
    try:
        cases = np.broadcast_shapes(*leading)
    except ValueError:
        pairs = zip(arguments, leading, strict=True)
        counts = ", ".join(f"{name} has {axes}" for name, axes in pairs if axes)
        raise BadInputError(f"The numbers of cases do not match: {counts}.") from None
    pairs_of = zip(arrays, shapes, strict=True)
    return cases, [np.broadcast_to(array, cases + shape) for array, shape in pairs_of]


def only_where(holds: Array, vectors: Array, code: str, otherwise: str) -> Array:
    """Set the vectors to NaN where `holds` is false. For a single case, raise an error instead."""
    if holds.ndim == 0 and not holds:
        raise OrDetError(code, otherwise)
    return np.where(holds[..., None], vectors, np.nan)


def is_finite(vectors: Array) -> Array:
    return np.asarray(np.isfinite(vectors).all(axis=-1))


def are_rising(t_s: Array) -> Array:
    return (t_s[..., 0] < t_s[..., 1]) & (t_s[..., 1] < t_s[..., 2])
