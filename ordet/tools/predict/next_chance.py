"""Choose the time of a prediction, for a user who names none."""

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.model.propagator import Tick
from ordet.model.site import Site
from ordet.tools.predict.observing import dated
from ordet.tools.predict.passes import passes
from ordet.tools.predict.places import Prediction, predict

_HOURS = 36.0  # takes in the whole of the next night
# The 1σ on the sky at which a pass is no longer worth a search, and one that a finder takes in.
_LOST_ARCSEC = 10 * 3600
_IN_REACH_ARCSEC = 3600
_LOWEST_DEG = 10.0  # Below this elevation a pass is as good as over.
_SOON_MINUTES = (1, 2, 5, 15, 30, 60)  # after the last row


def _whole_minute(time: Instant) -> Instant:
    return Instant(time.mjd, time.second - time.second % 60)


def _hours_of_next_night(last: Instant, site: Site) -> list[Instant]:
    """Return the 24 hours from the next local noon, which take in one whole night."""
    noon_s = 3600.0 * (round(12 - (site.lon_deg or 0.0) / 15) % 24)
    noon = Instant(last.mjd + (noon_s < last.second), noon_s)
    hours = (divmod(noon.second + 3600 * hour, DAY_S) for hour in range(24))
    return [Instant(noon.mjd + int(days), second) for days, second in hours]


def _passes(comparison: Comparison, solution: Solution, site: Site, tick: Tick) -> list[Instant]:
    """Return any next visible pass's middle, then the next culmination, or else a day later."""
    epoch = dated(comparison, "A prediction")
    coming = [one for one in passes(comparison, solution, _HOURS, site=site, tick=tick) if one.rise]
    times = [coming[0].culmination if coming else epoch.plus(comparison.track.t_s[-1] + DAY_S)]
    if visible := next((one.visible for one in coming if one.visible), None):
        times.insert(0, visible.first.plus(visible.last.since(visible.first) / 2))
    return [_whole_minute(time) for time in times]


def next_chance(comparison: Comparison, solution: Solution, site: Site, tick: Tick) -> Instant:
    """Return the time of the next pass, or a time soon after the rows if it is lost by then.

    For an orbit about the Sun, return the hour of the next night at which it stands highest.
    """

    def seen_at(*times: Instant) -> tuple[Prediction, ...]:
        return predict(comparison, solution, list(times), site, tick).predictions

    last = dated(comparison, "A prediction").plus(comparison.track.t_s[-1])
    if comparison.track.regime.observers_in_orbit:
        hours = _hours_of_next_night(last, site)
        seen = dict(zip(hours, seen_at(*hours), strict=True))
        return max(hours, key=lambda hour: (seen[hour].dark_sky, seen[hour].el_deg))
    at_passes = _passes(comparison, solution, site, tick)
    for time in at_passes:
        if seen_at(time)[0].sigma_arcsec < _LOST_ARCSEC:
            return time
    soon = [_whole_minute(last.plus(60 * minutes)) for minutes in _SOON_MINUTES]
    up = [pair for pair in zip(soon, seen_at(*soon), strict=True) if pair[1].el_deg > _LOWEST_DEG]
    in_reach = [time for time, one in up if one.sigma_arcsec < _IN_REACH_ARCSEC]
    if in_reach:
        return in_reach[-1]
    return up[0][0] if up else at_passes[-1]
