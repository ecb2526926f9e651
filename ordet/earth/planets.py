"""The Earth, the Moon and the planets from the Sun's centre, on GCRF axes, by ERFA's series."""

from functools import cache, lru_cache
from typing import NamedTuple

import erfa
import numpy as np

from ordet.assets import RESOURCES
from ordet.earth.constants import AU_KM, DAY_S, MU_EARTH, MU_MOON
from ordet.earth.time import MJD_ZERO_JD, Instant
from ordet.twobody.vectors import Array


class Planet(NamedTuple):
    title: str
    mu: float  # with its moons, but for the Earth
    radius_km: float
    a_km: float  # of its own orbit


# In ERFA's order, and then the Moon. GM from JPL's DE430.
PLANETS = (
    Planet("Mercury", 22031.78, 2440, 0.387 * AU_KM),
    Planet("Venus", 324858.592, 6052, 0.723 * AU_KM),
    Planet("the Earth", MU_EARTH, 6357, AU_KM),
    Planet("Mars", 42828.375, 3390, 1.524 * AU_KM),
    Planet("Jupiter", 126712764.8, 69911, 5.203 * AU_KM),
    Planet("Saturn", 37940585.2, 58232, 9.537 * AU_KM),
    Planet("Uranus", 5794548.6, 25362, 19.19 * AU_KM),
    Planet("Neptune", 6836527.1, 24622, 30.07 * AU_KM),
    Planet("the Moon", MU_MOON, 1737, AU_KM),
)
THE_EARTH, THE_MOON = 2, 8  # their places in that list
GIANTS = (4, 5)  # Jupiter and Saturn
OFFSETS_FILE = RESOURCES / "giants.txt"


def _state(series: Array) -> Array:
    return np.concatenate([series["p"], series["v"] / DAY_S], axis=-1) * AU_KM


def earth_state(epoch: Instant, t_s: Array | float) -> Array:
    """Return the Earth's state: good to 11 km from 1900 to 2100, and to 22 km a century beyond."""
    # The bare routine returns a status where the usual one warns of a date beyond 2100.
    about_sun, _about_barycentre, _status = erfa.ufunc.epv00(*epoch.tdb_jd(t_s))
    return _state(about_sun)


def rough_states(epoch: Instant, t_s: Array | float) -> Array:
    """Return states (8, ..., 6) ten times sooner, with the Earth at the Earth-Moon barycentre."""
    numbers = np.arange(1, THE_MOON + 1).reshape(-1, *[1] * np.ndim(t_s))
    return _state(erfa.ufunc.plan94(*epoch.tdb_jd(t_s), numbers)[0])


@cache
def _offsets_table() -> Array:
    return np.loadtxt(OFFSETS_FILE).T


def _giants_offsets_km(epoch: Instant, t_s: Array) -> Array:
    """ERFA misplaces Jupiter by 80,000 km, which in five years moves an asteroid by 0.5″."""
    mjd, *columns = _offsets_table()
    now = np.add(*epoch.tdb_jd(t_s)) - MJD_ZERO_JD
    offsets = np.array([np.interp(now, mjd, column, left=0, right=0) for column in columns])
    return 1000 * offsets.reshape(len(GIANTS), 3, -1).transpose(0, 2, 1)


@lru_cache(maxsize=1024)  # a fit asks for the same steps in every round
def _states_at(epoch: Instant, times: bytes) -> Array:
    t_s = np.frombuffer(times)
    states = rough_states(epoch, t_s)
    states[THE_EARTH] = earth_state(epoch, t_s)
    states[GIANTS, :, :3] += _giants_offsets_km(epoch, t_s)
    moon = states[THE_EARTH] + _state(erfa.moon98(*epoch.tdb_jd(t_s)))
    return np.concatenate([states, moon[None]])


def planet_states(epoch: Instant, t_s: Array) -> Array:
    """Return the state of each of `PLANETS`: (9, times, 6)."""
    return _states_at(epoch, t_s.astype(float).tobytes())
