"""Whether the methods of few rows should pick again, now that there is a fit to all rows."""

from dataclasses import replace

import numpy as np

from ordet.adapter.prepare.choice import index_of
from ordet.adapter.rank.ranking import Ranked
from ordet.adapter.schedule.firmest import firmer_triple
from ordet.adapter.schedule.inputs import Inputs
from ordet.adapter.schedule.results import Results
from ordet.methods.base import Given
from ordet.twobody.vectors import Array

_FEW_ROWS = 3


def _is_spoiled(results: Results, rejected: list[int]) -> bool:
    bases = [entry.candidate.basis for entry in results.entries()]
    return any(np.isin(one.row, rejected).any() for one in bases if len(one) <= _FEW_ROWS)


def _present_triple(fit: Ranked, results: Results) -> Array | None:
    """The three sight lines of the first view, where they gave the fit's orbit."""
    for one in results.ranked():
        method = one.entry.method
        if method.prominent and method.needs.is_sights and one.orbit == fit.orbit:
            return index_of(one.entry.candidate.basis.numbers, results.track)
    return None


def second_pick(given: Given, first: Results) -> Inputs | None:
    """Without the rows that the fit rejects, and with firmer sight lines. The user's rows stay."""
    track, settings = given.track, given.settings
    fit = next((one for one in first.ranked() if one.entry.candidate.is_fit), None)
    if fit is None or settings.triple:
        return None
    rejected = [row for row in track.row[~fit.kept].tolist() if row not in (settings.pair or ())]
    # Measured positions keep their triple, so that Gauss is compared with Gibbs on the same pass.
    may_change = track.has["angles"].sum() > _FEW_ROWS and not track.has_fix.any()
    firmer = firmer_triple(fit, track, _present_triple(fit, first)) if may_change else None
    if not (firmer or _is_spoiled(first, rejected)):
        return None
    return Inputs(replace(given, track=track.take(~np.isin(track.row, rejected))), firmer)
