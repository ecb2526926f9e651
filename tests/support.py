"""Observations for tests: from text, and from Skyfield, which shares no code with OrDet."""

from functools import cache
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
MU = 398600.4418
# An invented low orbit, with valid checksums.
TLE = (
    "1 90001U 24001A   24060.50000000  .00000000  00000+0  10000-3 0  9997",
    "2 90001  63.4000 120.0000 0100000  45.0000  10.0000 14.20000000    06",
)
SITE = (48.0, 11.0, 500.0)


def read_text(text, encoding="utf-8", **settings):
    from ordet.formats.readers import read_bytes
    from ordet.model.settings import Settings

    return read_bytes(text.encode(encoding), Settings(**settings))


def solve_text(text, **settings):
    from ordet.adapter.run import solve
    from ordet.model.settings import Settings

    return solve(read_text(text, **settings), Settings(**settings))


def of(comparison, method):
    return [one for one in comparison.solutions if one.method == method]


def codes(comparison):
    return {one.code for one in comparison.doubts}


@cache
def skyfield():
    """The time scale, the satellite of `TLE` and the site."""
    from skyfield.api import EarthSatellite, load, wgs84

    scale = load.timescale()
    return scale, EarthSatellite(*TLE, ts=scale), wgs84.latlon(*SITE)


@cache
def skyfield_passes(days=3.0, lowest=10.0):
    """Rise, culmination and set of each whole pass after the TLE's epoch."""
    scale, satellite, site = skyfield()
    times, events = satellite.find_events(
        site, satellite.epoch, scale.tt_jd(satellite.epoch.tt + days), lowest
    )
    return [
        times[k : k + 3] for k in range(len(events) - 2) if list(events[k : k + 3]) == [0, 1, 2]
    ]


def skyfield_rows(passes, count=10, step_s=25.0, noise_arcsec=0.0, seed=0):
    """RA/Dec about the culminations of these passes, with light time."""
    scale, satellite, site = skyfield()
    rng = np.random.default_rng(seed)
    rows = []
    for number in passes:
        middle = skyfield_passes()[number][1].utc
        times = scale.utc(*middle[:5], round(middle[5]) + step_s * (np.arange(count) - count // 2))
        delay_days = (satellite - site).at(times).distance().km / 299792.458 / 86400
        x, y, z = (
            satellite.at(scale.tt_jd(times.whole, times.tt_fraction - delay_days)).position.km
            - site.at(times).position.km
        )
        dec = np.degrees(np.arctan2(z, np.hypot(x, y))) + rng.normal(0, noise_arcsec / 3600, count)
        ra = np.degrees(np.arctan2(y, x)) + rng.normal(0, noise_arcsec / 3600, count) / np.cos(
            np.radians(dec)
        )
        place = dict(zip(("lat_deg", "lon_deg", "height_m"), SITE, strict=True))
        rows += [
            {"time": t, "ra_deg": a % 360, "dec_deg": d, **place}
            for t, a, d in zip(times.utc_iso(places=3), ra, dec, strict=True)
        ]
    return rows


def skyfield_state(iso):
    import datetime as dt

    scale, satellite, _ = skyfield()
    at = satellite.at(scale.from_datetime(dt.datetime.fromisoformat(iso)))
    return np.concatenate([at.position.km, at.velocity.km_per_s])


def integrated(state, seconds):
    """Two-body motion by scipy."""
    from scipy.integrate import solve_ivp

    def rates(_t, y):
        return np.concatenate([y[3:], -MU * y[:3] / np.linalg.norm(y[:3]) ** 3])

    return solve_ivp(rates, (0, seconds), state, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
