"""From observations and settings to a track: inertial axes, radians, and seconds from the epoch."""

import re
from dataclasses import dataclass, replace

import erfa
import numpy as np

from ordet.adapter.prepare.accuracy import (
    accuracy_words,
    noise_model,
    sigma_of_states,
    with_credible_claims,
)
from ordet.adapter.prepare.choice import check_choice
from ordet.adapter.prepare.clock import Clock, choose_model, clock_of
from ordet.adapter.prepare.directions import (
    from_horizon,
    from_stars,
    observed_values,
    observer_columns,
    stated_axes,
    stated_covariance,
)
from ordet.adapter.prepare.selection import Numbered, observatory_notes, select, with_sites
from ordet.adapter.prepare.sites import Turn, require_ground, standpoints, station_names, turn_of
from ordet.earth.constants import SIDEREAL_RAD_S, SPIN_RAD_S, YEAR_S
from ordet.earth.frames import FRAMES, gcrf_to_teme
from ordet.earth.orientation import accuracy_lost
from ordet.estimation.scatter import with_own_scatter
from ordet.measurements.corrections.refraction import air_density, weather_error_rad
from ordet.measurements.corrections.table import corrected
from ordet.measurements.frame import Frame
from ordet.measurements.noise import KIND
from ordet.measurements.observations import COLUMNS, NUMBERS, Observations, fields_given
from ordet.measurements.observers import GroundStation
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.track import Track, site_numbers
from ordet.model.columns import YEAR, Columns
from ordet.model.element_sets import theory_warnings
from ordet.model.errors import BadInputError, Notice, Remedy
from ordet.model.regime import SUN, Regime
from ordet.model.settings import Settings
from ordet.twobody.vectors import TAU, Array, spherical

_OF_DATE = "axes of date, turned by mean sidereal time alone (UT1 = UTC)"
_MODELS = {
    "precise": "Precise model: GCRF (J2000) axes, IAU 2006/2000A precession and nutation, UT1, "
    "polar motion, WGS 84.",
    "textbook": f"Textbook model: {_OF_DATE}, WGS 84.",
    "spherical": f"Spherical model: {_OF_DATE}, a sphere of 1 DU.",
}
_PLANET = re.compile(  # as JPL Horizons names them, such as "Mars Barycenter (4)"
    r"(mercury|venus|earth|mars|jupiter|saturn|uranus|neptune)(-moon)?( barycenter)?( \(\d+\))?",
    re.IGNORECASE,
)
_EQUATOR_ASSUMED = Notice(
    "assumed",
    "The vectors are taken on the equator of J2000. About the Sun they are often on the ecliptic, "
    "which is 23° from that. Say which.",
    Remedy.by("frame"),
)
_EXERCISE_ROWS = 3
_FIRST_COLUMNS = [kind.columns[0].name for kind in MEASUREMENTS if kind.needs_observer]
_FROM_A_SITE = (*_FIRST_COLUMNS, "az_deg", "rho_s_km", "rho_s_rate_km_s")


@dataclass(frozen=True)
class Prepared:
    observations: Observations
    settings: Settings
    track: Track
    warnings: list[Notice]
    assumptions: list[str]
    assumed_accuracy: str  # empty where all of it was stated

    @property
    def is_exercise(self) -> bool:
        """Say whether the rows are as a textbook gives them: few, undated, and of no accuracy.

        Nobody measures in canonical units or by a simplified Earth, so with those a date is no
        sign of a measurement.
        """
        track = self.track
        is_stated = track.stated or (track.noise.is_stated & track.measured).any()
        is_bookish = self.observations.canonical or track.frame.model != "precise"
        is_bookish |= track.frame.epoch is None
        return is_bookish and not is_stated and len(track) <= _EXERCISE_ROWS


def _columns(clock: Clock) -> Columns:
    rows = [row for _, row in clock.rows]
    column = {name: np.full(len(rows), np.nan) for name in NUMBERS}
    for name in column.keys() & fields_given(rows):
        column[name] = np.array([getattr(row, name) for row in rows], dtype=float)
    epoch_year = np.nan if clock.epoch is None else erfa.epj(*clock.epoch.tt_jd(0.0))
    return column | {YEAR: epoch_year + clock.t_s / YEAR_S}


def _drop_beside_positions(column: Columns) -> list[Notice]:
    has_position, warnings = np.isfinite(column["x_km"]), []
    for name in _FROM_A_SITE:
        if np.isfinite(column[name][has_position]).any():
            column[name][has_position] = np.nan
            what = COLUMNS[name].label
            message = f"Rows that have a position are solved from it, and their {what} is left out."
            warnings.append(Notice("dropped", message))
    return warnings


