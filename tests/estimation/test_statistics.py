"""Each statistical step, beside a closed form or a seeded Monte Carlo run."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from numpy.linalg import inv, norm
from scipy import signal, stats
from scipy.linalg import block_diag

from ordet.estimation.batch import fit
from ordet.estimation.gauss_newton import Iterates, gauss_newton
from ordet.estimation.likelihood import likely_factor, log_likelihood
from ordet.estimation.outliers import chi2_against_others, screened
from ordet.estimation.scatter import own_scatter
from ordet.estimation.variance import correlation_time, estimated
from ordet.measurements.noise import KIND
from ordet.model.propagator import never_cancelled
from ordet.propagation.kepler import Kepler
from tests.construction import (
    LOW,
    POSITION,
    carried,
    line_of_sight,
    partials,
    positions,
    row,
    sightings,
    solved,
    variance_ratios,
)
from tests.pieces import track_of
from tests.support import MU

TRUE_ORBIT = Kepler.through(LOW, 0.0, MU)
RANGE = ("range_km",)


@dataclass(frozen=True, eq=False)
class InValley(Iterates):
    """Rosenbrock's curved valley, whose least is at (1, 1)."""

    points: np.ndarray
    step: np.ndarray

    @classmethod
    def at(cls, points):
        x, y = points.T
        step = np.column_stack([1 - x, 2 * x - x**2 - y])
        cost = (1 - x) ** 2 + 100 * (y - x**2) ** 2
        return cls(cost, np.abs(step).max(axis=1), cost < 1e-20, points, step)

    def advanced(self, share):
        return self.at(self.points + share[:, None] * self.step)


def test_gauss_newton_brings_every_start_down_a_curved_valley():
    starts = InValley.at(np.array([[-1.2, 1.0], [3.0, -2.0], [1.0, 1.0]]))
    best, history = gauss_newton(starts, InValley.advanced, 100, never_cancelled)
    assert best.points == pytest.approx(np.ones((3, 2)))
    assert (np.diff(history, axis=0) <= 0).all()


def test_the_likelihood_is_averaged_over_the_factor_on_the_noise():
    factors = np.geomspace(1 / 8, 128, 4000)
    prior = stats.t.pdf(np.log(factors), df=2, scale=0.55)

    def by_quadrature(chi2):
        return np.log(np.sum(prior * factors**-6 * np.exp(-chi2 / 2 / factors**2)) / prior.sum())

    chi2 = np.array([3.0, 30.0, 3000.0])
    assert log_likelihood(chi2, 6) == pytest.approx(list(map(by_quadrature, chi2)), abs=0.03)


@pytest.mark.parametrize("factor", [0.5, 3, 1000])
def test_many_residuals_give_the_factor_and_none_leave_it_at_one(factor):
    assert likely_factor(40 * factor**2, 40) == pytest.approx(factor, rel=0.04)
    assert likely_factor(0.0, 0) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("rho", [0.0, 0.5, 0.9])
def test_the_correlation_time_of_a_gauss_markov_series(rho):
    series = signal.lfilter([1], [1, -rho], np.random.default_rng(1).normal(size=(2, 40_000)))
    assert correlation_time(series.T) == pytest.approx((1 + rho) / (1 - rho), rel=0.1)


@pytest.mark.parametrize("size", [1, 3])
def test_a_pass_shows_its_own_scatter_at_uneven_times_and_despite_outliers(size):
    random = np.random.default_rng(2)
    t_s = np.cumsum(random.uniform(0.5, 1.5, 3000))
    values = 1000 * np.sin(t_s / 500)[:, None] + random.normal(0, 0.2, (len(t_s), size))
    values[::300] += 100
    assert own_scatter(t_s, values, size) == pytest.approx(0.2, rel=0.07)


@pytest.mark.parametrize("step_s", [30, 2000])
def test_motion_is_not_taken_for_scatter(step_s):
    t_s = step_s * np.arange(50.0)
    assert own_scatter(t_s, np.array([carried(LOW, t)[:3] for t in t_s]), 3) == 0


def test_a_bias_has_the_sigma_of_a_weighted_mean():
    """Exact positions fix the orbit, so only the ranges and the prior bear on the bias."""
    times_s = np.arange(-100, 101, 25)
    ranges = sightings(LOW, times_s, RANGE, sigma_range_km=0.3, bias_range_km=0.2)
    ranges = [one | {"range_km": one["range_km"] + 0.25} for one in ranges]
    (bias,) = solved(positions(LOW, times_s, sigma_range_km=1e-5) + ranges).biases
    from_rows, from_prior = len(ranges) / 0.3**2, 1 / 0.2**2
    assert bias.sigma == pytest.approx((from_rows + from_prior) ** -0.5, rel=1e-3)
    assert bias.bias == pytest.approx(0.25 * from_rows / (from_rows + from_prior), rel=1e-3)


@dataclass(frozen=True, eq=False, kw_only=True)
class Rough(Kepler):
    error_km = 0.3


