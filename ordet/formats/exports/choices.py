"""What the user may choose of an export, and the orbit at those times and on those axes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.frames import FRAMES, NEEDS_DATE, state_from_gcrf
from ordet.earth.time import Instant
from ordet.model.errors import ArgumentError, OrDetError
from ordet.model.state_uncertainty import propagated_covariance
from ordet.tools.predict.observing import dated
from ordet.twobody.vectors import Array, rotate

# The frames that an export may be on, with their names in a CCSDS message.
OUT_FRAMES = {
    "j2000": "GCRF",
    "ecliptic": "J2000_ECLIPTIC",
    "teme": "TEME",
    "date": "TOD",
    "mean-of-date": "MOD",
    "itrf": "ITRF",
}


@dataclass(frozen=True, kw_only=True)
class Choices:
    """This holds the options of `ordet.export`. None stands for the format's default."""

    out_epoch: Instant | None = None
    out_frame: str | None = None
    out_from: Instant | None = None
    out_to: Instant | None = None
    out_step_s: float | None = None
    covariance: bool = True


class Exported(NamedTuple):
    text: str
    remark: str = ""  # for the user, not for the file


def seconds_to(time: Instant, name: str, comparison: Comparison) -> float:
    """Return the seconds from the solution's epoch to a time that was chosen under this name."""
    t_s, track = time.since(dated(comparison, "A chosen time")), comparison.track
    if (
        not track.t_s[0] - (most_s := track.regime.tempo.forecast_s)
        <= t_s
        <= track.t_s[-1] + most_s
    ):
        raise ArgumentError(
            name, f"{time.plain(0)} is too far from the rows for any orbit to hold."
        )
    return t_s


def require_followed(states: Array) -> Array:
    if not np.isfinite(states).all():
        message = "The orbit cannot be followed to the times of the export."
        raise OrDetError("not-converged", f"{message} It comes down, or they are too far off.")
    return states


@dataclass(frozen=True)
class OnAxes:
    """This is the orbit to be exported, in the chosen frame or else the working one."""

    comparison: Comparison
    solution: Solution
    choices: Choices

    @property
    def frame(self) -> str:
        """Return the frame's name, which is empty for the axes of an exercise with no date."""
        working = self.comparison.track.frame
        if chosen := self.choices.out_frame:
            return chosen
        if working.model == "precise" or working.regime.on_ecliptic:
            return "j2000"
        return "teme" if working.epoch else ""

    def _matrices(self, t_s: Array) -> Array:
        working = self.comparison.track.frame
        if not self.choices.out_frame and (working.model == "precise" or not t_s.any()):
            return np.broadcast_to(np.eye(6), (len(t_s), 6, 6))
        epoch = dated(self.comparison, "A chosen frame")
        if self.frame in NEEDS_DATE and not working.regime.is_earth:
            message = f"The axes {FRAMES[self.frame]} are the Earth's. Use j2000 or ecliptic."
            raise ArgumentError("out_frame", message)
        return state_from_gcrf(self.frame, epoch, t_s) @ np.kron(np.eye(2), working.to_gcrf)

    @property
    def epoch_s(self) -> Array:
        """Return the time of a format that holds one state, as a list of one."""
        chosen = self.choices.out_epoch
        return np.array([seconds_to(chosen, "out_epoch", self.comparison) if chosen else 0.0])

    def working_states(self, t_s: Array) -> Array:
        if not t_s.any():
            return self.solution.state[None]
        return require_followed(self.solution.propagator.states(t_s))

    def states(self, t_s: Array) -> Array:
        return rotate(self._matrices(t_s), self.working_states(t_s))

    def covariances(self, t_s: Array) -> list[Array]:
        """Return one for each time, or none at all if the orbit has no error bars."""
        solution = self.solution
        if solution.covariance is None or solution.fits_nothing or not self.choices.covariance:
            return []
        own = [solution.covariance]
        if t_s.any():
            own = [one.sampled_covariance() for one in solution.state_uncertainty.later(t_s)]
        return list(propagated_covariance(np.array(own), self._matrices(t_s)))
