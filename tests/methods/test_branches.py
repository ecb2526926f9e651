"""Where the geometry allows several answers, each method picks the right one."""

import numpy as np
import pytest

from tests.construction import (
    LOW,
    first,
    metres_a_second_off,
    metres_off,
    on_conic,
    positions,
    sightings,
    solved,
)
from tests.support import MU, SITE

CIRCLE = on_conic(20000, 0, 0)  # prograde
PERIOD_S = 2 * np.pi * np.sqrt(20000**3 / MU)


@pytest.mark.parametrize(
    ("revolutions", "direction", "is_the_circle"),
    [
        (0.4, "prograde", True),
        (0.4, "retrograde", False),
        (0.4, "short", True),
        (0.4, "long", False),
        (0.6, "prograde", True),
        (0.6, "short", False),
        (0.6, "long", True),
    ],
)
def test_the_direction_picks_one_transfer(revolutions, direction, is_the_circle):
    rows = positions(CIRCLE, (0, revolutions * PERIOD_S))
    (transfer,) = solved(rows, direction=direction).solutions
    assert (metres_a_second_off(transfer, CIRCLE) < 0.01) == is_the_circle


@pytest.mark.parametrize("method", ["gibbs", "lambert"])
def test_the_times_tell_the_way_round_when_the_positions_seem_to_go_backward(method):
    comparison = solved(positions(CIRCLE, (-0.9 * PERIOD_S, 0, 0.85 * PERIOD_S)))
    assert metres_a_second_off(first(comparison, method), CIRCLE) < 0.01


@pytest.mark.parametrize("order", [1, -1])
def test_trilateration_leaves_out_the_mirror_image_under_the_ground(order):
    sites = (SITE, (38.0, -4.0, 600.0), (37.0, 15.0, 50.0))[::order]
    rows = [sightings(LOW, [0], ("range_km", "range_rate_km_s"), site)[0] for site in sites]
    (solution,) = solved(rows).solutions
    assert metres_off(solution, LOW) < 1
