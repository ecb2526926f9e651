"""Angles against catalogue stars: by ERFA's aberration, and on real GPS sightings."""

import erfa
import numpy as np
import pytest

import ordet
from tests.construction import (
    HIGH,
    RADEC,
    first,
    line_of_sight,
    metres_off,
    place,
    row,
    solved,
    unit,
)
from tests.gps import precise_rows
from tests.support import SHARED


def star_behind(state, t_s):
    """The catalogue place of the star that a camera sees in the satellite's direction."""
    _, earth = erfa.epv00(2460370.5, 0.5 + t_s / 86400)
    velocity = earth["v"] / erfa.DC
    seen = star = unit(line_of_sight(state, t_s))
    for _ in range(3):
        star = unit(star + seen - erfa.ab(star, velocity, 1.0, np.sqrt(1 - velocity @ velocity)))
    ra, dec = np.degrees(erfa.c2s(star))
    return ra % 360, dec


def test_places_among_the_stars_give_the_orbit_only_as_astrometric():
    rows = [row(t, RADEC, star_behind(HIGH, t), **place()) for t in np.arange(-3600, 3601, 900)]
    comparison = solved(rows, angles="astrometric")
    for method in ("gauss", "gooding", "least-squares"):
        assert metres_off(first(comparison, method), HIGH) < 5
    assert metres_off(solved(rows).best, HIGH) > 500


def test_real_astrometry_lies_on_the_precise_orbit_only_as_astrometric():
    path = SHARED / "cases/real/gps27663.tdm"
    if not path.exists():
        pytest.skip("the sample files are not here")
    site = place((32.903056, -105.529556, 2225))
    sighted = [
        {"time": one.time.iso(), "ra_deg": one.ra_deg, "dec_deg": one.dec_deg, "sigma_arcsec": 20}
        | site
        for one in ordet.read(path).rows
    ]

    def across_arcsec(angles):
        fit = solved(precise_rows()[:3] + sighted, forces="full", angles=angles).best
        return abs(np.nanmean(fit.residuals.on_sky["across"]))

    assert across_arcsec("astrometric") < 0.2
    assert across_arcsec("geometric") == pytest.approx(5.35, abs=0.2)
