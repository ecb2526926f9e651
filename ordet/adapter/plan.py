"""Which methods have a turn on these rows, and which of them wait for which."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ordet.adapter.inputs import Inputs
from ordet.methods.table import Method, Need, Stage


class Turn(NamedTuple):
    method: Method
    stage: Stage
    borrows_fixes: bool = False  # from the methods that work from sight lines

    def waits_for(self, other: "Turn") -> bool:
        earlier = other.stage < self.stage
        if self.borrows_fixes and self.stage is Stage.CLASSIC:
            return other.stage is Stage.CLASSIC and other.method.finds_fixes
        if self.borrows_fixes or self.method.needs is Need.ALL_ROWS:
            return earlier
        if self.method.needs is Need.ONE_PASS:  # a circle is tried only where it might fit
            return earlier and other.stage is Stage.CLASSIC
        return False


def _turns_of(method: Method, inputs: Inputs) -> list[Turn]:
    if inputs.from_rows(method.needs):
        return [Turn(method, method.stage)]
    if not (method.needs.is_fixes and inputs.sights):
        return []
    on_gauss = Turn(method, Stage.CLASSIC, borrows_fixes=True)
    # It has a second turn, for the orbits that only the search finds.
    return [on_gauss] if inputs.measured else [on_gauss, on_gauss._replace(stage=Stage.EXTRA)]


def plan_for(methods: Iterable[Method], inputs: Inputs) -> list[Turn]:
    """In the order that results are read, so that it makes no difference which ends first."""
    turns = [turn for method in methods for turn in _turns_of(method, inputs)]
    return sorted(turns, key=lambda turn: (turn.stage, turn.method.needs.is_fixes))


def ready(waiting: Collection[Turn], running: Collection[Turn]) -> list[Turn]:
    """Those that wait for no turn which has yet to end."""
    unended = [*waiting, *running]
    return [turn for turn in waiting if not any(map(turn.waits_for, unended))]
