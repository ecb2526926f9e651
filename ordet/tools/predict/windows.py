"""The times at which a function is positive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ordet.twobody.vectors import Array

_BISECTIONS = 24  # from ten minutes to 40 µs
_SLOPE_BASE_S = 0.05


@dataclass(frozen=True)
class Window:
    """An interval in which a function is positive. An end outside the times searched is None."""

    rise_s: float | None
    top_s: float
    set_s: float | None


def _bisect(rising: Callable[[Array], Array], low: Array, high: Array) -> Array:
    for _ in range(_BISECTIONS if low.size else 0):
        middle = (low + high) / 2
        past = rising(middle) > 0
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return (low + high) / 2


def _peaks(height: Callable[[Array], Array], t_s: Array) -> Array:
    def fall(t: Array) -> Array:
        return height(t - _SLOPE_BASE_S) - height(t + _SLOPE_BASE_S)

    values = height(t_s)
    k = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    return _bisect(fall, t_s[k - 1], t_s[k + 1])


def windows(height: Callable[[Array], Array], t_s: Array) -> list[Window]:
    """Return the intervals where `height` is positive, even those shorter than a step of `t_s`."""
    t_s = np.sort(np.append(t_s, _peaks(height, t_s)))
    values, last = height(t_s), len(t_s) - 1
    edges = np.diff(np.pad(values > 0, 1).astype(int))
    starts, ends = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    rises = _bisect(height, t_s[np.maximum(starts - 1, 0)], t_s[starts])
    sets = _bisect(lambda t: -height(t), t_s[ends - 1], t_s[np.minimum(ends, last)])
    return [
        Window(
            rise_s=float(rise_s) if start else None,
            top_s=float(t_s[start + np.argmax(values[start:end])]),
            set_s=float(set_s) if end <= last else None,
        )
        for start, end, rise_s, set_s in zip(starts, ends, rises, sets, strict=True)
    ]
