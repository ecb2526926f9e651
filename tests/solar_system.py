"""Sightings of asteroids and comets, from JPL's DE421, scipy and Skyfield: no code of OrDet's.

The object is followed about the solar system's centre of mass, where OrDet works about the Sun.
"""

import datetime as dt
from functools import cache

import de421
import numpy as np
from jplephem import Ephemeris
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation
from skyfield.api import load, wgs84

AU_KM = 149597870.7
LIGHT_AU_DAY = 173.1446326742403
JPL = Ephemeris(de421)
_OTHERS = ("mercury", "venus", "mars", "jupiter", "saturn", "uranus", "neptune")
_MOON_SHARE = 1 / (1 + JPL.EMRAT)
_GM = np.array(
    [
        *(JPL.GMS, JPL.GMB * (1 - _MOON_SHARE), JPL.GMB * _MOON_SHARE),
        *(JPL.GM1, JPL.GM2, JPL.GM4, JPL.GM5, JPL.GM6, JPL.GM7, JPL.GM8),
    ]
)
OBSERVER = {"lat_deg": 32.44, "lon_deg": -110.79, "height_m": 2790.0}
ECLIPTIC = Rotation.from_euler("x", 84381.448 / 3600, degrees=True)


@cache
def _scale():
    return load.timescale()


def bodies(jd):
    """The Sun, the Earth, the Moon and the other planets: (times, 10, 6), in au and days."""

    def state(name):
        return np.vstack(JPL.position_and_velocity(name, np.atleast_1d(jd))).T / AU_KM

    moon = state("moon")
    earth = state("earthmoon") - _MOON_SHARE * moon
    return np.stack([state("sun"), earth, earth + moon, *map(state, _OTHERS)], axis=1)


class Body:
    """Days count from `date`, at 0 h UTC. `state` is heliocentric then, in au and days."""

    def __init__(self, date, state, days):
        self.start = _scale().from_datetime(dt.datetime.fromisoformat(f"{date}T00:00Z"))
        grid = np.arange(min(*days, 0) - 4, max(*days, 0) + 4, 2.0)
        known = bodies(self.start.tdb + grid)
        self._bodies = CubicHermiteSpline(grid, known[..., :3], known[..., 3:])
        first = state + bodies(self.start.tdb)[0, 0]
        self._halves = [
            solve_ivp(
                self._rates, (0, end), first, "DOP853", rtol=1e-11, atol=1e-14, dense_output=True
            ).sol
            for end in (min(*days, 0) - 1, max(*days, 0) + 1)
        ]

    @classmethod
    def of_elements(cls, date, days, q_au, e, i_deg, node_deg, argp_deg, nu_deg):
        nu, p = np.radians(nu_deg), q_au * (1 + e)
        r = p / (1 + e * np.cos(nu)) * np.array([np.cos(nu), np.sin(nu), 0])
        v = np.sqrt(JPL.GMS / p) * np.array([-np.sin(nu), e + np.cos(nu), 0])
        turn = ECLIPTIC * Rotation.from_euler("ZXZ", [node_deg, i_deg, argp_deg], degrees=True)
        return cls(date, turn.apply([r, v]).ravel(), days)

    @classmethod
    def passing(cls, date, days, offset_km, km_s, body=1):
        """With this place and velocity from the Earth, or from another of `bodies`."""
        then = bodies(_scale().from_datetime(dt.datetime.fromisoformat(f"{date}T00:00Z")).tdb)[0]
        relative = np.array([*offset_km, *np.multiply(km_s, 86400)]) / AU_KM
        return cls(date, then[body] - then[0] + relative, days)

    def _rates(self, day, state):
        towards = self._bodies(day) - state[:3]
        pull = _GM / np.linalg.norm(towards, axis=1) ** 3 @ towards
        r, v, size = -towards[0], state[3:], np.linalg.norm(towards[0])
        einstein = (4 * JPL.GMS / size - v @ v) * r + 4 * (r @ v) * v
        return np.concatenate([v, pull + JPL.GMS / LIGHT_AU_DAY**2 / size**3 * einstein])

    def _at(self, days):
        return np.array([self._halves[int(day > 0)](day) for day in days])

    def state_km(self, iso):
        """From the Sun, in km and km/s."""
        day = _scale().from_datetime(dt.datetime.fromisoformat(iso)) - self.start
        state = self._at([day])[0] - bodies(self.start.tdb + day)[0, 0]
        return state * AU_KM / np.repeat([1, 86400], 3)

    def lines_au(self, days, site=OBSERVER):
        """From the site to where the object was when the light left it."""
        days = np.asarray(days, dtype=float)
        from_earth = wgs84.latlon(*site.values()).at(self.start + days).position.au.T
        eye, delay = bodies(self.start.tdb + days)[:, 1, :3] + from_earth, 0.0
        for _ in range(3):
            line = self._at(days - delay)[:, :3] - eye
            delay = np.linalg.norm(line, axis=1) / LIGHT_AU_DAY
        return line

    def rows(self, days, noise_arcsec=0.0, seed=0, site=OBSERVER):
        x, y, z = self.lines_au(days, site).T
        east, north = np.random.default_rng(seed).normal(0, noise_arcsec / 3600, (2, len(x)))
        dec = np.degrees(np.arctan2(z, np.hypot(x, y))) + north
        ra = np.degrees(np.arctan2(y, x)) + east / np.cos(np.radians(dec))
        times = (self.start + np.asarray(days, dtype=float)).utc_iso(places=3)
        return [
            {"time": time, "ra_deg": a % 360, "dec_deg": d, **site}
            for time, a, d in zip(times, ra.tolist(), dec.tolist(), strict=True)
        ]


def nights(*days, each=3):
    """A few sightings on each, a quarter of an hour apart."""
    return [day + 0.3 + k / 96 for day in days for k in range(each)]


def miss_arcsec(prediction, row):
    east = (prediction.ra_deg - row["ra_deg"] + 180) % 360 - 180
    north = prediction.dec_deg - row["dec_deg"]
    return 3600 * float(np.hypot(east * np.cos(np.radians(row["dec_deg"])), north))


def falling(date, lat_deg, lon_deg, km_s=(-9.0, -11.0, -4.0), height_km=100.0):
    """A body that is over this place at 0 h UTC, with this velocity from the Earth's centre."""
    then = _scale().from_datetime(dt.datetime.fromisoformat(f"{date}T00:00Z"))
    over_it_km = wgs84.latlon(lat_deg, lon_deg, 1000 * height_km).at(then).position.km
    return Body.passing(date, [-3, 0], over_it_km, km_s)
