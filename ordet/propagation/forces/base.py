"""What a force is, and what it is told of the Earth, the Sun and the Moon."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.planets import planet_states
from ordet.earth.sky import moon_km, sun_km
from ordet.earth.time import Instant
from ordet.model.parameters import Coefficient
from ordet.twobody.vectors import Array, dot


@dataclass(frozen=True, eq=False)
class Moments:
    """A set of times. What the forces need at them is worked out once, when it is first asked."""

    epoch: Instant
    t_s: Array

    @cached_property
    def to_earth(self) -> Array:
        return gcrf_to_itrf(self.epoch, self.t_s)

    @cached_property
    def sun_km(self) -> Array:
        return sun_km(self.epoch, self.t_s)

    @cached_property
    def moon_km(self) -> Array:
        return moon_km(self.epoch, self.t_s)

    @cached_property
    def planets(self) -> Array:
        """Return the planets' heliocentric states at these times."""
        return planet_states(self.epoch, self.t_s)


class Arc(NamedTuple):
    """The span and the accuracy of the observations, which decide how exact the forces must be."""

    span_s: float = 0.0
    accuracy_km: float = math.inf


class Force(ABC):
    name: str  # the force's coefficient, if it has one, has this name too

    @property
    def title(self) -> str:
        return self.name

    @property
    def waves(self) -> int:
        """Return the most cycles that the force goes through in one revolution."""
        return 2

    def longest_step_s(self, moments: Moments, r_km: Array, v_km_s: Array) -> float:
        """Return the longest step over which the force is smooth enough along this path."""
        return math.inf

    def suited_to(self, state: Array, arc: Arc) -> "Force":
        """Return this force in as much detail as the observations need."""
        return self

    def left_out_km(self, state: Array, span_s: float) -> float:
        """Return how far the detail that this force lacks may move an orbit."""
        return 0.0

    def simplified(self) -> "Force":
        """Return this force in just enough detail for the partial derivatives."""
        return self

    @abstractmethod
    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        """Return the acceleration in km/s² at GCRF states (..., times, 3), for coefficient 1."""

    def coefficient(self, state: Array, arc: Arc) -> Coefficient | None:
        """Return how a fit should treat the force's unknown strength, or None if it is known."""
        return None


def inverse_square(r_km: Array) -> Array:
    """Return r/|r|³."""
    square = dot(r_km, r_km)
    return r_km / (square * square**0.5)[..., None]
