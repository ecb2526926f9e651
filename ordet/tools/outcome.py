"""Solve as the window needs it: errors as values, with the objects and passes to pick from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.objects import titles_of
from ordet.adapter.prepare.selection import Numbered, select
from ordet.adapter.run import solve
from ordet.adapter.solution import Comparison
from ordet.earth.time import Instant
from ordet.measurements.observations import Observation, Observations
from ordet.measurements.track import split_passes
from ordet.model.errors import Notice, OrDetError
from ordet.model.regime import Tempo
from ordet.model.settings import Settings
from ordet.running.job import Job
from ordet.tools.compare.reference import Reference, reference_for
from ordet.tools.simulate.truth import Truth
from ordet.twobody.vectors import direction


class Span(NamedTuple):
    """One pass."""

    first: Instant
    last: Instant
    rows: int


@dataclass(frozen=True, eq=False)
class Outcome:
    comparison: Comparison | None = None
    error: OrDetError | None = None
    reference: Reference | None = None
    objects: dict[str, str] = field(default_factory=dict)  # the rows' names, and their titles
    object: str = ""  # the one of them that is solved
    passes: list[Span] = field(default_factory=list)


def _angles_deg(row: Observation) -> tuple[float | None, float | None]:
    if row.ra_deg is not None:
        return row.ra_deg, row.dec_deg
    return row.az_deg, row.el_apparent_deg if row.el_deg is None else row.el_deg


def _passes(numbered: Numbered, tempo: Tempo) -> list[Span]:
    """Group the rows into passes by their times and angles, which needs no site."""
    rows = sorted((row for _, row in numbered if row.time), key=lambda row: row.time or ())
    if len(rows) <= 3:
        return []
    times = [row.time for row in rows if row.time]
    angles_rad = np.radians(np.array([_angles_deg(row) for row in rows], dtype=float))
    t_s = np.array([time.since(times[0]) for time in times])
    groups = split_passes(t_s, direction(*angles_rad.T), tempo)
    return [Span(times[index[0]], times[index[-1]], len(index)) for index in groups]


def outcome_of(
    observations: Observations,
    settings: Settings,
    truth: Truth | None,
    early: Callable[[Outcome], None],
    job: Job,
) -> Outcome:
    choices = Outcome(objects=titles_of(observations))

    def around(comparison: Comparison) -> Outcome:
        try:
            reference = reference_for(comparison, truth) if truth else None
        except OrDetError as error:
            warnings = (*comparison.warnings, Notice("dropped", error.message, error.remedy))
            return replace(choices, comparison=replace(comparison, warnings=warnings))
        return replace(choices, comparison=comparison, reference=reference)

    try:
        # The chosen object's rows, whatever span is chosen now.
        own, _ = select(observations, replace(settings, from_time=None, to_time=None))
        choices = replace(
            choices, object=own[0][1].object, passes=_passes(own, settings.regime().tempo)
        )
        return around(solve(observations, settings, job=job, early=lambda one: early(around(one))))
    except OrDetError as error:
        return replace(choices, error=error)
