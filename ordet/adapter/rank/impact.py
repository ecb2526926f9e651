"""Whether an object will enter the atmosphere within a year of its last row, and when and where.

1. Follow the orbit until it is so near that the Earth's pull rules its motion.
2. Take the states there of many orbits that fit the rows as well.
3. Each goes on along its conic about the Earth, and hits if its perigee is under 100 km high.
"""

from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Solution
from ordet.earth.constants import AU_KM, DAY_S, FLATTENING, MU_EARTH, RADIUS_KM, YEAR_S
from ordet.earth.frames import gcrf_to_itrf
from ordet.earth.geodesy import geodetic
from ordet.earth.planets import THE_EARTH, rough_states
from ordet.measurements.track import Track
from ordet.model.errors import Notice
from ordet.model.impact import ENTRY_HEIGHT_KM, IMPACT, Impact
from ordet.model.state_uncertainty import Cloud, Gaussian
from ordet.model.wording import duration_words, figures, place_words
from ordet.twobody.elements import conic_of, mean_anomaly
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, dot, half_turn, norm, rotate

_WORTH_A_LOOK_KM = 0.1 * AU_KM  # by two-body motion about the Sun, which the planets bend by less
# From here the Moon moves the path by a kilometre or two, and the Earth has not yet bent it much.
_HANDOVER_KM = 200_000.0
_MODEL_ERROR_KM = 5.0  # from that, from the Earth's flattening, and from the Earth's own place
_COARSE_STEP_S = 2 * DAY_S
_FINE_STEP_S = 3600.0  # At 40 km/s that is less than the distance of the handover.
_CLOUD_DAYS = 30  # Over a longer time, the few hundred orbits of a cloud all miss.
_DRAWS = 20_000
_LEAST_PROBABILITY = 1e-3
_MOST_PLACES = 300
_CERTAIN = 0.999
_LATITUDE_ROUNDS = 3  # The Earth's radius depends on the latitude at which the object enters.
# Any of these may put a satellite's orbit underground, which is far more often a fault than a fall.
_FAULTS = frozenset(
    ("poor-fit", "poorly-determined", "ambiguous", "not-converged", "not-enough-data")
)


class _Near(NamedTuple):
    """This holds geocentric states at their own times: the nominal one, then the samples."""

    t_s: Array
    states: Array


def _earth(track: Track, t_s: Array) -> Array:
    return rough_states(track.frame.axes.epoch, t_s)[THE_EARTH]


def _handover_s(orbit: Solution, track: Track) -> float | None:
    """Do step 1. If the orbit stays farther off, return the time of its closest approach."""
    last_s = track.t_s[-1]
    coarse_s = last_s + np.arange(0.0, YEAR_S, _COARSE_STEP_S)
    two_body = carry(orbit.row_states[-1], coarse_s - last_s, track.mu)
    is_near = norm((two_body - _earth(track, coarse_s))[:, :3]) < _WORTH_A_LOOK_KM
    if not is_near.any():
        return None
    within_s = np.arange(0.0, _COARSE_STEP_S, _FINE_STEP_S)
    t_s = (coarse_s[is_near, None] + within_s).ravel()
    # The Earth's path is smooth, so it is found only once in each coarse step.
    earth = carry(_earth(track, coarse_s[is_near])[:, None], within_s, track.mu)
    apart_km = norm((orbit.propagator.states(t_s) - earth.reshape(-1, 6))[:, :3])
    return float(t_s[np.argmin(np.nan_to_num(np.maximum(apart_km, _HANDOVER_KM), nan=np.inf))])


def _of_gaussian(orbit: Solution, track: Track, t_s: float) -> _Near:
    (then,) = orbit.state_uncertainty.later(np.array([t_s]))
    assert isinstance(then, Gaussian)
    states = np.vstack([then.state, then.samples(_DRAWS)]) - track.frame.earth_at(t_s)
    return _Near(np.full(len(states), t_s), states @ np.kron(np.eye(2), track.frame.to_gcrf.T))


def _of_cloud(cloud: Cloud, track: Track) -> _Near:
    """Hand each orbit over at its own time, which two-body motion about the Sun gives."""
    states, last_s = np.vstack([cloud.state, cloud.samples()]), track.t_s[-1]
    days_s = last_s + DAY_S * np.arange(_CLOUD_DAYS)
    apart = carry(states[:, None], days_s, track.mu) - _earth(track, days_s)
    day = np.argmin(np.nan_to_num(norm(apart[..., :3]), nan=np.inf), axis=1)
    r_km, v_km_s = np.hsplit(apart[np.arange(len(states)), day], 2)
    to_closest_s = np.clip(-dot(r_km, v_km_s) / dot(v_km_s, v_km_s), -DAY_S, DAY_S)
    t_s = np.fmax(days_s[day] + to_closest_s - _HANDOVER_KM / norm(v_km_s), last_s)
    is_near = norm(r_km + to_closest_s[:, None] * v_km_s) < _HANDOVER_KM
    near = np.full_like(states, np.nan)
    if is_near.any():
        then_s = t_s[is_near]
        near[is_near] = carry(states[is_near], then_s, track.mu) - track.frame.earth_at(then_s)
    return _Near(t_s, near)


