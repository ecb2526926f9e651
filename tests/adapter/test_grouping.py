"""Which solutions count as one orbit, for orbits that differ by a chosen amount."""

import numpy as np
import pytest

from ordet.adapter.rank.grouping import orbit_numbers
from ordet.propagation.kepler import Kepler
from tests.construction import LOW, carried, positions
from tests.pieces import exact_entry, fitted_entry, track_of
from tests.support import MU

TIMES_S = (-3000, -2900, 0, 100, 200)
SOME, OTHERS = [0, 2, 4], [1, 2, 3]


def numbers(*answers):
    """Each answer is a method, the rows that it used, and its speed as a share of `LOW`'s."""
    track = track_of(positions(LOW, TIMES_S))
    entries = []
    for method, rows, speed in answers:
        propagator = Kepler.through(np.append(LOW[:3], speed * LOW[3:]), 0, MU)
        entries.append(exact_entry(method, propagator, track.take(rows), track))
    return orbit_numbers(entries, track)


@pytest.mark.parametrize(("apart", "expected"), [(1e-5, [1, 1]), (1e-4, [1, 2])])
def test_answers_from_the_same_rows_are_one_orbit_only_if_they_agree(apart, expected):
    assert numbers(("gibbs", SOME, 1 + apart), ("lambert", SOME, 1)) == expected


@pytest.mark.parametrize(("apart", "expected"), [(0.28, [1, 1]), (0.32, [1, 2])])
def test_answers_from_other_rows_are_one_orbit_within_30_percent(apart, expected):
    assert numbers(("gibbs", SOME, 1 + apart), ("lambert", OTHERS, 1)) == expected


@pytest.mark.parametrize(("speed", "joined"), [(0.5, 1), (1.15, 2)])
def test_an_approximation_joins_the_nearest_orbit_however_far(speed, joined):
    exact = ("gauss", SOME, 1), ("gauss", SOME, 1.2)
    assert numbers(*exact, ("laplace", SOME, speed)) == [1, 2, joined]


def test_an_orbit_is_compared_with_a_fit_at_its_own_rows_and_not_at_the_epoch():
    """The fit feels a stronger pull, so the two part on their way from the first row."""
    track, t0_s = track_of(positions(LOW, TIMES_S)), TIMES_S[0]
    start = carried(LOW, t0_s)
    fit = fitted_entry(Kepler.through(start, t0_s, 1.2 * MU), 1e-8 * np.eye(6), track)
    classic = exact_entry("lambert", Kepler.through(start, t0_s, MU), track.take([0, 1]), track)
    assert np.linalg.norm(fit.state[:3] - LOW[:3]) > 0.5 * np.linalg.norm(LOW[:3])
    assert orbit_numbers([fit, classic], track) == [1, 1]
