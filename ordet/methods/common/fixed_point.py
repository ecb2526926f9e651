"""Find a fixed point of x → improve(x), by Newton-Raphson on improve(x) - x = 0.

It takes one case or a batch, as `m` says. Each case leaves a batch when it is done.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from math import inf
from operator import mul
from typing import Any

from ordet.twobody.maths import Maths, Number

Values = Sequence[Number]

# These are step lengths, as shares of x.
_NUDGE = 1e-6
_LONGEST = 0.6  # so that x keeps its sign
_KEEPS_JACOBIAN = 1e-3  # after so short a step the last Jacobian serves, at a fifth of the cost
_SETTLED = 1e-10
_AT_ROUNDING = 1e-6  # two such steps in a row are noise: Newton would have squared the first
_BEFORE_ROUNDING = 1e-5
_QUICK_ROUNDS = 4  # a case that takes more needs a fresh Jacobian each time
_MOST_ROUNDS = 20


def newton_fixed_point(
    improve: Callable[[Any, Values], Values],
    cases: Any,
    start: Values,
    origin: Values,
    m: Maths,
) -> tuple[Values, list[Values]]:
    """Return the fixed point (NaN for a case that did not converge) and each round's values.

    x is the distance from `origin`, which may be very little, so accuracy is judged by that.
    """
    rounds: list[Values] = []
    fields = range(len(start))

    def jacobian(cases: Any, tried: Values, better: Values, scale: Values) -> list[Values]:
        """Return the Jacobian of improve(x) - x, by forward differences."""
        columns = []
        for j in fields:
            nudged = [*tried]
            nudged[j] = tried[j] + _NUDGE * scale[j]
            moved = improve(cases, nudged)
            nudge = nudged[j] - tried[j]
            columns.append([(moved[i] - better[i]) / nudge - (i == j) for i in fields])
        return list(zip(*columns, strict=True))

    def newton_step(
        tried: Values, cases: Any, origin: Values, inverse: list[Values], last_size: Number
    ) -> tuple[Number, tuple[Any, ...]]:
        better = improve(cases, tried)
        x = [tried[i] - origin[i] for i in fields]
        if len(rounds) > _QUICK_ROUNDS or m.mostly(last_size > _KEEPS_JACOBIAN):
            inverse = m.inverse(jacobian(cases, tried, better, x))
        rounds.append(tried)

        excess = [tried[i] - better[i] for i in fields]
        step = [sum(map(mul, row, excess)) for row in inverse]
        size = reduce(m.maximum, [abs(step[i] / x[i]) for i in fields])
        share = _LONGEST / m.maximum(size, _LONGEST)
        following = [tried[i] + share * step[i] for i in fields]

        above_rounding = (size >= _AT_ROUNDING) | (last_size >= _BEFORE_ROUNDING)
        going = (size >= _SETTLED) & above_rounding  # a NaN compares False, and so ends its case
        return going, (following, cases, origin, inverse, size)

    state = start, cases, origin, None, m.full_like(start[0], inf)
    return m.settle(newton_step, state, _MOST_ROUNDS), rounds
