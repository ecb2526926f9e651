"""Where a motion is at the rows' times, as a fit moves it about."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ordet.model.motion import Motion, Tick, Trajectory
from ordet.model.track import Track
from ordet.twobody.vectors import Array, norm

# A straight line stands for a slow motion while it moves the object by less than this many times
# the rows' accuracy, and the orbit's curve over that distance is under this share of it.
_NEAR = 10.0
_STRAIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Path:
    """A motion that was followed exactly, and a step from it."""

    followed: Motion
    trajectory: Trajectory
    step: Array

    @classmethod
    def of(cls, motion: Motion, track: Track, tick: Tick) -> "Path":
        return cls(motion, motion.trajectory(track.t_s, tick), 0 * motion.parameters.scale)

    @cached_property
    def motion(self) -> Motion:
        return self.followed.stepped(self.step) if self.step.any() else self.followed

    @property
    def states(self) -> Array:
        return self.trajectory.states + self.trajectory.partials @ self.step

    def _is_straight(self, track: Track) -> bool:
        r_km = self.trajectory.states[:, :3]
        moved_km = norm(self.states[:, :3] - r_km)
        accuracy_km = np.median(track.accuracy_km(r_km))
        curve_km = moved_km**2 / norm(r_km)
        return moved_km.max() < _NEAR * accuracy_km and curve_km.max() < _STRAIGHT * accuracy_km

    def stepped(self, step: Array, track: Track, tick: Tick) -> "Path | None":
        """None where the step leads to no orbit."""
        moved = replace(self, step=self.step + step)
        if self.followed.is_slow and moved._is_straight(track):
            return moved
        motion = self.motion.stepped(step)
        return Path.of(motion, track, tick) if np.isfinite(motion.start).all() else None
