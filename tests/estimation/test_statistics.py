"""Each statistical step, beside a closed form or a seeded Monte Carlo run."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from numpy.linalg import inv, norm
from scipy import signal, stats
from scipy.linalg import block_diag

from ordet.estimation.batch import fit
from ordet.estimation.editing import edited
from ordet.estimation.gauss_newton import Iterates, gauss_newton
from ordet.estimation.likelihood import likely_factor, log_likelihood
from ordet.estimation.outliers import chi2_against_others, screened
from ordet.estimation.scatter import own_scatter
from ordet.estimation.variance import correlation_time, estimated
from ordet.measurements.noise import KIND
from ordet.model.parameters import Role
from ordet.model.propagator import never_cancelled
from ordet.propagation.density import AIR, with_density_errors
from ordet.propagation.forces.base import Arc
from ordet.propagation.integrated import Integrated
from ordet.propagation.kepler import Kepler
from ordet.propagation.sgp4 import B_STAR, Sgp4
from tests.construction import (
    LOW,
    POSITION,
    carried,
    line_of_sight,
    on_conic,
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


def test_the_chi2_against_the_others_allows_for_what_a_pass_shares():
    times_s = np.add.outer([-30_000, 0, 30_000], [-1, 0, 1]).ravel()
    track = track_of(positions(LOW, times_s, sigma_range_km=0.02))
    track.r_km[0] += 0.1
    without = np.ones_like(track.measured)
    without[0, KIND["position"]] = False
    rest, whole = (fit(Rough.through(LOW, 0.0, MU), track, kept=one) for one in (without, None))
    found = chi2_against_others(whole, whole.normalised)[0, KIND["position"]]
    assert found == pytest.approx(whole.chi2 - rest.chi2, rel=1e-3)


def test_few_rows_whose_accuracy_is_understated_seldom_lose_a_good_one():
    """Their scatter is only an estimate. So χ²'s limit would be far too strict."""
    random, losses = np.random.default_rng(7), 0
    track = track_of(noisy_positions(4, 0.0, random, sigma_range_km=0.01))
    for _ in range(150):
        measured = track.observing(position=track.r_km + random.normal(0, 0.1, track.r_km.shape))
        losses += not screened(fit(TRUE_ORBIT, measured)).all()
    assert losses <= 5


def ranged(offsets_km, **more):
    """Fit exact positions, and ranges with these errors: {(site, time): error}."""
    rows = positions(LOW, (-500, 0, 500), sigma_range_km=1e-6)
    for (site, t_s), offset_km in offsets_km.items():
        (one,) = sightings(LOW, [t_s], RANGE, (40.0, site, 0.0), **more)
        rows.append(one | {"range_km": one["range_km"] + offset_km})
    track = track_of(rows)
    found = fit(Kepler.through(LOW, track.t_s[track.row == 2].item(), MU), track)
    return found.track.has["range"], estimated(found, found.kept, np.inf * found.kept), found


def test_a_station_with_one_row_is_taken_to_be_like_the_others():
    """Its one residual is 1 km, and theirs are 3 km. By its claim alone it would get under 1 km."""
    errors_km = {(site, 9 * k): 3 * (-1) ** k for site in (1, 2, 3) for k in range(1, 9)}
    rows, noise, _ = ranged(errors_km | {(4, 99): 1.0}, sigma_range_km=0.01, bias_range_km=0)
    *others, lone = noise.of("range")[rows]
    assert others == pytest.approx([3] * 24, rel=0.1)
    assert 1.5 < lone < 3


@pytest.mark.parametrize(("signs", "weight"), [((1, 1, 1, 1), 1 / 4), ((1, -1, 1, -1), 1)])
def test_the_few_rows_of_a_pass_that_err_alike_count_as_one(signs, weight):
    starts_s = {-60_000: 1, -30_000: -1, 30_000: 1, 60_000: -1}
    errors_km = {
        (1, t_s + k): way * sign for t_s, way in starts_s.items() for k, sign in enumerate(signs)
    }
    rows, noise, _ = ranged(errors_km, sigma_range_km=0.01, bias_range_km=0)
    assert noise.weight[rows, KIND["range"]] == pytest.approx([weight] * 16, rel=0.05)


