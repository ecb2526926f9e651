"""Where a solution says the object will be."""

from collections.abc import Callable

import numpy as np

from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.time import Instant
from ordet.fitting.dynamics import FullForces, TwoBody
from ordet.model.errors import BadInputError
from ordet.model.solution import Comparison, Solution
from ordet.model.track import Frame
from ordet.twobody.vectors import Array


def dated(comparison: Comparison, purpose: str) -> Instant:
    if comparison.track.frame.epoch is None:
        raise BadInputError(
            f"{purpose} needs a date, and the rows have none. Give them times, or the date of t = 0 (--epoch)."
        )
    return comparison.track.frame.epoch


def earth_axes(frame: Frame, t_s: Array) -> Array:
    """From the working axes to the Earth's, by the same model that placed the sites."""
    return (
        gcrf_to_itrf(frame.epoch, t_s)
        if frame.epoch and frame.model == "precise"
        else frame.earth_axes(t_s)
    )


@np.errstate(all="ignore")
def predict(
    comparison: Comparison, solution: Solution, t_s: Array, tick: Callable[[], None] = lambda: None
) -> tuple[Array, Array]:
    """States (n, 6) and their covariances, `t_s` after the epoch. A fit keeps its own dynamics, drag included."""
    if found := solution.working.get("fit"):
        model = found.model.ticking(tick)
        x = found.x
        covariance = found.root @ found.root.T * found.widening
    else:
        full = comparison.forces == "full" and not solution.elements.below_surface
        model = (FullForces if full else TwoBody)(comparison.track.frame, 0.0).ticking(tick)
        x = model.matching(solution.state)
        covariance = np.pad(
            np.zeros((6, 6)) if solution.covariance is None else solution.covariance,
            (0, len(x) - 6),
        )
    states, partials = model.motion(x, t_s)
    return states, partials @ covariance @ np.swapaxes(partials, 1, 2)
