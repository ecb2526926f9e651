"""The revolution counts that a pass allows, for an object that is back where it was."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.linalg import norm, pinv
from ordet.fitting.revolutions import Variations, neighbouring_counts, revolution_counts

from ordet.fitting.solver import fit
from ordet.model.motion import STATE
from ordet.motion.kepler import Kepler
from tests.construction import POSITION, carried, on_conic, partials, positions, row
from tests.pieces import track_of
from tests.support import MU

TRUTH = on_conic(9000, 0.1, 40)
COUNT = 40
GAP_S = COUNT * 2 * np.pi * np.sqrt(10000**3 / MU)
PASS_S = (-60, -30, 0, 60)


def revolutions(state):
    inverse_a = 2 / norm(state[:3]) - state[3:] @ state[3:] / MU
    return GAP_S * np.sqrt(MU * inverse_a**3) / (2 * np.pi)


def pass_and_return(sigma_revolutions):
    """A fit to a pass that leaves the count open by so much, and the later row."""
    design = partials(lambda state: np.ravel([carried(state, t)[:3] for t in PASS_S]), TRUTH)
    sigma_km = sigma_revolutions / norm(partials(revolutions, TRUTH) @ pinv(design))
    rows = [*positions(TRUTH, PASS_S, sigma_range_km=sigma_km), row(GAP_S, POSITION, TRUTH[:3])]
    track = track_of(rows)
    motion = Kepler.through(TRUTH, 0, MU).changed(STATE, long_arc=True)
    return fit(motion, track.take(slice(-1))), track.take([-1])


def extra_revolutions(starts):
    extra = np.array([revolutions(one.start) - COUNT for one in starts])
    assert extra == pytest.approx(extra.round(), abs=0.02)
    return extra.round().tolist()


def test_every_count_within_four_sigmas_is_tried():
    counts = revolution_counts(*pass_and_return(0.6))
    assert sorted(extra_revolutions(counts.starts)) == [-2, -1, 0, 1, 2]
    assert counts.complete


def test_a_pass_that_scatters_twice_as_much_as_stated_allows_twice_the_counts():
    found, later = pass_and_return(0.3)
    counts = revolution_counts(replace(found, chi2=4.0 * found.freedom), later)
    assert sorted(extra_revolutions(counts.starts)) == [-2, -1, 0, 1, 2]


def test_of_too_many_counts_the_likeliest_eight_are_tried_in_order():
    counts = revolution_counts(*pass_and_return(1.35))
    assert np.abs(extra_revolutions(counts.starts)).tolist() == [0, 1, 1, 2, 2, 3, 3, 4]
    assert not counts.complete


def test_the_neighbours_of_a_count_have_a_revolution_fewer_and_one_more():
    found, later = pass_and_return(0.6)
    starts = neighbouring_counts(found.motion, Variations.of(found, later))
    assert extra_revolutions(starts) == [-1, 1]
