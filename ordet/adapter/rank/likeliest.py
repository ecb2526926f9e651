"""The single best estimate: the first solution where the rows fix the orbit, or else a cloud's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.assess import Entry, assess
from ordet.adapter.rank.diagnose import is_open
from ordet.adapter.rank.ranking import PLAUSIBLE, Ranked, fits_poorly, leaders
from ordet.estimation.biases import as_noise
from ordet.estimation.cloud.making import Made, cloud_of_family, cloud_of_pass
from ordet.estimation.cloud.normal_points import few_rows
from ordet.measurements.track import Track
from ordet.methods.base import Candidate
from ordet.methods.table import LIKELIEST
from ordet.model.settings import Settings
from ordet.running.job import Job

_MOST_KNOWN = 12  # of the other methods' orbits, to look beside


class Likeliest(NamedTuple):
    """From a cloud."""

    made: Made
    ranked: Ranked  # its orbit, with the error bars that the rows alone would give
    with_prior: bool
    separate: int = 1  # orbits that fit, with gaps between them


def _has_rivals(ranked: list[Ranked]) -> bool:
    return any(one.is_plausible and not one.entry.approximate for one in leaders(ranked)[1:])


def _is_firm(ranked: list[Ranked]) -> bool:
    """Whether the rows fix one orbit, which a satellite can have."""
    first = ranked[0].entry
    return not (_has_rivals(ranked) or first.approximate or is_open(first) or first.is_unreal)


def wants_cloud(ranked: list[Ranked], track: Track) -> bool:
    if not track.regime.populations or not track.span_s > 0 or (ranked and _is_firm(ranked)):
        return False
    return bool(track.has["angles"].all() or any(one.entry.candidate.family for one in ranked))


def _outweighs(first: Ranked, made: Made, rows: Track, track: Track) -> bool:
    """Whether the rows fix an orbit that the prior has no room for, such as a hyperbola.

    Noise gives many a loose orbit through the Earth, so such a one must be well determined.
    """
    entry = first.entry
    if entry.approximate or first.poor_fit or entry.nonlinear or entry.shadows_observer:
        return False
    if entry.elements.below_surface and is_open(entry):
        return False
    own_chi2 = float(entry.residuals.chi2[np.isin(track.row, rows.row)].sum())
    return made.least_chi2 - own_chi2 > PLAUSIBLE * max(1.0, own_chi2 / max(rows.spare(), 1))


def _made(ranked: list[Ranked], track: Track, with_prior: bool, job: Job) -> Made | None:
    families = (one.entry.candidate.family for one in ranked)
    if family := next(filter(None, families), None):
        # A family moves by Kepler's law, which about the Sun is far worse than one loose fit.
        is_better = track.regime.observers_in_orbit and not (
            _has_rivals(ranked) or ranked[0].entry.nonlinear
        )
        return None if is_better else cloud_of_family(family, with_prior)
    first = ranked[0] if ranked else None
    rows = few_rows(track)
    if first and first.entry.candidate.is_fit:
        rows = few_rows(track.take(first.kept), first.entry.row_states[first.kept])
    if rows.site_number.any():  # one site's bias hardly bends its path, but two sites' is parallax
        rows = as_noise(rows)
    populations = track.regime.populations[0 if with_prior else -1 :]
    known = [one.entry.candidate.propagator for one in leaders(ranked)[:_MOST_KNOWN]]
    made = cloud_of_pass(rows.geometric(), populations, known, job.tick)
    return None if made and first and _outweighs(first, made, rows, track) else made


def _judged(entry: Entry, made: Made, ranked: list[Ranked], track: Track) -> Ranked:
    kept = ranked[0].kept if ranked else np.ones(len(track), dtype=bool)
    poor = fits_poorly(made.least_chi2, track.spare(kept))
    if ranked and ranked[0].entry.candidate.family:  # the last fit has the better forces
        poor = ranked[0].poor_fit
    entry = replace(entry, nonlinear=False)
    return Ranked(entry, kept, poor_fit=poor, contender=True, orbit=0)


def _separate_orbits(ranked: list[Ranked], track: Track) -> int:
    """The prior all but rules out a comet where an asteroid fits too. The user may know better."""
    if not track.regime.observers_in_orbit:
        return 1
    sound = [one.entry for one in leaders(ranked) if one.is_plausible and not one.poor_fit]
    exact = [entry for entry in sound if not entry.approximate]
    # Where none has a range, they are only points of one long valley.
    return 1 if all(entry.nonlinear for entry in exact) else len(exact)


@np.errstate(all="ignore")
def likeliest_of(
    ranked: list[Ranked], track: Track, settings: Settings, job: Job
) -> Likeliest | None:
    """None where the first solution is the answer after all."""
    made = _made(ranked, track, settings.prior, job)
    if made is None:
        return None
    entries = assess([(LIKELIEST, Candidate(made.cloud.propagator, track))], track)
    if not entries:
        return None
    judged = _judged(entries[0], made, ranked, track)
    return Likeliest(made, judged, settings.prior, _separate_orbits(ranked, track))
