"""For a batch. A number is an array with one for each case, and a vector has a last axis of 3."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ordet.twobody import vectors
from ordet.twobody.vectors import Array

sqrt, cbrt, exp, log, log1p = np.sqrt, np.cbrt, np.exp, np.log, np.log1p
arctan2, arcsinh, copysign = np.arctan2, np.arcsinh, np.copysign
rint, minimum, maximum, where, full_like = np.rint, np.minimum, np.maximum, np.where, np.full_like
dot, norm, cross, plus = vectors.dot, vectors.norm, vectors.cross, np.add
constant = np.array  # of no dimension, which numpy need not convert at every use
anywhere = np.count_nonzero

_SINGULAR = 1e-30


def everywhere(condition: Array) -> bool:
    return int(np.count_nonzero(condition)) == condition.size


def mostly(condition: Array) -> bool:
    return 2 * int(np.count_nonzero(condition)) >= condition.size  # an empty batch too


def largest_size(number: Array) -> float:
    """Return the largest over all the cases that are not NaN."""
    return float(np.fmax.reduce(np.abs(number), axis=None, initial=0.0))


def take(batch: Any, index: Any) -> Any:
    """Take these cases of an array, or of tuples of arrays. Anything else is common to all."""
    if isinstance(batch, np.ndarray):
        return batch[index]
    if not isinstance(batch, tuple | list):
        return batch
    return getattr(batch, "_make", tuple)([take(part, index) for part in batch])


def amend(values: Any, condition: Array, function: Callable[..., Any], *numbers: Any) -> Any:
    """The values, but the function's where the condition holds. It is given only those cases.

    The arrays have one axis. The values, one array or a tuple of them, are changed in place.
    """
    (chosen,) = condition.nonzero()
    if chosen.size:
        better = function(*take(numbers, chosen))
        pairs = (
            zip(values, better, strict=True) if isinstance(values, tuple) else [(values, better)]
        )
        for array, part in pairs:
            array[chosen] = part
    return values


def flattened(function: Callable[..., Array], *arguments: Any) -> Array:
    """Call it with the numbers broadcast together on one axis. The last argument is no number."""
    numbers = np.broadcast_arrays(*arguments[:-1])
    return function(*(one.ravel() for one in numbers), arguments[-1]).reshape(numbers[0].shape)


def settle(step: Callable[..., Any], state: tuple[Any, ...], most_steps: int) -> Array:
    """Repeat `going, state = step(*state)`. Each case leaves the batch once it is not going.

    This gives the first part of the state, a number or a list of them, as it then was; or NaN if
    the case never stopped.
    """
    result = np.full(np.shape(state[0]), np.nan)
    active = np.arange(result.shape[-1])
    for _ in range(most_steps):
        going, state = step(*state)
        result[..., active] = state[0]
        (keep,) = going.nonzero()
        if not keep.size:
            return result
        if keep.size < active.size:
            active, state = active[keep], take(state, keep)
    result[..., active] = np.nan
    return result


def distance(a: Array, b: Array) -> Array:
    return norm(a - b)


def divided(a: Array, k: Array) -> Array:
    return a / k[..., None]


def along(origin: Array, k: Array, a: Array) -> Array:
    return origin + k[..., None] * a


def combine(j: Array, a: Array, k: Array, b: Array) -> Array:
    return j[..., None] * a + k[..., None] * b


def inverse(rows: Sequence[Sequence[Array]]) -> Any:
    """Invert a matrix of numbers. A singular one gives infinities, and spoils no other case."""
    matrix: Array = np.array(rows).transpose(2, 0, 1)
    regular = (np.abs(np.linalg.det(matrix)) > _SINGULAR)[:, None, None]
    inverted = np.linalg.inv(np.where(regular, matrix, np.eye(len(rows)))) / regular
    return [list(row) for row in inverted.transpose(1, 2, 0)]
