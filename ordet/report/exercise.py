"""A textbook exercise is not a measurement: it asks for a vector or for elements, and gets them."""

import numpy as np

from ordet.adapter.describe.verdict import what_it_is
from ordet.adapter.solution import Comparison, Solution
from ordet.model.phrase import joined, said
from ordet.report.units import LENGTH, SPEED, SUBSCRIPTS, Powers, Units
from ordet.twobody.vectors import Array

POSITION, VELOCITY = "r_km", "v_km_s"
_FIGURES = 6
_ENDS_OF_A_TRANSFER = 2
_FLATTENED = "The Earth is taken as flattened. If your book's is round, use the spherical model."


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


def _vector_words(symbol: str, vector: Array, powers: Powers, units: Units) -> str:
    vector = vector / units.size(*powers)
    decimals = max(_FIGURES - 1 - int(np.floor(np.log10(np.abs(vector).max() or 1.0))), 0)
    numbers = ", ".join(f"{round(one, decimals) + 0.0:.{decimals}f}" for one in vector)
    return f"{symbol} = ({numbers}) {units.name(*powers)}"


def _state_lines(state: Array, names: tuple[str, ...], number: str, units: Units) -> list[str]:
    vectors = {POSITION: ("r", state[:3], LENGTH), VELOCITY: ("v", state[3:], SPEED)}
    wanted = (vectors[name] for name in names)
    return [_vector_words(name + number, vector, powers, units) for name, vector, powers in wanted]


def _answer(comparison: Comparison, solution: Solution, units: Units) -> list[str]:
    count, names = len(comparison.track), asked_for(comparison)
    states = {SUBSCRIPTS[1] if count > 1 else "": solution.state}
    if count == _ENDS_OF_A_TRANSFER:
        states = dict(zip(SUBSCRIPTS, solution.row_states, strict=False))
    lines = [line for k, state in states.items() for line in _state_lines(state, names, k, units)]
    if after := solution.after:
        lines.append(f"After {after.seconds:g} s:")
        lines += _state_lines(np.r_[after.r_km, after.v_km_s], (POSITION, VELOCITY), "", units)
    return lines


def _about_the_earth(comparison: Comparison) -> str:
    track = comparison.track
    is_flattened = track.has_horizon.any() and track.frame.model != "spherical"
    return _FLATTENED if is_flattened and comparison.observations.canonical else ""


def verdict_of(
    comparison: Comparison, units: Units, chosen: Solution | None = None, all_digits: bool = False
) -> str:
    """Return the verdict. For an exercise, that is the answer and the kind of its orbit."""
    voice, solution = units.voice(all_digits), chosen or comparison.best
    if not (comparison.is_exercise and solution):
        return said(comparison.verdict, voice)
    about = joined(" ", [what_it_is(solution), _about_the_earth(comparison)])
    return "\n".join([*_answer(comparison, solution, units), said(about, voice)])
