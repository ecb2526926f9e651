"""The circular orbit that fits one pass best: four parameters, for an arc too short to fix the shape.

It starts from each radius at which the first and last sight lines are as far apart as a circular orbit travels in the
time between them (Dubyago, The Determination of Orbits, chapter 7), and ends with a least-squares fit.
"""

import numpy as np

from ordet.fitting.dynamics import Circular
from ordet.fitting.linking import thinned
from ordet.fitting.solver import fit
from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import Notice, OrDetError
from ordet.model.track import Track
from ordet.twobody.vectors import Array, angle_between, cross, norm, range_to_sphere, unit

_RADII_KM = 6400.0 + np.geomspace(30.0, 1e6, 300)
_ASSUMED = Notice(
    "assumed", "The orbit is assumed to be circular. Its error bars hold only if it is."
)


def _starts(track: Track) -> list[Array]:
    """States at the first row's time."""

    def ends(radius_km: Array) -> Array:
        site = track.site_km[[0, -1]]
        sight = track.sight[[0, -1]]
        return site + range_to_sphere(site, sight, radius_km[:, None])[..., None] * sight

    grid = ends(_RADII_KM)
    late = angle_between(grid[:, 0], grid[:, 1]) - np.sqrt(track.mu / _RADII_KM**3) * track.span_s
    k = np.flatnonzero(late[:-1] * late[1:] <= 0)
    radii = _RADII_KM[k] + np.diff(_RADII_KM)[k] * late[k] / (late[k] - late[k + 1])
    return [
        np.concatenate(
            [first, np.sqrt(track.mu / norm(first)) * unit(cross(cross(first, last), first))]
        )
        for first, last in ends(radii)
    ]


def solve(given: Given) -> Found:
    track = given.track.take(thinned(np.arange(len(given.track)), 200))
    model = Circular(track.frame, track.t_s[0])
    fits = [found for x in _starts(track) if (found := fit(model, track, x, most=10))]
    if not fits:
        raise OrDetError(
            "not-converged",
            "No circular orbit moves across the sky at the pace of these sightings.",
        )
    least = min(found.chi2 for found in fits)
    candidates = []
    for found in fits:
        if found.chi2 <= 2 * least + 9:
            t_s = float(track.t_s[(len(track) - 1) // 2])
            state, covariance = found.state_at(t_s)
            working = {"radius": norm(state[:3]), "history": found.history}
            covariance = covariance * found.widening
            candidates.append(
                Candidate(
                    state, t_s, track, covariance=covariance, warnings=(_ASSUMED,), working=working
                )
            )
    return Found(candidates)
