"""What a force is, and what it is told of the Earth, the Sun and the Moon."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from ordet.earth.frames import gcrf_to_itrf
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


class Force(ABC):
    name: str  # also that of its coefficient, where it has one

    @abstractmethod
    def acceleration(self, moments: Moments, r_km: Array, v_km_s: Array) -> Array:
        """In km/s², for GCRF states (..., times, 3); with a coefficient, for its value 1."""

    def coefficient(self, state: Array, span_s: float) -> Coefficient | None:
        """For a force of unknown strength: what a fit to rows over that span should do with it."""
        return None


def inverse_square(r_km: Array) -> Array:
    """r/|r|³"""
    square = dot(r_km, r_km)
    return r_km / (square * square**0.5)[..., None]
