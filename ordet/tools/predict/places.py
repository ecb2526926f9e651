"""Where to look: the object's place in an observer's sky, and how widely to search."""

import math
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.encounters import CLOSE_APPROACH, encounter_warnings
from ordet.adapter.solution import Comparison, Solution
from ordet.earth.constants import DAY_S, YEAR_S
from ordet.earth.sky import earth_km_s, sun_km, sunlit
from ordet.earth.time import Instant
from ordet.measurements.corrections.aberration import among_stars
from ordet.measurements.observers import GroundStation
from ordet.measurements.track import Track
from ordet.model.errors import BadInputError, Notice, OrDetError
from ordet.model.propagator import Tick, never_cancelled
from ordet.model.site import Site
from ordet.model.state_uncertainty import StateUncertainty
from ordet.tools.predict.observing import TWILIGHT_RAD, dated, observer
from ordet.tools.predict.scatter import possible_states, sigma_time_s
from ordet.twobody.vectors import Array, angle_between, norm, perpendiculars, spherical, unit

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
    sigma_range_km: float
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
        """Return the lines of a table. It travels alone, so each has the codes of the warnings."""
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


def sky_offsets_rad(line: Array, others: Array) -> Array:
    """Return how far east and north of a line of sight the others are, along great circles."""
    offsets = others @ np.transpose(perpendiculars(line))
    return offsets * (angle_between(line, others) / np.maximum(norm(offsets), 1e-30))[:, None]


def _sigmas_rad(line: Array, others: Array) -> Array:
    """Return the rms distance of the others from a direction, on its shortest and longest axes."""
    offsets = sky_offsets_rad(line, others)
    return np.sqrt(np.abs(np.linalg.eigvalsh(offsets.T @ offsets / len(offsets))))


def _prediction(time: Instant, later: StateUncertainty, site: Site, track: Track) -> Prediction:
    frame, epoch = track.frame, track.frame.axes.epoch
    t_s = np.array(time.since(epoch))
    here, earth = GroundStation.of_site(site).at(frame, t_s), frame.earth_at(t_s)

    # The first state is the orbit's own, and the others are as likely.
    seen = here.geometry(
        np.vstack([later.state, possible_states(later, track, float(t_s))]), track.mu
    )
    on_chart = apparent = seen.view.line_km
    if track.regime.observers_in_orbit:  # `measurements/corrections/aberration.py` says why.
        apparent = among_stars(apparent, -earth[3:])
    else:
        on_chart = among_stars(on_chart @ frame.to_gcrf.T, earth_km_s(epoch, t_s))
    angles_deg = np.degrees([*spherical(on_chart), *here.look(apparent)])

    line, ranges_km = unit(on_chart[0]), seen.range_km[:, 0]
    east, north = np.array(perpendiculars(line)) @ frame.to_gcrf @ seen.line_of_sight_rate[0]
    across_rad, along_rad = _sigmas_rad(line, unit(on_chart[1:]))
    sun = sun_km(epoch, t_s) @ frame.to_gcrf
    ra_deg, dec_deg, az_deg, el_deg = angles_deg[:, 0].tolist()
    return Prediction(
        time=time.iso(),
        ra_deg=ra_deg,
        dec_deg=dec_deg,
        az_deg=az_deg,
        el_deg=el_deg,
        range_km=float(ranges_km[0]),
        range_rate_km_s=seen.range_rate_km_s[0].item(),
        rate_arcsec_s=math.hypot(east, north) * _ARCSEC_PER_RAD,
        heading_deg=math.degrees(math.atan2(east, north)) % 360,
        sunlit=bool(sunlit(later.state[:3] - earth[:3], sun)),
        dark_sky=bool(here.look(sun).el_rad < TWILIGHT_RAD),
        elongation_deg=math.degrees(angle_between(seen.line_of_sight[0], sun)),
        sigma_arcsec=float(along_rad) * _ARCSEC_PER_RAD,
        sigma_across_arcsec=float(across_rad) * _ARCSEC_PER_RAD,
        sigma_time_s=sigma_time_s(later, track, float(t_s)),
        sigma_range_km=float(np.sqrt(np.mean((ranges_km[1:] - ranges_km[0]) ** 2))),
        about_sun=track.regime.observers_in_orbit,
        scatter=Scatter(*angles_deg[:, 1:]),
        horizon=frame.to_gcrf @ here.sez,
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
    """Return the orbit's warnings, with any close approach between the rows and these times."""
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
    """Predict for the last row's site, unless another is given."""
    epoch = dated(comparison, "A prediction")
    t_s = np.array([time.since(epoch) for time in times])
    _require_sense(comparison, t_s)
    site = site or observer(comparison)
    found = []
    for time, later in zip(times, solution.state_uncertainty.later(t_s, tick), strict=True):
        tick()
        if not np.isfinite(later.state).all():
            fate = comparison.track.regime.words.lost
            lost = f"The orbit cannot be followed to {time.plain(0)}: it {fate} before then."
            raise OrDetError("not-converged", lost)
        found.append(_prediction(time, later, site, comparison.track))
    return Predictions(tuple(found), _doubts(comparison, solution, t_s), site)
