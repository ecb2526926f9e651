"""Error bars, from spreads in which one quantity varies in a known way."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import erfa
import numpy as np
import pytest

from ordet.model.regime import EARTH
from ordet.model.state_uncertainty import StateUncertainty
from ordet.model.uncertainty import uncertainties
from ordet.propagation.kepler import Kepler
from tests.construction import on_conic
from tests.support import MU

DEVIATES = [NormalDist().inv_cdf((k + 0.5) / 400) for k in range(400)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Listed(StateUncertainty):
    states: np.ndarray

    def samples(self):
        return self.states

    def later(self, t_s, tick=None):
        raise NotImplementedError


def error_bars(state_at):
    """For the orbits that a function gives of a standard normal deviate."""
    state, states = state_at(0), np.array([state_at(z) for z in DEVIATES])
    spread = Listed(propagator=Kepler.through(state, 0, MU), state=state, states=states)
    return uncertainties(spread, EARTH)


def test_a_normal_element_has_its_sigma_and_a_range_of_one_sigma_each_way():
    bar = error_bars(lambda z: on_conic(0.8 * (10000 + 300 * z), 0.2, 40))["a_km"]
    assert bar.sigma == pytest.approx(300, rel=0.01)
    assert (bar.low, bar.high) == pytest.approx((9700, 10300), abs=5)


def test_an_angle_that_straddles_zero_keeps_its_small_sigma():
    def turned(z):
        turn = erfa.rz(-np.radians(0.1 + z), np.eye(3))
        return np.kron(np.eye(2), turn) @ on_conic(8000, 0.2, 40)

    assert error_bars(turned)["raan_deg"].sigma == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(("below_km", "above_km"), [(10, 30), (30, 10)])
def test_a_narrow_lopsided_range_is_given_as_its_wider_side(below_km, above_km):
    def state_at(z):
        return on_conic(0.8 * (10000 + z * (above_km if z > 0 else below_km)), 0.2, 40)

    assert error_bars(state_at)["a_km"].sigma == pytest.approx(30, rel=0.02)


def test_a_wide_lopsided_range_has_no_sigma():
    bar = error_bars(lambda z: on_conic(8000 * math.exp(z / 2 if z > 0 else z / 20), 0.2, 40))
    assert bar["a_km"].sigma is None


def test_an_ellipse_that_may_be_open_has_no_largest_size():
    bar = error_bars(lambda z: on_conic(8000, 0.95 + 0.1 * z, 40))["a_km"]
    assert (bar.low, bar.high) == (pytest.approx(8000 / (1 - 0.85), rel=0.02), math.inf)


def test_a_hyperbola_that_may_be_closed_has_no_most_negative_size():
    bar = error_bars(lambda z: on_conic(8000, 1.05 + 0.1 * z, 40))["a_km"]
    assert (bar.low, bar.high) == (-math.inf, pytest.approx(8000 / (1 - 1.15), rel=0.02))


def test_an_eccentricity_far_under_its_error_may_be_zero():
    bar = error_bars(lambda z: on_conic(8000, 1e-4 + 0.01 * z, 40))["e"]
    assert bar.low == pytest.approx(0, abs=1e-12)
