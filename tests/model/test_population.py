"""The prior's densities, by counting orbits that are drawn from its table."""

import numpy as np
import pytest

from ordet.model.population import SATELLITES, kinds_of, shape_of
from tests.construction import on_conic
from tests.populations import drawn_from, state_from
from tests.support import MU


def test_the_shares_add_up_to_one():
    assert sum(one.share for one in SATELLITES) == pytest.approx(1)


@pytest.mark.parametrize("population", [SATELLITES[k] for k in (2, 8)], ids=lambda one: one.kind)
def test_a_density_gives_the_volume_of_a_piece_of_phase_space(population):
    """Over draws, the mean of share/density within a region is the region's volume.

    Delaunay's L, G and H are canonical, so that is (2π)³·∫dL·dG·dH.
    """
    rng = np.random.default_rng(3)
    states = np.array([drawn_from(population, rng) for _ in range(1500)])
    shape = shape_of(states, MU)
    big_l, e, cos_i = np.sqrt(MU / np.abs(shape.inverse_a)), shape.e, shape.pole[:, 2]
    ends = [np.percentile(one, [15, 85]) for one in (big_l, e, cos_i)]
    if population.perigee_km:  # e goes with a, so the box must be narrow
        ends[:2] = (np.percentile(one, [38, 62]) for one in (big_l, e))
    inside = np.all(
        [
            (low < one) & (one < high)
            for one, (low, high) in zip((big_l, e, cos_i), ends, strict=True)
        ],
        axis=0,
    )
    volume = (2 * np.pi) ** 3 * np.prod([np.diff(ends[0] ** 3) / 3, np.diff(ends[1] ** 2) / 2])
    volume *= np.diff(ends[2]).item()
    density = np.exp(population.log_density(shape, MU)) / population.share
    assert np.sum(1 / density[inside]) / len(states) == pytest.approx(volume, rel=0.25)


@pytest.mark.parametrize(
    ("a_km", "e", "i_deg", "kind"),
    [
        (6790, 0.0005, 51.6, "a low orbit"),
        (26560, 0.005, 55, "a medium orbit"),
        (42164, 0.0002, 0.05, "geosynchronous"),
        (24400, 0.73, 7, "a transfer orbit"),
        (26555, 0.72, 63.4, "a Molniya orbit"),
        (90000, 0.5, 120, "an orbit of no common kind"),
    ],
)
def test_well_known_orbits_are_named(a_km, e, i_deg, kind):
    state = state_from(a_km, e, np.radians(i_deg), 1, 2, 3)
    assert kinds_of(SATELLITES, state[None], MU).tolist() == [kind]


def test_the_floor_has_room_for_a_hyperbola():
    assert np.isfinite(SATELLITES[-1].log_density(shape_of(on_conic(8000, 1.5, 20), MU), MU))
