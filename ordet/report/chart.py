"""A plot as data, with a logarithmic y axis. The window and the pages draw the same one."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.twobody.vectors import Array

SYMBOLS = ("o", "s", "t1", "d", "t", "p", "h", "star", "t2")  # by pyqtgraph's names
_MOST_TICKS = 8
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MARGIN = 0.05  # the share of an axis that is left free at each end


class Series(NamedTuple):
    title: str  # empty for one that has no place in the legend
    colour: str
    x: Array
    y: Array  # NaN leaves a gap
    symbol: str = ""
    size: float = 0.0  # of the symbol, in pixels
    width: float = 2.0
    dashed: bool = False


def _label(value: float) -> str:
    if 1e-4 <= value < 1e6:
        return f"{value:,g}"
    power = math.floor(math.log10(value) + 1e-9)
    return f"{value / 10**power:.0f}×10".removeprefix("1×") + str(power).translate(_RAISED)


class Axis(NamedTuple):
    """An axis of a chart. On a logarithmic one, positions are base-10 logarithms."""

    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]
    log: bool

    @classmethod
    def logarithmic(cls, label: str, values: Array) -> "Axis":
        places = np.log10(values[np.isfinite(values) & (values > 0)])
        low, high = (places.min(), places.max()) if places.size else (0.0, 1.0)
        margin = max(_MARGIN * (high - low), (0.8 - (high - low)) / 2)
        low, high = float(low - margin), float(high + margin)
        decades = range(math.floor(low), math.ceil(high), math.ceil((high - low) / _MOST_TICKS))
        digits = (1, 2, 5) if high - low < 2.7 else (1,)
        marks = [digit * 10.0**power for power in decades for digit in digits]
        ticks = [(math.log10(one), _label(one)) for one in marks if low <= math.log10(one) <= high]
        return cls(label, low, high, ticks, log=True)

    @classmethod
    def from_zero(cls, label: str, high: float) -> "Axis":
        decade = 10.0 ** math.floor(math.log10(high / 2))
        step = next(digit * decade for digit in (1, 2, 5) if high / (digit * decade) < 6)
        ticks = [(k * step, f"{k * step:,g}") for k in range(int(high / step) + 1)]
        return cls(label, 0.0, high * (1 + _MARGIN), ticks, log=False)

    @np.errstate(all="ignore")
    def places(self, values: Array) -> Array:
        return np.log10(values) if self.log else values


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
