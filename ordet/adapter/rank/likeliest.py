"""The single best estimate: the first solution where the rows fix the orbit, or else a cloud's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.assess import assess
from ordet.adapter.rank.diagnose import is_open
from ordet.adapter.rank.ranking import PLAUSIBLE, fits_poorly
from ordet.adapter.solution import Solution, leaders
from ordet.estimation.cloud.normal_points import normal_points
from ordet.estimation.cloud.sampling import cloud_of_pass
from ordet.estimation.linking.cloud import cloud_of_link
from ordet.measurements.track import Track
from ordet.methods.base import Candidate
from ordet.methods.table import LIKELIEST
from ordet.model.settings import Settings
from ordet.model.state_uncertainty import Cloud
from ordet.propagation.kepler import Kepler
from ordet.running.job import Job

_MOST_KNOWN = 12  # of the other methods' orbits, to look beside


class Likeliest(NamedTuple):
    cloud: Cloud
    solution: Solution  # its likeliest orbit, with the error bars that the rows alone would give
    with_prior: bool
    has_separate_orbits: bool  # Any others that fit have gaps between them.


def _has_others(ranked: list[Solution]) -> bool:
    return any(one.is_plausible and not one.approximate for one in leaders(ranked)[1:])


def _is_firm(ranked: list[Solution]) -> bool:
    """Say whether the rows fix one orbit, which a satellite can have."""
    first = ranked[0]
    return not (_has_others(ranked) or first.approximate or is_open(first) or first.is_unreal)


def wants_cloud(ranked: list[Solution], track: Track) -> bool:
    if not track.regime.populations or not track.span_s > 0 or (ranked and _is_firm(ranked)):
        return False
    return bool(track.has["angles"].all() or any(one.candidate.mixture for one in ranked))


def _outweighs(first: Solution, cloud: Cloud, rows: Track, track: Track) -> bool:
    """Say whether the rows fix an orbit that the prior has no room for, such as a hyperbola.

    Noise gives many a loose orbit through the Earth, so such a one must be well determined.
    """
    if first.approximate or first.poor_fit or first.nonlinear or first.shadows_observer:
        return False
    if first.elements.below_surface and is_open(first):
        return False
    chi2 = float(first.residuals.chi2[np.isin(track.row, rows.row)].sum())
    return cloud.own_chi2 - chi2 > PLAUSIBLE * max(1.0, chi2 / max(rows.spare(), 1))


def _cloud(ranked: list[Solution], track: Track, with_prior: bool, job: Job) -> Cloud | None:
    if mixture := next(filter(None, (one.candidate.mixture for one in ranked)), None):
        # Over several passes two-body motion is far worse than one loose fit with all the forces.
        lacks_forces = track.frame.full_forces and isinstance(mixture.search.propagator, Kepler)
        if lacks_forces and not (_has_others(ranked) or ranked[0].nonlinear):
            return None
        return cloud_of_link(mixture, with_prior)
    first, rows = next(iter(ranked), None), normal_points(track)
    if first and first.fit:
        kept = first.kept.all(axis=1)
        rows = normal_points(track.take(kept), first.row_states[kept])
    if rows.site_number.any():  # One site's bias hardly bends its path, but two sites' is parallax.
        rows = rows.with_noise(rows.noise.with_biases_as_noise())
    populations = track.regime.populations[0 if with_prior else -1 :]
    known = [one.propagator for one in leaders(ranked)[:_MOST_KNOWN]]
    cloud = cloud_of_pass(rows.geometric(), populations, known, job.tick)
    return None if cloud and first and _outweighs(first, cloud, rows, track) else cloud


def _has_separate_orbits(ranked: list[Solution]) -> bool:
    """The prior all but rules out a comet where an asteroid fits too. The user may know better."""
    sound = [one for one in leaders(ranked) if one.is_plausible and not one.poor_fit]
    # A link weighs its own counts. Orbits that have no range are only points of one long valley.
    is_linked = any(one.candidate.mixture for one in ranked)
    return not is_linked and any(not (one.nonlinear or one.approximate) for one in sound)


@np.errstate(all="ignore")
def likeliest_of(
    ranked: list[Solution], track: Track, settings: Settings, job: Job
) -> Likeliest | None:
    """Return None where the first solution is the answer after all."""
    cloud = _cloud(ranked, track, settings.prior, job)
    if cloud is None:
        return None
    fitted = cloud.propagator
    if not any(one.candidate.mixture for one in ranked):
        # It was fitted by two-body motion, as the classic methods are, and is judged as they are.
        fitted = Kepler.through(fitted.state_at(0.0), 0.0, track.mu)
    if not (found := assess([(LIKELIEST, Candidate(fitted, track))], track)):
        return None
    kept = ranked[0].kept if ranked else found[0].kept
    poor_fit = fits_poorly(cloud.least_chi2, track.spare(kept))
    if ranked and ranked[0].candidate.mixture:  # The final fit has the better forces.
        poor_fit = ranked[0].poor_fit
    solution = replace(found[0], kept=kept, poor_fit=poor_fit, nonlinear=False)
    return Likeliest(cloud, solution, settings.prior, _has_separate_orbits(ranked))
