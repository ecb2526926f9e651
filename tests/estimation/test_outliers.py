"""Which rows the fit rejects, and what the residuals do to its error bars."""

import numpy as np
import pytest
from scipy.stats import chi2

from tests.construction import (
    ARCSEC_DEG,
    LOW,
    carried,
    first,
    metres_off,
    partials,
    positions,
    sightings,
    solved,
    variance_ratios,
)

SIGMA_KM = 0.1


def design(times_s):
    """The partials of every coordinate by the state, in units of the accuracy."""

    def coordinates(state):
        return np.concatenate([carried(state, t_s)[:3] for t_s in times_s])

    return partials(coordinates, LOW) / SIGMA_KM


def fitted(rows):
    return first(solved(rows), "least-squares")


@pytest.mark.parametrize(("share", "rejected"), [(0.95, False), (1.05, True)])
@pytest.mark.parametrize("number", [1, 5], ids=["end", "middle"])
def test_a_row_is_rejected_beyond_odds_of_1_in_5000(number, share, rejected):
    """The fit absorbs a share h of an error: 38% at the end of this arc, and 11% in its middle.

    So an error of z accuracies lies z²·(1 - h) in χ² from the fit to the other rows.
    """
    times_s = np.linspace(-200, 200, 9)
    h = design(times_s)
    absorbed = np.diag(h @ np.linalg.pinv(h))[3 * (number - 1)]
    limit_km = SIGMA_KM * np.sqrt(chi2.isf(1 / 5000, 3) / (1 - absorbed))
    rows = positions(LOW, times_s)
    rows[number - 1]["x_km"] += share * limit_km
    assert list(fitted(rows).rejected_rows) == ([number] if rejected else [])


@pytest.mark.parametrize(("count", "rejected"), [(4, []), (5, [2])])
def test_it_takes_five_sightings_to_tell_an_outlier(count, rejected):
    rows = sightings(LOW, 60 * np.arange(count) - 120)
    rows[1]["dec_deg"] += 0.1
    assert list(fitted(rows).rejected_rows) == rejected


def test_no_more_than_30_percent_of_the_rows_are_rejected():
    rows = positions(LOW, np.linspace(-200, 200, 10))
    for index, error_km in zip((1, 3, 6, 8), (2, -10, 50, -250), strict=True):
        rows[index]["x_km"] += error_km
    assert list(fitted(rows).rejected_rows) == [4, 7, 9]


def test_a_rejected_row_spoils_neither_the_fit_nor_the_three_row_methods():
    rows = sightings(LOW, np.linspace(-150, 150, 7))
    rows[3]["dec_deg"] += 0.1
    comparison = solved(rows)
    assert comparison.best.rms_arcsec < 0.01
    for method in ("least-squares", "gauss", "gooding"):
        assert metres_off(first(comparison, method), LOW) < 1


def test_the_rms_is_that_of_the_angle_on_the_sky():
    rows = sightings(LOW, np.linspace(-200, 200, 41))
    for k, one in enumerate(rows):
        one["ra_deg"] += 3 * ARCSEC_DEG * (-1) ** k / np.cos(np.radians(one["dec_deg"]))
        one["dec_deg"] += 4 * ARCSEC_DEG * (-1) ** k
    assert fitted(rows).rms_arcsec == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize(
    ("count", "variance", "widening"),
    [(15, 4.0, 4.0), (6, 1.7, 1.0), (6, 0.25, 1.0)],
    ids=["contradicted", "within-chance", "never-narrowed"],
)
def test_residuals_beyond_chance_widen_the_covariance(count, variance, widening):
    times_s = 60 * (np.arange(count) - (count - 1) // 2)
    h = design(times_s)
    errors = np.repeat((-1.0) ** np.arange(count), 3)
    errors -= h @ np.linalg.pinv(h) @ errors  # what is left, no change of orbit can absorb
    errors *= np.sqrt(variance * (3 * count - 6) / (errors @ errors))
    rows = positions(LOW, times_s)
    for one, error_km in zip(rows, SIGMA_KM * errors.reshape(-1, 3), strict=True):
        for name, value in zip(("x_km", "y_km", "z_km"), error_km, strict=True):
            one[name] += value
    ratios = variance_ratios(fitted(rows).covariance, np.linalg.inv(h.T @ h))
    assert ratios == pytest.approx([widening, widening], rel=0.03)
