"""A cloud in space: some of its orbits as faint lines, and the object on each as a speck."""

import numpy as np

from ordet.model.state_uncertainty import StateUncertainty
from ordet.scene.outlines import outlines
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array

_ORBITS = 56
_POINTS = 90  # the points on each orbit
_GAP = np.full((1, 3), np.nan)


def cloud_outlines(cloud: StateUncertainty, mu: float, reach_km: float) -> list[Array]:
    return outlines(cloud.samples()[:_ORBITS], mu, reach_km, _POINTS)


def as_one_line(lines: list[Array]) -> Array:
    """Join lines with a gap after each, since one long curve is quicker to paint than many."""
    return np.concatenate([part for line in lines for part in (line, _GAP)])


@np.errstate(all="ignore")
def cloud_places(cloud: StateUncertainty, t_s: float, likeliest_km: Array, mu: float) -> Array:
    """Return the samples' two-body positions, shifted by the likeliest orbit's perturbations."""
    places_km = carry(np.vstack([cloud.state, cloud.samples()]), t_s, mu)[:, :3]
    return places_km[1:] + np.nan_to_num(likeliest_km - places_km[0])
