"""Try the ordinary slips on rows that no orbit fits.

1. Guess: each slip of the table, for all rows and for each site's alone.
2. Drop the guesses that look through the ground.
3. Glance: fit each to a few rows of one pass, by two-body motion.
4. Sketch: fit the best of them to a sample of the passes, with the forces that were asked for.
5. Solve those that plainly cure the sample on all rows, and name them if they cure those too.

Each step takes a bounded number of guesses and, but for the last, of rows.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Comparison
from ordet.measurements.track import Track
from ordet.model.errors import INTERNAL_ERROR, Notice, bug_message, quoted, rows_named
from ordet.model.phrase import Phrase
from ordet.running.bugs import report_bug
from ordet.running.job import CancelledError, Job
from ordet.tools.slips.cells import among_rejected, among_strays, spoiling_the_fit
from ordet.tools.slips.mend import LIKELY_SLIP, Guess, LikelySlip, Mend, place_of
from ordet.tools.slips.quality import PLAINLY_BETTER, Quality, quality_of
from ordet.tools.slips.sampling import busiest_sites, glance_rows, horizon_rows, sample_rows
from ordet.tools.slips.table import (
    MISTYPED_CELL,
    SLIPS,
    Suspects,
    latitude_words,
    longitude_words,
)
from ordet.tools.slips.trial import Rows, glanced, is_conceivable, sketched, tried
from ordet.twobody.vectors import Array

MOST_NAMED = 2
_MOST_SKETCHED, _MOST_OF_ONE_SITE = 5, 3  # in step 4
_FEWEST_SPARE = 2  # any orbit passes through three lines of sight, whatever their slips
_FEW_PASSES = 3
_AMPLE_SPARE = 12  # no slip of the table fits so many numbers by luck
# Differences of cost, which is -2·ln of the odds.
_HOPELESS = 30.0  # at a glance, behind the best
_AS_GOOD = 6.0
# How many times smaller the residuals must become: to fit as stated, to be noise, or else.
_TO_FIT, _TO_NOISE, _TO_NEARLY_FIT = 1.7, 3.0, 30.0
_NEARLY_FITS = 5.0  # times the accuracy


class _Case(NamedTuple):
    slip: str
    guess: Guess
    glance: tuple[int, ...] = ()  # the rows for step 3
    is_of_one_site: bool = False
    quality: Quality = Quality()  # by the latest step

    @property
    def cost(self) -> float:
        return self.quality.cost + self.guess.rarity


def _of_one_site(guess: Guess, suspects: Suspects) -> Guess:
    (lat_deg, lon_deg), station = suspects.places[0], suspects.rows[0].station
    words = latitude_words(lat_deg) + ("" if lon_deg is None else f", {longitude_words(lon_deg)}")
    where = f"station {quoted(station)}" if station else f"the site {words}"
    return guess._replace(condition=f"for {where} {guess.condition}")


def _guesses(rows: Rows, track: Track) -> Iterator[_Case]:
    """Yield each slip's guesses, for all rows and for each busy site's alone (step 1)."""
    by_number, settings = dict(rows.observations.numbered()), rows.settings
    axes = settings.frame or ("j2000" if track.frame.model == "precise" else "date")
    sites = busiest_sites(track) if track.site_number.any() else []
    every_row: Array = np.ones(len(track), dtype=bool)
    for among in [every_row, *sites]:
        own = [by_number[number] for number in track.row[among].tolist()]
        site = None if among.all() else place_of(own[0], settings)
        if site is None and not among.all():
            continue
        suspects = Suspects(own, settings, axes, bool(track.earth_fixed.all()), site)
        glance = tuple(glance_rows(track, among))
        for slip, guesses_of in SLIPS.items():
            for guess in guesses_of(suspects):
                worded = _of_one_site(guess, suspects) if site else guess
                yield _Case(slip, worded, glance, is_of_one_site=site is not None)


def _judged(
    judge: Callable[[Rows, Mend, Job], Quality], cases: list[_Case], rows: Rows, job: Job
) -> list[_Case]:
    """Return the cases with their qualities, the best first."""
    mends = [case.guess.mend for case in cases]
    qualities = job.map(partial(judge, rows), mends, if_lost=lambda _mend, _error: Quality())
    judged = (case._replace(quality=one) for case, one in zip(cases, qualities, strict=True))
    return sorted(judged, key=lambda case: (case.cost, case.guess.rarity))


def _curing(cases: list[_Case], rows: Rows, before: Quality, job: Job) -> list[_Case]:
    return [case for case in _judged(tried, cases, rows, job) if _cures(before, case.quality)]


def _promising(cases: list[_Case], rows: Rows, job: Job) -> list[_Case]:
    """Keep the cases that do best at a glance (step 3). Each pass has its own best."""
    behind: list[tuple[float, _Case]] = []
    for glance in dict.fromkeys(case.glance for case in cases):
        own, few = [case for case in cases if case.glance == glance], rows.only(list(glance))
        own = _judged(glanced, own, few, job)
        best = min(own[0].cost, glanced(few, Mend(), job).cost)
        behind += [(one.cost - best if best < math.inf else one.guess.rarity, one) for one in own]
    behind.sort(key=lambda pair: pair[0])
    hopeful = [case for cost, case in behind if cost < _HOPELESS]
    of_all = [case for case in hopeful if not case.is_of_one_site]
    of_one = [case for case in hopeful if case.is_of_one_site]
    return of_all[:_MOST_SKETCHED] + of_one[:_MOST_OF_ONE_SITE]


def _cures(before: Quality, after: Quality) -> bool:
    if not (after.is_possible and after.cost < before.cost - PLAINLY_BETTER):
        return False
    shrunk = before.scatter / max(after.scatter, 1e-9)
    regains_rows = len(after.rejected) < len(before.rejected) - 1
    if after.is_sound and (regains_rows or not before.is_possible):
        return after.fits or shrunk > 1 / _TO_FIT
    return (
        (after.fits and after.scatter < _NEARLY_FITS and shrunk > _TO_FIT)
        or (after.is_sound and shrunk > _TO_NOISE)
        or (after.scatter < _NEARLY_FITS and shrunk > _TO_NEARLY_FIT)
    )


def _from_the_table(
    rows: Rows, sample: Rows, track: Track, before: Quality, job: Job
) -> list[_Case]:
    """Return the table's slips that cure the sample (steps 1 to 4)."""
    if sample is not rows:
        before = sketched(sample, Mend(), job)
        if before.fits and before.is_possible and len(before.rejected) <= 1:
            return []  # what is wrong is not in every row
    cases, few = [], rows.only(horizon_rows(track))
    for case in _guesses(rows, track):
        job.tick()
        if is_conceivable(few, case.guess.mend):
            cases.append(case)
    job.progress(0.1)
    cases = _promising(cases, rows, job)
    job.progress(0.4)
    return [one for one in _judged(sketched, cases, sample, job) if _cures(before, one.quality)]


