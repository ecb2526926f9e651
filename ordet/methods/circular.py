"""The circular orbit that fits one pass best: four unknowns, for an arc too short to fix six.

1. Find each radius at which the first and last positions are as far apart as a circular orbit
   travels in the time between them. Dubyago, The Determination of Orbits, chapter 7.
2. From each, fit a circle to every row of the pass.
"""

from typing import NamedTuple

import numpy as np

from ordet.estimation.batch import Fit, fit
from ordet.measurements.track import Track, thinned
from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import Notice, OrDetError
from ordet.model.parameters import Parameters
from ordet.model.state_uncertainty import propagated_covariance
from ordet.propagation.kepler import Kepler
from ordet.propagation.state import CircularState
from ordet.twobody.vectors import Array, angle_between, cross, norm, range_to_sphere, unit

_HEIGHTS = 300  # 3% apart, which is close enough to interpolate between
_LOWEST_SHARE = 1 / 3  # of a search's first guess: a poor arc may put the circle too low
_MOST_ROWS = 200
_MOST_STEPS = 10  # the start already passes through two of the rows
# Another circle is kept unless it fits worse than the best by this factor and by 3σ.
_WORSE_FACTOR = 2
_WORSE_CHI2 = 9
_ASSUMED = Notice(
    "assumed", "The orbit is assumed to be circular. Its error bars hold only if it is."
)


class Working(NamedTuple):
    radius_km: float
    history: tuple[float, ...]


def _ends(track: Track, radius_km: Array) -> tuple[Array, Array]:
    """Return where the first and the last line of sight reach each radius."""
    outer = np.array([0, -1])
    ranges_km = range_to_sphere(
        track.site_km[outer], track.line_of_sight[outer], radius_km[:, None]
    )
    r_km = track.positions_at(ranges_km, outer)
    return r_km[:, 0], r_km[:, 1]


def _radii(track: Track) -> Array:
    """Do step 1: find the roots of Δθ(a) = √(μ/a³)·Δt."""
    limits = track.regime.limits
    heights_km = np.geomspace(_LOWEST_SHARE * limits.first_guess_km, limits.last_guess_km, _HEIGHTS)
    a = limits.lowest_orbit_km + heights_km
    if track.regime.observers_in_orbit:  # the radii crowd about the site's own
        a = np.sort(norm(track.site_km[0] + heights_km[:, None] * track.line_of_sight[0]))
    excess = angle_between(*_ends(track, a)) - np.sqrt(track.mu / a**3) * track.span_s
    k = np.flatnonzero(excess[:-1] * excess[1:] <= 0)
    return a[k] + (a[k + 1] - a[k]) * excess[k] / (excess[k] - excess[k + 1])


def _circle_through(first: Array, last: Array, track: Track) -> Kepler:
    ahead = unit(cross(cross(first, last), first))
    state = np.concatenate([first, np.sqrt(track.mu / norm(first)) * ahead])
    parameters = Parameters((CircularState(value=state, mu=track.mu),))
    return Kepler(t0_s=track.t_s[0], parameters=parameters, mu=track.mu)


def _candidate(found: Fit) -> Candidate:
    track = found.track
    t_s = track.t_s[[track.middle]]
    (state,), (partials,) = found.propagator.trajectory(t_s)
    return Candidate(
        Kepler.through(state, t_s[0], track.mu),
        track,
        covariance=propagated_covariance(found.covariance * found.reduced_chi2, partials),
        assumes_circle=True,
        warnings=(_ASSUMED,),
        working=Working(float(norm(state[:3])), found.history),
    )


def solve(given: Given) -> Found:
    track = given.track.take(thinned(np.arange(len(given.track)), _MOST_ROWS))
    firsts, lasts = _ends(track, _radii(track))
    circles = [_circle_through(*ends, track) for ends in zip(firsts, lasts, strict=True)]
    fits = [found for one in circles if (found := fit(one, track, most_steps=_MOST_STEPS))]
    if not fits:
        raise OrDetError(
            "not-converged",
            "No circular orbit moves across the sky at the pace of these sightings.",
        )
    worst_kept = _WORSE_FACTOR * min(found.chi2 for found in fits) + _WORSE_CHI2
    return Found([_candidate(found) for found in fits if found.chi2 <= worst_kept])
