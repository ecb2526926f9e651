"""Offsets that all rows of a site share, added to rows that are built from their definitions."""

import re

import numpy as np
import pytest

from tests.construction import (
    ARCSEC_DEG,
    EPOCH,
    LOW,
    RADAR,
    RADEC,
    carried,
    first,
    iso,
    measured,
    metres_off,
    partials,
    sightings,
    solved,
    variance_ratios,
)

TIMES_S = np.arange(-120, 121, 20)
SECOND_SITE, THIRD_SITE = (44.0, 4.0, 200.0), (41.0, 13.0, 50.0)


def offset(rows, **offsets):
    return [one | {name: one[name] + size for name, size in offsets.items()} for one in rows]


def reported(comparison, pattern):
    """The size and the σ in the assumption that matches."""
    number = r"([\d.,]+) ± ([\d.,]+)"
    found = [re.fullmatch(pattern.format(number), one) for one in comparison.assumptions]
    (match,) = filter(None, found)
    return [float(one.replace(",", "")) for one in match.groups()]


def two_sites(names):
    """Exact rows from a site that has no bias, and a second site's own."""
    exact = {"sigma_arcsec": 2, "sigma_range_km": 0.005, "bias_arcsec": 0, "bias_range_km": 0}
    second = sightings(LOW, TIMES_S + 1, names, SECOND_SITE, sigma_arcsec=2, sigma_range_km=0.005)
    return sightings(LOW, TIMES_S, RADAR, **exact), second


def true_state(comparison):
    epoch = np.datetime64(comparison.best.epoch[:-1])
    return carried(LOW, (epoch - np.datetime64(EPOCH)) / np.timedelta64(1, "s"))


@pytest.mark.parametrize(
    ("names", "column", "size", "sentence", "said"),
    [
        (RADAR, "az_deg", 50 * ARCSEC_DEG, "azimuth of site 2 reads {}″ too high", 50),
        (RADAR, "el_deg", -40 * ARCSEC_DEG, "elevation of site 2 reads {}″ too low", 40),
        (RADAR, "range_km", 0.3, "range of site 2 reads {} m too high", 300),
        (RADEC, "ra_deg", 30 * ARCSEC_DEG, "RA of site 2 reads {}″ too high", 30),
        (RADEC, "dec_deg", 30 * ARCSEC_DEG, "Dec of site 2 reads {}″ too high", 30),
    ],
)
def test_an_offset_is_found_and_reported(names, column, size, sentence, said):
    good, second = two_sites(names)
    second = [one | {"bias_arcsec": 100, "bias_range_km": 1} for one in second]
    comparison = solved(good + offset(second, **{column: size}))
    found, _ = reported(comparison, f"The {sentence}.")
    assert found == pytest.approx(said, rel=0.02)
    assert metres_off(comparison.best, true_state(comparison)) < 1


@pytest.mark.parametrize("names", [RADEC, RADAR])
@pytest.mark.parametrize(("late_s", "word"), [(0.42, "late"), (-0.8, "early")])
def test_a_wrong_clock_is_found_and_reported(names, late_s, word):
    good, second = two_sites(names)
    shown = [iso(t_s + 1 - late_s) for t_s in TIMES_S]
    second = [one | {"time": at, "bias_time_s": 1} for one, at in zip(second, shown, strict=True)]
    comparison = solved(good + second)
    found, _ = reported(comparison, f"The clock of site 2 is {{}} s {word}.")
    assert found == pytest.approx(abs(late_s), abs=0.002)
    assert metres_off(comparison.best, true_state(comparison)) < 1


def test_the_covariance_is_that_of_errors_which_the_rows_share():
    """Generalised least squares, with R = σ²·(I + 11ᵀ) for each quantity."""
    sigmas = np.array([20 * ARCSEC_DEG, 20 * ARCSEC_DEG, 0.05])
    rows = sightings(LOW, TIMES_S, RADAR, sigma_arcsec=20, sigma_range_km=0.05)
    design = partials(lambda state: np.ravel([measured(state, t, RADAR) for t in TIMES_S]), LOW)
    own = np.tile(sigmas, (len(rows), 1))
    own[:, 0] /= np.cos(np.radians([one["el_deg"] for one in rows]))  # 20″ on the sky
    errors = np.diag(own.ravel() ** 2) + np.kron(np.ones((len(rows),) * 2), np.diag(sigmas**2))
    expected = np.linalg.inv(design.T @ np.linalg.solve(errors, design))
    found = first(solved(rows), "least-squares").covariance
    assert variance_ratios(found, expected) == pytest.approx([1, 1], rel=0.02)


def test_angles_against_the_stars_have_no_bias_unless_one_is_stated():
    rows = sightings(LOW, TIMES_S, sigma_arcsec=5)
    usual, none, some = (
        first(solved([one | more for one in rows]), "least-squares").covariance
        for more in ({}, {"bias_arcsec": 0}, {"bias_arcsec": 200})
    )
    assert usual == pytest.approx(none)
    assert np.trace(some) > 2 * np.trace(none)


def test_rows_may_have_range_alone_or_angles_alone():
    rows = sightings(LOW, TIMES_S, RADAR[:2])
    for site in (SECOND_SITE, THIRD_SITE):
        rows += sightings(LOW, TIMES_S, ("range_km",), site)
    comparison = solved(rows)
    assert comparison.best.method == "least-squares"
    assert metres_off(comparison.best, LOW) < 0.5
