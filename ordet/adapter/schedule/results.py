"""What the turns of a plan have given so far. It is always read in the plan's order."""

from ordet.adapter.rank.assess import assess
from ordet.adapter.rank.ranking import rank
from ordet.adapter.schedule.plan import Turn
from ordet.adapter.solution import Solution
from ordet.measurements.track import Track
from ordet.methods.base import Candidate, Found
from ordet.methods.table import METHODS, Method, Stage
from ordet.model.errors import INTERNAL_ERROR, Failure, Notice


def _is_fit(name: str) -> bool:
    return METHODS[name].stage is Stage.FIT


class Results:
    """`fitting` is another round, whose fit stands beside these methods of few rows."""

    def __init__(self, plan: list[Turn], track: Track, fitting: "Results | None" = None) -> None:
        self.plan = plan
        self.track = track
        self._fitting = fitting
        self._seconds: dict[Turn, float] = {}
        self._ended: dict[Turn, Found | Failure | None] = {}
        self._so_far: dict[Turn, Found] = {}
        self._assessed: dict[tuple[Candidate, ...], list[Solution]] = {}
        self._ranked: dict[tuple[Solution, ...], list[Solution]] = {}

    def record(self, turn: Turn, outcome: Found | Failure | None, seconds: float = 0.0) -> None:
        """Take in an outcome. It is None for a turn that had no input after all."""
        self._ended[turn] = outcome
        self._seconds[turn] = seconds
        self._so_far.pop(turn, None)

    def record_so_far(self, turn: Turn, found: Found) -> None:
        """Let these stand in for the turn's orbits until the turn ends."""
        self._so_far[turn] = found

    def has_ended(self, stage: Stage) -> bool:
        return all(turn in self._ended for turn in self.plan if turn.stage is stage)

    def _outcomes(self) -> list[tuple[Turn, Found | Failure]]:
        return [(turn, outcome) for turn in self.plan if (outcome := self._ended.get(turn))]

    def candidates(self, stage: Stage) -> list[tuple[Method, Candidate]]:
        return [
            (turn.method, candidate)
            for turn, outcome in [*self._outcomes(), *self._so_far.items()]
            if turn.stage is stage and isinstance(outcome, Found)
            for candidate in outcome.candidates
        ]

    def solutions_of(self, stage: Stage) -> list[Solution]:
        """A stage is assessed as one batch, which costs little more than one orbit."""
        found = self.candidates(stage)
        key = tuple(candidate for _, candidate in found)
        if key not in self._assessed:
            self._assessed[key] = assess(found, self.track)
        return self._assessed[key]

    def solutions(self, until: Stage | None = None) -> list[Solution]:
        """Return those of all stages, or of the stages before one."""
        fits = self._fitting.solutions_of(Stage.FIT) if self._fitting else []
        stages = [stage for stage in Stage if until is None or stage < until]
        return fits + [one for stage in stages for one in self.solutions_of(stage)]

    def ranked(self, until: Stage | None = None) -> list[Solution]:
        solutions = tuple(self.solutions(until))
        if solutions not in self._ranked:
            self._ranked[solutions] = rank(list(solutions), self.track)
        return self._ranked[solutions]

    def failures(self) -> list[Failure]:
        """Say why each method that has no orbit has none. A bug is told in any case."""
        solved = {one.method for one in self.solutions()}
        failures: dict[str, Failure] = {}
        for turn, outcome in self._outcomes():
            name = turn.method.name
            if isinstance(outcome, Found):
                lost = "Its orbit cannot be followed to the epoch."
                outcome = Failure(name, "not-converged", lost)
            told_of_bug = name in failures and failures[name].code == INTERNAL_ERROR
            if outcome.code == INTERNAL_ERROR or not (name in solved or told_of_bug):
                failures[name] = outcome
        of_fit = self._fitting.failures() if self._fitting else []
        return [*failures.values(), *(one for one in of_fit if _is_fit(one.method))]

    def seconds(self) -> dict[str, float]:
        """Return how long each method that has answered took, over all its turns."""
        of_fit = self._fitting.seconds() if self._fitting else {}
        seconds = {name: taken for name, taken in of_fit.items() if _is_fit(name)}
        for turn, _ in self._outcomes():
            seconds[turn.method.name] = seconds.get(turn.method.name, 0.0) + self._seconds[turn]
        return seconds

    def notices(self) -> list[Notice]:
        """Return what the methods say of their searches."""
        found = [outcome for _, outcome in self._outcomes() if isinstance(outcome, Found)]
        earlier = self._fitting.notices() if self._fitting else []
        return list(dict.fromkeys(earlier + [notice for one in found for notice in one.warnings]))

    def tried_exact_method(self) -> bool:
        tried = any(not turn.method.approximate for turn, _ in self._outcomes())
        return tried or self._fitting is not None

    def pending(self) -> tuple[str, ...]:
        """Name the methods that have said nothing yet, and still may."""
        answered = {turn.method.name for turn, _ in self._outcomes()}
        unended = [turn.method.name for turn in self.plan if turn not in self._ended]
        unended += filter(_is_fit, self._fitting.pending() if self._fitting else ())
        return tuple(name for name in dict.fromkeys(unended) if name not in answered)
