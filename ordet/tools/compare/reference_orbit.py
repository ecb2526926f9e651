"""The orbit that the methods are measured against, and how far it can be trusted."""

from dataclasses import dataclass

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.measurements.residuals import residuals_of
from ordet.methods.table import METHODS
from ordet.model.errors import Notice, OrDetError
from ordet.model.phrase import IN_KM, said
from ordet.model.wording import figures
from ordet.tools.compare.reference import Reference
from ordet.twobody.vectors import Array, norm

_DOUBTS = ("ambiguous", "poorly-determined", "poor-fit", "below-surface", "not-converged")
_POOR_SIGMAS = 3  # as for a poor fit


@dataclass(frozen=True, eq=False, kw_only=True)
class ReferenceOrbit:
    name: str
    title: str  # inside a sentence
    row_states: Array  # at every row of the track
    error_m_s: float  # its own, in velocity: smaller errors cannot be measured against it
    warnings: tuple[Notice, ...]
    in_doubt: bool


def _of_solution(comparison: Comparison, best: Solution) -> ReferenceOrbit:
    track, is_fit = comparison.track, best.fit is not None
    title = "the fit to all rows" if is_fit else f"the orbit by {METHODS[best.method].title}"
    doubts = [
        Notice(one.code, f"The reference is in doubt. {said(one.message, IN_KM)}", one.remedy)
        for one in comparison.doubts
        if one.code in _DOUBTS
    ]
    if not is_fit and len(track) > 3:
        message = f"No fit to all rows leads, so the reference is {title}, which favours it."
        doubts.append(Notice("not-converged", message))
    variance = 0.0 if best.covariance is None else np.trace(best.covariance[3:, 3:])
    return ReferenceOrbit(
        name=best.method,
        title=title,
        row_states=best.row_states,
        error_m_s=1000 * float(np.sqrt(abs(variance))),
        warnings=(*doubts, *(one for one in comparison.doubts if one.code not in _DOUBTS)),
        in_doubt=bool(doubts),
    )


def _of_known_orbit(comparison: Comparison, known: Reference) -> ReferenceOrbit:
    track, best = comparison.track, comparison.best
    title = "the TLE" if known.title == "TLE" else f"the {known.title.lower()}"
    row_states = known.orbit.propagator.states(track.t_s)
    if not np.isfinite(row_states).all():
        message = "The known orbit cannot be followed to the time of every row."
        raise OrDetError("not-converged", message)
    (residuals,) = residuals_of(track, row_states[None])
    sigmas = float(np.sqrt(np.median(residuals.chi2 / np.maximum(track.counts, 1))))
    doubts, error_m_s = [], 0.0
    if sigmas > _POOR_SIGMAS:
        message = (
            f"The reference is in doubt. It misses the rows by {figures(sigmas)} times their "
            "accuracy. Check that it is of this object, and of about this date."
        )
        doubts.append(Notice("poor-fit", message))
        error_m_s = 1000 * float(norm(known.orbit.state[3:] - best.state[3:])) if best else 0.0
    return ReferenceOrbit(
        name=known.title.lower(),
        title=title,
        row_states=row_states,
        error_m_s=error_m_s,
        warnings=(*doubts, *(one for one in comparison.warnings if one.code not in _DOUBTS)),
        in_doubt=bool(doubts),
    )


def reference_orbit_for(comparison: Comparison, known: Reference | None) -> ReferenceOrbit:
    if known:
        return _of_known_orbit(comparison, known)
    if comparison.best:
        return _of_solution(comparison, comparison.best)
    code = comparison.failures[0].code if comparison.failures else "not-enough-data"
    message = f"There is no orbit to measure the methods against. {said(comparison.verdict, IN_KM)}"
    raise OrDetError(code, message)
