"""The serious rivals of a family, as fits of their own that are free of the prior."""

from typing import NamedTuple

import numpy as np

from ordet.estimation.blunders import without_blunders
from ordet.estimation.linking.family import Family
from ordet.estimation.solver import Fit, fit
from ordet.estimation.theory import allowing_for
from ordet.estimation.weighing import can_be_weighed, carried_over, weighed, weighed_together
from ordet.measurements.track import Track
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.propagation.forces.drag import drag_role
from ordet.propagation.sgp4 import B_STAR, Sgp4
from ordet.twobody.vectors import Array

MOST_POLISHED = 4  # the last fit is the slow one
_SERIOUS = np.log(1e-3)  # the odds on a rival, against the best
_MOST_STEPS = 10


class Rough(NamedTuple):
    fits: list[Fit]  # the likeliest first
    sigma_rad: Array  # how good every row seems so far
    family: Family | None = None


def rough_fit(
    propagator: Propagator, rows: Track, tick: Tick, most_steps: int = _MOST_STEPS
) -> Fit | None:
    if isinstance(propagator, Sgp4):
        propagator = propagator.changed(B_STAR, role=drag_role(propagator.start, rows.span_s))
    propagator = propagator.changed(STATE, long_arc=True)
    return fit(propagator, allowing_for(propagator, rows), most_steps=most_steps, tick=tick)


def rough_rivals(family: Family, track: Track, tick: Tick) -> Rough:
    if can_be_weighed(track) and (best := rough_fit(family.best, family.orbits.track, tick)):
        stated = best.track
        best = weighed(
            without_blunders(weighed_together(best, stated, tick), tick=tick), stated, tick
        )
        # The quick theory's error may hide the sites' own, so the last fit starts with both.
        track = carried_over(best, family.orbits.track, track)
        family = family.refitted(carried_over(best, stated, family.orbits.track), tick)
    family, rivals = family.loosened(tick)
    serious = [one.propagator for one in rivals if one.log_odds > _SERIOUS][:MOST_POLISHED]
    fits = filter(None, (rough_fit(one, family.orbits.track, tick) for one in serious))
    return Rough([without_blunders(one, tick=tick) for one in fits], track.sigma_rad, family)
