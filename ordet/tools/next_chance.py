"""When to look, for a user who names no time."""

from dataclasses import replace

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.model.motion import Tick
from ordet.model.observations import Site
from ordet.model.solution import Comparison, Solution
from ordet.tools.passes import passes
from ordet.tools.prediction import dated

_HOURS = 36.0  # takes in the whole of the next night


def next_chance(comparison: Comparison, solution: Solution, site: Site, tick: Tick) -> Instant:
    """The middle of the next visible pass, or else the top of the next pass, or else a day on."""
    epoch = dated(comparison, "A prediction")
    there = replace(comparison, settings=replace(comparison.settings, site=site))
    coming = [one for one in passes(there, solution, _HOURS, tick=tick) if one.rise]
    if visible := next((one.visible for one in coming if one.visible), None):
        best = visible.first.plus(visible.last.since(visible.first) / 2)
    else:
        best = coming[0].culmination if coming else epoch.plus(comparison.track.t_s[-1] + DAY_S)
    return Instant(best.mjd, best.second - best.second % 60)
