"""Close approaches to planets, beyond which an orbit about the Sun cannot be trusted."""

import math
from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Orbit
from ordet.earth.constants import DAY_S, MU_SUN
from ordet.earth.planets import PLANETS, THE_MOON, Planet, planet_states, rough_states
from ordet.measurements.frame import Frame
from ordet.model.errors import Notice
from ordet.model.phrase import Distance, Phrase
from ordet.twobody.vectors import Array, dot, norm

CLOSE_APPROACH = "close-approach"
_LOOK_EVERY_S = 2 * DAY_S
_MOST_LOOKS = 20_000
_CLOSER_LOOKS = 49  # the refined search samples every two hours
_LEEWAY = 0.25  # a share of the planet's a: room for its eccentricity and the object's drift


class Encounter(NamedTuple):
    planet: Planet
    t_s: float
    distance_km: float


def hill_km(planet: Planet) -> float:
    """Return the radius of the planet's Hill sphere, which is 0.01 au for the Earth."""
    return planet.a_km * (planet.mu / (3 * MU_SUN)) ** (1 / 3)


def _nearest(relative: Array, t_s: Array) -> tuple[float, float]:
    """Return the time and distance of closest approach, for linear motion between samples."""
    r_km, v_km_s, reach_s = relative[:, :3], relative[:, 3:], np.diff(t_s).max(initial=0)
    ahead_s = np.clip(-dot(r_km, v_km_s) / dot(v_km_s, v_km_s), -reach_s, reach_s)
    ahead_s = np.clip(t_s + ahead_s, t_s[0], t_s[-1]) - t_s
    distance_km = np.nan_to_num(norm(r_km + ahead_s[:, None] * v_km_s), nan=np.inf)
    k = np.argmin(distance_km)
    return float(t_s[k] + ahead_s[k]), float(distance_km[k])


@np.errstate(all="ignore")
def encounters(orbit: Orbit, frame: Frame, first_s: float, last_s: float) -> list[Encounter]:
    """Return the closest approach inside each planet's Hill sphere between two times."""
    near_km, far_km = orbit.elements.periapsis_km, orbit.elements.apoapsis_km or math.inf
    within_reach = [
        number
        for number, planet in enumerate(PLANETS[:THE_MOON])
        if near_km < (1 + _LEEWAY) * planet.a_km and far_km > (1 - _LEEWAY) * planet.a_km
    ]
    if not (within_reach and frame.regime.has_flybys and frame.epoch):
        return []
    t_s = np.linspace(
        first_s, last_s, min(2 + int((last_s - first_s) / _LOOK_EVERY_S), _MOST_LOOKS)
    )
    relative, found = orbit.propagator.states(t_s) - rough_states(frame.epoch, t_s), []
    for number in within_reach:
        planet, (when_s, distance_km) = PLANETS[number], _nearest(relative[number], t_s)
        if distance_km < hill_km(planet):
            close_s = when_s + _LOOK_EVERY_S * np.linspace(-1, 1, _CLOSER_LOOKS)
            close_s = close_s.clip(first_s, last_s)
            closer = orbit.propagator.states(close_s) - planet_states(frame.epoch, close_s)[number]
            found.append(Encounter(planet, *_nearest(closer, close_s)))
    return found


def encounter_warnings(orbit: Orbit, frame: Frame, first_s: float, last_s: float) -> list[Notice]:
    warnings = []
    for planet, t_s, distance_km in encounters(orbit, frame, first_s, last_s):
        date = frame.axes.epoch.plus(t_s).iso()[:10]
        message = Phrase(
            "The orbit comes within ",
            Distance(distance_km),
            f" of the centre of {planet.title} on {date}. Only the fit allows for such a pull, and "
            "small errors grow fast beyond it: the error bars may be too small.",
        )
        warnings.append(Notice(CLOSE_APPROACH, message))
    return warnings
