"""One method with its input. A failure is returned as a value, and is never raised."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ordet.methods.base import Candidate, Found, Given, Interim
from ordet.methods.table import Method, Stage
from ordet.model.errors import INTERNAL_ERROR, Failure, OrDetError, bug_message
from ordet.propagation.state import state_scale
from ordet.running.bugs import report_bug
from ordet.running.job import CancelledError, Job
from ordet.twobody.vectors import cross, norm

_LEAST_MOMENTUM = 1e-6  # a share of a circular orbit's h: with less, e cannot be told from 1


def _has_a_plane(candidate: Candidate) -> bool:
    state = candidate.propagator.start
    radius, speed = state_scale(state, candidate.basis.mu).reshape(2, 3).max(axis=1)
    return bool(norm(cross(state[:3], state[3:])) > _LEAST_MOMENTUM * radius * speed)


class Timed(NamedTuple):
    outcome: Found | Failure
    seconds: float


@dataclass(frozen=True, eq=False)
class Task:
    method: Method
    inputs: tuple[Given, ...]  # tried in turn, until one gives an orbit

    def watched_by(self, so_far: Callable[[Interim], None]) -> "Task":
        return replace(self, inputs=tuple(replace(one, so_far=so_far) for one in self.inputs))

    def timed(self, job: Job) -> Timed:
        """Run the task and time it by the thread's CPU clock, which leaves out other methods.

        The fit runs alone, and may have workers. Windows counts a thread's time in steps of 16 ms.
        """
        by_the_wall = self.method.stage is Stage.FIT or sys.platform == "win32"
        clock = time.perf_counter if by_the_wall else time.thread_time
        begun = clock()
        outcome = self.run(job)
        return Timed(outcome, clock() - begun)

    @np.errstate(all="ignore")
    def run(self, job: Job) -> Found | Failure:
        """Return the orbits from the first input that gives any, or else the first failure."""
        name, refusals = self.method.name, []
        for given in self.inputs:
            job.tick()
            try:
                return self._solve(replace(given, job=job))
            except OrDetError as error:
                refusals.append(Failure(name, error.code, error.message, error.remedy))
            except (CancelledError, MemoryError):
                raise
            except Exception as bug:
                return Failure(name, INTERNAL_ERROR, bug_message(bug), traceback=report_bug(bug))
        return refusals[0]

    def _solve(self, given: Given) -> Found:
        found = self.method.solve(given)
        orbits = [candidate for candidate in found.candidates if _has_a_plane(candidate)]
        if not orbits:
            raise OrDetError(
                "singular-geometry",
                "The motion is along a line through the centre, so it has no angular momentum "
                "and no orbit plane.",
            )
        return replace(found, candidates=orbits)
