"""Each reading and its partials, against a model built from the definitions."""

import erfa
import numpy as np
import pytest
from numpy.linalg import norm

from ordet.measurements.noise import KIND
from ordet.measurements.registry import MEASUREMENTS
from ordet.measurements.residuals import residuals_of
from tests.construction import (
    ARCSEC_DEG,
    HIGH,
    LOW,
    POSITION,
    RADAR,
    RADEC,
    RATES,
    VELOCITY,
    line_of_sight,
    partials,
    place,
    rate_of,
    row,
    sightings,
    unit,
)
from tests.pieces import track_of

OBSERVED = unit(line_of_sight(LOW, 0))
EAST = unit(np.cross([0, 0, 1], OBSERVED))
SKY_AXES = np.array([EAST, np.cross(OBSERVED, EAST)])
# Some terms vanish on the observed line of sight, so this orbit is far from it.
ASTRAY = LOW + np.array([300, -400, 200, 0.5, 0.3, -0.4])


def on_chart(state):
    sight = unit(line_of_sight(state, 0))
    return 2 * SKY_AXES @ sight / (1 + sight @ OBSERVED)


def sight_rate(state):
    return SKY_AXES @ rate_of(lambda t_s: unit(line_of_sight(state, t_s)), 0)


def distance(state, t_s=0):
    return norm(line_of_sight(state, t_s), keepdims=True)


MODELS = {
    "angles": on_chart,
    "angle_rates": sight_rate,
    "range": distance,
    "range_rate": lambda state: rate_of(lambda t_s: distance(state, t_s), 0),
    "position": lambda state: state[:3],
    "velocity": lambda state: state[3:],
}


@pytest.mark.parametrize("kind", MODELS)
def test_a_reading_and_its_partials_are_those_of_its_definition(kind):
    model, rows = MODELS[kind], sightings(LOW, [0], RADAR + RATES)
    if kind in ("position", "velocity"):
        rows = [row(0, POSITION + VELOCITY, LOW)]
    track = track_of(rows)
    reading = MEASUREMENTS[KIND[kind]].residual(track.geometry(ASTRAY[None]), track.observed)
    by_r, by_v = np.hsplit(partials(model, ASTRAY), 2)
    for found, expected in zip(reading, (model(LOW) - model(ASTRAY), by_r, by_v), strict=True):
        assert found[0] == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


def residuals_for(state, ahead_deg, aside_deg):
    """Of a sighting that is moved along the object's path on the sky, and across it."""
    sight = unit(line_of_sight(state, 0))
    ahead = unit(rate_of(lambda t_s: unit(line_of_sight(state, t_s)), 0))
    towards = unit(ahead_deg * ahead + aside_deg * np.cross(sight, ahead))
    angle = np.radians(np.hypot(ahead_deg, aside_deg))
    seen = np.degrees(erfa.c2s(np.cos(angle) * sight + np.sin(angle) * towards))
    track = track_of([row(0, RADEC, (seen[0] % 360, seen[1]), **place())])
    return residuals_of(track, state[None, None])[0]


@pytest.mark.parametrize("state", [LOW, HIGH], ids=["low", "high"])
def test_residuals_lie_along_and_across_the_path_seen_from_the_moving_site(state):
    residuals = residuals_for(state, 30 * ARCSEC_DEG, -40 * ARCSEC_DEG)
    assert residuals.on_sky["along"][0] == pytest.approx(30, abs=0.05)
    assert residuals.on_sky["across"][0] == pytest.approx(-40, abs=0.05)


def test_a_large_residual_is_the_true_angle():
    assert residuals_for(LOW, 30, 40).of("angles")[0] * ARCSEC_DEG == pytest.approx(50)
