"""The three sight lines that fix the orbit best, once a fit has shown what the orbit is.

Three sight lines are six numbers. With H their partial derivatives by the state, in units of their
accuracy, the orbit through them has the covariance (HᵀH)⁻¹. So no triple need be solved.
"""

import itertools

import numpy as np

from ordet.adapter.rank.assess import shape_sigmas
from ordet.adapter.rank.ranking import Ranked
from ordet.estimation.equations import invert
from ordet.measurements.residuals import compare
from ordet.measurements.track import Track, thinned
from ordet.propagation.kepler import Kepler
from ordet.twobody.vectors import Array, angle_between, norm

_ROWS_A_PASS = 14  # 364 triples
_GAUSS_REACH_RAD = np.radians(60)  # at the centre: beyond it his series gives no sure start
_WORTH_CHANGING = 0.5  # the columns stay as they are unless their error bars would halve
_MOST_DRIFT = 0.15  # of the range at the epoch: beyond it `assess.py` gives no error bars


def looseness(sights: Track, states: Array, triples: Array) -> Array:
    """How far each triple (k, 3) of these rows leaves size and shape open: √((σa/a)² + σe²)."""
    state = states[sights.middle]
    orbit = Kepler.through(state, sights.t_s[sights.middle], sights.mu)
    design = compare(sights, states).partials @ orbit.trajectory(sights.t_s).partials
    root = invert(design[triples].reshape(len(triples), 6, 6)).root
    sigmas = shape_sigmas(state, root @ np.swapaxes(root, 1, 2), sights.regime)
    return np.nan_to_num(np.hypot(sigmas.a, sigmas.e), nan=np.inf)


def _within_reach(t_s: Array, r_km: Array) -> Array:
    """Every triple at three different times that Gauss can be expected to solve."""
    every = np.array(list(itertools.combinations(range(len(t_s)), 3)), dtype=int).reshape(-1, 3)
    swept_rad = np.append(0.0, np.cumsum(angle_between(r_km[:-1], r_km[1:])))
    near = swept_rad[every[:, 2]] - swept_rad[every[:, 0]] <= _GAUSS_REACH_RAD
    return every[near & (np.diff(t_s[every]) > 0).all(axis=1)]


def _drifts_away(loose: Array, t_s: Array, state: Array, track: Track) -> Array:
    """Whether orbits so loose, found at these times, have lost their place by the epoch."""
    along_track_km = 1.5 * loose * norm(state[3:]) * np.abs(t_s)  # the period goes as a^1.5
    return along_track_km > _MOST_DRIFT * norm(state[:3] - track.site_km[track.middle])


@np.errstate(all="ignore")
def firmer_triple(fit: Ranked, track: Track, present: Array | None) -> tuple[int, ...] | None:
    """The numbers of the firmest three rows that the fit keeps, if they beat the present three."""
    if fit.poor_fit or fit.entry.nonlinear:  # its orbit is then no guide
        return None
    sights, states = track.only("angles"), fit.entry.row_states
    least, firmest = np.inf, None
    if present is not None and fit.kept[present].all():
        (now,) = looseness(sights.take(present), states[present], np.array([[0, 1, 2]]))
        least = _WORTH_CHANGING * now

    usable = fit.kept & track.has["angles"]
    for whole_pass in track.passes:
        index = thinned(whole_pass[usable[whole_pass]], _ROWS_A_PASS)
        triples = _within_reach(track.t_s[index], states[index, :3])
        if not triples.size:
            continue
        loose = looseness(sights.take(index), states[index], triples)
        loose[_drifts_away(loose, track.t_s[index[triples[:, 1]]], fit.entry.state, track)] = np.inf
        if loose.min() < least:
            least, firmest = loose.min(), index[triples[np.argmin(loose)]]
    return None if firmest is None else track.take(firmest).numbers
