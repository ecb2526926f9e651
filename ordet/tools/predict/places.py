"""Where to look: the object's place in an observer's sky, and how widely to search."""

import math
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.encounters import CLOSE_APPROACH, encounter_warnings
from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S, YEAR_S
from ordet.earth.geodesy import azimuth_elevation
from ordet.earth.sky import earth_km_s, sun_km, sunlit
from ordet.earth.time import Instant
from ordet.measurements.corrections.aberration import among_stars
from ordet.measurements.corrections.light_time import LightTime
from ordet.measurements.track import Track
from ordet.model.errors import BadInputError, Notice, OrDetError
from ordet.model.propagator import Tick, never_cancelled
from ordet.model.site import Site
from ordet.model.state_uncertainty import StateUncertainty
from ordet.tools.predict.observing import TWILIGHT_RAD, dated, earth_axes, look, observer, place_of
from ordet.tools.predict.scatter import possible_states, sigma_time_s
from ordet.twobody.vectors import (
    Array,
    angle_between,
    cross,
    dot,
    norm,
    perpendiculars,
    spherical,
    unit,
)

MOST_TIMES = 2000
_LONGEST_STEP_DAYS = 366
_ARCSEC_PER_RAD = 180 * 3600 / math.pi


class Scatter(NamedTuple):
    """Places where the object is all as likely to be, in degrees."""

    ra: Array
    dec: Array
    az: Array
    el: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    """RA/Dec are astrometric and J2000, as on a star chart. Az/el are free of refraction."""

    time: str  # ISO 8601
    ra_deg: float
    dec_deg: float
    az_deg: float
    el_deg: float
    range_km: float
    range_rate_km_s: float
    rate_arcsec_s: float  # among the stars ...
    heading_deg: float  # ... and which way, from north through east
    sunlit: bool
    dark_sky: bool  # the Sun is over 6° below the observer's horizon
    elongation_deg: float  # from the Sun
    sigma_arcsec: float  # along the longest axis on the sky
    sigma_across_arcsec: float
    sigma_time_s: float  # how early or late it may be
    about_sun: bool = field(repr=False)
    scatter: Scatter = field(repr=False)
    horizon: Array = field(repr=False)  # columns south, east and up, on J2000 axes

    def record(self) -> dict[str, object]:
        return {one.name: getattr(self, one.name) for one in fields(self) if one.repr}


@dataclass(frozen=True, eq=False)
class Predictions:
    predictions: tuple[Prediction, ...]
    warnings: tuple[Notice, ...]  # all that bear on the orbit used
    observer: Site

    def records(self) -> list[dict[str, object]]:
        """For a table that travels alone, so each line has the codes of the warnings."""
        codes = " ".join(dict.fromkeys(one.code for one in self.warnings))
        return [one.record() | {"warnings": codes} for one in self.predictions]


def require_count(count: float) -> None:
    if not 1 <= count <= MOST_TIMES:
        raise BadInputError(f"It must be from 1 to {MOST_TIMES:,}.")


def require_step(step_s: float) -> None:
    if not 0 < abs(step_s) <= _LONGEST_STEP_DAYS * DAY_S:
        raise BadInputError("It must be a number of seconds, not 0 and under a year.")


def times_from(first: Instant, count: int, step_s: float) -> list[Instant]:
    for name, require, value in (("count", require_count, count), ("step", require_step, step_s)):
        try:
            require(value)
        except BadInputError as error:
            raise error.at(name) from None
    days, rest_s = divmod(step_s, DAY_S)
    if not rest_s and first.second < DAY_S:  # the same hour of each day, across a leap second too
        return [Instant(first.mjd + k * int(days), first.second) for k in range(count)]
    return [first.plus(k * step_s) for k in range(count)]


def _lines_km(states: Array, site_km: Array) -> Array:
    """From the site to where each orbit was when the light left it."""
    line_km = states[:, :3] - site_km

    def line_before(delay_s: Array) -> Array:
        return line_km - delay_s[:, None] * states[:, 3:]

    return LightTime().looking_back(line_km, line_before)[0]


def _sigmas_rad(sight: Array, others: Array) -> Array:
    """The rms distance of the others from a direction, along its shortest and longest axes."""
    offsets = others @ np.transpose(perpendiculars(sight))
    offsets *= (angle_between(sight, others) / np.maximum(norm(offsets), 1e-30))[:, None]
    return np.sqrt(np.abs(np.linalg.eigvalsh(offsets.T @ offsets / len(offsets))))


