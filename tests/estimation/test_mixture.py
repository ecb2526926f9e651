"""A mixture's weights and draws, and the searches that give them."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.linalg import slogdet
from scipy import stats

from ordet.estimation.cloud.admissible import Attributable
from ordet.estimation.cloud.normal_points import normal_points
from ordet.estimation.cloud.ranging import Ranging
from ordet.estimation.cloud.sampling import importance_sample
from ordet.estimation.linking.cloud import cloud_of_link
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.mixture import Mixture
from ordet.model.population import Population, shape_of
from ordet.model.propagator import never_cancelled
from ordet.propagation.kepler import Kepler
from tests.construction import LOW, carried, partials, positions, sightings
from tests.pieces import track_of
from tests.support import MU

TIMES_S = np.array([-200, -100, 0, 100, 200])
A_KM = 1 / (2 / np.linalg.norm(LOW[:3]) - LOW[3:] @ LOW[3:] / MU)
BROAD = Population("broad", 0.5, A_KM, 0.5, e_sigma=0.3)


def log_determinant(function, point, steps):
    columns = [
        (function(point + step) - function(point - step)) / (2 * step.sum())
        for step in np.diag(steps)
    ]
    return slogdet(np.array(columns))[1]


def test_the_jacobian_of_attributable_coordinates():
    coordinates = Attributable(track_of(sightings(LOW, TIMES_S)))
    (near,) = coordinates.points_of(LOW[None])
    far = near + np.array([2.0, 0.1, 0, 0, 0, 0])
    by_differences = [
        log_determinant(coordinates.states_of, one, [1e-5] * 6) for one in (near, far)
    ]
    found = coordinates.log_volume(np.array([near, far]))
    assert np.diff(found) == pytest.approx(np.diff(by_differences), abs=1e-4)


def fitted(state=LOW, populations=(), prior=(0,), sigma_km=0.01):
    track = track_of(positions(state, TIMES_S, sigma_range_km=sigma_km))
    orbits = Orbits(track, Kepler.through(state, 0.0, MU), populations)
    return orbits.fit(np.tile(state, (len(prior), 1)), np.array(prior), 5, never_cancelled)


def test_linkings_evidence_has_the_prior_odds():
    """The rows fix the orbit, so the odds are the populations' densities there."""
    common, rare = BROAD, replace(BROAD, share=0.05)
    narrow, aside = replace(BROAD, a_sigma=0.1), replace(BROAD, a_km=A_KM * np.e)
    log_weight = fitted(populations=(common, rare, narrow, aside), prior=(0, 1, 2, 3)).log_weight
    assert log_weight - log_weight[0] == pytest.approx([0, np.log(0.1), np.log(5), -2], abs=0.01)


def test_linkings_evidence_has_the_volume_of_the_states_that_fit():
    """Laplace's estimate of it is 1/√det(HᵀH), whatever coordinates the search steps in."""
    other = LOW * np.repeat([2.5, 0.5], 3)

    def log_volume(state, sigma_km):
        design = partials(lambda own: np.ravel([carried(own, t)[:3] for t in TIMES_S]), state)
        return -0.5 * slogdet(design.T @ design / sigma_km**2)[1]

    found = fitted(other, sigma_km=0.03).log_weight - fitted().log_weight
    assert found == pytest.approx([log_volume(other, 0.03) - log_volume(LOW, 0.01)], abs=0.01)


def of_three(weights):
    """The first and the last are the same orbit."""
    one = fitted()
    points = np.array([LOW, LOW * 1.1, LOW * 1.0001])
    return Mixture.of_points(one.search, points, np.zeros(3, dtype=int), np.log(weights))


def test_merging_adds_the_weights_of_the_same_orbit_and_dropping_repeats_does_not():
    mixture = of_three([0.3, 0.4, 0.3])
    assert np.exp(mixture.merge().log_weight) == pytest.approx([0.6, 0.4])
    assert np.exp(mixture.distinct().log_weight) == pytest.approx([0.3, 0.4])
    assert len(replace(mixture, prior=np.arange(3)).distinct()) == 3


def test_pruning_keeps_the_heaviest():
    mixture = of_three([0.001, 0.7, 0.1])
    assert np.exp(mixture.prune(np.log(100)).log_weight) == pytest.approx([0.7, 0.1])
    assert np.exp(mixture.prune(most=1).log_weight) == pytest.approx([0.7])


def in_attributable_coordinates(rows, centres, root):
    track = track_of(rows)
    search = Ranging(track, Attributable(track), (BROAD,), None)
    count = len(centres)
    roots = np.broadcast_to(root, (count, 6, 6))
    return Mixture(search, centres, np.arange(count), np.zeros(count), roots, np.zeros(count))


ROOT = np.triu(np.random.default_rng(1).normal(size=(6, 6))) + 3 * np.eye(6)


