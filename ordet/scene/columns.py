"""Which solutions stand side by side, and the colour that each keeps in every view."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ordet.adapter.solution import Comparison, Orbit, Solution, candidates
from ordet.measurements.residuals import Residuals
from ordet.methods.table import LIKELIEST, METHODS, Method, Stage, method_named
from ordet.tools.compare.reference import Reference

REFERENCE_COLOUR = "#F2F2F2"
KNOWN = "known"  # the key of the column for a TLE or the simulator's truth
THE_LIKELIEST = 0  # in the place of an orbit's number, which counts from 1
CLASSIC_ROWS = 3  # the classic methods take three observations


@dataclass(frozen=True, eq=False)
class Column:
    key: str  # its method's name
    title: str
    colour: str
    caption: str  # where its input came from, or why it is empty
    orbit: Orbit | None = None
    after: Orbit | None = None
    solution: Solution | None = None
    message: str = ""  # in full, for a method that gave nothing
    code: str = ""  # of its failure

    residuals: Residuals | None = None

    @property
    def is_known(self) -> bool:
        return self.key == KNOWN

    @property
    def named(self) -> str:
        """Return the title as it is written in the middle of a sentence."""
        return (
            f"the {self.title if self.title.isupper() else self.title.lower()}"
            if self.is_known
            else self.title
        )


def first_of(comparison: Comparison, orbit: int) -> Solution | None:
    """Return that orbit's best solution. Beside the likeliest, the methods show their first."""
    return next((one for one in comparison.solutions if one.orbit == max(orbit, 1)), None)


def chosen_of(comparison: Comparison, orbit: int) -> Solution | None:
    is_weighed = orbit == THE_LIKELIEST and not comparison.is_exercise
    return comparison.likeliest if is_weighed else first_of(comparison, orbit)


def clouded(comparison: Comparison) -> Solution | None:
    """Return the likeliest orbit, unless it is simply the first solution or of an exercise."""
    return comparison.likeliest if comparison.cloud and not comparison.is_exercise else None


class Listing(NamedTuple):
    """The different orbits, as a list shows them."""

    shown: list[Solution]
    folded: list[Solution]  # those through the central body


def listing_of(comparison: Comparison) -> Listing:
    """List the orbits, and fold away those below the surface unless the best is one of them."""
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
    if len(rows) > CLASSIC_ROWS:
        return f"{len(rows)} rows"
    return f"{'row' if len(rows) == 1 else 'rows'} {', '.join(map(str, rows))}"


def _caption(solution: Solution, comparison: Comparison) -> str:
    rows = solution.rows
    if solution.method == LIKELIEST.name:
        return "with the prior" if comparison.settings.prior else "no prior"
    if solution.method in comparison.pending:
        return "best so far"
    if solution.source and solution.approximate:
        return "series; approximate"
    if solution.approximate and _warns(solution, "poor-fit"):
        return "approximate; fits poorly"
    if solution.source:
        source = METHODS[solution.source]
        return f"positions from {'the search' if source.stage is Stage.SEARCH else source.title}"
    if solution.candidate.assumes_circle:
        return "assumes e = 0"
    if len(rows) == len(comparison.track) > CLASSIC_ROWS:
        return f"{len(rows) - len(solution.rejected_rows or ())} of {len(rows)} rows"
    return f"{_rows_words(rows)}; approximate" if solution.approximate else _rows_words(rows)


def solution_column(solution: Solution, comparison: Comparison) -> Column:
    method, caption = method_named(solution.method), _caption(solution, comparison)
    return Column(
        key=method.name,
        title=method.title,
        colour=method.colour,
        caption=caption,
        orbit=solution,
        after=solution.after,
        solution=solution,
        residuals=solution.residuals,
    )


def is_first_estimate(method: Method) -> bool:
    """Say whether the method gives the answer that a textbook prints before it iterates."""
    return method.approximate and method.stage is Stage.CLASSIC and method.needs.is_sights


def _is_classic(method: Method) -> bool:
    return method.prominent and method.stage is Stage.CLASSIC


def _in_first_view(method: Method, comparison: Comparison) -> bool:
    """Say whether the method has a column by default.

    From angles alone the exact methods agree by construction, so the first estimate joins them.
    """
    return method.prominent or (is_first_estimate(method) and not comparison.track.has_fix.any())


