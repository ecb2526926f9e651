"""Where an iteration x → improve(x) comes to rest, by Newton's method on improve(x) - x = 0.

A whole batch of cases is solved at once, and each leaves the batch when it is done.
"""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ordet.methods.common.batches import take
from ordet.twobody.vectors import Array

Cases = TypeVar("Cases", bound=tuple[Any, ...])
Values = TypeVar("Values", bound=tuple[Any, ...])

# Lengths of steps, as shares of x.
_NUDGE = 1e-6
_LONGEST = 0.6  # so that x keeps its sign
_KEEPS_JACOBIAN = 1e-3  # after so short a step the last Jacobian serves, at a fifth of the cost
_SETTLED = 1e-10
_AT_ROUNDING = 1e-6  # two such steps in a row are noise: Newton would have squared the first
_BEFORE_ROUNDING = 1e-5
_QUICK_ROUNDS = 4  # a case that takes more needs a fresh Jacobian each time
_MOST_ROUNDS = 20
_SINGULAR = 1e-30


class Settled(NamedTuple, Generic[Values]):
    values: Values  # NaN for a case that did not settle
    rounds: Values  # each field is (rounds, cases), and NaN once a case has ended


class _Unsettled(NamedTuple):
    """x is the distance from the origin, as a multiple of the start's: shape (cases, fields)."""

    number: Array
    origin: Array
    first_offset: Array
    x: Array
    last_step: Array
    inverse_jacobian: Array


def _inverse(jacobian: Array) -> Array:
    """Infinite for a singular one, which then ends its own case and no other."""
    regular = (np.abs(np.linalg.det(jacobian)) > _SINGULAR)[:, None, None]
    return np.linalg.inv(np.where(regular, jacobian, np.eye(jacobian.shape[-1]))) / regular


def _needs_jacobian(number: int, left: _Unsettled) -> bool:
    mostly_moving = 2 * (left.last_step > _KEEPS_JACOBIAN).sum() > len(left.x)
    return number == 0 or number > _QUICK_ROUNDS or bool(mostly_moving)


@np.errstate(all="ignore")
def newton_fixed_point(
    improve: Callable[[Cases, Values], Values], cases: Cases, start: Values, origin: Values
) -> Settled[Values]:
    """Accuracy is judged by how far the values are from `origin`, which may be very little."""

    def named(array: Array) -> Values:
        return type(start)(*(array[..., k] for k in range(len(start))))

    zero, first = np.stack(origin, axis=-1), np.stack(start, axis=-1)
    count, fields = first.shape
    nudges = _NUDGE * np.eye(1 + fields, fields, k=-1)[:, None]  # none, then each field in turn
    never = np.full(count, np.inf)
    left = _Unsettled(np.arange(count), zero, first - zero, np.ones_like(first), never, never)
    settled, rounds = np.full_like(first, np.nan), list[Array]()

    for number in range(_MOST_ROUNDS):
        fresh = _needs_jacobian(number, left)
        tried = left.origin + (left.x + (nudges if fresh else nudges[:1])) * left.first_offset
        miss = (np.stack(improve(cases, named(tried)), axis=-1) - tried) / left.first_offset
        rounds.append(np.full_like(first, np.nan))
        rounds[-1][left.number] = tried[0]

        inverse = left.inverse_jacobian
        if fresh:
            inverse = _inverse((miss[1:] - miss[0]).transpose(1, 2, 0) / _NUDGE)
        step = -np.einsum("nij,nj->ni", inverse, miss[0])
        size = np.abs(step / left.x).max(axis=-1)

        at_rounding = (size < _AT_ROUNDING) & (left.last_step < _BEFORE_ROUNDING)
        done = (size < _SETTLED) | at_rounding
        settled[left.number[done]] = tried[0, done]
        going = np.isfinite(size) & ~done
        if not going.any():
            break
        x = left.x + step * np.minimum(1, _LONGEST / size)[:, None]
        left = left._replace(x=x, last_step=size, inverse_jacobian=inverse)
        if not going.all():
            left, cases = take(left, going), take(cases, going)
    return Settled(named(settled), named(np.array(rounds)))
