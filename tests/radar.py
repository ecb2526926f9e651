"""A day of radar passes from three stations, built from the definitions in `construction.py`."""

from functools import cache

import numpy as np

from tests.construction import (
    ARCSEC_DEG,
    EPOCH,
    LOW,
    RADAR,
    carried,
    east_north_up,
    sightings,
    site_km,
    unit,
)
from tests.support import SITE

COLUMNS = (*RADAR, "range_rate_km_s")
SITES = {"Alp": SITE, "Bay": (20.0, 100.0, 10.0), "Cape": (-30.0, 150.0, 50.0)}
# The 1σ of each station's angles (″), ranges (km) and range rates (km/s).
NOISE = {"Alp": (10, 0.004, 0.0005), "Bay": (30, 0.03, 0.02), "Cape": (80, 0.4, 0.1)}
ROWS_A_PASS = 40


def _tops_s(site):
    """Return the times of the first three passes that are over 15° high."""
    t_s = np.arange(-600, 86400, 120.0)
    up = [unit(carried(LOW, t)[:3] - site_km(t, site)) @ east_north_up(t, site)[2] for t in t_s]
    return [
        t
        for t, *near in zip(t_s[1:], up, up[1:], up[2:], strict=False)
        if max(*near, 0.26) == near[1]
    ][:3]


@cache
def exact_passes():
    """Return each pass's rows, in the order of time."""
    tops = sorted((top_s, name) for name, site in SITES.items() for top_s in _tops_s(site))
    return [
        sightings(LOW, top_s + 3 * np.arange(ROWS_A_PASS) - 60, COLUMNS, SITES[name], station=name)
        for top_s, name in tops
    ]


def noisy(rows, random, times=1.0):
    """Add each station's noise, made so many times larger."""
    made = []
    for one in rows:
        arcsec, km, km_s = NOISE[one["station"]]
        around = arcsec / np.cos(np.radians(one["el_deg"]))
        errors = times * random.normal(0, [around * ARCSEC_DEG, arcsec * ARCSEC_DEG, km, km_s])
        made.append(one | {name: one[name] + e for name, e in zip(COLUMNS, errors, strict=True)})
    return made


def day(seed=1):
    """Return the rows of all the passes, with noise and with no accuracy stated."""
    random = np.random.default_rng(seed)
    return [one for rows in exact_passes() for one in noisy(rows, random)]


def rows_of_pass(number):
    """Return the numbers of its rows. Passes count from 0."""
    first = ROWS_A_PASS * (number % len(exact_passes()))
    return range(first + 1, first + ROWS_A_PASS + 1)


def true_state(solution):
    epoch = np.datetime64(solution.epoch[:-1])
    return carried(LOW, (epoch - np.datetime64(EPOCH)) / np.timedelta64(1, "s"))
