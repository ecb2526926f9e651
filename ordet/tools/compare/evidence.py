"""Decide whether one method is significantly better than another.

Methods are judged by their error in velocity, since those given positions share the middle one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.tools.compare.scores import Spacing
from ordet.twobody.vectors import Array

_SIGMAS = 2.6  # Noise exceeds this once in a hundred times.
_WORTH_SAYING = 1.2  # A smaller factor is a tie, however significant it is.
_ABOUT_LEVEL = 1.5
_LOG_RATIO_SCATTER = math.pi / 2  # This is the σ of ln|x/y|, for x and y normal and independent.
_SAME = 1e-3  # Answers that differ by less than this share of their error are one orbit.
_ROUNDING_M_S = 1e-6


class Crossing(NamedTuple):
    below: str  # This method is the better one on shorter arcs.
    above: str
    arc_deg: float


def errors_of(method: str, spacing: Spacing) -> Array:
    """Return the velocity error of each run, which is infinite where there was no orbit."""
    errors = spacing.velocity_m_s(method)
    return np.where(np.isfinite(errors), np.maximum(errors, _ROUNDING_M_S), np.inf)


def median_of(method: str, spacing: Spacing) -> float:
    return float(np.median(errors_of(method, spacing)))


@dataclass(frozen=True)
class Evidence:
    spacings: Sequence[Spacing]
    floor_m_s: float = 0.0  # This is the reference orbit's own error.

    def agree(self, one: str, other: str) -> bool:
        """Tell whether the methods give the same orbit wherever both give one."""
        shares = []
        for spacing in self.spacings:
            apart = spacing.states[one][:, 3:] - spacing.states[other][:, 3:]
            share = 1000 * np.linalg.norm(apart, axis=1) / errors_of(one, spacing)
            if np.isfinite(share).any():
                shares.append(np.nanmedian(share))
        return bool(shares) and max(shares) < _SAME

    def beats(self, one: str, other: str, spacing: Spacing) -> bool:
        to_beat = _WORTH_SAYING * (median_of(one, spacing) + self.floor_m_s)
        if not median_of(other, spacing) > to_beat:
            return False
        mine, theirs = errors_of(one, spacing), errors_of(other, spacing)
        by_chance = _SIGMAS / math.sqrt(spacing.independent)

        # It must pass a sign test on the runs, or a test on the median ratio of the errors.
        lead = np.mean(mine < theirs) - np.mean(mine > theirs)
        both = np.isfinite(mine) & np.isfinite(theirs)
        margin = np.median(np.log(np.divide(theirs, mine, out=np.ones(len(both)), where=both)))
        return bool(lead > by_chance or margin > _LOG_RATIO_SCATTER * by_chance)

    def keeps_up(self, one: str, others: Sequence[str], spacing: Spacing) -> bool:
        """Tell whether its median is near the least. Going unbeaten in few runs is not enough."""
        least = min(median_of(other, spacing) for other in others)
        return median_of(one, spacing) <= _ABOUT_LEVEL * (least + self.floor_m_s)

    def wins(self, one: str, other: str) -> list[int]:
        """Return the indices of the spacings at which one method beats the other."""
        return [k for k, spacing in enumerate(self.spacings) if self.beats(one, other, spacing)]

    def crossing(self, below: str, above: str) -> Crossing | None:
        """Find the arc where the lead changes, if each method wins only on its own side of it."""
        short, long = self.wins(below, above), self.wins(above, below)
        if not (short and long and short[-1] < long[0]):
            return None
        between = self.spacings[short[-1] : long[0] + 1]
        k = next(
            k for k, one in enumerate(between) if median_of(above, one) < median_of(below, one)
        )
        before, after = between[k - 1], between[k]

        # The crossing is where the two straight lines meet on logarithmic axes.
        lead = math.log(median_of(above, before)) - math.log(median_of(below, before))
        lag = math.log(median_of(below, after)) - math.log(median_of(above, after))
        share = lead / (lead + lag) if math.isfinite(lead + lag) else 0.5
        return Crossing(below, above, before.arc_deg * (after.arc_deg / before.arc_deg) ** share)
