"""Decide which methods run on these rows, and which of them wait for others."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ordet.adapter.schedule.inputs import Inputs
from ordet.methods.table import Method, Need, Stage


@dataclass(frozen=True, eq=False)
class Turn:
    method: Method
    stage: Stage
    borrows_fixes: bool = False  # it takes positions from the angles-only methods
    estimator: Method | None = None  # the only method to take positions from, if set

    def waits_for(self, other: "Turn") -> bool:
        if self.method.needs is Need.ALL_ROWS:
            return other.stage < self.stage
        if self.method.needs is Need.ONE_PASS:  # a circular orbit is tried only if it might fit
            return other.stage is Stage.CLASSIC and other is not self
        if self.estimator:
            return other.method is self.estimator
        return self.borrows_fixes and other.method.finds_fixes and other.stage <= self.stage


def _turns_of(method: Method, inputs: Inputs) -> list[Turn]:
    if inputs.from_rows(method.needs):
        return [Turn(method, method.stage)]
    if not (method.needs.is_fixes and inputs.sights):
        return []
    if inputs.estimator:
        return [Turn(method, Stage.CLASSIC, borrows_fixes=True, estimator=inputs.estimator)]
    on_gauss = Turn(method, Stage.CLASSIC, borrows_fixes=True)
    on_search = Turn(method, Stage.AFTER_SEARCH, borrows_fixes=True)
    return [on_gauss] if inputs.measured else [on_gauss, on_search]


def plan_for(methods: Iterable[Method], inputs: Inputs) -> list[Turn]:
    """Return the turns in a fixed order, so that results do not depend on which ends first."""
    turns = [turn for method in methods for turn in _turns_of(method, inputs)]
    return sorted(turns, key=lambda turn: (turn.stage, turn.method.needs.is_fixes))


def ready(waiting: Collection[Turn], running: Collection[Turn]) -> list[Turn]:
    """Return the waiting turns that depend on no unfinished turn."""
    unended = [*waiting, *running]
    return [turn for turn in waiting if not any(map(turn.waits_for, unended))]
