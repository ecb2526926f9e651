"""A value with its error bar, to the digits that it deserves. Tables and sentences share these."""

import math
from typing import NamedTuple

from ordet.model.uncertainty import Uncertainty
from ordet.model.wording import decimals_for, figures, fixed

_ANGLE_DECIMALS = 5
_MOST_FIGURES = 8
_HOMEWORK_FEWER = 2  # fewer digits than the most: six figures, or 0.001°, is still ample
_ROUGH_FIGURES = 3


class Cell(NamedTuple):
    value: str
    doubt: str = ""  # ± 1σ, a range, or the difference from a reference orbit

    def __str__(self) -> str:
        return f"{self.value} {self.doubt}".strip()


def most_decimals(key: str, value: float) -> int:
    if key.endswith("_deg"):
        return _ANGLE_DECIMALS
    whole_figures = 1 + max(0, math.floor(math.log10(abs(value) or 1.0)))
    return max(0, _MOST_FIGURES - whole_figures)


def exact_cell(key: str, value: float, all_digits: bool) -> Cell:
    """Format the answer to an exercise, which has no error bar."""
    most = most_decimals(key, value)
    return Cell(fixed(value, most if all_digits else max(most - _HOMEWORK_FEWER, 0)))


def _rough(value: float) -> str:
    return figures(value, _ROUGH_FIGURES) if abs(value) >= 1 else fixed(value, _ROUGH_FIGURES - 1)


def cell_of(
    key: str,
    value: float,
    spread: Uncertainty | None,
    size: float,
    *,
    all_digits: bool,
    accuracy_assumed: bool,
) -> Cell:
    """Format a value with its uncertainty. `size` is the size of the unit to show it in."""
    value /= size
    most = most_decimals(key, value)
    if spread is None:
        return Cell(fixed(value, most))
    if spread.undetermined:
        shown = fixed(value, most) if all_digits else _rough(value)
        return Cell(shown, "(sensitive)" if accuracy_assumed else "(undetermined)")
    width = (spread.sigma or (spread.high - spread.low) / 2) / size
    decimals = decimals_for(width, most)
    doubt = f"± {fixed(max(width, 10.0**-most), decimals)}"
    if spread.sigma is None:
        between = " to " if spread.low < 0 else "–"
        low = fixed(spread.low / size, decimals)
        high = fixed(spread.high / size, decimals)
        doubt = f"({low}{between}{high})"
    return Cell(fixed(value, most if all_digits else decimals), doubt)
