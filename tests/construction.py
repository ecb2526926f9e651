"""Orbits, sites and measurements built from their definitions, with ERFA and none of OrDet's code.

Times are seconds from `EPOCH`. A state is six numbers, in km and km/s on GCRF axes.
"""

import datetime as dt
from functools import cache

import erfa
import numpy as np
from numpy.linalg import norm
from scipy.optimize import fsolve

from tests.support import MU, SITE

EPOCH = dt.datetime(2024, 3, 1, 12)
LIGHT_KM_S = 299792.458
RADIUS_KM = 6378.137
ARCSEC_DEG = 1 / 3600

# IERS finals2000A for 0h on 1 and 2 March 2024: UT1 - UTC in seconds, and the pole in arcseconds.
_IERS = np.array([[-0.003356, 0.005603, 0.269872], [-0.0034805, 0.004437, 0.272353]])
_TT_MINUS_UTC_S = 69.184

RADEC = ("ra_deg", "dec_deg")
AZEL = ("az_deg", "el_deg")
RADAR = (*AZEL, "range_km")
RATES = ("az_rate_deg_s", "el_rate_deg_s", "range_rate_km_s")
POSITION = ("x_km", "y_km", "z_km")
VELOCITY = ("vx_km_s", "vy_km_s", "vz_km_s")


def iso(t_s):
    return (EPOCH + dt.timedelta(seconds=float(t_s))).isoformat() + "Z"


def unit(vector):
    return np.asarray(vector) / norm(vector)


def rate_of(function, t_s, step_s=0.02):
    return (function(t_s + step_s) - function(t_s - step_s)) / (2 * step_s)


@cache
def to_earth(t_s):
    """The matrix from GCRF axes to Earth-fixed ones."""
    midnight_jd = 2460370.5
    days = 0.5 + t_s / 86400
    ut1_s, x_pole, y_pole = _IERS[0] + days * (_IERS[1] - _IERS[0])
    tt = midnight_jd, days + _TT_MINUS_UTC_S / 86400
    ut1 = midnight_jd, days + ut1_s / 86400
    return erfa.c2t06a(*tt, *ut1, x_pole * erfa.DAS2R, y_pole * erfa.DAS2R)


def site_km(t_s, site=SITE):
    lat, lon = np.radians(site[:2])
    return to_earth(t_s).T @ erfa.gd2gc(erfa.WGS84, lon, lat, site[2]) / 1000


def east_north_up(t_s, site=SITE):
    """The site's three directions, as the rows of a matrix."""
    lat, lon = np.radians(site[:2])
    up = erfa.s2c(lon, lat)
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    return np.array([east, np.cross(up, east), up]) @ to_earth(t_s)


def carried(state, t_s):
    """The state on an ellipse that much later, by Kepler's equation and Lagrange's f and g."""
    r, v = state[:3], state[3:]
    a = 1 / (2 / norm(r) - v @ v / MU)
    motion = np.sqrt(MU / a**3)
    e_cos, e_sin = 1 - norm(r) / a, r @ v / np.sqrt(MU * a)
    turn = motion * t_s  # of the eccentric anomaly
    for _ in range(12):
        radius = a * (1 - e_cos * np.cos(turn) + e_sin * np.sin(turn))
        mean = turn - e_cos * np.sin(turn) + e_sin * (1 - np.cos(turn))
        turn += np.clip((motion * t_s - mean) * a / radius, -1, 1)
    f = 1 - a / norm(r) * (1 - np.cos(turn))
    g = t_s - (turn - np.sin(turn)) / motion
    f_rate = -np.sqrt(MU * a) * np.sin(turn) / (radius * norm(r))
    g_rate = 1 - a / radius * (1 - np.cos(turn))
    return np.concatenate([f * r + g * v, f_rate * r + g_rate * v])


def on_conic(periapsis_km, e, nu_deg, mu=MU):
    """The state at that true anomaly, in a plane inclined by 30°, with periapsis on the x axis."""
    nu, tilt = np.radians([nu_deg, 30])
    p = periapsis_km * (1 + e)
    axes = np.array([[1, 0, 0], [0, np.cos(tilt), np.sin(tilt)]])
    r = p / (1 + e * np.cos(nu)) * np.array([np.cos(nu), np.sin(nu)])
    v = np.sqrt(mu / p) * np.array([-np.sin(nu), e + np.cos(nu)])
    return np.concatenate([r @ axes, v @ axes])


