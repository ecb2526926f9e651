"""Which methods have a turn on these rows, and which of them wait for which."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ordet.adapter.schedule.inputs import Inputs
from ordet.methods.table import Method, Need, Stage


@dataclass(frozen=True, eq=False)
class Turn:
    method: Method
    stage: Stage
    borrows_fixes: bool = False  # from the methods that work from sight lines
    estimator: Method | None = None  # or else from this one alone

    def waits_for(self, other: "Turn") -> bool:
        if self.method.needs is Need.ALL_ROWS:
            return other.stage < self.stage
        if self.method.needs is Need.ONE_PASS:  # a circle is tried only where it might fit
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
    """In the order that results are read, so that it makes no difference which ends first."""
    turns = [turn for method in methods for turn in _turns_of(method, inputs)]
    return sorted(turns, key=lambda turn: (turn.stage, turn.method.needs.is_fixes))


def ready(waiting: Collection[Turn], running: Collection[Turn]) -> list[Turn]:
    """Those that wait for no turn which has yet to end."""
    unended = [*waiting, *running]
    return [turn for turn in waiting if not any(map(turn.waits_for, unended))]
