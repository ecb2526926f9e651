"""A textbook exercise is not a measurement: it asks for a vector or for elements, and gets them."""

import numpy as np

from ordet.adapter.describe.verdict import what_it_is
from ordet.adapter.solution import Comparison, Solution
from ordet.model.phrase import said
from ordet.report.units import LENGTH, SPEED, SUBSCRIPTS, Units

POSITION, VELOCITY = "r_km", "v_km_s"
_FIGURES = 6


def asked_for(comparison: Comparison) -> tuple[str, ...]:
    """Name the vectors that the exercise asks for. One that gives a state asks for elements."""
    track = comparison.track
    if not comparison.is_exercise:
        return ()
    if not track.has["position"].all():
        return POSITION, VELOCITY
    if track.has["velocity"].any():
        return (POSITION, VELOCITY) if comparison.observations.from_elements else ()
    return (VELOCITY,)


def _vector_words(solution: Solution, row: int, name: str, units: Units) -> str:
    is_position = name == POSITION
    powers, state = LENGTH if is_position else SPEED, solution.row_states[row]
    if (
        len(solution.row_states) != 2
    ):  # Only Lambert's problem asks for more than the epoch's state.
        state = solution.state
    vector = (state[:3] if is_position else state[3:]) / units.size(*powers)
    decimals = max(_FIGURES - 1 - int(np.floor(np.log10(np.abs(vector).max() or 1.0))), 0)
    numbers = ", ".join(f"{round(one, decimals) + 0.0:.{decimals}f}" for one in vector)
    number = SUBSCRIPTS[row] if len(solution.row_states) > 1 else ""
    return f"{name[0]}{number} = ({numbers}) {units.name(*powers)}"


def _answer(comparison: Comparison, solution: Solution, units: Units) -> str:
    count = len(comparison.track)
    rows = range(count) if count == 2 else [count // 2]
    names = asked_for(comparison)
    return "".join(f"{_vector_words(solution, k, name, units)}\n" for k in rows for name in names)


def verdict_of(
    comparison: Comparison, units: Units, chosen: Solution | None = None, all_digits: bool = False
) -> str:
    """Return the verdict. For an exercise, that is the answer and the kind of its orbit."""
    voice, solution = units.voice(all_digits), chosen or comparison.best
    if not (comparison.is_exercise and solution):
        return said(comparison.verdict, voice)
    return _answer(comparison, solution, units) + said(what_it_is(solution), voice)
