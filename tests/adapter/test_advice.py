"""The advised wait, against sightings that are constructed for each wait in turn."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.linalg import inv, norm

from ordet.adapter.rank.advice import to_determine, to_tell_apart
from ordet.model.parameters import Parameters
from ordet.model.propagator import STATE, Propagator
from ordet.model.wording import angle_words, duration_words
from ordet.propagation.state import State
from tests.construction import (
    ARCSEC_DEG,
    HIGH,
    carried,
    east_north_up,
    in_the_sky,
    partials,
    sightings,
    site_km,
    unit,
)
from tests.pieces import fitted_entry, track_of
from tests.support import MU

WAITS_S = (10, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10800, 14400, 21600)
KEPLER, SLOW = 1.0, 0.1
BRIEF = in_the_sky(1000)  # it sets within ten minutes, and is up at none of the later waits


@dataclass(frozen=True, eq=False, kw_only=True)
class Paced(Propagator):
    """Along Kepler's ellipse, at a pace that need not be Kepler's."""

    pace: float
    title = "a pace of its own"

    def states_for(self, values, t_s, tick=None):
        return np.array([[carried(state, self.pace * t) for t in t_s] for state in values[STATE]])


def entry_of(state, pace, covariance, track):
    propagator = Paced(t0_s=0.0, parameters=Parameters((State(value=state, mu=MU),)), pace=pace)
    return fitted_entry(propagator, covariance, track)


def sight(state, pace, t_s):
    return unit(carried(state, pace * t_s)[:3] - site_km(t_s))


def is_up(state, pace, t_s):
    return east_north_up(t_s)[2] @ sight(state, pace, t_s) > np.sin(np.radians(5))


def faster(state, share):
    return np.append(state[:3], (1 + share) * state[3:])


def advice_to_tell_apart(orbits, last_s, sigma_arcsec):
    track = track_of(sightings(orbits[0][0], (-last_s, 0, last_s), sigma_arcsec=sigma_arcsec))
    return to_tell_apart([entry_of(*one, 1e-8 * np.eye(6), track) for one in orbits], track)


@pytest.mark.parametrize(
    ("orbits", "last_s", "sigma_arcsec"),
    [
        ([(HIGH, KEPLER), (faster(HIGH, 0.002), KEPLER)], 3000, 1),
        ([(HIGH, KEPLER), (faster(HIGH, 0.02), KEPLER)], 60, 30),
        ([(HIGH, KEPLER), (faster(HIGH, 0.1), KEPLER), (faster(HIGH, -0.01), KEPLER)], 60, 1),
        ([(HIGH, SLOW), (faster(HIGH, 0.05), SLOW)], 60, 1),
    ],
    ids=["a tenth of a degree", "100 sigmas", "the nearest rival", "their own motion"],
)
def test_rivals_are_told_apart_once_they_plainly_differ(orbits, last_s, sigma_arcsec):
    def apart_arcsec(wait_s):
        best, *others = (sight(*one, last_s + wait_s) for one in orbits)
        return np.degrees(np.arccos(np.max(np.dot(others, best)))) / ARCSEC_DEG

    wait_s = next(one for one in WAITS_S if apart_arcsec(one) > max(100 * sigma_arcsec, 360))
    assert is_up(*orbits[0], last_s + wait_s)
    advice = advice_to_tell_apart(orbits, last_s, sigma_arcsec)
    assert f"sighting {duration_words(wait_s)} after the last" in advice
    assert f"differ by {angle_words(apart_arcsec(wait_s))}" in advice


def test_no_sighting_is_advised_for_rivals_that_differ_only_after_they_set():
    orbits = [(BRIEF, KEPLER), (faster(BRIEF, 0.002), KEPLER)]
    assert not any(is_up(BRIEF, KEPLER, 60 + wait_s) for wait_s in WAITS_S if wait_s > 600)
    assert "on a later pass" in advice_to_tell_apart(orbits, 60, 20)


def size_and_shape(state):
    r, v = state[:3], state[3:]
    e = norm(np.cross(v, np.cross(r, v)) / MU - r / norm(r))
    return np.array([np.log(2 / norm(r) - v @ v / MU), e])


def open_speed(state):
    """The covariance of a state whose speed alone is open, by 5%."""
    along = np.append(np.zeros(3), 0.05 * state[3:])
    return np.outer(along, along) + np.diag([1e-2] * 3 + [1e-8] * 3)


def openness_after(state, pace, t_s, sigma_arcsec):
    """The larger 1σ of a, as a share, and of e, with one more sighting's information added."""
    design = partials(lambda one: sight(one, pace, t_s), state) / np.radians(sigma_arcsec / 3600)
    covariance = inv(inv(open_speed(state)) + design.T @ design)
    gradients = partials(size_and_shape, state)
    return np.sqrt(np.diag(gradients @ covariance @ gradients.T)).max()


def advice_to_determine(state, pace, sigma_arcsec):
    track = track_of(sightings(state, (-10, 0, 10), sigma_arcsec=sigma_arcsec))
    return to_determine(entry_of(state, pace, open_speed(state), track), track)


@pytest.mark.parametrize(("pace", "sigma_arcsec"), [(KEPLER, 20), (KEPLER, 100), (SLOW, 20)])
def test_the_advised_sighting_is_the_first_to_fix_a_and_e_to_2_percent(pace, sigma_arcsec):
    wait_s = next(t for t in WAITS_S if openness_after(HIGH, pace, 10 + t, sigma_arcsec) < 0.02)
    assert is_up(HIGH, pace, 10 + wait_s)
    advice = advice_to_determine(HIGH, pace, sigma_arcsec)
    assert f"sighting {duration_words(wait_s)} after the last" in advice


def test_no_sighting_is_advised_that_would_fix_the_orbit_from_below_the_horizon():
    sigma_arcsec = 3600
    fixing = [t for t in WAITS_S if openness_after(BRIEF, KEPLER, 10 + t, sigma_arcsec) < 0.02]
    assert fixing
    assert not any(is_up(BRIEF, KEPLER, 10 + wait_s) for wait_s in fixing)
    assert advice_to_determine(BRIEF, KEPLER, sigma_arcsec).startswith("Another pass")
