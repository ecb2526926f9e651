"""A path gives an orbit's states at the rows' times, while a fit varies its parameters."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ordet.measurements.track import Track
from ordet.model.propagator import Propagator, Tick, Trajectory
from ordet.model.state_uncertainty import propagated_covariance
from ordet.twobody.derivatives import differentiate
from ordet.twobody.vectors import Array, norm

# A straight line stands for a slow propagator while it moves the object by less than this many
# times the rows' accuracy, and the orbit's curve over that distance is under this share of it.
_NEAR = 50.0
_STRAIGHT = 0.03


@dataclass(frozen=True, eq=False)
class Path:
    """An orbit that was followed exactly, and a step from it."""

    followed: Propagator
    trajectory: Trajectory
    step: Array

    @classmethod
    def of(cls, propagator: Propagator, track: Track, tick: Tick) -> "Path":
        return cls(
            propagator, propagator.trajectory(track.t_s, tick), 0 * propagator.parameters.scale
        )

    @cached_property
    def propagator(self) -> Propagator:
        return self.followed.stepped(self.step) if self.step.any() else self.followed

    @property
    def states(self) -> Array:
        return self.trajectory.states + self.trajectory.partials @ self.step

    def at_end(self, covariance: Array) -> Array:
        """Turn a covariance of the step into that of a step from where it leads.

        The two differ by little. But the period is known a million times better than the place,
        and would be spoilt by that little.
        """
        if not self.step.any():
            return covariance
        parameters = self.followed.parameters

        def values_after(steps: Array) -> Array:
            values = parameters.values_after(steps)
            return np.hstack([values[one.name] for one in parameters.unknown])

        return propagated_covariance(
            covariance, differentiate(values_after, self.step, parameters.scale)[1]
        )

    def is_straight(self, step: Array, track: Track) -> bool:
        """Say whether a straight line can stand for the orbit over this step."""
        r_km = self.trajectory.states[:, :3]
        moved_km = norm(self.trajectory.partials[:, :3] @ step)
        accuracy_km = np.median(track.accuracy_km(r_km))
        start_km = self.followed.start[:3]  # No row may have seen this place.
        at_start_km = norm(self.followed.stepped(step).start[:3] - start_km) ** 2 / norm(start_km)
        curve_km = max(np.max(moved_km**2 / norm(r_km)), at_start_km)
        return bool(moved_km.max() < _NEAR * accuracy_km and curve_km < _STRAIGHT * accuracy_km)

    def is_costly(self, step: Array, track: Track) -> bool:
        """Say whether a slow propagator would have to be run again."""
        return self.followed.is_slow and not self.is_straight(self.step + step, track)

    def stepped(self, step: Array, track: Track, tick: Tick) -> "Path | None":
        """Return the path after one more step, or None where that leads to no orbit."""
        if not step.any() or (self.followed.is_slow and not self.is_costly(step, track)):
            return replace(self, step=self.step + step)
        propagator = self.propagator.stepped(step)
        return Path.of(propagator, track, tick) if np.isfinite(propagator.start).all() else None