def test_a_pass_with_a_large_offset_is_loosened_as_students_t_does():
    """With 3 degrees of freedom, its variance becomes (3·σ² + offset²)/4."""
    starts_s = {-60_000: 0.0, -30_000: 0.0, 30_000: 0.3}
    errors_km = {(1, t_s + k): km for t_s, km in starts_s.items() for k in range(20)}
    rows, noise, _ = ranged(errors_km, sigma_range_km=0.001, bias_range_km=0.1)
    shared_km = 0.3 / (3 + 0.15**2)  # The station's bias takes this much.
    expected_km = np.sqrt((3 * 0.015**2 + (0.3 - shared_km) ** 2) / 4)
    assert noise.pass_sigma[rows, KIND["range"]][-1] == pytest.approx(expected_km, rel=0.02)


def test_a_large_bias_is_seen_although_its_prior_holds_it_near_zero():
    """The rows give 5 ± 0.5 km, and the prior 0 ± 0.1 km. Together they give only 0.2 km."""
    errors_km = {(1, t_s + k): 5.0 for t_s in (-30_000, -10, 10, 30_000) for k in range(4)}
    rows, noise, found = ranged(errors_km, sigma_range_km=2.0, bias_range_km=0.1)
    assert found.biases[0].value == pytest.approx(5 * 4 / 104, rel=0.01)
    assert noise.bias_sigma[rows].max(axis=1) == pytest.approx([5] * 16, rel=0.01)


def test_exact_rows_weigh_no_more_than_ones_that_are_ten_times_better_than_assumed():
    rows, noise, _ = ranged({(1, t_s): 0.0 for t_s in range(1, 31)})
    effective_km = noise.of("range") / np.sqrt(noise.weight[:, KIND["range"]])
    assert effective_km[rows] == pytest.approx([0.01] * 30)


@pytest.mark.parametrize(
    ("wander_km", "slope_km_s", "credible_km"), [(0.5, 0, 0.5), (5, 0, 1), (0, 0.01, 0.141)]
)
def test_what_changes_within_seconds_is_credible_as_noise(wander_km, slope_km_s, credible_km):
    """A slope of 10 m/s changes by 200 m in 20 s, as errors of 141 m would. 1 km is the limit."""
    times_s, random = np.arange(1, 400), np.random.default_rng(8)
    errors_km = slope_km_s * (times_s - 200) + np.repeat(random.normal(0, wander_km, 133), 3)
    errors_km = {(1, t_s): km for t_s, km in zip(times_s, errors_km, strict=True)}
    rows, _, found = ranged(errors_km, bias_range_km=0)
    assert edited(found).track.noise.credible[rows, KIND["range"]][0] == pytest.approx(
        credible_km, rel=0.15
    )


def test_the_integrator_owns_up_to_the_gravity_that_it_leaves_out():
    """Degree 36 stands in for the truth. Kaula's rule is only right to a factor of a few."""
    axes, times_s = track_of(positions(LOW, [0, 60])).frame.axes, np.linspace(-43_200, 43_200, 101)
    truth = Integrated.through(LOW, 0.0, axes, Arc(86_400, 1e-9))
    rows = [
        row(t, POSITION, state[:3]) for t, state in zip(times_s, truth.states(times_s), strict=True)
    ]
    found = fit(Integrated.through(LOW, 0.0, axes, Arc(86_400, 10.0)), track_of(rows))
    assert 0.1 < found.residuals.rms("position") / found.propagator.error_km < 3


def test_the_prior_of_the_density_errors_is_a_gauss_markov_process():
    """Its covariance is σ²·exp(-Δt/τ), with σ = 30% and τ = two days."""
    axes = track_of(positions(LOW, [0, 60])).frame.axes
    steady = Sgp4.through(on_conic(6800, 0.001, 0), 0.0, axes, Role.FITTED)
    steady = steady.changed(B_STAR, value=np.array([1e-3]))
    propagator = with_density_errors(steady, np.array([0.0, 86_400]))
    middles_s = (propagator.edges_s[1:] + propagator.edges_s[:-1]) / 2
    root = propagator.parameters[AIR].prior.residuals(np.eye(len(middles_s)))
    expected = 0.3**2 * np.exp(-np.abs(middles_s[:, None] - middles_s) / 172_800)
    assert inv(root @ root.T) == pytest.approx(expected)