@pytest.mark.parametrize(("freedom", "widening"), [(None, 1), (10, 10 / 8)])
def test_draws_have_each_components_weight_and_covariance(freedom, widening):
    mixture = in_attributable_coordinates(sightings(LOW, TIMES_S), np.zeros((2, 6)), ROOT)
    mixture = replace(mixture, log_weight=np.log([1, 3]))
    draws = mixture.sample(40_000, np.random.default_rng(2), freedom)
    assert np.bincount(draws.prior).tolist() == [10_000, 30_000]
    assert np.cov(draws.points.T) == pytest.approx(widening * ROOT @ ROOT.T, abs=0.5)


def test_the_density_of_the_draws_is_students():
    roots, centres = np.array([ROOT, 2 * ROOT]), np.array([np.ones(6), np.zeros(6)])
    mixture = in_attributable_coordinates(sightings(LOW, TIMES_S), centres, roots)
    points = np.random.default_rng(3).normal(0, 4, (5, 6))
    each = zip(centres, roots, strict=True)
    expected = np.transpose(
        [stats.multivariate_t.pdf(points, at, root @ root.T, 5) for at, root in each]
    )
    ratios = mixture.densities(points, 5) / expected
    assert ratios == pytest.approx(np.full((5, 2), ratios[0, 0]))


def test_importance_sampling_finds_the_posterior_from_a_proposal_that_is_off():
    """Many rows fix the orbit, so the posterior is all but the fit's own normal distribution."""
    times_s, random = np.linspace(-200, 200, 41), np.random.default_rng(4)
    rows = positions(LOW, times_s, sigma_range_km=0.1)
    for one, errors_km in zip(rows, random.normal(0, 0.1, (len(rows), 3)), strict=True):
        one.update(
            {k: one[k] + e for k, e in zip(("x_km", "y_km", "z_km"), errors_km, strict=True)}
        )
    rows.insert(20, *sightings(LOW, [0], sigma_arcsec=3600))  # The coordinates need a direction.
    track = track_of(rows)
    coordinates = Attributable(track)
    design = partials(lambda own: np.ravel([carried(own, t)[:3] for t in times_s]), LOW)
    errors_km = np.ravel(track.r_km[track.has["position"]] - [carried(LOW, t)[:3] for t in times_s])
    offset, (squares,), *_ = np.linalg.lstsq(design, errors_km)
    covariance = np.linalg.inv(design.T @ design) * squares / (len(design) - 6)

    to_coordinates = partials(lambda own: coordinates.points_of(own[None])[0], LOW)
    root = to_coordinates @ np.linalg.cholesky(covariance)
    centre = coordinates.points_of((LOW + offset)[None]) + root @ np.full(6, 0.4)
    draws = importance_sample(
        in_attributable_coordinates(rows, centre, 1.3 * root), random, never_cancelled
    )
    apart = coordinates.states_of(draws.points) - LOW - offset
    sigmas = np.linalg.solve(np.linalg.cholesky(covariance), apart.T)
    assert sigmas @ draws.weight == pytest.approx(np.zeros(6), abs=0.15)
    assert sigmas**2 @ draws.weight == pytest.approx(np.ones(6), abs=0.2)


def test_normal_points_keep_the_information_of_their_rows():
    times_s = np.arange(-60, 60)
    track = track_of(sightings(LOW, times_s, sigma_arcsec=10, sigma_time_s=0.1))
    few = normal_points(track, np.array([carried(LOW, t) for t in times_s]))
    assert np.sum(few.noise.of("angles") ** -2) == pytest.approx(
        np.sum(track.noise.of("angles") ** -2)
    )
    assert np.sum(few.noise.time_s**-2) == pytest.approx(len(times_s) / 0.1**2)


def test_the_prior_of_ranging_is_a_density_in_its_own_coordinates():
    mixture = in_attributable_coordinates(sightings(LOW, TIMES_S), np.zeros((1, 6)), ROOT)
    search, coordinates = mixture.search, mixture.search.coordinates
    points = coordinates.points_of(LOW[None]) + np.outer([0, 0.3], np.eye(6)[0])
    in_space = BROAD.log_density(shape_of(coordinates.states_of(points), MU), MU)
    jacobian = [log_determinant(coordinates.states_of, one, [1e-5] * 6) for one in points]
    assert np.diff(search.log_priors(points)[:, 0]) == pytest.approx(
        np.diff(in_space + jacobian), abs=1e-4
    )


def test_the_cloud_of_a_link_has_its_components_scatter_and_the_odds_on_other_counts():
    one = fitted()
    long_span = replace(one.search, track=track_of(positions(LOW, [-1e6, *TIMES_S, 1e6])))
    one = replace(one, search=long_span, chi2=np.array([4.0 * long_span.track.spare()]))
    other = replace(one, points=one.points * 1.01, log_weight=one.log_weight - np.log(4))
    assert cloud_of_link(one.joined(other), with_prior=True).other_counts == pytest.approx(0.2)

    design = partials(lambda own: np.ravel([carried(own, t)[:3] for t in TIMES_S]), LOW)
    sigmas = 0.01 * np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    scatter = cloud_of_link(one, with_prior=True).samples().std(axis=0)
    assert scatter == pytest.approx(2 * sigmas, rel=0.15)  # Its χ² shows twice the stated noise.
