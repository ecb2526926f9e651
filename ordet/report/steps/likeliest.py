"""How the cloud is made: the orbits that are allowed, the prior, and what kinds come out."""

import math
from typing import cast

from ordet.adapter.describe.odds import Kind
from ordet.adapter.solution import Comparison, Solution
from ordet.model.phrase import Phrase, said
from ordet.model.population import Population
from ordet.model.wording import figures
from ordet.report.page import Block, Heading, Paragraph, Step, Table
from ordet.report.units import LENGTH, Units

_ONE_PASS = (
    "A short arc fixes the object's direction and how fast that changes, but hardly its range ρ "
    "or the rate of that. So try every pair for which the orbit is bound and clears the surface, "
    "and fit the other four unknowns to the rows."
)
_LINKED = (
    "Each pass allows many orbits, and between passes the object may have gone round any number "
    "of times. So follow every count of revolutions that the passes allow, and fit each to all "
    "the rows. Keep the orbits that are bound and clear the surface."
)
_ALLOWED = r"\frac{v^2}{2} - \frac{\mu}{r} < 0 \qquad a\,(1 - e) > R"
_WEIGHED = (
    "Weight each orbit by how well it fits, and by the prior: how many objects have such an "
    "orbit. Stated accuracies are often off, so they may all be out by a common factor s."
)
_BAYES = (
    r"p(\mathbf{x} \mid \mathrm{rows}) \propto "
    r"p(\mathbf{x})\int s^{-n}\,e^{-\chi^2(\mathbf{x})/2s^2}\,p(s)\,ds"
)
_PRIOR_ON = "The prior is this table of where such objects usually are, each with its 1σ."
_PRIOR_OFF = "The prior is turned off, so only its broad floor is left, here with its 1σ."


def _percent(share: float) -> str:
    return f"{figures(100 * share)}%"


def _population_cells(one: Population, units: Units) -> list[str]:
    def length(km: float, count: int) -> str:
        return figures(km / units.size(*LENGTH), count)

    shape = f"e = 0 ± {one.e_sigma:g}"
    if not one.e_sigma:
        shape = f"rₚ = {length(one.perigee_km, 2)} ± {length(one.perigee_sigma_km, 1)}"
    tilt = f"{one.i_deg:g} ± {one.i_sigma_deg:g}" if math.isfinite(one.i_sigma_deg) else "any"
    size = f"{length(one.a_km, 4)} ± {100 * one.a_sigma:g}%"
    return [one.kind, _percent(one.share_seen or one.share), size, shape, tilt]


def _prior(with_prior: bool, units: Units) -> list[Block]:
    populations = units.regime.populations[0 if with_prior else -1 :]
    header = ["Kind", "Share", f"a ({units.name(*LENGTH)})", "Shape", "i (°)"]
    table = Table([header, *(_population_cells(one, units) for one in populations)])
    return [Paragraph(_PRIOR_ON if with_prior else _PRIOR_OFF), table]


def _kinds(kinds: list[Kind], units: Units) -> Table:
    voice = units.voice()
    rows = [[one.words, _percent(one.chance), said(Phrase(one.a_km), voice)] for one in kinds]
    return Table([["Kind", "Chance", "a, the middle 68%"], *rows])


def likeliest_steps(comparison: Comparison, solution: Solution, units: Units) -> list[Block]:
    count = len(solution.state_uncertainty.samples())
    drawn = (
        f"Draw {count} orbits in proportion to their weights. They are "
        "the cloud. The likeliest orbit lies where they crowd most, and each range in the table "
        "of elements holds the middle 68% of them."
    )
    return [
        Heading("The likeliest orbit"),
        Step(_ONE_PASS if len(comparison.track.passes) == 1 else _LINKED, (_ALLOWED,)),
        Step(_WEIGHED, (_BAYES,)),
        *_prior(comparison.settings.prior, units),
        Step(drawn),
        _kinds(cast("list[Kind]", solution.working), units),
    ]
