"""Which solutions stand side by side, and the colour that each keeps in every view."""

from dataclasses import dataclass, replace

from ordet.methods.table import FIT, METHODS
from ordet.model.solution import Comparison, Orbit, Solution
from ordet.tools.reference import Reference

# After Okabe and Ito's palette for colour-blind eyes, lightened where needed to show against a dark sky.
_CLASSIC = {
    "gauss": "#F5A623",
    "gibbs": "#56B4E9",
    "lambert": "#22C39A",
    "least-squares": "#E377C2",
}
_OTHERS = (
    "#F5A623",
    "#F5A623",
    "#F5A623",
    "#D9CE3A",
    "#EF6C3B",
    "#8C94FF",
    "#B08D57",
    "#9AA7B0",
    "#A6D854",
)
COLOURS = {
    name: _OTHERS[k % len(_OTHERS)]
    for k, name in enumerate(name for name in METHODS if name not in _CLASSIC)
} | _CLASSIC
REFERENCE_COLOUR = "#F2F2F2"


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    colour: str
    caption: str  # where its input came from, or why it is empty
    orbit: Orbit | None = None
    after: Orbit | None = None
    solution: Solution | None = None
    message: str = ""  # in full, for a method that gave nothing


def candidates(comparison: Comparison) -> list[Solution]:
    """The best solution of each different orbit."""
    firsts: dict[int, Solution] = {}
    for solution in comparison.solutions:
        firsts.setdefault(solution.orbit, solution)
    return list(firsts.values())


def _caption(solution: Solution, comparison: Comparison) -> str:
    if any(one.code == "poor-fit" for one in solution.warnings) and solution.approximate:
        return "approximate; fits poorly"
    if solution.source:
        return f"positions from {'Gauss' if solution.source == 'gauss' else 'the search'}"
    if solution.method == "circular":
        return "assumes e = 0"
    if len(solution.rows) == len(comparison.track) > 3:
        return (
            f"{len(solution.rows) - len(solution.rejected_rows or ())} of {len(solution.rows)} rows"
        )
    rows = (
        f"row{'s' * (len(solution.rows) > 1)} {', '.join(map(str, solution.rows))}"
        if len(solution.rows) <= 3
        else f"{len(solution.rows)} rows"
    )
    return f"{rows}; approximate" if solution.approximate else rows


def solution_column(solution: Solution, comparison: Comparison) -> Column:
    title = METHODS[solution.method].title
    caption = _caption(solution, comparison)
    return Column(title, COLOURS[solution.method], caption, solution, solution.after, solution)


def columns_of(
    comparison: Comparison,
    orbit: int = 1,
    *,
    every_method: bool = False,
    reference: Reference | None = None,
) -> list[Column]:
    """A column for each method, with its solution for that orbit. The classic three come first."""
    chosen = [one for one in comparison.solutions if one.orbit == orbit]
    failures = {one.method: one.message for one in comparison.failures}
    doubtful = any(
        warning.code == "poorly-determined" for one in chosen[:1] for warning in one.warnings
    )
    columns = []
    for method in sorted(
        METHODS.values(), key=lambda method: (not method.prominent, method.stage == FIT)
    ):
        solution = next((one for one in chosen if one.method == method.name), None)
        telling = solution is not None and (
            (
                solution is chosen[0]
                and not any(METHODS[one.method].prominent and not one.source for one in chosen)
            )
            or (method.name == "circular" and doubtful and len(comparison.track) > 3)
            or (method.title in comparison.verdict)
        )
        if not (method.prominent or every_method or telling):
            continue
        other = next((one for one in comparison.solutions if one.method == method.name), None)
        if solution:
            columns.append(solution_column(solution, comparison))
        elif (
            other and orbit == 1 and chosen[0].rejected_rows is not None
        ):  # however far from the fit, it is worth seeing
            columns.append(
                replace(solution_column(other, comparison), caption=f"orbit {other.orbit}")
            )
        elif method.name in comparison.pending:
            columns.append(Column(method.title, COLOURS[method.name], "working…"))
        elif method.name in failures:
            columns.append(
                Column(
                    method.title, COLOURS[method.name], "no orbit", message=failures[method.name]
                )
            )
        elif other:
            columns.append(
                Column(
                    method.title,
                    COLOURS[method.name],
                    "another orbit",
                    message="It did not give this orbit, but another of those listed.",
                )
            )
    if reference:
        columns.append(
            Column(
                reference.title, REFERENCE_COLOUR, "known orbit", reference.orbit, reference.after
            )
        )
    return columns