def test_a_propagators_error_is_shared_by_a_pass_but_for_the_angle_swept():
    """The expectation is generalised least squares, with the covariance of all the rows."""
    passes_s = [np.array([-60.0, 0, 60]) + start_s for start_s in (-30_000, 0, 30_000)]
    times_s = np.concatenate(passes_s)
    design = partials(lambda state: np.ravel([carried(state, t)[:3] for t in times_s]), LOW)
    blocks = []
    for own_s in passes_s:
        rad_s = np.array(
            [norm(one[3:]) / norm(one[:3]) for one in (carried(LOW, t) for t in own_s)]
        )
        own = 0.02**2 + (0.3 * rad_s * (own_s - own_s.mean())) ** 2
        blocks.append(np.kron(np.diag(own) + 0.3**2, np.eye(3)))
    expected = inv(design.T @ np.linalg.solve(block_diag(*blocks), design))
    track = track_of(positions(LOW, times_s, sigma_range_km=0.02))
    found = fit(Rough.through(LOW, 0.0, MU), track)
    assert variance_ratios(found.covariance, expected) == pytest.approx([1, 1], rel=0.01)


def two_passes_of_ranges(**more):
    """Loose positions, and ranges in two long passes. The middle row is at t = 0."""
    passes_s = [start_s + 4.0 * np.arange(20) for start_s in (-30_000, 30_000)]
    rows = positions(LOW, (-500, 0, 500), sigma_range_km=1.0)
    return passes_s, rows + sightings(LOW, np.concatenate(passes_s), RANGE, **more)


def test_a_long_pass_has_an_offset_of_its_own_besides_the_stations_bias():
    passes_s, rows = two_passes_of_ranges(sigma_range_km=0.01, bias_range_km=0.1)

    def computed(state):
        ranges_km = [norm(line_of_sight(state, t)) for t in np.concatenate(passes_s)]
        return np.append([carried(state, t)[:3] for t in (-500, 0, 500)], ranges_km)

    of_ranges = 0.01**2 * np.eye(40) + np.kron(np.eye(2), np.full((20, 20), 0.015**2)) + 0.1**2
    design = partials(computed, LOW)
    expected = inv(design.T @ np.linalg.solve(block_diag(np.eye(9), of_ranges), design))
    found = fit(TRUE_ORBIT, track_of(rows))
    assert variance_ratios(found.covariance, expected) == pytest.approx([1, 1], rel=0.02)


def noisy_positions(count, sigma_km, random, **more):
    times_s = np.arange(count) - (count - 1) // 2
    errors_km = random.normal(0, sigma_km, (count, 3))
    each = zip(times_s, errors_km, strict=True)
    return [row(t, POSITION, carried(LOW, t)[:3] + error, **more) for t, error in each]


@pytest.mark.parametrize("is_kept", [True, False])
def test_a_measurements_chi2_against_the_others_is_what_it_adds_to_the_fit(is_kept):
    track = track_of(noisy_positions(7, 0.1, np.random.default_rng(4)))
    without = np.ones_like(track.measured)
    without[0, KIND["position"]] = False
    fits = fit(TRUE_ORBIT, track, kept=without), fit(TRUE_ORBIT, track)
    found = chi2_against_others(fits[is_kept], fits[is_kept].normalised)[0, KIND["position"]]
    assert found == pytest.approx(fits[1].chi2 - fits[0].chi2, rel=1e-3)


def test_a_good_measurement_that_was_rejected_comes_back():
    track = track_of(noisy_positions(9, 0.1, np.random.default_rng(4)))
    kept = np.ones_like(track.measured)
    kept[3, KIND["position"]] = False
    assert screened(fit(TRUE_ORBIT, track, kept=kept)).all()


def test_the_estimated_variance_has_no_bias_from_what_the_fit_uses_up():
    """Twenty positions are 60 numbers, and leave 54 degrees of freedom."""
    random, variances = np.random.default_rng(5), []
    track = track_of(noisy_positions(20, 0.0, random, sigma_range_km=0.01))
    for _ in range(200):
        measured = track.observing(position=track.r_km + random.normal(0, 0.1, track.r_km.shape))
        found = fit(TRUE_ORBIT, measured, most_steps=0)
        variances.append(estimated(found, found.kept, np.inf * found.kept).of("position")[0] ** 2)
    assert np.mean(variances) == pytest.approx(0.1**2, rel=0.04)


def test_errors_that_neighbours_share_count_as_fewer_measurements():
    random, rho = np.random.default_rng(6), 0.8
    track = track_of(noisy_positions(1500, 0.0, random, sigma_range_km=0.1))
    errors = signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], random.normal(0, 0.1, (3, 1500)))
    found = fit(TRUE_ORBIT, track.observing(position=track.r_km + errors.T))
    noise = estimated(found, found.kept, np.inf * found.kept)
    assert noise.weight[0, KIND["position"]] == pytest.approx((1 - rho) / (1 + rho), rel=0.3)
    weighted = fit(
        TRUE_ORBIT, found.track.with_noise(replace(noise, sigma=found.track.noise.sigma))
    )
    widening = 1 / noise.weight[0, KIND["position"]]
    assert variance_ratios(weighted.covariance, found.covariance) == pytest.approx([widening] * 2)


def test_a_search_takes_each_bias_as_more_noise():
    accuracy = {"sigma_range_km": 0.3, "bias_range_km": 0.4, "bias_time_s": 2}
    noise = track_of(sightings(LOW, [0], RANGE, **accuracy)).noise.with_biases_as_noise()
    assert [*noise.of("range"), *noise.time_s] == pytest.approx([0.5, 2])
    assert not noise.bias_sigma.any()
