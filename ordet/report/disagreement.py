"""Explain in a sentence or two why the methods' results differ, or why they cannot."""

from ordet.adapter.solution import Comparison, Solution
from ordet.methods.table import LIKELIEST, METHODS, Stage
from ordet.model.wording import duration_words, figures, listed
from ordet.scene.columns import CLASSIC_ROWS, Column, is_first_estimate

_LEAST_SHARE = 1e-4  # an error in the series below this share of a is not worth a sentence
_MUCH_WIDER = 2.0  # the ratio at which one error bar counts as much wider than another
_FAIR_SHARES = (
    "Gauss uses the angles, Gibbs the three positions, and Lambert two positions and the time."
)


def _titles(solutions: list[Solution]) -> str:
    return listed([METHODS[one.method].title for one in solutions])


def _from_angles(solution: Solution) -> bool:
    return METHODS[solution.method].needs.is_sights


def _about_series(series: Solution, exact: Solution, comparison: Comparison) -> str:
    a_km, exact_km = series.elements.a_km, exact.elements.a_km
    if not (a_km and exact_km and a_km > 0 and exact_km > 0):
        return ""
    share = a_km / exact_km - 1
    if abs(share) < _LEAST_SHARE:
        return ""
    t_s = comparison.track.t_s[[comparison.track.numbers.index(row) for row in series.rows]]
    wrong = f"{figures(100 * abs(share))}% too {'large' if share > 0 else 'small'}"
    arc = duration_words(t_s.max() - t_s.min())
    return f"Gauss's first estimate truncates the f and g series, so over {arc} its a is {wrong}."


def _about_borrowers(borrowers: list[Solution]) -> str:
    if len(borrowers) <= 1:
        return ""
    if borrowers[0].approximate:
        return f"{_titles(borrowers)} start from the series' positions, and inherit their error."
    return (
        f"{_titles(borrowers)} need positions, and take those found from the angles, so they agree."
    )


def _sigma_km(solution: Solution) -> float:
    uncertainty = solution.uncertainty.get("a_km")
    return uncertainty.sigma if uncertainty and uncertainty.sigma else float("nan")


def _about_ranges(exact: Solution, solutions: list[Solution]) -> str:
    ranged = [one for one in solutions if METHODS[one.method].needs.is_fixes and not one.source]
    surer = [one for one in ranged if _MUCH_WIDER * _sigma_km(one) < _sigma_km(exact)]
    if not surer:
        return ""
    verb = "has" if len(surer) == 1 else "have"
    return f"{_titles([exact])} has the angles alone; {_titles(surer)} {verb} the ranges too."


def why_columns_differ(comparison: Comparison, columns: list[Column]) -> str:
    solutions = [one.solution for one in columns if one.solution and one.key != LIKELIEST.name]
    exact = next((one for one in solutions if _from_angles(one) and not one.approximate), None)
    if exact is None:
        return ""
    if len(comparison.track) == CLASSIC_ROWS and comparison.track.has_fix.all():
        return _FAIR_SHARES
    if any(METHODS[one.method].stage is Stage.FIT for one in solutions):
        few = f"The fit uses all the rows, and {_titles([exact])} only three."
        return f"{few} {_about_ranges(exact, solutions)}".strip()
    estimates = [one for one in solutions if is_first_estimate(METHODS[one.method])]
    sentences = [_about_series(one, exact, comparison) for one in estimates]
    sentences.append(_about_borrowers([one for one in solutions if one.source]))
    return " ".join(filter(None, [*sentences, _about_ranges(exact, solutions)]))