def in_the_sky(range_km, climb=0.03):
    """A state high in the south-west of `SITE`, heading east-north-east at about circular speed."""
    axes = east_north_up(0)
    r = site_km(0) + range_km * unit([-0.4, -0.5, 0.8]) @ axes
    heading = np.array([0.9, 0.4, 0]) @ axes
    level = unit(np.cross(np.cross(r, heading), r))
    return np.concatenate([r, np.sqrt(MU / norm(r)) * (level + climb * unit(r))])


LOW = in_the_sky(1500)
HIGH = in_the_sky(20000)


def line_of_sight(state, t_s, site=SITE, light_time=True):
    """From the site, when the light arrives, to where the object was when the light left."""
    line = np.zeros(3)
    for _ in range(4 if light_time else 1):
        line = carried(state, t_s - norm(line) / LIGHT_KM_S)[:3] - site_km(t_s, site)
    return line


def measured(state, t_s, names, site=SITE, light_time=True):
    """The values of these CSV columns. A rate is the change of its quantity over a moment."""

    def seen(t_s):
        line = line_of_sight(state, t_s, site, light_time)
        east, north, up = east_north_up(t_s, site) @ line
        angles = np.degrees([*erfa.c2s(line), *erfa.c2s([north, east, up])])
        angles[::2] %= 360
        return np.append(angles, norm(line))

    values = dict(zip(RADEC + RADAR, seen(t_s), strict=True))
    if set(names) & set(RATES):
        values.update(zip(RATES, rate_of(seen, t_s)[2:], strict=True))
    return np.array([values[name] for name in names])


def row(t_s, names, values, **more):
    return {"time": iso(t_s), **dict(zip(names, map(float, values), strict=True)), **more}


def place(site=SITE):
    return dict(zip(("lat_deg", "lon_deg", "height_m"), site, strict=True))


def sightings(state, times_s, names=RADEC, site=SITE, light_time=True, **more):
    """Exact rows from one site."""
    return [
        row(t_s, names, measured(state, t_s, names, site, light_time), **place(site), **more)
        for t_s in times_s
    ]


def positions(state, times_s, **more):
    return [row(t_s, POSITION, carried(state, t_s)[:3], **more) for t_s in times_s]


def with_a_rival(state, flight_s, chi2, guess_km_s):
    """Rows that this orbit fits exactly and a rival fits with this χ²; and the rival's state.

    Both join two good positions, the rival with a velocity near the guess. A rough range, measured
    later, tells them apart. The middle row, at which solutions are given, is at t = 0.
    """
    earlier = carried(state, -flight_s)

    def miss(v_km_s):
        return carried(np.append(state[:3], v_km_s), -flight_s)[:3] - earlier[:3]

    rival = np.append(state[:3], fsolve(miss, guess_km_s))
    later_s = flight_s / 3
    apart_km = abs(norm(line_of_sight(rival, later_s)) - norm(line_of_sight(state, later_s)))
    accuracy = {"sigma_range_km": apart_km / np.sqrt(chi2), "bias_range_km": 0}
    rough = sightings(state, [later_s], ("range_km",), **accuracy)
    return positions(state, (-flight_s, 0)) + rough, rival


def solved(rows, **options):
    """OrDet's answer. The rows here follow two-body motion, so the fit does too by default."""
    import ordet

    return ordet.solve(ordet.from_rows(rows), **{"forces": "two-body", **options})


def first(comparison, method):
    found = [one for one in comparison.solutions if one.method == method]
    assert found, f"no orbit from {method}: {comparison.failures}"
    return found[0]


def metres_off(solution, state):
    return 1000 * norm(solution.r_km - state[:3])


def metres_a_second_off(solution, state):
    return 1000 * norm(solution.v_km_s - state[3:])


def partials(function, state):
    """Of a function's values by the six numbers of the state, by central differences."""
    steps = np.diag([0.1] * 3 + [1e-4] * 3)
    return np.transpose(
        [(function(state + step) - function(state - step)) / (2 * step.sum()) for step in steps]
    )


def variance_ratios(covariance, expected):
    """The least and the greatest ratio of the two variances, over all directions."""
    root = np.linalg.inv(np.linalg.cholesky(expected))
    return np.linalg.eigvalsh(root @ covariance @ root.T)[[0, -1]]
