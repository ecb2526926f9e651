"""The stations' biases as unknowns.

Each has a prior, so a fit finds those that the rows can fix, and the others widen its covariance.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.measurements.base import Measurement
from ordet.measurements.noise import CLOCK, SLOTS
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track
from ordet.model.parameters import Block, Normal
from ordet.twobody.vectors import Array

BIASES = "biases"
_NATURAL_SIZE = 1e4  # A measurement is all but linear in a bias, so no step is too long.
_FIXED_SHARE = 0.7  # The rows have not fixed a bias whose σ is more than this share of its prior's.


class Estimate(NamedTuple):
    """One bias of one station, in km, s and rad. A positive one reads too high, or is late."""

    station: str
    name: str  # such as "azimuth", "range" or "clock"
    kind: Measurement | None  # None for a clock
    value: float
    sigma: float
    a_priori: float  # its 1σ before the fit
    is_stated: bool
    is_large: bool  # It lies so far outside its prior that the fit has let go of that.

    @property
    def is_fixed(self) -> bool:
        return self.is_large or self.sigma < _FIXED_SHARE * self.a_priori


@dataclass(frozen=True, eq=False, kw_only=True)
class Biases(Block):
    """This holds one parameter for each bias of the rows, in units of its a priori σ."""

    name: str = BIASES
    shared_by: Array  # each row's σ of each: (rows, slots, unknowns)
    first: tuple[Array, Array]  # the first row that has each, and the slot

    @classmethod
    def of(cls, track: Track) -> "Biases | None":
        sigma = track.noise.bias_sigma
        if not sigma.any():
            return None
        rows, slots = np.nonzero(sigma)
        numbers, first = np.unique(track.bias_number[rows, slots], return_index=True)
        shared_by = (track.bias_number[..., None] == numbers) * sigma[..., None]
        own = rows[first], slots[first]
        value = track.noise.bias[own] / sigma[own]
        return cls(value=value, prior=Normal(1.0), shared_by=shared_by, first=own)

    @property
    def scale(self) -> Array:
        return np.full(len(self.value), _NATURAL_SIZE)

    def estimates(self, track: Track, covariance: Array) -> list[Estimate]:
        """Describe each bias. The covariance is that of this block."""
        noise, found = track.noise, []
        for row, slot, variance in zip(*self.first, np.diag(covariance), strict=True):
            kind, name = None, "clock"
            if slot != CLOCK:
                kind = MEASUREMENTS[SLOTS[slot].kind]
                name = kind.bias_names(track.earth_fixed[row])[SLOTS[slot].component]
            unit, a_priori = noise.bias_sigma[row, slot], noise.bias_a_priori[row, slot]
            sizes = map(float, (noise.bias[row, slot], unit * variance**0.5, a_priori))
            flags = bool(noise.bias_is_stated[row, slot]), bool(unit > a_priori)
            found.append(Estimate._make((track.station[row], name, kind, *sizes, *flags)))
        return found