def _is_telling(solution: Solution, chosen: list[Solution], comparison: Comparison) -> bool:
    """Say whether a method that is usually hidden has something to add here."""
    has_a_column = any(METHODS[one.method].prominent and not one.source for one in chosen)
    if solution.candidate.remark or (solution is chosen[0] and not has_a_column):
        return True
    open_shape = _warns(chosen[0], "poorly-determined") and len(comparison.track) > CLASSIC_ROWS
    return solution.candidate.assumes_circle and open_shape


def _column_without(
    method: Method, chosen: list[Solution], comparison: Comparison
) -> Column | None:
    """Return the column of a method that did not give the chosen orbit."""
    other = next((one for one in comparison.solutions if one.method == method.name), None)
    failure = next((one for one in comparison.failures if one.method == method.name), None)
    best = chosen[0] if chosen else None
    shows_the_fit = best is not None and best is comparison.best and best.rejected_rows is not None
    if other and shows_the_fit:  # however far from the fit, it is worth seeing
        return replace(solution_column(other, comparison), caption=f"orbit {other.orbit}")
    empty = Column(method.name, method.title, method.colour, "working…")
    if method.name in comparison.pending:
        return empty
    if failure:
        return replace(empty, caption="no orbit", message=failure.message, code=failure.code)
    if other:
        message = "It did not give this orbit, but another of those listed."
        return replace(empty, caption="another orbit", message=message)
    return None


def _likeliest_column(comparison: Comparison, expected: bool) -> Column | None:
    if likeliest := clouded(comparison):
        return solution_column(likeliest, comparison)
    if comparison.is_exercise:
        return None
    waiting = Column(LIKELIEST.name, LIKELIEST.title, LIKELIEST.colour, "working…")
    return waiting if expected or LIKELIEST.name in comparison.pending else None


def columns_of(
    comparison: Comparison,
    orbit: int = 1,
    *,
    every_method: bool = False,
    reference: Reference | None = None,
    picks: Mapping[str, bool] | None = None,
    cloud_expected: bool = False,
) -> list[Column]:
    """Return a column for each method's solution of that orbit. The classic three come first.

    `picks` are the columns that the user has asked for or turned away, by their keys.
    `cloud_expected` keeps a place for the likeliest orbit, so that no column moves when it comes.
    """
    picks = picks or {}
    chosen = [one for one in comparison.solutions if one.orbit == max(orbit, 1)]
    usual = {one.name for one in METHODS.values() if _in_first_view(one, comparison)}
    order = sorted(METHODS.values(), key=lambda one: (one.name not in usual, one.stage))
    columns = []
    for method in order:
        solution = next((one for one in chosen if one.method == method.name), None)
        is_telling = solution is not None and _is_telling(solution, chosen, comparison)
        if not picks.get(method.name, every_method or method.name in usual or is_telling):
            continue
        if solution:
            columns.append(solution_column(solution, comparison))
        elif column := _column_without(method, chosen, comparison):
            columns.append(column)
    likeliest = _likeliest_column(comparison, cloud_expected)
    if likeliest and picks.get(LIKELIEST.name, True):
        columns.insert(sum(_is_classic(METHODS[one.key]) for one in columns), likeliest)
    if reference and picks.get(KNOWN, True):
        known = Column(KNOWN, reference.title, REFERENCE_COLOUR, "known orbit", reference.orbit)
        columns.append(replace(known, after=reference.after, residuals=reference.residuals))
    return columns


def reference_among(columns: list[Column], wanted: str = "") -> Column | None:
    """Return the wanted column, or else a known orbit, the likeliest, the fit or an exact one.

    Return None where there is no other orbit to measure from it.
    """

    def claim(column: Column) -> tuple[bool, ...]:
        is_fit = column.solution is not None and column.solution.rejected_rows is not None
        is_exact = column.solution is not None and not column.solution.approximate
        return column.key == wanted, column.is_known, column.key == LIKELIEST.name, is_fit, is_exact

    with_orbits = [column for column in columns if column.orbit]
    return max(with_orbits, key=claim) if len(with_orbits) > 1 else None


def triple_of(comparison: Comparison, orbit: int) -> tuple[int, ...]:
    """Return the rows that the three-row methods had, where there were others to choose from."""
    if len(comparison.track) <= CLASSIC_ROWS:
        return ()
    solutions = sorted(comparison.solutions, key=lambda one: one.orbit != max(orbit, 1))
    used = (one.rows for one in solutions if len(one.rows) == CLASSIC_ROWS)
    return comparison.settings.triple or next(used, ())