def _approach(orbit: Solution, track: Track, doubts: set[str]) -> _Near | None:
    """Do steps 1 and 2, or return None for an object that stays well clear."""
    cloud = orbit.state_uncertainty if isinstance(orbit.state_uncertainty, Cloud) else None
    if track.frame.epoch is None or "poor-fit" in doubts or orbit.shadows_observer:
        return None
    if track.regime.has_flybys and cloud:
        return _of_cloud(cloud, track)
    if track.regime.has_flybys:
        t_s = None if orbit.nonlinear else _handover_s(orbit, track)
        return None if t_s is None else _of_gaussian(orbit, track, t_s)
    is_checked = track.spare() > 0 or track.has["position"].all()
    is_low = (orbit.elements.periapsis_km - RADIUS_KM) < ENTRY_HEIGHT_KM
    if track.regime.is_earth and is_low and is_checked and not (cloud or doubts & _FAULTS):
        return _of_gaussian(orbit, track, track.t_s[-1])
    return None


def _entries(near: _Near) -> _Near:
    """Do step 3. An orbit that misses, is leaving or is in the air already has NaN."""
    r_km, v_km_s = np.hsplit(near.states, 2)
    conic, sine = conic_of(r_km, v_km_s, MU_EARTH), np.zeros(len(r_km))
    rad_s = np.sqrt(MU_EARTH * np.abs(conic.inverse_a) ** 3)
    for _ in range(_LATITUDE_ROUNDS):
        entry_km = RADIUS_KM * (1 - FLATTENING * np.nan_to_num(sine) ** 2) + ENTRY_HEIGHT_KM
        cosine = (conic.p_km / entry_km - 1) / conic.e
        falling_rad = np.arctan2(-np.sqrt(1 - cosine**2), cosine)
        swept_rad = mean_anomaly(conic.e, falling_rad) - mean_anomaly(conic.e, conic.nu_rad)
        flight_s = np.where(conic.e < 1, swept_rad % TAU, swept_rad) / rad_s
        hits = (flight_s >= 0) & (flight_s < YEAR_S) & (norm(r_km) > entry_km)
        states = np.full_like(near.states, np.nan)
        states[hits] = carry(near.states[hits], flight_s[hits], MU_EARTH)
        sine = states[:, 2] / entry_km
    return _Near(np.where(hits, near.t_s + flight_s, np.nan), states)


def _spread(offsets: Array, model_error: Array | float) -> float:
    """Return the offset that 68% of the orbits keep within, with the model's own error added."""
    return float(np.hypot(np.percentile(offsets, 68.3), model_error))


@np.errstate(all="ignore")
def impact_of(orbit: Solution, track: Track, doubts: list[Notice]) -> Impact | None:
    if (near := _approach(orbit, track, {one.code for one in doubts})) is None:
        return None
    t_s, states = _entries(near)
    hits = np.flatnonzero(np.isfinite(t_s + states[:, 0]))
    probability = float(np.count_nonzero(hits) / (len(t_s) - 1))  # The first is no sample.
    if probability < _LEAST_PROBABILITY:
        return None
    # If the orbit itself misses, the typical one of those that hit stands for it.
    own = 0 if hits[0] == 0 else hits[np.argsort(t_s[hits])[len(hits) // 2]]
    shown, epoch = [own, *hits[:_MOST_PLACES]], track.frame.axes.epoch
    places_km = rotate(gcrf_to_itrf(epoch, t_s[shown]), states[shown, :3])
    place = geodetic(places_km[0])
    return Impact(
        probability=probability,
        time=epoch.plus(float(t_s[own])),
        sigma_time_s=_spread(np.abs(t_s[hits] - t_s[own]), _MODEL_ERROR_KM / norm(states[own, 3:])),
        lat_deg=float(np.degrees(place.lat_rad)),
        lon_deg=float(np.degrees(half_turn(place.lon_rad))),
        speed_km_s=float(norm(states[own, 3:])),
        state=states[own],
        places_km=places_km,
    )


def impact_warning(impact: Impact) -> Notice:
    apart_km = _spread(norm(impact.places_km - impact.places_km[0]), _MODEL_ERROR_KM)
    percent = 100 * impact.probability
    chance = f"{percent:.1f}" if percent > 99 else figures(percent)
    opening = f"It may hit the Earth: the chance is {chance}%. If so, it"
    if impact.probability >= _CERTAIN:
        opening = "It will hit the Earth. It"
    when = f"{impact.time.plain(0)} UTC ± {duration_words(impact.sigma_time_s)}"
    where = f"{place_words(impact.lon_deg, impact.lat_deg)} ± {figures(apart_km)} km"
    speed = f"{impact.speed_km_s:.1f} km/s"
    return Notice(IMPACT, f"{opening} enters the atmosphere at {when}, over {where}, at {speed}.")
