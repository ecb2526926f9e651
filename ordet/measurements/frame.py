"""The working axes and the clock of a track, and the physics that it is solved with."""

from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import SPIN_RAD_S
from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.planets import earth_state
from ordet.earth.time import Instant
from ordet.model.propagator import Axes
from ordet.model.regime import EARTH, Regime
from ordet.twobody.vectors import Array, z_rotation


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    model: str
    regime: Regime
    forces: str  # "full" or "two-body"
    epoch: Instant | None  # None for rows with no date
    epoch_t_s: float | None  # the source's own count of seconds at the epoch
    spin: Array  # the Earth's angular velocity, in rad/s
    to_gcrf: Array
    to_earth: Array | None  # to the Earth's axes at the epoch; None where nothing fixes its turn

    @property
    def axes(self) -> Axes:
        if self.epoch is None:
            raise ValueError("rows with no date are not tied to the real Earth")
        return Axes(self.epoch, self.to_gcrf, self.regime)

    @property
    def full_forces(self) -> bool:
        return self.forces == "full"

    @property
    def allows_sgp4(self) -> bool:
        return self.full_forces and self.regime.is_earth

    def earth_axes(self, t_s: Array | float) -> Array:
        """Return the matrix to the Earth's axes, turned steadily. It is good enough to draw by."""
        at_epoch = np.eye(3) if self.to_earth is None else self.to_earth
        return z_rotation(SPIN_RAD_S * t_s) @ at_epoch

    def earth_at(self, t_s: Array | float) -> Array:
        """Return the state (..., 6) of the Earth's centre. It is zero unless that orbits."""
        if self.regime.observers_in_orbit and self.epoch:
            return earth_state(self.epoch, t_s)
        return np.zeros((*np.shape(t_s), 6))

    @classmethod
    def precise(cls, epoch: Instant) -> "Frame":
        """Return the GCRF about the Earth, with times counted from an epoch."""
        to_earth = gcrf_to_itrf(epoch, np.array(0.0))
        return cls(
            model="precise",
            regime=EARTH,
            forces="two-body",
            epoch=epoch,
            epoch_t_s=None,
            spin=SPIN_RAD_S * to_earth[2],
            to_gcrf=np.eye(3),
            to_earth=to_earth,
        )

    def exact_earth_axes(self, t_s: Array) -> Array:
        """Return the matrix to the Earth's axes, by the same model that placed the stations."""
        if self.epoch and self.model == "precise":
            return gcrf_to_itrf(self.epoch, t_s)
        return self.earth_axes(t_s)
