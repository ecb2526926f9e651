"""The table of methods. A new method is one file and one line here."""

from collections.abc import Callable
from typing import NamedTuple

from ordet.methods import (
    circular,
    double_r,
    gauss,
    gauss_series,
    gibbs,
    gooding,
    herrick_gibbs,
    lambert,
    laplace,
    least_squares,
    site_track,
    state,
    trilateration,
)
from ordet.methods.base import Found, Given

CLASSIC = "classic"  # the stages, each shown as soon as it ends
SEARCH = "search"
FIT = "fit"


class Method(NamedTuple):
    name: str
    title: str
    needs: str  # a key of `adapter.inputs.INPUTS`
    stage: str
    solve: Callable[[Given], Found]
    approximate: bool = False  # it never outranks an exact orbit, and makes nothing ambiguous
    prominent: bool = False  # it has a column in the first view


# Among solutions that are the same orbit, the earlier method is listed first.
METHODS = {
    method.name: method
    for method in (
        Method(
            "least-squares", "Least squares", "all rows", FIT, least_squares.solve, prominent=True
        ),
        Method("state", "State", "a state", CLASSIC, state.solve, prominent=True),
        Method(
            "site-track",
            "Site-track",
            "a radar row with rates",
            CLASSIC,
            site_track.solve,
            prominent=True,
        ),
        Method(
            "trilateration",
            "Trilateration",
            "three ranges",
            CLASSIC,
            trilateration.solve,
            prominent=True,
        ),
        Method(
            "gauss", "Gauss", "three sights, or closer ones", CLASSIC, gauss.solve, prominent=True
        ),
        Method("gooding", "Gooding", "three sights, or closer ones", SEARCH, gooding.solve),
        Method("double-r", "Double-r", "three sights", SEARCH, double_r.solve),
        Method("gibbs", "Gibbs", "three positions", CLASSIC, gibbs.solve, prominent=True),
        Method("lambert", "Lambert", "timed positions", CLASSIC, lambert.solve, prominent=True),
        Method(
            "herrick-gibbs", "Herrick-Gibbs", "three timed positions", CLASSIC, herrick_gibbs.solve
        ),
        Method(
            "gauss-series",
            "Gauss series",
            "three sights, or closer ones",
            CLASSIC,
            gauss_series.solve,
            approximate=True,
        ),
        Method("laplace", "Laplace", "three sights", SEARCH, laplace.solve, approximate=True),
        Method(
            "circular", "Circular", "one pass of sights", SEARCH, circular.solve, approximate=True
        ),
    )
}
