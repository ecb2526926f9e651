"""A block is fitted, considered or fixed. Positions make the problem one with a closed form."""

from dataclasses import dataclass

import numpy as np
import pytest

import ordet
from ordet.adapter.prepare.track import prepare
from ordet.estimation.batch import fit
from ordet.model.parameters import Coefficient, Parameters, Role
from ordet.model.propagator import STATE, Propagator
from ordet.model.settings import Settings
from ordet.model.state_uncertainty import Gaussian
from ordet.propagation.state import State
from tests.support import MU

T_S = np.array([-2.0, -1, 0, 1, 2])
PUSH, SIGMA_PUSH, SIGMA_KM = 0.02, 0.05, 0.1
START = np.array([7000.0, 0, 0, 0, 7, 0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Pushed(Propagator):
    """A straight line, but for x = x₀ + push·t²."""

    title = "a push"

    def states_for(self, values, t_s, tick=None):
        start = values[STATE][:, None]
        states = start + np.concatenate([start[..., 3:], 0 * start[..., 3:]], -1) * t_s[:, None]
        states[..., 0] += values["push"] * t_s**2
        return states


def fitted(role):
    rows = [{"t_s": t, "x_km": 7000 + PUSH * t**2, "y_km": 7 * t, "z_km": 0} for t in T_S]
    track = prepare(ordet.from_rows(rows), Settings(sigma_range_km=SIGMA_KM)).track
    blocks = Coefficient.near_zero("push", SIGMA_PUSH, role), State(value=START + 0.1, mu=MU)
    found = fit(Pushed(t0_s=0.0, parameters=Parameters(blocks)), track)
    x = found.propagator.parameters.columns[STATE].start
    return found, found.covariance[x, x]


def test_a_fixed_block_is_no_unknown():
    found, variance = fitted(Role.FIXED)
    assert (found.freedom, found.propagator.parameters["push"].value) == (9, 0)
    assert found.propagator.start[0] == pytest.approx(7000 + PUSH * np.mean(T_S**2), abs=1e-6)
    assert variance == pytest.approx(SIGMA_KM**2 / 5, rel=1e-5)


def test_a_considered_block_keeps_its_value_and_widens_the_covariance():
    found, variance = fitted(Role.CONSIDERED)
    assert (found.freedom, found.propagator.parameters["push"].value) == (9, 0)
    assert variance == pytest.approx(
        SIGMA_KM**2 / 5 + (np.mean(T_S**2) * SIGMA_PUSH) ** 2, rel=1e-5
    )
    assert found.covariance[0, :2] == pytest.approx(SIGMA_PUSH**2 * np.array([1, -2]), rel=1e-5)


def test_a_fitted_block_is_the_weighted_mean_of_the_rows_and_its_prior():
    found, _ = fitted(Role.FITTED)
    from_rows = np.sum((T_S**2 - np.mean(T_S**2)) ** 2) / SIGMA_KM**2
    weight = from_rows + 1 / SIGMA_PUSH**2
    assert found.freedom == 9  # the prior is one more equation
    assert found.propagator.parameters["push"].value == pytest.approx(
        PUSH * from_rows / weight, rel=1e-4
    )
    assert found.covariance[0, 0] == pytest.approx(1 / weight, rel=1e-5)


def test_a_spread_gives_the_range_of_any_function_at_any_time():
    found, _ = fitted(Role.FIXED)
    covariance = np.diag([0.09, 1, 1, 0.0016, 1, 1])
    spread = Gaussian(
        propagator=found.propagator, state=START, covariance=covariance, of_unknowns=covariance
    )
    (later,) = spread.later(np.array([10.0]))
    low, high, rms = later.range_of(lambda states: states[:, 0] - later.state[0])
    assert rms == pytest.approx(np.hypot(0.3, 10 * 0.04))
    assert (low, high) == pytest.approx((-0.5, 0.5), rel=0.1)