def _air(column: Columns) -> Array:
    """Return the air's density for each row, and move its elevation to `el_deg`."""
    is_apparent = np.isfinite(column["el_apparent_deg"])
    column["el_deg"] = np.where(is_apparent, column["el_apparent_deg"], column["el_deg"])
    height_m = np.nan_to_num(column["height_m"])
    density = air_density(height_m, column["temperature_c"], column["pressure_hpa"])
    return np.where(is_apparent & np.isnan(column["ra_deg"]), density, 0.0)


def _frame(
    clock: Clock, model: str, regime: Regime, turn: Array | None, settings: Settings
) -> Frame:
    to_earth = None if turn is None else turn[clock.middle]
    spin, to_gcrf = np.array([0.0, 0.0, SIDEREAL_RAD_S]), np.eye(3)
    if model == "precise" and to_earth is not None:
        spin = SPIN_RAD_S * to_earth[2]  # about the true pole, which is not quite the z axis
    elif clock.epoch:
        to_gcrf = gcrf_to_teme(clock.epoch, np.array(0.0)).T
    is_real = clock.epoch is not None and bool(regime.force_model) and settings.mu is None
    return Frame(
        model=model,
        regime=regime,
        forces=(settings.forces or "full") if is_real else "two-body",
        epoch=clock.epoch,
        epoch_t_s=clock.epoch_t_s,
        spin=spin,
        to_gcrf=to_gcrf,
        to_earth=to_earth,
    )


def _frame_notes(frame: Frame, sited: bool, stated: list[str]) -> list[str]:
    regime = frame.regime
    on_earth = sited or frame.epoch
    notes = [_MODELS[frame.model]] if on_earth else []
    if regime.plane_tilt_rad:
        notes.append("The elements are on the ecliptic of J2000, and the vectors on its equator.")
    elif not on_earth:
        notes.append("The elements are on the axes of the input.")
    notes.append(
        f"The centre is {regime.title}: μ = {regime.mu:.12g} km³/s², "
        f"1 DU = {regime.du_km:.10g} km, 1 TU = {regime.tu_s:.9g} s."
    )
    axes = [FRAMES[name] if name else "the model’s own" for name in stated]
    return notes + [f"RA/Dec and vectors are taken on {words} axes." for words in axes]


def _outside_the_tables(clock: Clock) -> list[Notice]:
    if clock.epoch is None:
        return []
    first, last = (clock.epoch.plus(float(t_s)).mjd for t_s in clock.t_s[[0, -1]])
    lost = accuracy_lost(first, last)
    return [Notice("accuracy-lost", lost)] if lost else []


def _centre(observations: Observations, rows: Numbered, settings: Settings) -> Regime:
    """Choose the centre. What was set or stated comes before what the object seems to be."""
    name = rows[0][1].object
    is_open = not (settings.body or settings.mu or settings.radius_km or observations.body)
    is_small_body = is_open and name in observations.small_bodies
    regime = SUN if is_small_body else settings.regime(observations.body)
    if regime.has_flybys and _PLANET.fullmatch(name):  # The forces would have it pull on itself.
        return replace(regime, has_flybys=False, force_model="")
    return regime


def _on_open_axes(
    observations: Observations, clock: Clock, regime: Regime, settings: Settings
) -> list[Notice]:
    """Return the reader's warnings, with one on the axes exactly while nothing has named them."""
    asked = [one for one in observations.warnings if one.remedy == _EQUATOR_ASSUMED.remedy]
    if settings.frame:
        return [one for one in observations.warnings if one not in asked]
    is_open = any(row.x_km is not None and not row.frame for _, row in clock.rows)
    is_unsaid = is_open and regime.on_ecliptic and not asked
    return [*observations.warnings, *[_EQUATOR_ASSUMED] * is_unsaid]


def _require_real_earth(clock: Clock, settings: Settings) -> None:
    if clock.epoch is None:
        raise BadInputError(
            "About the Sun, sightings need dates, which say where the Earth was. "
            "Give the rows times, or the date of t = 0.",
            remedy=Remedy.by("epoch"),
        )
    if settings.gst_deg is not None or any(
        row.needs_site and row.lon_deg is None for _, row in clock.rows
    ):
        raise BadInputError(
            "About the Sun, a site needs a longitude, not a sidereal angle.",
            remedy=Remedy.by("site"),
        )


