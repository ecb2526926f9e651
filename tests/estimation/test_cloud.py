"""The likeliest orbit, where the rows leave the orbit open."""

import numpy as np
import pytest
from numpy.linalg import norm

from ordet.twobody.kepler import propagate
from tests.construction import RADIUS_KM, in_the_sky, place, row, sightings, site_km, solved
from tests.populations import any_satellite, noisy, short_pass, state_from
from tests.support import MU, codes

GEO = state_from(42164, 0.0002, 0.001, 0, 0, 0)
LOW = state_from(7100, 0.002, 1.2, 1, 2, 3)


def a_of(states):
    return 1 / (2 / norm(states[..., :3], axis=-1) - np.sum(states[..., 3:] ** 2, axis=-1) / MU)


def one_pass(state, seed=1, count=3, **options):
    return solved(short_pass(state, np.random.default_rng(seed), count), **options)


def width(comparison):
    low, high = comparison.likeliest.range["a_km"]
    return high / low


@pytest.mark.parametrize(("state", "words"), [(GEO, "geosynchronous"), (LOW, "a low orbit")])
@pytest.mark.parametrize("count", [2, 3])
def test_a_short_pass_gives_its_kind_and_size(state, words, count):
    comparison = one_pass(state, count=count)
    assert comparison.verdict.startswith(f"Probably {words}")
    assert "assumes an orbit that is typical of satellites" in comparison.verdict
    assert comparison.likeliest.elements.a_km == pytest.approx(a_of(state), rel=0.02)
    assert "poorly-determined" in {one.code for one in comparison.likeliest.warnings}


def test_every_orbit_of_a_cloud_is_bound_and_clears_the_surface():
    states = one_pass(LOW, prior=False).cloud.samples()
    h = np.cross(states[:, :3], states[:, 3:])
    a_km = a_of(states)
    perigee_km = a_km * (1 - np.sqrt(np.abs(1 - np.sum(h**2, axis=1) / (MU * a_km))))
    assert a_km.min() > 0
    assert perigee_km.min() > RADIUS_KM


def test_without_the_prior_the_range_is_wider_and_nothing_is_assumed():
    with_prior, without = one_pass(GEO), one_pass(GEO, prior=False)
    assert width(without) - 1 > 10 * (width(with_prior) - 1)
    assert "usual for" not in without.verdict


def test_the_cloud_shrinks_as_the_arc_grows():
    state, rng = in_the_sky(20000, climb=0.3), np.random.default_rng(2)
    rows = noisy(sightings(state, [-60, 0, 60, 500, 1000]), 10, rng)
    widths = [width(solved(rows[:count], prior=False)) for count in (3, 4, 5)]
    assert widths == sorted(widths, reverse=True)


def test_rows_that_fix_the_orbit_give_the_first_solution():
    comparison = solved(sightings(in_the_sky(1500), [-200, -100, 0, 100, 200], sigma_arcsec=1))
    assert comparison.likeliest is comparison.best
    assert comparison.cloud is None


@pytest.mark.parametrize("sigma_arcsec", [5, 15])
def test_a_hyperbola_outweighs_the_prior(sigma_arcsec):
    """The worse rows leave its size open, but still allow no bound orbit."""
    state = in_the_sky(5000) * np.repeat([1, 1.7], 3)
    rows = []
    for t_s in np.linspace(-200, 200, 7):
        x, y, z = propagate(state[:3], state[3:], np.array(t_s), MU)[0] - site_km(t_s)
        angles = np.degrees([np.arctan2(y, x) % (2 * np.pi), np.arctan2(z, np.hypot(x, y))])
        rows.append(row(t_s, ("ra_deg", "dec_deg"), angles, **place()))
    comparison = solved(noisy(rows, sigma_arcsec, np.random.default_rng(3)), light_time=False)
    assert ("poorly-determined" in codes(comparison)) == (sigma_arcsec > 5)
    assert comparison.likeliest.elements.a_km == pytest.approx(a_of(state), rel=0.4)


@pytest.mark.slow
def test_an_accuracy_that_is_claimed_thirty_times_too_good_does_not_mislead():
    rows = short_pass(LOW, np.random.default_rng(4), count=6, sigma_arcsec=60)
    comparison = solved([one | {"sigma_arcsec": 2} for one in rows])
    assert comparison.likeliest.elements.a_km == pytest.approx(7100, rel=0.03)
    assert "poor-fit" in codes(comparison)


@pytest.mark.slow
def test_the_range_holds_the_truth_as_often_as_it_says():
    rng, held = np.random.default_rng(5), []
    for _ in range(300):
        state = any_satellite(rng)
        low, high = solved(short_pass(state, rng)).likeliest.range["a_km"]
        held.append(low < a_of(state) < high)
    print(f"The range of a holds the truth in {np.mean(held):.0%}.")
    assert 0.60 <= np.mean(held) <= 0.76