def _prediction(time: Instant, spread: StateUncertainty, site: Site, track: Track) -> Prediction:
    frame, epoch = track.frame, track.frame.axes.epoch
    t_s, place = np.array(time.since(epoch)), place_of(site)
    to_earth = earth_axes(frame, t_s)
    earth, on_earth_km = frame.earth_at(t_s), place.r_km @ to_earth
    site_km, site_km_s = earth[:3] + on_earth_km, earth[3:] + cross(frame.spin, on_earth_km)

    # The first line is the orbit's own, and the others are those of its spread.
    lines_km = _lines_km(
        np.vstack([spread.state, possible_states(spread, track, float(t_s))]), site_km
    )
    if track.regime.observers_in_orbit:  # see `measurements/corrections/aberration.py`
        on_chart, apparent = lines_km, among_stars(lines_km, -earth[3:])
    else:
        on_chart, apparent = (
            among_stars(lines_km @ frame.to_gcrf.T, earth_km_s(epoch, t_s)),
            lines_km,
        )
    local = apparent @ to_earth.T @ place.sez
    angles_deg = np.degrees([*spherical(on_chart), *azimuth_elevation(local)])

    sight, range_km = unit(on_chart[0]), float(norm(lines_km[0]))
    relative_km_s = frame.to_gcrf @ (spread.state[3:] - site_km_s)
    east, north = np.array(perpendiculars(sight)) @ relative_km_s / range_km
    theory_rad = spread.propagator.error_km / range_km
    across_rad, along_rad = np.hypot(_sigmas_rad(sight, unit(on_chart[1:])), theory_rad)
    sun = sun_km(epoch, t_s) @ frame.to_gcrf
    ra_deg, dec_deg, az_deg, el_deg = angles_deg[:, 0].tolist()
    return Prediction(
        time=time.iso(),
        ra_deg=ra_deg,
        dec_deg=dec_deg,
        az_deg=az_deg,
        el_deg=el_deg,
        range_km=range_km,
        range_rate_km_s=float(dot(unit(frame.to_gcrf @ lines_km[0]), relative_km_s)),
        rate_arcsec_s=math.hypot(east, north) * _ARCSEC_PER_RAD,
        heading_deg=math.degrees(math.atan2(east, north)) % 360,
        sunlit=bool(sunlit(spread.state[:3] - earth[:3], sun)),
        dark_sky=bool(look(site, to_earth, sun).el_rad < TWILIGHT_RAD),
        elongation_deg=math.degrees(angle_between(lines_km[0], sun)),
        sigma_arcsec=float(along_rad) * _ARCSEC_PER_RAD,
        sigma_across_arcsec=float(across_rad) * _ARCSEC_PER_RAD,
        sigma_time_s=sigma_time_s(spread, track, float(t_s)),
        about_sun=track.regime.observers_in_orbit,
        scatter=Scatter(*angles_deg[:, 1:]),
        horizon=frame.to_gcrf @ to_earth.T @ place.sez,
    )


def _require_sense(comparison: Comparison, t_s: Array) -> None:
    if comparison.track.regime.ground is None:
        title = comparison.track.regime.title
        raise BadInputError(f"Observers are on the Earth, and this orbit is about {title}.")
    first_s, last_s = comparison.track.t_s[[0, -1]]
    farthest_s = comparison.track.regime.tempo.forecast_s
    if max(first_s - t_s.min(), t_s.max() - last_s) > farthest_s:
        years = round(farthest_s / YEAR_S)
        span = "a year" if years == 1 else f"{years} years"
        raise BadInputError(f"The time is over {span} from the rows, which no orbit is good for.")


def _doubts(comparison: Comparison, solution: Solution, t_s: Array) -> tuple[Notice, ...]:
    """Close approaches count all the way from the rows to these times."""
    track = comparison.track
    every_s = np.concatenate([t_s, track.t_s])
    others = [one for one in comparison.doubts_of(solution) if one.code != CLOSE_APPROACH]
    return (*others, *encounter_warnings(solution, track.frame, every_s.min(), every_s.max()))


@np.errstate(all="ignore")
def predict(
    comparison: Comparison,
    solution: Solution,
    times: list[Instant],
    site: Site | None = None,
    tick: Tick = never_cancelled,
) -> Predictions:
    """From the last row's site, unless another is given."""
    epoch = dated(comparison, "A prediction")
    t_s = np.array([time.since(epoch) for time in times])
    _require_sense(comparison, t_s)
    site = site or observer(comparison)
    found = []
    for time, spread in zip(times, solution.state_uncertainty.later(t_s, tick), strict=True):
        tick()
        if not np.isfinite(spread.state).all():
            fate = comparison.track.regime.words.lost
            lost = f"The orbit cannot be followed to {time.plain(0)}: it {fate} before then."
            raise OrDetError("not-converged", lost)
        found.append(_prediction(time, spread, site, comparison.track))
    return Predictions(tuple(found), _doubts(comparison, solution, t_s), site)
