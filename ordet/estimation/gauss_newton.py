"""The Gauss-Newton iteration, for any number of fits at once. A single fit is a batch of one.

Each step goes to the least χ² of the linearised problem, but no further than a trust region
allows. The region grows while the steps succeed, and shrinks when they fail.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np

from ordet.model.propagator import Tick
from ordet.twobody.vectors import Array

# Steps are counted in each unknown's natural size.
_LONGEST_STEP = 0.35  # The linear model is worthless beyond this.
_SHORTEST_STEP = 1e-9  # A region this small means that no step goes downhill.
# A short arc's χ² is a narrow curved valley. A full step leaves its floor, and the next returns
# further down. So this many steps in a row may go uphill.
_UPHILL_STEPS = 2


@dataclass(frozen=True, eq=False)
class Iterates:
    """This holds the current Gauss-Newton iterate of several fits that run together.

    The first axis of every array, in a subclass too, runs over the fits.
    """

    cost: Array  # χ², with the priors' share; infinite where the orbit cannot be followed
    step_length: Array  # of the full step from here
    is_settled: Array

    def take(self, index: Any) -> Self:
        return type(self)(**{name: lines[index] for name, lines in vars(self).items()})

    def put(self, index: Array, others: Self) -> None:
        for name, lines in vars(self).items():
            lines[index] = getattr(others, name)


Batch = TypeVar("Batch", bound=Iterates)


@np.errstate(all="ignore")
def gauss_newton(
    start: Batch, advance: Callable[[Batch, Array], Batch], most_steps: int, tick: Tick
) -> tuple[Batch, list[Array]]:
    """Return the best iterate that each fit reaches, and the least costs after each step.

    `advance` takes the given share of each full step, and linearises again there.
    """
    everyone = np.arange(len(start.cost))
    now, best, history = start.take(everyone), start.take(everyone), [start.cost]
    region, uphill = np.full(len(everyone), _LONGEST_STEP), np.zeros(len(everyone))
    for _ in range(most_steps):
        going = np.flatnonzero(~best.is_settled & (region > _SHORTEST_STEP))
        if not going.size:
            break
        tick()
        share = np.minimum(region[going] / now.step_length[going], 1)
        now.put(going, advance(now.take(going), share))
        uphill[going] += 1

        better = going[now.cost[going] < best.cost[going]]
        best.put(better, now.take(better))
        uphill[better], region[better] = 0, np.minimum(2 * region[better], _LONGEST_STEP)
        history.append(best.cost.copy())

        astray = going[(uphill[going] > _UPHILL_STEPS) | np.isinf(now.cost[going])]
        if astray.size:
            now.put(astray, best.take(astray))
            uphill[astray] = 0
            region[astray] = np.minimum(region[astray], best.step_length[astray]) / 4
    return best, history
