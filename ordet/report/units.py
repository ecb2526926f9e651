"""Kilometres or canonical units, for whatever is shown."""

from dataclasses import dataclass

import numpy as np

from ordet.model.body import Body
from ordet.twobody.vectors import Array

_SUPERSCRIPTS = {1: "", 2: "²", 3: "³", 4: "⁴", 5: "⁵", 6: "⁶", 8: "⁸"}


@dataclass(frozen=True)
class Units:
    body: Body
    canonical: bool = False

    def size(self, length: int, time: int) -> float:
        """Of the unit with these powers of length and time, in km and s."""
        return self.body.du_km**length * self.body.tu_s**time if self.canonical else 1.0

    def name(self, length: int, time: int) -> str:
        powers = list(
            zip(("DU", "TU") if self.canonical else ("km", "s"), (length, time), strict=True)
        )
        above, below = (
            "·".join(unit + _SUPERSCRIPTS[abs(n)] for unit, n in powers if n * sign > 0)
            for sign in (1, -1)
        )
        return f"{above or '1'}/{below}" if below else above

    def __call__(
        self, value: Array | float | tuple[float, ...], length: int = 0, time: int = 0
    ) -> str:
        """A number or a vector with its unit, to enough digits to follow with a calculator."""
        scaled = np.asarray(value, dtype=float) / self.size(length, time)
        scaled = np.where(np.abs(scaled) < 1e-14 * np.abs(scaled).max(), 0.0, scaled)
        numbers = ", ".join(f"{number + 0.0:.9g}" for number in scaled.ravel())
        return f"{f'({numbers})' if scaled.ndim else numbers} {self.name(length, time)}".strip()


def degrees(angle_rad: Array | float) -> str:
    return f"{float(np.degrees(angle_rad)):.6f}°"
