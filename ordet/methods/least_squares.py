"""The orbit that fits all the rows best. Tapley, Schutz and Born, chapter 4; Vallado, section 10.4.

1. Start from the orbits that the other methods found, or from a known one.
2. Fit each to the pass that it came from: `fitting/anchoring.py`.
3. Link it to the other passes, with a quick theory of motion: `fitting/linking.py`.
4. Fit it to every row, with the forces that were asked for: `fitting/polishing.py`.
"""

from functools import partial

from ordet.fitting.anchoring import Belief, Start, anchored
from ordet.fitting.linking import link
from ordet.fitting.polishing import polished
from ordet.fitting.rivals import FAR_WORSE_CHI2, best_rivals, score
from ordet.fitting.solver import Fit
from ordet.methods.base import Candidate, Found, Given
from ordet.model.element_sets import ElementSet
from ordet.model.errors import BadInputError, Notice, OrDetError, Remedy, rows_named
from ordet.model.track import Track
from ordet.motion.sgp4 import Sgp4

_MOST_STARTS = 6  # besides the circles
_MOST_POLISHED = 4  # the last fit is the slow one
# A fit with this many spare numbers, and no worse a scatter, itself rules other counts out.
_TELLING_FREEDOM = 6
_TELLING_INFLATION = 3
# More rejected rows than both of these are no slips.
_USUAL_BLUNDER_SHARE = 0.2
_USUAL_BLUNDERS = 3


def _known_start(tle: ElementSet, track: Track) -> Start:
    """At the pass nearest to its epoch, where it is best."""
    if track.frame.epoch is None:
        raise BadInputError("A TLE can start the fit only for rows that have dates.")
    motion = Sgp4.of_tle(tle, track.frame.axes)
    nearest = min(track.passes, key=lambda index: abs(track.t_s[index[0]] - motion.t0_s))
    return Start(motion, track.row[nearest], Belief.KNOWN)


def _starts(given: Given) -> list[Start]:
    """Step 1."""
    if given.settings.start:
        return [_known_start(given.settings.start, given.track)]
    if not given.starts:
        raise OrDetError(
            "not-enough-data",
            "No method found an orbit for the fit to start from. Give a known one.",
            Remedy.by("start"),
        )
    return [
        Start(one.motion, one.basis.row, Belief.CIRCLE if one.assumes_circle else Belief.CLOSED)
        for place, one in enumerate(given.starts)
        if place < _MOST_STARTS or one.assumes_circle
    ]


def _anchors(given: Given) -> list[Fit]:
    """Step 2. Only fits to the same rows, under the same prior, can be compared."""
    track, alike = given.track, dict[object, list[Fit]]()
    for start in _starts(given):
        if anchor := anchored(start, track, given.job.tick):
            belief = start.belief if len(anchor.track.passes) < len(track.passes) else None
            alike.setdefault((belief, anchor.track.numbers), []).append(anchor)
    return [anchor for anchors in alike.values() for anchor in best_rivals(anchors)]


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


def _candidate(found: Fit, counts_untried: bool) -> Candidate:
    warnings = []
    telling = found.freedom >= _TELLING_FREEDOM and found.inflation <= _TELLING_INFLATION
    if counts_untried and not telling:
        untried = "The rows allow more revolution counts than were tried. Add a pass."
        warnings.append(Notice("search-incomplete", untried))
    if not found.converged:
        moving = "The fit was still moving when it ran out of steps."
        warnings.append(Notice("not-converged", moving))
    if doubt := _rejection_doubt(found):
        warnings.append(Notice("poor-fit", doubt))
    return Candidate(
        found.motion,
        found.track,
        covariance=found.covariance,
        row_states=found.states,
        rejected_rows=tuple(sorted(found.track.row[~found.kept].tolist())),
        warnings=tuple(warnings),
        working=found,
    )


def solve(given: Given) -> Found:
    track, job = given.track, given.job
    linked = [link(track, anchor, job) for anchor in _anchors(given)]  # step 3
    rough = best_rivals([one for each in linked for one in each.fits], _MOST_POLISHED)
    polish = partial(polished, track, given.settings.keep_rows)
    fits = best_rivals([found for found in job.map(polish, rough) if found])  # step 4
    if not fits:
        raise OrDetError(
            "not-converged",
            "The fit found no orbit for all the rows. Try one pass, or start from a TLE.",
            Remedy.by("start"),
        )
    worst_kept = score(fits[0]) + FAR_WORSE_CHI2 * fits[0].inflation
    # A third pass checks the count between the first two.
    counts_untried = len(track.passes) == 2 and not any(each.complete for each in linked)
    return Found([_candidate(one, counts_untried) for one in fits if score(one) < worst_kept])
