"""The noise model gives the σ of each measurement. `estimation/variance.py` estimates it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ordet.measurements.registry import MEASUREMENTS
from ordet.twobody.vectors import Array

KIND = {kind.name: number for number, kind in enumerate(MEASUREMENTS)}
SIZES = np.array([kind.size for kind in MEASUREMENTS])


class Slot(NamedTuple):
    """A place for one bias of a station: one component of one kind of measurement."""

    kind: int
    component: int


SLOTS = [
    Slot(number, component)
    for number, kind in enumerate(MEASUREMENTS)
    for component in range(kind.size if kind.bias_column else 0)
]
SLOT_KINDS = np.array([slot.kind for slot in SLOTS])
KIND_OF_SLOT = SLOT_KINDS[:, None] == np.arange(len(SIZES))  # the same, as a table
CLOCK = len(SLOTS)  # the last slot is the seconds by which the station's clock is late


@dataclass(frozen=True, eq=False, kw_only=True)
class NoiseModel:
    """Every array has a line for each row. Every size is 1σ, in km, s and rad."""

    # These have a column for each kind of measurement.
    a_priori: Array  # stated; or else assumed, or the pass's own scatter if that is larger
    is_stated: Array
    ceiling: Array  # the most that is credible, where that is more than `a_priori`
    sigma: Array  # in use: `a_priori`, until a fit has estimated it
    pass_sigma: Array  # of an error that all of a station's pass shares
    weight: Array  # under 1 where neighbours err alike, and so count as fewer measurements

    time_s: Array  # of the row's time

    # These have a column for each slot of a bias. A row with no such bias has a σ of zero.
    bias_a_priori: Array
    bias_is_stated: Array
    bias_sigma: Array  # in use: wider than `bias_a_priori` where the bias lies far outside that
    bias: Array  # what the station reads too much: zero, until a fit has estimated it

    def __getitem__(self, index: Any) -> Self:
        return type(self)(**{name: rows[index] for name, rows in vars(self).items()})

    def joined(self, other: Self) -> Self:
        both = {name: [rows, getattr(other, name)] for name, rows in vars(self).items()}
        return type(self)(**{name: np.concatenate(pair) for name, pair in both.items()})

    @property
    def credible(self) -> Array:
        """Return the σ in use, as far as it can be noise. A poor fit is judged by this."""
        return np.clip(self.sigma, self.a_priori, np.maximum(self.a_priori, self.ceiling))

    @property
    def has_bias(self) -> Array:
        """Say which kinds of measurement have a bias in each row: (rows, kinds)."""
        return (self.bias_a_priori[:, :CLOCK] > 0) @ KIND_OF_SLOT

    def of(self, kind: str) -> Array:
        return self.sigma[:, KIND[kind]]

    def starting_at(self, sigma: Array) -> Self:
        """Return the model with another a priori σ, which is also the one in use."""
        return replace(self, a_priori=sigma, sigma=sigma)

    def with_biases_as_noise(self) -> Self:
        """Widen each row's errors by its biases, for a search with no room for more unknowns."""
        if not self.bias_sigma.any():
            return self
        variance = self.sigma**2
        for number, slot in enumerate(SLOTS):
            variance[:, slot.kind] += self.bias_sigma[:, number] ** 2 / SIZES[slot.kind]
        time_s, none = np.hypot(self.time_s, self.bias_sigma[:, CLOCK]), 0 * self.bias_sigma
        widened = self.starting_at(np.sqrt(variance))
        return replace(widened, time_s=time_s, bias_a_priori=none, bias_sigma=none, bias=none)
