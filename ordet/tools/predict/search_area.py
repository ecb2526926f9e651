"""The shape of a prediction's uncertainty on the sky: its long axis, and its separate patches."""

from typing import NamedTuple

import numpy as np

from ordet.tools.predict.places import Prediction, sky_offsets_rad
from ordet.twobody.vectors import Array, direction, perpendiculars

_LEAST_SHARE = 0.03  # a smaller share of samples beyond a gap is only the tail of a patch
_GAP = 0.5  # a gap's width in rms along the axis; a Gaussian has none a quarter as wide


class SearchArea(NamedTuple):
    """The region of the sky to search, as unit vectors in the J2000 frame."""

    centre: Array
    along: Array  # the long axis, at the centre
    places: Array  # equally likely samples of the object's direction
    patches: int


def _patches(along_rad: Array, sigma_rad: float) -> int:
    ordered, least = np.sort(along_rad), _LEAST_SHARE * len(along_rad)
    cuts = np.flatnonzero(np.diff(ordered) > _GAP * sigma_rad) + 1
    return max(1, sum(len(part) >= least for part in np.split(ordered, cuts)))


def search_area(one: Prediction) -> SearchArea:
    centre = direction(*np.radians([one.ra_deg, one.dec_deg]))
    places = direction(*np.radians(np.array([one.scatter.ra, one.scatter.dec], dtype=float)))
    offsets = sky_offsets_rad(centre, places)
    longest = np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    patches = _patches(offsets @ longest, np.radians(one.sigma_arcsec / 3600))
    return SearchArea(centre, longest @ np.array(perpendiculars(centre)), places, patches)
