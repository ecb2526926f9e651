"""Solve as the window needs it: errors as values, and with the objects and passes that there are to pick from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ordet.adapter.run import solve
from ordet.adapter.selection import select
from ordet.earth.time import Instant
from ordet.model.errors import Notice, OrDetError
from ordet.model.observations import Observations
from ordet.model.settings import Settings
from ordet.model.solution import Comparison
from ordet.model.track import split_passes
from ordet.tools.reference import Reference, reference_for
from ordet.tools.simulate import Truth
from ordet.twobody.vectors import direction

Span = tuple[Instant, Instant, int]  # a pass's first and last time, and its number of rows


@dataclass(frozen=True, eq=False)
class Outcome:
    comparison: Comparison | None = None
    error: OrDetError | None = None
    reference: Reference | None = None
    objects: list[str] = field(default_factory=list)
    passes: list[Span] = field(default_factory=list)


def _passes(observations: Observations, settings: Settings) -> list[Span]:
    """Those of the chosen object, whatever span is chosen now. It needs no site."""
    rows = [
        row
        for _, row in select(observations, replace(settings, from_time=None, to_time=None))[0]
        if row.time
    ]
    if len(rows) <= 3:
        return []
    rows.sort(key=lambda row: row.time or ())
    times = [row.time for row in rows if row.time]
    angles = np.array(
        [
            (row.az_deg, row.el_deg) if row.ra_deg is None else (row.ra_deg, row.dec_deg)
            for row in rows
        ],
        dtype=float,
    )
    groups = split_passes(
        np.array([time.since(times[0]) for time in times]), direction(*np.radians(angles).T)
    )
    return [(times[index[0]], times[index[-1]], len(index)) for index in groups]


def outcome_of(
    observations: Observations,
    settings: Settings,
    truth: Truth | None,
    early: Callable[[Outcome], None],
    tick: Callable[[], None],
) -> Outcome:
    choices = Outcome(objects=observations.objects())

    def around(comparison: Comparison) -> Outcome:
        try:
            return replace(
                choices,
                comparison=comparison,
                reference=reference_for(comparison, truth) if truth else None,
            )
        except OrDetError as error:
            return replace(
                choices,
                comparison=replace(
                    comparison, warnings=(*comparison.warnings, Notice("dropped", error.message))
                ),
            )

    try:
        choices = replace(choices, passes=_passes(observations, settings))
        return around(
            solve(
                observations,
                settings,
                early=lambda comparison: early(around(comparison)),
                tick=tick,
            )
        )
    except OrDetError as error:
        return replace(choices, error=error)
