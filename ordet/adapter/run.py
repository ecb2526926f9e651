"""Run the methods, stage by stage. One method's failure is a value in the result and never stops another."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ordet.adapter.assess import Entry, assess, is_orbit
from ordet.adapter.comparison import compare_all
from ordet.adapter.diagnose import plainly_no_circle
from ordet.adapter.inputs import INPUTS, Inputs, fixes_along, takes_positions
from ordet.adapter.prepare import prepare
from ordet.adapter.ranking import leaders, rank
from ordet.methods.base import Found, Given, same_orbit
from ordet.methods.table import CLASSIC, FIT, METHODS, SEARCH, Method
from ordet.model.errors import CancelledError, Failure, Notice, OrDetError
from ordet.model.observations import Observations
from ordet.model.settings import Settings
from ordet.model.solution import Comparison

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
_MOST_HANDED_ON = 6
_NO_PLANE = "The motion is along a line through the centre, so it has no angular momentum and no orbit plane."


@np.errstate(all="ignore")
def _attempt(job: tuple[Method, list[Given]]) -> Found | Failure:
    """The first of a method's inputs that gives an orbit, or why the first of them did not."""
    (method, inputs), failures = job, []
    for given in inputs:
        given.tick()
        try:
            found = method.solve(given)
            if orbits := [candidate for candidate in found.candidates if is_orbit(candidate)]:
                return replace(found, candidates=orbits)
            failures.append(Failure(method.name, "singular-geometry", _NO_PLANE))
        except OrDetError as error:
            failures.append(Failure(method.name, error.code, error.message))
        except CancelledError:
            raise
        except Exception as error:
            failures.append(
                Failure(
                    method.name,
                    "not-converged",
                    f"It broke down on these rows ({type(error).__name__}: {error}).",
                )
            )
    return failures[0]


class _Run:
    def __init__(
        self,
        observations: Observations,
        settings: Settings,
        tick: Callable[[], None],
        mapper: Mapper,
    ) -> None:
        self.observations = observations
        self.settings = settings
        self.mapper = mapper
        self.prepared = prepare(observations, settings)
        self.track = self.prepared.track
        self.inputs = Inputs(Given(self.track, settings, forces=self.prepared.forces, tick=tick))
        self.entries: list[Entry] = []
        self.failures: dict[str, Failure] = {}
        self.notices: list[Notice] = []
        self.tried = False

    def _together(self, methods: list[Method]) -> None:
        """Run methods that do not wait for each other."""
        jobs = [
            (method, inputs) for method in methods if (inputs := INPUTS[method.needs](self.inputs))
        ]
        found = []
        for (method, _), outcome in zip(jobs, self.mapper(_attempt, jobs), strict=True):
            self.tried |= not method.approximate
            if isinstance(outcome, Failure):
                self.failures[method.name] = outcome
            else:
                self.failures[method.name] = Failure(
                    method.name, "not-converged", "Its orbit cannot be followed to the epoch."
                )
                self.notices += [
                    notice for notice in outcome.warnings if notice not in self.notices
                ]
                found += [(method, candidate) for candidate in outcome.candidates]
        self.entries += assess(found, self.track, self.entries) if found else []
        for entry in self.entries:
            self.failures.pop(entry.method.name, None)

    def _new_positions(self, stage: str) -> bool:
        """Offer the positions of Gauss's orbits, and later of the good orbits that only the search found."""
        if self.inputs.measured and len(self.inputs.measured[0].r_km) == 3:
            return stage == CLASSIC
        exact = [
            entry
            for entry in self.entries
            if not entry.approximate and entry.method.needs.startswith("three sights")
        ]
        if stage == SEARCH:
            orbits = leaders(rank(exact, self.track))[:_MOST_HANDED_ON]
            wanted = [
                one.entry
                for one in orbits
                if one is orbits[0] or (one.contender and not one.entry.elements.below_surface)
            ]
            known = np.array(
                [entry.state for entry in exact if entry.method.stage == CLASSIC]
            ).reshape(-1, 6)
            exact = [entry for entry in wanted if not same_orbit(entry.state, known).any()]
        self.inputs.found = tuple(
            fixes_along(entry.candidate, entry.method.name) for entry in exact
        )
        return stage == CLASSIC or (bool(exact) and not self.inputs.measured)

    def stage(self, stage: str, methods: list[Method]) -> None:
        self._together(
            [
                method
                for method in methods
                if method.stage == stage and not takes_positions(method.needs)
            ]
        )
        if stage != FIT and self._new_positions(stage):
            self._together([method for method in methods if takes_positions(method.needs)])
        if stage == CLASSIC or (stage == SEARCH and self.inputs.all_rows()):
            self._offer_starts()

    def _offer_starts(self) -> None:
        """The different orbits so far, and the second solution in case the first is a poor start."""
        ranked = rank(self.entries, self.track)
        firsts = leaders(ranked) + [one for one in ranked if one.entry.method.name == "circular"]
        starts = tuple(
            (one.entry.method.name, one.entry.candidate)
            for one in dict.fromkeys(firsts + ranked[1:2])
        )
        self.inputs.whole = replace(self.inputs.whole, starts=starts)
        self.inputs.shape_known = bool(ranked) and plainly_no_circle(ranked[0])

    def redo_without_blunders(self, methods: list[Method]) -> None:
        """Where the fit rejects a row that a method of few rows had picked, let those methods pick again."""
        fits = [entry for entry in self.entries if entry.method.stage == FIT]
        rejected = fits[0].candidate.rejected_rows or () if fits else ()
        few = [entry.candidate.basis for entry in self.entries if len(entry.candidate.basis) <= 3]
        if rejected and any(np.isin(basis.row, rejected).any() for basis in few):
            self.inputs = Inputs(
                replace(
                    self.inputs.whole, track=self.track.take(~np.isin(self.track.row, rejected))
                )
            )
            self.entries, self.failures = fits, {}
            for stage in (CLASSIC, SEARCH):
                self.stage(stage, methods)

    def pending(self, methods: list[Method], stages: Collection[str]) -> tuple[str, ...]:
        return tuple(
            method.name
            for method in methods
            if method.stage in stages and INPUTS[method.needs](self.inputs)
        )

    def comparison(self, pending: tuple[str, ...] = ()) -> Comparison:
        failures = list(self.failures.values())
        return compare_all(
            self.observations,
            self.settings,
            self.prepared,
            self.entries,
            failures,
            self.notices,
            tried=self.tried,
            pending=pending,
        )


def solve(
    observations: Observations,
    settings: Settings | None = None,
    *,
    early: Callable[[Comparison], None] | None = None,
    tick: Callable[[], None] = lambda: None,
    only: Collection[str] = METHODS,
    mapper: Mapper = map,
) -> Comparison:
    """Solve by every method that suits the rows.

    `early` is given the comparison so far whenever slower methods are still to come. `tick` is called often, and may
    raise `CancelledError`. `mapper` runs the methods of a stage; an executor's `map` runs them in parallel.
    """
    run = _Run(observations, settings or Settings(), tick, mapper)
    methods = [METHODS[name] for name in METHODS if name in only]
    stages = [CLASSIC, SEARCH, FIT]
    while stages:
        run.stage(stages.pop(0), methods)
        if not (pending := run.pending(methods, stages)):
            break
        if early:
            early(run.comparison(pending))
    run.redo_without_blunders(methods)
    return run.comparison()
