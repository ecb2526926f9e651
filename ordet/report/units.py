"""Kilometres, au or canonical units, for whatever is shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ordet.earth.constants import AU_KM, DAY_S
from ordet.model.phrase import Voice
from ordet.model.regime import Regime
from ordet.twobody.vectors import Array

SUBSCRIPTS = "₁₂₃"
_SUPERSCRIPTS = {1: "", 2: "²", 3: "³", 4: "⁴", 5: "⁵", 6: "⁶", 8: "⁸"}
_ROUNDING = 1e-14  # a part this much smaller than a vector's largest is rounding error


class Powers(NamedTuple):
    length: int = 0
    time: int = 0


LENGTH = Powers(length=1)
TIME = Powers(time=1)
SPEED = Powers(length=1, time=-1)


def numbered(symbol: str, texts: list[str]) -> dict[str, str]:
    """Label the texts R₁, R₂ and R₃ for a symbol R, or plain R if there is only one."""
    if len(texts) == 1:
        return {symbol: texts[0]}
    return {symbol + SUBSCRIPTS[k]: text for k, text in enumerate(texts)}


@dataclass(frozen=True)
class Units:
    regime: Regime
    canonical: bool = False

    def size(self, length: int, time: int) -> float:
        """Return the size, in km and s, of the unit with these powers of length and time."""
        if self.canonical:
            return self.regime.du_km**length * self.regime.tu_s**time
        return AU_KM**length * DAY_S**time if self.regime.on_ecliptic else 1.0

    def name(self, length: int, time: int) -> str:
        usual = ("au", "d") if self.regime.on_ecliptic else ("km", "s")
        powers = dict(zip(("DU", "TU") if self.canonical else usual, (length, time), strict=True))
        above = "·".join(unit + _SUPERSCRIPTS[n] for unit, n in powers.items() if n > 0)
        below = "·".join(unit + _SUPERSCRIPTS[-n] for unit, n in powers.items() if n < 0)
        return f"{above or '1'}/{below}" if below else above

    @property
    def choices(self) -> dict[str, bool]:
        """Return the titles of the two systems of units, and whether each is the canonical one."""
        return {Units(self.regime).name(*LENGTH): False, "canonical": True}

    def voice(self, all_digits: bool = False) -> Voice:
        """Return the `Voice` for sentences that stand beside a table in these units."""
        return Voice(self.name(*LENGTH), self.size(*LENGTH), all_digits)

    def __call__(
        self, value: Array | float | tuple[float, ...], length: int = 0, time: int = 0
    ) -> str:
        """Format a number or vector with its unit, to enough digits to check on a calculator."""
        scaled = np.asarray(value, dtype=float) / self.size(length, time)
        scaled = np.where(np.abs(scaled) < _ROUNDING * np.abs(scaled).max(), 0.0, scaled)
        numbers = ", ".join(f"{number + 0.0:.9g}" for number in scaled.ravel())
        text = f"({numbers})" if scaled.ndim else numbers
        return f"{text} {self.name(length, time)}".strip()

    def each(
        self, symbol: str, values: Iterable[Any], length: int = 0, time: int = 0
    ) -> dict[str, str]:
        """Format each number or vector under a numbered symbol."""
        return numbered(symbol, [self(value, length, time) for value in values])


def degrees(angle_rad: Array | float) -> str:
    return f"{float(np.degrees(angle_rad)):.6f}°"