def _track(
    column: Columns, clock: Clock, frame: Frame, turn: Turn, axes: Array, settings: Settings
) -> Track:
    column |= observer_columns(column, axes, clock, frame, turn.to_earth)
    stated = stated_covariance(axes, clock, frame, turn.to_earth)
    if stated and settings.sigma_range_km is None:
        column["sigma_range_km"] = sigma_of_states(stated.matrix, column)
    else:
        stated = None
    observer, air = standpoints(column, clock, frame, turn), _air(column)
    stars = from_stars(column, axes, clock, frame, turn.to_earth)
    observed = observed_values(column, stars, from_horizon(column, observer.sez, frame.spin))
    measured = np.column_stack([np.isfinite(observed[name][:, 0]) for name in KIND])
    ground = GroundStation.of_rows(column)
    site = site_numbers(ground.lat_rad, ground.lon_rad, ground.height_km)
    on_stars = np.isfinite(column["ra_deg"]) | np.isfinite(column["x_km"])
    east_rad, _ = spherical(observer.sez[:, :, 1])
    track = Track(
        frame=frame,
        stated=stated,
        observed=observed,
        noise=noise_model(column, measured, site, settings, frame.regime),
        row=np.array([number for number, _ in clock.rows]),
        t_s=clock.t_s,
        station=station_names(clock, site),
        lat_rad=ground.lat_rad,
        lon_rad=ground.lon_rad,
        height_km=ground.height_km,
        site_km=observer.r_km,
        site_km_s=observer.v_km_s,
        sez=observer.sez,
        has_horizon=observer.has_horizon,
        sidereal_rad=(east_rad - np.pi / 2) % TAU,
        earth_fixed=~on_stars | (axes == "itrf"),
        air=air,
    )
    return corrected(track, settings)


def _with_weather_error(track: Track, column: Columns) -> Track:
    """Add the error of the refraction to that of the angles."""
    if not track.air.any():
        return track
    sigma, angles = track.noise.a_priori.copy(), KIND["angles"]
    weather_rad = weather_error_rad(np.radians(np.nan_to_num(column["el_deg"])), track.air)
    sigma[:, angles] = np.hypot(sigma[:, angles], weather_rad)
    return track.with_noise(track.noise.starting_at(sigma))


@np.errstate(all="ignore")
def prepare(observations: Observations, settings: Settings) -> Prepared:
    settings = settings.over(observations.implied)
    rows, warnings = select(observations, settings)
    regime = _centre(observations, rows, settings)
    sited = any(row.needs_site for _, row in rows)
    observed = any(row.x_km is None for _, row in rows)
    if observed:
        require_ground(regime)
    clock = clock_of(with_sites(rows, settings, regime), settings)
    column = _columns(clock)
    warnings += _drop_beside_positions(column)

    if regime.observers_in_orbit and observed:
        _require_real_earth(clock, settings)
    elif regime.on_ecliptic and not (clock.epoch or settings.frame or rows[0][1].frame):
        regime = replace(regime, plane_tilt_rad=0.0)  # an exercise has axes of its own
    model = choose_model(clock, settings)
    if clock.epoch and regime.is_named and not regime.is_earth:
        model = "precise"  # the other models' axes of date are the Earth's
    turn = turn_of(column, clock, model, settings)
    frame = _frame(clock, model, regime, turn.to_earth, settings)
    usual_axes = settings.frame or ("j2000" if model == "precise" else "")
    axes = np.array([row.frame or usual_axes for _, row in clock.rows])
    angles = settings.angles or ("astrometric" if observations.astrometric else "geometric")
    track = _track(column, clock, frame, turn, axes, replace(settings, angles=angles))
    check_choice(settings, track, observations)

    warnings += turn.warnings
    if model == "precise" and (observed or "itrf" in axes):
        warnings += _outside_the_tables(clock)
    notes = _frame_notes(frame, sited, stated_axes(column, axes))
    notes += observatory_notes(rows, settings, regime)
    if settings.forces == "full" and not frame.full_forces:
        notes.append(
            "The full forces need dated rows about the Earth or the Sun, so any fit uses "
            "two-body motion."
        )
    warnings = _on_open_axes(observations, clock, regime, settings) + warnings
    used = *observations.sets_of_row(track.row[0]), observations.tle, settings.start
    warnings += [one for one in theory_warnings(filter(None, used)) if one not in warnings]
    if settings.site and sited and not settings.site.height_m and model == "precise":
        notes.append("The site's height is taken as 0 m.")
    accuracy = accuracy_words(track, settings)
    track, on_claims = with_credible_claims(track)
    notes += accuracy.notes + on_claims
    track = _with_weather_error(with_own_scatter(track), column)
    return Prepared(observations, settings, track, warnings, notes, accuracy.assumed)
