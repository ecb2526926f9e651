"""How early or late a predicted pass may be."""

import numpy as np
import pytest
from numpy.linalg import norm

from ordet.model.site import Site
from ordet.tools.predict.passes import passes
from tests.construction import LOW, POSITION, VELOCITY, carried, partials, row, solved
from tests.support import SITE

STATE_SIGMAS = np.array([0.1] * 3 + [1e-4] * 3)  # assumed, for a state that gives none


def test_the_timing_error_of_a_pass_is_the_error_along_the_track_over_the_speed():
    comparison = solved([row(0, POSITION + VELOCITY, LOW)], site=Site(*SITE))
    found = passes(comparison, comparison.best, hours=6)
    assert len(found) >= 2
    for one in found:
        t_s = one.culmination.since(comparison.track.frame.epoch)
        v_km_s = carried(LOW, t_s)[3:]
        by_state = partials(lambda state, t_s=t_s: carried(state, t_s)[:3], LOW)
        expected_s = norm(v_km_s @ by_state * STATE_SIGMAS) / (v_km_s @ v_km_s)
        assert one.sigma_time_s == pytest.approx(expected_s, rel=1e-3)
