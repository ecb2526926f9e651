"""The orbit that fits all the rows best. Tapley, Schutz and Born, chapter 4; Vallado, section 10.4.

It starts from the other methods' orbits, or a known one. `estimation/pipeline.py` has its steps.
"""

from functools import partial

from ordet.estimation.batch import Fit
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.mixture import Mixture
from ordet.estimation.pipeline import Pipeline, coarse_fit
from ordet.estimation.single_arc import Start
from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import BadInputError, Notice, OrDetError, Remedy
from ordet.propagation.sgp4 import Sgp4

_MOST_STARTS = 6  # besides the circles


def _known(given: Given) -> Sgp4 | None:
    if given.settings.start is None:
        return None
    if given.track.frame.epoch is None:
        raise BadInputError("A TLE can start the fit only for rows that have dates.")
    if (regime := given.track.regime).observers_in_orbit:
        raise BadInputError(
            f"A TLE is of an orbit about the Earth, and these rows are about {regime.title}."
        )
    return Sgp4.of_tle(given.settings.start, given.track.frame.axes)


def _starts(given: Given) -> list[Start]:
    return [
        Start(one.propagator, one.basis.row)
        for place, one in enumerate(given.starts)
        if place < _MOST_STARTS or one.assumes_circle
    ]


def _best_so_far(given: Given, mixture: Mixture[Orbits]) -> Found | None:
    orbits = mixture.search
    found = coarse_fit(orbits.propagator_at(mixture.points[0]), orbits.track, given.job.tick, 0)
    if found is None:
        return None
    return Found([Candidate(found.propagator, found.track, covariance=found.covariance)])


def _candidate(found: Fit, mixture: Mixture[Orbits] | None) -> Candidate:
    warnings = []
    # A third pass checks the count between the first two.
    if mixture and not mixture.is_complete and len(found.track.passes) == 2:
        untried = "The rows allow more revolution counts than were tried. Add a pass."
        warnings.append(Notice("search-incomplete", untried))
    if not found.converged:
        moving = "The fit was still moving when it ran out of steps."
        warnings.append(Notice("not-converged", moving))
    return Candidate(
        found.propagator,
        found.track,
        covariance=found.covariance,
        warnings=tuple(warnings),
        fit=found,
        mixture=mixture,
        working=found,
    )


def solve(given: Given) -> Found:
    known = _known(given)
    fits, mixture = Pipeline(given.track, known, given.settings.keep_rows).run(
        partial(_starts, given),
        given.job,
        lambda so_far: given.so_far(partial(_best_so_far, given, so_far)),
    )
    if fits:
        return Found([_candidate(one, mixture) for one in fits])
    if not (mixture or known or given.starts):
        raise OrDetError(
            "not-enough-data",
            "No method found an orbit for the fit to start from. Give a known one.",
            Remedy.by("start"),
        )
    if not given.track.regime.is_earth:
        raise OrDetError("not-converged", "The fit found no orbit for all the rows. Try fewer.")
    raise OrDetError(
        "not-converged",
        "The fit found no orbit for all the rows. Try one pass, or start from a TLE.",
        Remedy.by("start"),
    )
