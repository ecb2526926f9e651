"""When the object rises, culminates and sets."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S
from ordet.earth.sky import sun_above_limb_rad, sun_km, sunlit
from ordet.earth.time import Instant
from ordet.measurements.observers import GroundStation, Look
from ordet.model.errors import BadInputError
from ordet.model.propagator import Tick, never_cancelled
from ordet.model.site import Site
from ordet.model.state_uncertainty import StateUncertainty
from ordet.tools.predict.observing import TWILIGHT_RAD, dated, observer
from ordet.tools.predict.scatter import sigma_time_s
from ordet.tools.predict.windows import Window, windows
from ordet.twobody.vectors import Array

MOST_HOURS = 24 * 31
_FARTHEST_DAYS = 100
_STEP_S = 40.0  # between the states that are interpolated; a cubic through them errs by under 1 m
_OVERRUN_S = 12 * 3600.0  # how far past the end a pass is followed to its setting
_PATH_POINTS = 80
NEVER_UP_RAD = -9.0  # stands for the elevation of an orbit that cannot be followed


class Visible(NamedTuple):
    """The part of a pass that is sunlit in a dark sky; the longest, if it has several."""

    first: Instant
    last: Instant
    az_deg: Array
    el_deg: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Pass:
    rise: Instant | None  # None for the pass that is under way at the beginning
    culmination: Instant
    set: Instant | None
    max_el_deg: float
    sunlit: bool  # at culmination
    dark_sky: bool  # the Sun is over 6° below the site's horizon then
    visible: Visible | None
    sigma_time_s: float  # the 1σ of how early or late the object may be; NaN if it is not known
    az_deg: Array  # the path across the sky
    el_deg: Array


def _interpolator(t_s: Array, states: Array) -> Callable[[Array], Array]:
    """Return Hermite's cubic through the positions and velocities at both ends of a step."""

    def position(t: Array) -> Array:
        k = np.clip(((t - t_s[0]) // _STEP_S).astype(int), 0, len(t_s) - 2)
        s = ((t - t_s[k]) / _STEP_S)[:, None]
        before, after = states[k], states[k + 1]
        chord = s * s * (3 - 2 * s) * (after[:, :3] - before[:, :3])
        bulge = s * (1 - s) * _STEP_S * ((1 - s) * before[:, 3:] - s * after[:, 3:])
        return before[:, :3] + chord + bulge

    return position


def _require_sense(comparison: Comparison, hours: float, start_s: float, min_el_deg: float) -> None:
    if comparison.track.regime.observers_in_orbit:
        raise BadInputError(
            "What orbits the Sun makes no passes. Predict where it will be instead."
        )
    on_earth = comparison.track.regime.ground is not None
    if not (on_earth and 0 < hours <= MOST_HOURS and -90 < min_el_deg < 90):
        raise BadInputError(
            f"Passes are found about the Earth, for up to {MOST_HOURS} hours, "
            "above an elevation under 90°."
        )
    if abs(start_s) > _FARTHEST_DAYS * DAY_S:
        raise BadInputError(
            f"The passes would begin over {_FARTHEST_DAYS} days from the observations, "
            "which no orbit is good for."
        )


@np.errstate(invalid="ignore")
def passes(
    comparison: Comparison,
    solution: Solution,
    hours: float,
    *,
    begin: Instant | None = None,
    min_el_deg: float = 10.0,
    site: Site | None = None,
    tick: Tick = never_cancelled,
) -> list[Pass]:
    """Return the pass under way at `begin` or the last row, and those that rise in the hours."""
    epoch, frame = dated(comparison, "A pass"), comparison.track.frame
    station = GroundStation.of_site(site or observer(comparison))
    start_s = begin.since(epoch) if begin else float(comparison.track.t_s[-1])
    _require_sense(comparison, hours, start_s, min_el_deg)
    t_s = start_s + _STEP_S * np.arange((hours * 3600 + _OVERRUN_S) // _STEP_S + 2)
    position = _interpolator(t_s, solution.propagator.states(t_s, tick))

    def sky(t: Array) -> Look:
        return station.at(frame, t).look_at(position(t))

    def height(t: Array) -> Array:
        return np.nan_to_num(sky(t).el_rad, nan=NEVER_UP_RAD) - math.radians(min_el_deg)

    def visibility(t: Array) -> Array:
        """Return what is positive where the object is high and sunlit, and the sky is dark."""
        sun = sun_km(epoch, t) @ frame.to_gcrf
        darkness = TWILIGHT_RAD - station.at(frame, t).look_at(sun).el_rad
        return np.fmin(height(t), np.fmin(sun_above_limb_rad(position(t), sun), darkness))

    def ends_s(window: Window) -> tuple[float, float]:
        first_s = start_s if window.rise_s is None else window.rise_s
        return first_s, float(t_s[-1]) if window.set_s is None else window.set_s

    def visible_within(first_s: float, last_s: float) -> Visible | None:
        parts = [ends_s(one) for one in visible_windows if first_s <= one.top_s <= last_s]
        if not parts:
            return None
        from_s, to_s = max(parts, key=lambda ends: ends[1] - ends[0])
        path = sky(np.linspace(from_s, to_s, _PATH_POINTS))
        az_deg, el_deg = np.degrees(path.az_rad), np.degrees(path.el_rad)
        return Visible(epoch.plus(from_s), epoch.plus(to_s), az_deg, el_deg)

    def described(window: Window, later: StateUncertainty) -> Pass:
        top = np.array([window.top_s])
        sun = sun_km(epoch, top) @ frame.to_gcrf
        first_s, last_s = ends_s(window)
        path = sky(np.linspace(first_s, last_s, _PATH_POINTS))
        early_or_late_s = sigma_time_s(later, comparison.track, window.top_s)
        return Pass(
            rise=None if window.rise_s is None else epoch.plus(window.rise_s),
            culmination=epoch.plus(window.top_s),
            set=None if window.set_s is None else epoch.plus(window.set_s),
            max_el_deg=math.degrees(sky(top).el_rad.item()),
            sunlit=sunlit(position(top), sun).item(),
            dark_sky=station.at(frame, top).look_at(sun).el_rad.item() < TWILIGHT_RAD,
            visible=visible_within(first_s, last_s),
            sigma_time_s=math.nan if solution.fits_nothing else early_or_late_s,
            az_deg=np.degrees(path.az_rad),
            el_deg=np.degrees(path.el_rad),
        )

    end_s = start_s + hours * 3600
    found = [one for one in windows(height, t_s) if one.rise_s is None or one.rise_s <= end_s]
    if not found:
        return []
    visible_windows = windows(visibility, t_s)
    laters = solution.state_uncertainty.later(np.array([one.top_s for one in found]), tick)
    return list(map(described, found, laters))
