"""Partial derivatives of functions that take a whole batch at once."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ordet.twobody.vectors import Array

# Of each component's natural size. Rounding and curvature then each cost about ten digits.
_NUDGE = 1e-6


@cache
def _directions(count: int) -> Array:
    """No change, then each component up, then each component down."""
    return np.vstack([np.zeros(count), np.eye(count), -np.eye(count)])


def differentiate(
    function: Callable[[Array], Array], x: Array, scale: Array
) -> tuple[Array, Array]:
    """The value at x (..., n), and its partials on a new last axis, by central differences."""
    count, batch = x.shape[-1], x.shape[:-1]
    directions = _directions(count).reshape(-1, *[1] * len(batch), count)
    values = function(x + directions * _NUDGE * scale)
    value, above, below = values[0], values[1 : count + 1], values[count + 1 :]
    widths = (2 * _NUDGE * scale).reshape(*batch, *[1] * (value.ndim - len(batch)), count)
    return value, np.moveaxis(above - below, 0, -1) / widths
