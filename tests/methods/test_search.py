"""The search, on random orbits seen from sites under them, on a sphere that turns steadily."""

import numpy as np
import pytest

import ordet
from ordet.methods.common.polynomial import octic_roots
from ordet.twobody.elements import state_of
from tests.support import MU, codes, integrated, of, skyfield_rows

SPIN = 7.2921158553e-5
# Perigee radius, eccentricity, and the arc as a share of the period (of an hour, if open).
REGIMES = {
    "low": (7000, 0.02, 0.05),
    "short": (7000, 0.01, 0.003),
    "geo": (42000, 0.002, 0.1),
    "eccentric": (7200, 0.95, 0.01),
    "hyperbolic": (8000, 1.7, 0.3),
    "long": (9000, 0.2, 0.7),
    "half": (9000, 0.001, 0.5),
    "revolutions": (7400, 0.05, 2.4),
}


def sightings(regime, seed, shares=(-0.45, 0.0, 0.55)):
    rng = np.random.default_rng(seed)
    perigee, e, arc = REGIMES[regime]
    state = np.concatenate(
        state_of(perigee * (1 + e), e, *rng.uniform((0.2, 0, 0, -1), (2.9, 6, 6, 1)), MU)
    )
    period = 2 * np.pi * np.sqrt((perigee / (1 - e)) ** 3 / MU) if e < 1 else 3600
    aside = rng.normal(0, 0.08, 2)
    rows = []
    for share in shares:
        t = share * arc * period
        r = integrated(state, t)[:3] if t else state[:3]
        x, y, z = r if arc > 0.2 else state[:3]
        lat = np.clip(np.arctan2(z, np.hypot(x, y)) + aside[0], -1.5, 1.5)
        lst = np.arctan2(y, x) + aside[1] + SPIN * t * (arc <= 0.2)
        x, y, z = r - 6378.137 * np.array(
            [np.cos(lat) * np.cos(lst), np.cos(lat) * np.sin(lst), np.sin(lat)]
        )
        angles = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y)), lat, lst])
        rows.append(
            {
                "t_s": t,
                "height_m": 0,
                **dict(zip(("ra_deg", "dec_deg", "lat_deg", "lst_deg"), angles, strict=True)),
            }
        )
    return state, ordet.solve(ordet.from_rows(rows), model="spherical")


def is_true(solution, state):
    return all(
        np.linalg.norm((solution.state - state)[part]) < 1e-5 * np.linalg.norm(state[part])
        for part in (slice(3), slice(3, 6))
    )


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("regime", REGIMES)
def test_the_truth_is_found_and_a_wrong_first_orbit_is_never_silent(regime, seed):
    state, comparison = sightings(regime, seed)
    assert any(is_true(one, state) for one in of(comparison, "gooding"))
    assert is_true(comparison.best, state) or "ambiguous" in codes(comparison)


def test_gibbs_and_lambert_take_the_positions_of_the_search_where_gauss_fails():
    _, comparison = sightings("revolutions", 0)
    for method in ("gibbs", "lambert"):
        assert any(
            one.source in ("gooding", "double-r") and one.orbit == 1
            for one in of(comparison, method)
        )
    assert "search-incomplete" in codes(comparison)


@pytest.mark.parametrize("regime", ["long", "revolutions"])
def test_a_fourth_row_settles_an_ambiguity(regime):
    seed = next(seed for seed in range(30) if "ambiguous" in codes(sightings(regime, seed)[1]))
    state, comparison = sightings(regime, seed, (-0.45, 0.0, 0.55, 0.7))
    assert is_true(comparison.best, state)
    assert not codes(comparison)


def test_a_well_spread_low_pass_has_no_warning_and_a_short_one_has():
    assert not codes(ordet.solve(ordet.from_rows(skyfield_rows([1], 3, 120))))
    assert "poorly-determined" in codes(sightings("short", 1)[1])


def test_rows_weeks_apart_end_and_say_that_the_search_is_incomplete():
    rows = [
        {
            "t_s": 1e6 * k,
            "ra_deg": 40 * k + 10,
            "dec_deg": 30 + k * k,
            "lat_deg": 30,
            "lst_deg": 40 * k,
        }
        for k in range(3)
    ]
    comparison = ordet.solve(ordet.from_rows(rows))
    assert "search-incomplete" in codes(comparison) | {one.code for one in comparison.failures}


def test_trilateration_by_construction():
    r = np.array([5000.0, 3000, 6000])
    v = np.array([-5.0, 4, 1.5])
    rows = []
    for lat, lst in ((45, 30), (40, 38), (50, 40)):
        site = 6378.137 * np.array(
            [
                np.cos(np.radians(lat)) * np.cos(np.radians(lst)),
                np.cos(np.radians(lat)) * np.sin(np.radians(lst)),
                np.sin(np.radians(lat)),
            ]
        )
        distance = np.linalg.norm(r - site)
        rate = (r - site) @ (v - np.cross([0, 0, SPIN], site)) / distance
        rows.append(
            {
                "t_s": 0,
                "range_km": distance,
                "range_rate_km_s": rate,
                "lat_deg": lat,
                "lst_deg": lst,
            }
        )
    (found,) = ordet.solve(ordet.from_rows(rows), model="spherical").solutions
    assert (found.method, found.state) == ("trilateration", pytest.approx([*r, *v]))


@pytest.mark.parametrize("b", [-3e19, -1e10, 4e18, 1e21])
def test_the_positive_roots_of_the_octic_are_numpys(b):
    a, c = -4e7, -9e27
    mine = octic_roots(np.array(a), np.array(b), np.array(c))
    theirs = np.roots([1, 0, a, 0, 0, b, 0, 0, c])
    assert sorted(mine[(mine.imag == 0) & (mine.real > 0)].real) == pytest.approx(
        sorted(theirs[(theirs.imag == 0) & (theirs.real > 0)].real), rel=1e-10
    )


def test_trilateration_refuses_lines_of_sight_in_one_plane():
    from ordet.adapter.prepare.track import prepare
    from ordet.methods.trilateration import velocity
    from ordet.model.settings import Settings

    rows = [
        {"t_s": 0, "range_km": 900, "range_rate_km_s": 1, "lat_deg": lat, "lst_deg": lst}
        for lat, lst in ((45, 30), (40, 38), (50, 40))
    ]
    track = prepare(ordet.from_rows(rows), Settings()).track
    with pytest.raises(ordet.OrDetError, match="one plane"):
        velocity(track, np.array([[1.0, 0, 0], [0, 1, 0], [0.6, 0.8, 0]]), np.zeros(3))
