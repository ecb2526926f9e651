"""How many revolutions lie in the gap between two passes?

One pass leaves the period open. The orbits that it allows lie along a line, Milani's line of
variations. Those on it that come by the next pass at the right time are one for each count.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.fitting.solver import Fit
from ordet.model.motion import STATE, Motion
from ordet.model.track import Track
from ordet.motion.state import inverse_axis_gradient, inverse_axis_of
from ordet.twobody.vectors import TAU, Array, dot, norm

MOST_COUNTS = 8  # that are fitted, of those that one pass allows
_PHASE_STEP_RAD = 0.08  # 600 km of a low orbit, which a fit can close
_MOST_SAMPLES = 4000  # 50 revolution counts
_SIGMAS_SEARCHED = 4
_WIDEST_ORBIT = 1000  # times the lowest
_AROUND_A_COUNT_RAD = 0.7 * np.pi  # wide enough to hold its arrival, and not its neighbour's


def _miss_rad(row: Track, r_km: Array) -> Array:
    """How far positions are from what one row saw, as an angle at the centre."""
    offset = r_km - row.fix_km[0]
    if np.isnan(row.fix_km[0, 0]):  # a sight line alone: the distance from that line
        offset = r_km - row.site_km[0]
        offset = offset - np.maximum(dot(offset, row.sight[0]), 0)[:, None] * row.sight[0]
    return np.nan_to_num(norm(offset) / norm(r_km), nan=np.inf)


class _Arrivals(NamedTuple):
    """The orbits on the line that come closest to the row."""

    shift: Array  # in 1/a
    miss_rad: Array


@dataclass(frozen=True, eq=False)
class Variations:
    """A fit's line of variations, along which the phase at a later row runs round and round."""

    row: Track
    gap_s: float
    direction: Array  # the step of the unknowns that changes 1/a by one
    sigma: float  # of 1/a

    @classmethod
    def of(cls, found: Fit, row: Track) -> "Variations":
        motion = found.motion
        of_state = found.root[motion.parameters.columns[STATE]]
        lever = inverse_axis_gradient(motion.start, row.mu) @ of_state
        return cls(
            row=row,
            gap_s=abs(float(row.t_s[0]) - motion.t0_s),
            direction=found.root @ lever / (lever @ lever),
            sigma=np.sqrt(lever @ lever * found.inflation),
        )

    def phase_rad(self, inverse_a: Array) -> Array:
        """The mean anomaly that is swept in the gap."""
        return np.sqrt(self.row.mu * inverse_a**3) * self.gap_s

    def arrivals(self, motion: Motion, low_rad: float, high_rad: float) -> _Arrivals:
        phases = np.arange(low_rad, high_rad, _PHASE_STEP_RAD)
        inverse_a = np.cbrt((phases / self.gap_s) ** 2 / self.row.mu)
        shifts = inverse_a - inverse_axis_of(motion.start, self.row.mu)
        values = motion.parameters.values_after(shifts[:, None] * self.direction)
        miss = _miss_rad(self.row, motion.states_for(values, self.row.t_s)[:, 0, :3])
        padded = np.pad(miss, 1, constant_values=np.inf)
        dips = (miss < padded[:-2]) & (miss <= padded[2:])
        return _Arrivals(shifts[dips], miss[dips])

    def shifted(self, motion: Motion, shift: float) -> Motion:
        return motion.stepped(shift * self.direction)


class Counts(NamedTuple):
    starts: list[Motion]  # one for each count, the likeliest first
    complete: bool  # none was left out


@np.errstate(all="ignore")
def revolution_counts(found: Fit, row: Track) -> Counts:
    line, motion = Variations.of(found, row), found.motion
    lowest_km = row.regime.radius_km or norm(motion.start[:3]) / 2
    sigmas = _SIGMAS_SEARCHED * np.array([-1, 0, 1])
    inverse_a = inverse_axis_of(motion.start, row.mu) + sigmas * line.sigma
    inverse_a = np.clip(inverse_a, 1 / (_WIDEST_ORBIT * lowest_km), 1 / lowest_km)
    slowest, likeliest, fastest = line.phase_rad(inverse_a)
    if not fastest - slowest > _SIGMAS_SEARCHED * _PHASE_STEP_RAD:  # the period is known already
        return Counts([motion], complete=True)

    reach = 0.5 * _MOST_SAMPLES * _PHASE_STEP_RAD
    low_rad, high_rad = max(slowest, likeliest - reach), min(fastest, likeliest + reach)
    shift, miss_rad = line.arrivals(motion, low_rad, high_rad)
    order = np.argsort((miss_rad / _PHASE_STEP_RAD) ** 2 + (shift / line.sigma) ** 2)
    starts = [line.shifted(motion, one) for one in shift[order[:MOST_COUNTS]]]
    return Counts(starts or [motion], complete=len(order) <= MOST_COUNTS)


@np.errstate(all="ignore")
def neighbouring_counts(motion: Motion, line: Variations) -> list[Motion]:
    """The orbits on the line with one revolution fewer in the gap, and one more."""
    phase_rad = float(line.phase_rad(inverse_axis_of(motion.start, line.row.mu)))
    if not phase_rad > 2 * TAU:
        return []
    starts = []
    for middle in (phase_rad - TAU, phase_rad + TAU):
        found = line.arrivals(motion, middle - _AROUND_A_COUNT_RAD, middle + _AROUND_A_COUNT_RAD)
        if found.shift.size:
            starts.append(line.shifted(motion, found.shift[np.argmin(found.miss_rad)]))
    return starts
