"""Steps of a state, and its priors, against vis-viva."""

import numpy as np
import pytest
from numpy.linalg import norm

from ordet.propagation.state import CircularState, Near, State, inverse_axis_gradient
from tests.construction import on_conic, partials
from tests.support import MU

ELLIPSE = on_conic(8000, 0.2, 40)


def inverse_a(state):
    return 2 / norm(state[:3]) - state[3:] @ state[3:] / MU


def test_the_gradient_of_the_inverse_axis_is_that_of_vis_viva():
    expected = partials(inverse_a, ELLIPSE)
    assert inverse_axis_gradient(ELLIPSE, MU) == pytest.approx(expected, rel=1e-6)


def test_a_step_on_a_long_arc_changes_the_energy_linearly():
    step = np.array([200, -300, 100, 0.2, 0.3, -0.4])
    moved = State(value=ELLIPSE, mu=MU, long_arc=True).moved(step)
    expected = inverse_a(ELLIPSE) + partials(inverse_a, ELLIPSE) @ step
    assert inverse_a(moved) == pytest.approx(expected, rel=1e-8)
    assert moved[:3] == pytest.approx(ELLIPSE[:3] + step[:3])


def test_a_circular_state_stays_circular_after_a_long_step():
    circle = CircularState(value=on_conic(8000, 0, 40), mu=MU)
    r, v = np.split(circle.moved(np.array([0.3, 0.2, -0.1, 0.3])), 2)
    assert norm(r) == pytest.approx(8000 * np.exp(0.3))
    assert v @ v == pytest.approx(MU / norm(r))
    assert r @ v == pytest.approx(0, abs=1e-8)


def test_a_known_orbit_is_good_to_a_percent_in_place_and_a_thousandth_in_energy():
    known = on_conic(8000, 0, 0)
    higher = known + np.array([80, 0, 0, 0, 0, 0])
    energy = (inverse_a(higher) * 8000 - 1) / 1e-3
    misses = Near(known, MU).residuals(higher[None])[0]
    assert misses == pytest.approx([1, 0, 0, 0, 0, 0, energy])