def _leaders(cases: list[_Case]) -> list[_Case]:
    """Return the best cases, or none if the rows cannot choose among more than may be named."""
    cases = sorted(cases, key=lambda case: case.cost)
    leaders = [case for case in cases if case.cost < cases[0].cost + _AS_GOOD]
    return leaders if len(leaders) <= MOST_NAMED else []


def _notice(slip: str, guess: Guess, message: str) -> LikelySlip:
    return LikelySlip(LIKELY_SLIP, message, slip=slip, action=guess.action, mend=guess.mend)


def _told(case: _Case, is_second: bool) -> LikelySlip:
    rms, rejected = case.quality.rms, case.quality.rejected
    message = Phrase(
        "They fit" if is_second else "These rows fit",
        Phrase(" to ", rms) if rms else "",
        f", but for {rows_named(rejected)}," if rejected else "",
        f" if {'instead ' if is_second else ''}{case.guess.condition}.",
        " The rows cannot tell the two apart." if is_second else "",
    )
    return _notice(case.slip, case.guess, message)


def _spoiling_slips(comparison: Comparison, before: Quality, job: Job) -> list[_Case]:
    track, rows = comparison.track, Rows.of(comparison)

    def typos(guesses: list[Guess]) -> list[_Case]:
        cases = [_Case(MISTYPED_CELL, guess) for guess in guesses[:MOST_NAMED]]
        return _curing(cases, rows, before, job)

    if cases := typos(among_strays(rows, track, job)):
        return _leaders(cases)
    numbers = sample_rows(track)
    sample = rows.only(numbers) if len(numbers) < len(track) else rows
    # Residuals that are only noise, though larger than stated, come from no slip that rows share.
    is_noise = before.is_sound and len(before.rejected) <= 1
    cases = [] if is_noise else _leaders(_from_the_table(rows, sample, track, before, job))
    job.progress(0.7)
    cases = _curing(cases, rows, before, job)
    # Among many passes the linking sets a stray row aside, and the fit has rejected it.
    if len(track.passes) <= _FEW_PASSES and (not cases or track.spare() < _AMPLE_SPARE):
        cases += typos(spoiling_the_fit(rows, numbers, job))
    return _leaders(cases)


def likely_slips(comparison: Comparison, job: Job) -> tuple[LikelySlip, ...]:
    track, found = comparison.track, comparison.fit
    if not track.timed or track.spare() < _FEWEST_SPARE:
        return ()
    before = quality_of(found, track)
    if before.is_sound and (guesses := among_rejected(comparison, job)[:MOST_NAMED]):
        return tuple(
            _notice(MISTYPED_CELL, guess, f"A rejected row fits if {guess.condition}.")
            for guess in guesses
        )
    is_poor = any(one.code == "poor-fit" for one in comparison.doubts)
    if not is_poor and (before.is_sound if found else comparison.best):
        return ()
    cases = _spoiling_slips(comparison, before, job)
    return tuple(_told(case, is_second=place > 0) for place, case in enumerate(cases))


def with_slips(comparison: Comparison, job: Job) -> Comparison:
    """Put the likely slips ahead of the other warnings, which they explain."""
    found: tuple[Notice, ...]
    try:
        found = likely_slips(comparison, job)
    except (CancelledError, MemoryError):
        raise
    except Exception as bug:  # the orbits stand, even if the search breaks down
        report_bug(bug)
        found = (Notice(INTERNAL_ERROR, f"The search for slips broke down. {bug_message(bug)}"),)
    return replace(comparison, warnings=(*found, *comparison.warnings)) if found else comparison
