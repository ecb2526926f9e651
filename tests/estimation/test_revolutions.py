"""The revolution counts that a pass allows, for an object that is back where it was."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.linalg import norm, pinv

from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.linking.revolutions import arrival, every_count, telling_rows
from ordet.model.propagator import never_cancelled
from ordet.propagation.kepler import Kepler
from tests.construction import (
    LOW,
    POSITION,
    RADEC,
    carried,
    on_conic,
    partials,
    positions,
    row,
    sightings,
)
from tests.pieces import track_of
from tests.support import MU

TRUTH = on_conic(9000, 0.1, 40)
PERIOD_S = 2 * np.pi * np.sqrt(10000**3 / MU)
COUNT = 40
GAP_S = COUNT * PERIOD_S
PASS_S = (-60, -30, 0, 60)


def revolutions(state):
    inverse_a = 2 / norm(state[:3]) - state[3:] @ state[3:] / MU
    return GAP_S * np.sqrt(MU * inverse_a**3) / (2 * np.pi)


def counts_tried(sigma_revolutions, reduced_chi2=1.0):
    """How many more than the truth's, from a pass that leaves the count open by so much."""
    design = partials(lambda state: np.ravel([carried(state, t)[:3] for t in PASS_S]), TRUTH)
    sigma_km = sigma_revolutions / norm(partials(revolutions, TRUTH) @ pinv(design))
    rows = [*positions(TRUTH, PASS_S, sigma_range_km=sigma_km), row(GAP_S, POSITION, TRUTH[:3])]
    track = track_of(rows)
    orbits = Orbits(track.take(slice(-1)), Kepler.through(TRUTH, 0, MU))
    fits = orbits.fit(TRUTH[None], np.zeros(1, dtype=int), 3, never_cancelled)
    fits = replace(fits, chi2=np.array([reduced_chi2 * orbits.track.spare()]))
    starts = every_count(fits, track.take([-1])).points
    extra = np.array([revolutions(one) - COUNT for one in starts])
    assert extra == pytest.approx(extra.round(), abs=0.02)
    return sorted(extra.round())


def test_every_count_within_four_sigmas_is_tried():
    assert counts_tried(0.6) == [-2, -1, 0, 1, 2]
    assert counts_tried(1.35) == list(range(-5, 6))


def test_a_pass_that_scatters_twice_as_much_as_stated_allows_twice_the_counts():
    assert counts_tried(0.3) == [-1, 0, 1]
    assert counts_tried(0.3, reduced_chi2=4) == [-2, -1, 0, 1, 2]


@pytest.mark.parametrize("late_s", [700, -3000])
def test_an_orbit_is_late_by_the_time_that_it_still_needs(late_s):
    track = track_of(positions(TRUTH, [0, 60]))
    found = arrival(carried(TRUTH, -late_s)[None], track.take([0]))
    assert found.late_s == pytest.approx([late_s], abs=5)
    assert found.period_s == pytest.approx([PERIOD_S])


@pytest.mark.parametrize("names", [("range_rate_km_s",), ("range_km",), RADEC])
@pytest.mark.parametrize("late_s", [200, -2000])
def test_any_kind_of_measurement_tells_how_late_an_orbit_is(names, late_s):
    rows = telling_rows(track_of(sightings(LOW, np.arange(-120, 121, 30), names)))
    assert arrival(carried(LOW, -late_s)[None], rows).late_s == pytest.approx([late_s], abs=3)
