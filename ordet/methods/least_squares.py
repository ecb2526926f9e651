"""The orbit that fits all the rows best. Tapley, Schutz and Born, chapter 4; Vallado, section 10.4.

1. With one pass, start from the other methods' orbits, or a known one: `estimation/anchoring.py`.
2. With several, link them with a quick theory of motion: `estimation/linking/`.
3. Fit each serious rival to every row, with the forces asked for: `estimation/polishing.py`.
4. If none fits, a planet may have bent the path: `estimation/linking/outward.py`.
"""

from functools import partial
from itertools import chain

from ordet.estimation.anchoring import Start, anchored
from ordet.estimation.biases import as_noise
from ordet.estimation.linking.attempts import best_family
from ordet.estimation.linking.family import Family
from ordet.estimation.linking.outward import followed_outward, nightly_starts
from ordet.estimation.linking.rough import MOST_POLISHED, Rough, rough_fit, rough_rivals
from ordet.estimation.polishing import Polisher
from ordet.estimation.rivals import best_rivals, score, worst_worth_keeping
from ordet.estimation.solver import Fit
from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import BadInputError, Notice, OrDetError, Remedy, rows_named
from ordet.propagation.sgp4 import Sgp4

_MOST_STARTS = 6  # besides the circles
_MOST_FOLLOWED = 2
_CONVINCING_INFLATION = 9.0  # misses of three times the accuracy
_LINKING_SHARE = 0.5  # of the time that a fit takes
# More rejected rows than both of these are no slips.
_USUAL_BLUNDER_SHARE = 0.2
_USUAL_BLUNDERS = 3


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


def _anchors(given: Given, starts: list[Start]) -> list[Fit]:
    """Step 1. Only fits to the same rows can be compared."""
    alike = dict[object, list[Fit]]()
    for start in starts:
        if anchor := anchored(start, given.track, given.job.tick):
            alike.setdefault(anchor.track.numbers, []).append(anchor)
    return [anchor for anchors in alike.values() for anchor in best_rivals(anchors)]


def _found_starts(given: Given) -> list[Start]:
    return [
        Start(one.propagator, one.basis.row)
        for place, one in enumerate(given.starts)
        if place < _MOST_STARTS or one.assumes_circle
    ]


def _show_progress(given: Given, family: Family, share: float) -> None:
    def best_so_far() -> Found | None:
        found = rough_fit(family.best, family.orbits.track, given.job.tick, most_steps=0)
        if found is None:
            return None
        return Found([Candidate(found.propagator, found.track, covariance=found.covariance)])

    given.job.progress(_LINKING_SHARE * share)
    given.so_far(best_so_far)


def _linked(given: Given) -> Rough:
    """Step 2."""
    track, tick = given.track, given.job.tick
    anchors = partial(_anchors, given, _found_starts(given))
    grown = partial(_show_progress, given)
    family = best_family(as_noise(track.geometric()), _known(given), anchors, tick, grown)
    return rough_rivals(family, track, tick) if family else Rough([], track.sigma_rad)


def _polished(given: Given, rough: Rough) -> list[Fit]:
    """Step 3. The likeliest goes first, and settles how far each site is to be trusted."""
    polish = Polisher(given.track, given.settings.keep_rows, rough.sigma_rad, _known(given))
    likeliest, *rivals = rough.fits
    first = polish(likeliest, given.job)
    given.job.progress(_LINKING_SHARE + (1 - _LINKING_SHARE) / len(rough.fits))
    others = given.job.map(polish.for_rivals_of(first) if first else polish, rivals)
    return best_rivals([found for found in (first, *others) if found])


def _convinces(fits: list[Fit]) -> bool:
    return (
        bool(fits) and fits[0].inflation < _CONVINCING_INFLATION and not _rejection_doubt(fits[0])
    )


def _followed_outward(given: Given) -> list[Fit]:
    """Step 4."""
    track, tick = given.track, given.job.tick
    for start in chain(nightly_starts(track, tick), _found_starts(given)[:_MOST_FOLLOWED]):
        if found := followed_outward(start, track, tick):
            fits = _polished(given, Rough([found], track.sigma_rad))
            if _convinces(fits):
                return fits
    return []


def _rejection_doubt(found: Fit) -> str:
    track, rejected = found.track, int((~found.kept).sum())
    lost_passes = [index for index in track.passes if not found.kept[index].any()]
    if lost_passes:
        rows = [row for index in lost_passes for row in track.row[index].tolist()]
        return (
            f"The fit rejects all of {rows_named(rows)}: another object, a manoeuvre or a wrong "
            "link between passes."
        )
    if rejected > max(_USUAL_BLUNDER_SHARE * len(track), _USUAL_BLUNDERS):
        return (
            f"The fit rejects {rejected} of {len(track)} rows, too many to be slips: the accuracy "
            "or the forces are wrong."
        )
    return ""


def _candidate(found: Fit, family: Family | None) -> Candidate:
    warnings = []
    # A third pass checks the count between the first two.
    if family and not family.is_complete and len(found.track.passes) == 2:
        untried = "The rows allow more revolution counts than were tried. Add a pass."
        warnings.append(Notice("search-incomplete", untried))
    if not found.converged:
        moving = "The fit was still moving when it ran out of steps."
        warnings.append(Notice("not-converged", moving))
    if doubt := _rejection_doubt(found):
        warnings.append(Notice("poor-fit", doubt))
    return Candidate(
        found.propagator,
        found.track,
        covariance=found.covariance,
        row_states=found.states,
        rejected_rows=tuple(sorted(found.track.row[~found.kept].tolist())),
        warnings=tuple(warnings),
        family=family,
        prior_chi2=found.prior_chi2,
        biases=found.biases,
        working=found,
    )


def solve(given: Given) -> Found:
    known = _known(given)
    if len(given.track.passes) > 1:
        rough = _linked(given)
    else:
        starts = [Start(known, given.track.row)] if known else _found_starts(given)
        rough = Rough(best_rivals(_anchors(given, starts), MOST_POLISHED), given.track.sigma_rad)
    fits = _polished(given, rough) if rough.fits else []
    may_be_bent = given.track.regime.has_flybys and given.track.frame.full_forces
    if may_be_bent and not _convinces(fits) and (better := _followed_outward(given)):
        fits, rough = better, rough._replace(family=None)
    if not (fits or rough.fits or known or given.starts):
        raise OrDetError(
            "not-enough-data",
            "No method found an orbit for the fit to start from. Give a known one.",
            Remedy.by("start"),
        )
    if not fits and not given.track.regime.is_earth:
        raise OrDetError("not-converged", "The fit found no orbit for all the rows. Try fewer.")
    if not fits:
        raise OrDetError(
            "not-converged",
            "The fit found no orbit for all the rows. Try one pass, or start from a TLE.",
            Remedy.by("start"),
        )
    worst_kept = worst_worth_keeping(fits[0])
    return Found([_candidate(one, rough.family) for one in fits if score(one) < worst_kept])
