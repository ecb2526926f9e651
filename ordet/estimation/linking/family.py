"""The orbits that fit several passes: a normal distribution for each count and population."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.scatter import log_sum
from ordet.estimation.swarm import Swarm, fit_swarm, joined
from ordet.measurements.track import Track
from ordet.model.propagator import Propagator, Tick
from ordet.propagation.state import inverse_axis_of, state_scale
from ordet.twobody.vectors import Array

# Two fits are the same where their states agree to this share, and their phases to this angle.
_SAME_STATE = 0.01
_SAME_PHASE_RAD = 0.1
_MOST_LOOSENED = 24
_LOOSENING_STEPS = 15


def _sameness(orbits: Orbits, swarm: Swarm) -> Array:
    """Which pairs of members have come to the same orbit: (k, k)."""
    states, mu = swarm.points[:, :6], orbits.track.mu
    apart = np.abs(states[:, None] - states) / state_scale(states, mu)
    phase_rad = np.sqrt(mu * np.abs(inverse_axis_of(states, mu)) ** 3) * orbits.track.span_s
    in_phase = np.abs(phase_rad[:, None] - phase_rad) < _SAME_PHASE_RAD
    return in_phase & (apart.max(axis=-1) < _SAME_STATE) & (swarm.belief[:, None] == swarm.belief)


def different(orbits: Orbits, swarm: Swarm) -> Array:
    """The members that are not the same as an earlier one."""
    return np.flatnonzero(~np.tril(_sameness(orbits, swarm), k=-1).any(axis=1))


class Rival(NamedTuple):
    """An orbit as the rows alone would have it."""

    propagator: Propagator
    log_odds: float  # of all the members that lead to it, against the best rival's


@dataclass(frozen=True, eq=False)
class Family:
    orbits: Orbits
    swarm: Swarm
    is_complete: bool = True  # no count that matters was left untried

    @cached_property
    def log_odds(self) -> Array:
        """Of each member, against the best."""
        evidence = self.orbits.log_evidence(self.swarm)
        return evidence - evidence.max()

    @property
    def best(self) -> Propagator:
        return self.orbits.motion_at(self.swarm.points[np.argmax(self.log_odds)])

    @property
    def inflation(self) -> float:
        """That of the member which fits best."""
        return float(self.orbits.inflation(self.swarm).min())

    def refitted(self, track: Track, tick: Tick) -> "Family":
        """To the same rows, with other accuracies."""
        orbits = replace(self.orbits, track=track)
        swarm = fit_swarm(orbits, self.swarm.points, self.swarm.belief, _LOOSENING_STEPS, tick)
        return replace(self, orbits=orbits, swarm=swarm.take(different(orbits, swarm)))

    def loosened(self, tick: Tick) -> tuple["Family", list[Rival]]:
        """With the leading members fitted again under the loosest prior; and what those come to."""
        orbits, leading = self.orbits, np.argsort(-self.log_odds)[:_MOST_LOOSENED]
        belief = np.full(len(leading), orbits.beliefs.loosest)
        loose = fit_swarm(orbits, self.swarm.points[leading], belief, _LOOSENING_STEPS, tick)
        same = _sameness(orbits, loose)
        rivals = []
        for first in different(orbits, loose):
            log_odds = float(log_sum(self.log_odds[leading][same[first]]))
            rivals.append(Rival(orbits.motion_at(loose.points[first]), log_odds))
        rivals.sort(key=lambda one: -one.log_odds)
        rivals = [one._replace(log_odds=one.log_odds - rivals[0].log_odds) for one in rivals]
        swarm = joined(self.swarm, loose)
        return replace(self, swarm=swarm.take(different(orbits, swarm))), rivals
