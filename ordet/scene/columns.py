"""Which solutions stand side by side, and the colour that each keeps in every view."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ordet.methods.table import METHODS, Method, Stage
from ordet.model.solution import Comparison, Orbit, Solution
from ordet.tools.reference import Reference

REFERENCE_COLOUR = "#F2F2F2"
_FEW_ROWS = 3


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    colour: str
    caption: str  # where its input came from, or why it is empty
    orbit: Orbit | None = None
    after: Orbit | None = None
    solution: Solution | None = None
    message: str = ""  # in full, for a method that gave nothing

    @property
    def is_reference(self) -> bool:
        return self.orbit is not None and self.solution is None


def candidates(comparison: Comparison) -> list[Solution]:
    """The best solution of each different orbit."""
    firsts: dict[int, Solution] = {}
    for solution in comparison.solutions:
        firsts.setdefault(solution.orbit, solution)
    return list(firsts.values())


class Listing(NamedTuple):
    """The different orbits, as a list shows them."""

    shown: list[Solution]
    folded: list[Solution]  # those through the central body


def listing_of(comparison: Comparison) -> Listing:
    """Nothing is folded away where the best orbit itself passes below the surface."""
    orbits = candidates(comparison)
    if not orbits or orbits[0].elements.below_surface:
        return Listing(orbits, [])
    return Listing(
        shown=[one for one in orbits if not one.elements.below_surface],
        folded=[one for one in orbits if one.elements.below_surface],
    )


def _warns(solution: Solution, code: str) -> bool:
    return any(one.code == code for one in solution.warnings)


def _rows_words(rows: tuple[int, ...]) -> str:
    if len(rows) > _FEW_ROWS:
        return f"{len(rows)} rows"
    return f"{'row' if len(rows) == 1 else 'rows'} {', '.join(map(str, rows))}"


def _caption(solution: Solution, comparison: Comparison) -> str:
    rows = solution.rows
    if solution.approximate and _warns(solution, "poor-fit"):
        return "approximate; fits poorly"
    if solution.source:
        source = METHODS[solution.source]
        return f"positions from {'the search' if source.stage is Stage.SEARCH else source.title}"
    if solution.assumes_circle:
        return "assumes e = 0"
    if len(rows) == len(comparison.track) > _FEW_ROWS:
        return f"{len(rows) - len(solution.rejected_rows or ())} of {len(rows)} rows"
    return f"{_rows_words(rows)}; approximate" if solution.approximate else _rows_words(rows)


def solution_column(solution: Solution, comparison: Comparison) -> Column:
    method, caption = METHODS[solution.method], _caption(solution, comparison)
    return Column(method.title, method.colour, caption, solution, solution.after, solution)


def _is_telling(solution: Solution, chosen: list[Solution], comparison: Comparison) -> bool:
    """Whether a method that is usually out of sight has something to add here."""
    has_a_column = any(METHODS[one.method].prominent and not one.source for one in chosen)
    if solution.remark or (solution is chosen[0] and not has_a_column):
        return True
    open_shape = _warns(chosen[0], "poorly-determined") and len(comparison.track) > _FEW_ROWS
    return solution.assumes_circle and open_shape


def _column_without(
    method: Method, chosen: list[Solution], comparison: Comparison
) -> Column | None:
    """For a method that did not give the chosen orbit."""
    other = next((one for one in comparison.solutions if one.method == method.name), None)
    failure = next((one for one in comparison.failures if one.method == method.name), None)
    shows_the_fit = (
        bool(chosen) and chosen[0] is comparison.best and chosen[0].rejected_rows is not None
    )
    if other and shows_the_fit:  # however far from the fit, it is worth seeing
        return replace(solution_column(other, comparison), caption=f"orbit {other.orbit}")
    empty = Column(method.title, method.colour, "working…")
    if method.name in comparison.pending:
        return empty
    if failure:
        return replace(empty, caption="no orbit", message=failure.message)
    if other:
        message = "It did not give this orbit, but another of those listed."
        return replace(empty, caption="another orbit", message=message)
    return None


def columns_of(
    comparison: Comparison,
    orbit: int = 1,
    *,
    every_method: bool = False,
    reference: Reference | None = None,
) -> list[Column]:
    """A column for each method, with its solution for that orbit. The classic three come first."""
    chosen = [one for one in comparison.solutions if one.orbit == orbit]
    methods = sorted(METHODS.values(), key=lambda one: (not one.prominent, one.stage is Stage.FIT))
    columns: list[Column | None] = []
    for method in methods:
        solution = next((one for one in chosen if one.method == method.name), None)
        asked_for = method.prominent or every_method
        if solution and (asked_for or _is_telling(solution, chosen, comparison)):
            columns.append(solution_column(solution, comparison))
        elif asked_for:
            columns.append(_column_without(method, chosen, comparison))
    if reference:
        title, known, after = reference.title, reference.orbit, reference.after
        columns.append(Column(title, REFERENCE_COLOUR, "known orbit", known, after))
    return [column for column in columns if column]
