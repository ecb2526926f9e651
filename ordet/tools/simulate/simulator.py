"""Observations of a known orbit, made by the precise model with light time."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.earth.time import Instant
from ordet.measurements.frame import Frame
from ordet.measurements.observations import Observation, Observations
from ordet.measurements.observers import GroundStation
from ordet.model.columns import SIGMA_ANGLE
from ordet.model.errors import BadInputError, Notice, OrDetError
from ordet.model.site import Site
from ordet.tools.predict.passes import NEVER_UP_RAD
from ordet.tools.predict.windows import Window, windows
from ordet.tools.simulate.truth import Truth
from ordet.twobody.vectors import Array, norm, perpendiculars, spherical, unit

MOST_ROWS = 500_000
_SHORTEST_STEP_S = 1e-3
_LONGEST_SPAN_S = 3e8
_MOST_NOISE_ARCSEC = 36_000
_MOST_NOISE_KM = 100
# The accuracy of exact rows: too fine to matter, and still coarser than the methods' rounding.
_EXACT_ARCSEC = 1e-4
_EXACT_KM = 1e-6
_GOOD_PASS_RAD = math.radians(10.0)


class _Search(NamedTuple):
    days: float
    step_s: float
    settles: bool  # for the best pass that it finds, though that is not good


_SEARCHES = (_Search(1, 30, False), _Search(10, 30, True), _Search(120, 600, True))


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What is observed, and how well."""

    site: Site
    kind: str = "radec"
    count: int = 3
    step_s: float = 60.0
    begin: Instant | None = None  # the first row's time; None centres the rows on the next pass
    noise_arcsec: float = 0.0  # 1σ along each axis on the sky
    noise_km: float = 0.0
    seed: int = 0
    says_exact: bool = False  # rows with no noise state so, and no accuracy is assumed for them

    def __post_init__(self) -> None:
        has_rows = 1 <= self.count <= MOST_ROWS
        if not (has_rows and _SHORTEST_STEP_S <= self.step_s < _LONGEST_SPAN_S / self.count):
            raise BadInputError(
                f"The count must be 1 to {MOST_ROWS:,}, the step at least {_SHORTEST_STEP_S} s, "
                "and the span under nine years."
            )
        angles = 0 <= self.noise_arcsec <= _MOST_NOISE_ARCSEC
        if not (angles and 0 <= self.noise_km <= _MOST_NOISE_KM and self.seed >= 0):
            raise BadInputError(
                f"The noise must be 0 to {_MOST_NOISE_ARCSEC:,}″ and 0 to {_MOST_NOISE_KM} km, "
                "and the seed cannot be negative."
            )


def _middle_within(window: Window, half_span_s: float) -> float:
    """Return the top of a pass, unless the rows fit better about its centre."""
    rise_s = window.rise_s or 0.0
    if window.set_s is None:
        return rise_s + half_span_s + 1
    if rise_s <= window.top_s - half_span_s and window.top_s + half_span_s <= window.set_s:
        return window.top_s
    return (rise_s + window.set_s) / 2


def _next_pass(truth: Truth, site: Site, half_span_s: float) -> float:
    """Return the middle of the first pass that reaches 10° and holds the rows, or else the best."""
    station, frame = GroundStation.of_site(site), Frame.precise(truth.epoch)

    def elevation(t_s: Array) -> Array:
        seen = station.at(frame, t_s).look_at(truth.propagator.states(t_s)[:, :3])
        return np.nan_to_num(seen.el_rad, nan=NEVER_UP_RAD)

    def merit(window: Window) -> float:
        length_s = (window.set_s or math.inf) - (window.rise_s or 0.0)
        top_rad = elevation(np.array([window.top_s])).item()
        return min(length_s / (2 * half_span_s + 1), 1.0) * min(top_rad / _GOOD_PASS_RAD, 1.0)

    for search in _SEARCHES:
        found = windows(elevation, np.arange(0.0, search.days * DAY_S, search.step_s))
        best = next((one for one in found if merit(one) >= 1), None)
        if best is None and search.settles:
            best = max(found, key=merit, default=None)
        if best:
            return _middle_within(best, half_span_s)
    raise OrDetError(
        "below-horizon",
        f"The orbit never rises at this site in the {search.days:.0f} days after its epoch. Pick a "
        "site nearer to its ground track, or a greater inclination.",
    )


def _times(truth: Truth, plan: Plan) -> list[Instant]:
    first = plan.begin
    if first is None:
        half_span_s = plan.step_s * (plan.count - 1) / 2
        start = truth.epoch.plus(_next_pass(truth, plan.site, half_span_s) - half_span_s)
        first = Instant(start.mjd, 0.0).plus(round(start.second))
    return [first.plus(round(k * plan.step_s, 6)) for k in range(plan.count)]


def _in_every_row(plan: Plan) -> dict[str, Any]:
    shared = plan.site.fields
    if plan.says_exact:
        shared["sigma_arcsec"] = _EXACT_ARCSEC
        if plan.kind == "radar":
            shared["sigma_range_km"] = _EXACT_KM
    if plan.noise_arcsec:
        shared["sigma_arcsec"] = max(plan.noise_arcsec, SIGMA_ANGLE.low)
    if plan.noise_km and plan.kind == "radar":
        shared["sigma_range_km"] = plan.noise_km
    return shared


def _below_horizon(el_deg: Array) -> tuple[Notice, ...]:
    low = int((el_deg < 0).sum())
    message = f"{low} of the {len(el_deg)} rows are below the horizon."
    return (Notice("below-horizon", f"{message} Use fewer rows or a shorter step."),) if low else ()


@np.errstate(invalid="ignore")
def simulate(truth: Truth, plan: Plan) -> Observations:
    times = _times(truth, plan)
    t_s = np.array([time.since(truth.epoch) for time in times])
    here = GroundStation.of_site(plan.site).at(Frame.precise(truth.epoch), t_s)
    line_km = here.geometry(truth.propagator.states(t_s), MU_EARTH).view.line_km
    if not np.isfinite(line_km).all():
        message = "The orbit cannot be followed to these times; by SGP4 it has decayed."
        raise OrDetError("not-converged", message)

    to_east, to_north, in_range = np.random.default_rng(plan.seed).standard_normal((3, plan.count))
    east, north = perpendiculars(unit(line_km))
    error = to_east[:, None] * east + to_north[:, None] * north
    line = unit(line_km) + math.radians(plan.noise_arcsec / 3600) * error

    ra_deg, dec_deg = np.degrees(spherical(line))
    az_deg, el_deg = np.degrees(here.look(line))
    range_km = norm(line_km) + plan.noise_km * in_range
    columns = {
        "radec": {"ra_deg": ra_deg, "dec_deg": dec_deg},
        "azel": {"az_deg": az_deg, "el_deg": el_deg},
        "radar": {"az_deg": az_deg, "el_deg": el_deg, "range_km": range_km},
    }[plan.kind]
    shared, values = _in_every_row(plan), np.column_stack(list(columns.values())).tolist()
    rows = tuple(
        Observation(time=time, **shared, **dict(zip(columns, row, strict=True)))
        for time, row in zip(times, values, strict=True)
    )
    return Observations(rows, _below_horizon(el_deg), "simulation")
