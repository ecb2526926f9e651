"""Orbits drawn from the prior's table as the manual describes it, and passes of them."""

import erfa
import numpy as np
from numpy.linalg import norm
from scipy.spatial.transform import Rotation

from ordet.model.population import SATELLITES
from tests.construction import ARCSEC_DEG, RADIUS_KM, carried, sightings, to_earth
from tests.support import MU


def state_from(a_km, e, i, node, argp, mean_anomaly):
    periapsis_km = a_km * (1 - e)
    turn = Rotation.from_euler("ZXZ", [node, i, argp])
    r_km, v_km_s = turn.apply([[periapsis_km, 0, 0], [0, np.sqrt(MU * (1 + e) / periapsis_km), 0]])
    return carried(np.append(r_km, v_km_s), mean_anomaly * np.sqrt(a_km**3 / MU))


def _inclination(population, rng):
    """A bell about the usual tilt, times sin i."""
    reach_deg = 5 * population.i_sigma_deg
    lowest, highest = max(population.i_deg - reach_deg, 0), min(population.i_deg + reach_deg, 180)
    i_deg = rng.uniform(lowest, highest, 200)
    bell = np.exp(-0.5 * ((i_deg - population.i_deg) / population.i_sigma_deg) ** 2)
    odds = bell * np.sin(np.radians(i_deg))
    return np.radians(rng.choice(i_deg, p=odds / odds.sum()))


def drawn_from(population, rng):
    """A state on an ellipse."""
    while True:
        a_km = population.a_km * np.exp(rng.normal(0, population.a_sigma))
        if population.e_sigma:
            e = norm(rng.normal(0, population.e_sigma, 2))
        else:
            e = 1 - rng.normal(population.perigee_km, population.perigee_sigma_km) / a_km
        if 0 < e < 0.95:
            angles = rng.uniform(-np.pi, np.pi, 3)
            return state_from(a_km, e, _inclination(population, rng), *angles)


def any_satellite(rng):
    """One that clears the air."""
    while True:
        state = drawn_from(SATELLITES[rng.choice(10, p=[one.share for one in SATELLITES])], rng)
        h = np.cross(state[:3], state[3:])
        e = norm(np.cross(state[3:], h) / MU - state[:3] / norm(state[:3]))
        if h @ h / MU / (1 + e) > RADIUS_KM + 150:
            return state


def site_under(state, rng):
    """Within a few degrees of the point below the object."""
    lon, lat = np.degrees(erfa.c2s(to_earth(0) @ state[:3])) + rng.uniform(-3, 3, 2)
    return float(np.clip(lat, -89, 89)), float(lon), 100.0


def noisy(rows, sigma_arcsec, rng):
    for one in rows:
        east_deg, north_deg = rng.normal(0, sigma_arcsec * ARCSEC_DEG, 2)
        one["ra_deg"] = (one["ra_deg"] + east_deg / np.cos(np.radians(one["dec_deg"]))) % 360
        one["dec_deg"] += north_deg
    return [one | {"sigma_arcsec": sigma_arcsec} for one in rows]


def short_pass(state, rng, count=3, sigma_arcsec=30):
    """As an amateur would take it: some seconds of a low orbit, or some minutes of a high one."""
    half_s = 8 * (norm(state[:3]) / 7000) ** 1.7
    rows = sightings(state, np.linspace(-half_s, half_s, count), site=site_under(state, rng))
    return noisy(rows, sigma_arcsec, rng)
