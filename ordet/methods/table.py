"""The table of methods. A new method is one file and one line here."""

from collections.abc import Callable
from enum import Enum, IntEnum, auto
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


class Need(Enum):
    """These are the inputs of methods. `adapter/schedule/inputs.py` makes each from the rows."""

    STATE = auto()
    RADAR_ROW = auto()  # with all its rates
    THREE_RANGES = auto()  # with their rates, from three sites at once
    THREE_SIGHTS = auto()
    CLOSING_SIGHTS = auto()  # three lines of sight, then closer ones if those fail
    TWO_FIXES = auto()  # positions with their times; a third helps
    THREE_FIXES = auto()
    THREE_TIMED_FIXES = auto()
    ONE_PASS = auto()  # lines of sight of one pass, unless the orbit is plainly no circle
    ALL_ROWS = auto()  # with the other methods' orbits to start from

    @property
    def is_sights(self) -> bool:
        return self in (Need.THREE_SIGHTS, Need.CLOSING_SIGHTS)

    @property
    def is_fixes(self) -> bool:
        return self in (Need.TWO_FIXES, Need.THREE_FIXES, Need.THREE_TIMED_FIXES)


class Stage(IntEnum):
    """How urgent a method's answer is."""

    CLASSIC = auto()
    SEARCH = auto()
    AFTER_SEARCH = auto()  # a second turn, on the positions that only the search found
    FIT = auto()


class Show(Enum):
    FIRST = auto()  # it has a column in the first view
    EXACT = auto()
    ROUGH = auto()  # an approximation: it never outranks an exact orbit, or makes one ambiguous


class Method(NamedTuple):
    name: str
    title: str
    solve: Callable[[Given], Found]
    needs: Need
    stage: Stage
    show: Show
    colour: str

    @property
    def prominent(self) -> bool:
        return self.show is Show.FIRST

    @property
    def approximate(self) -> bool:
        return self.show is Show.ROUGH

    @property
    def finds_fixes(self) -> bool:
        """Return whether its positions feed Gibbs and Lambert when none were measured."""
        return self.needs.is_sights and not self.approximate


# The colours follow Okabe and Ito's colour-blind palette, lightened to show against a dark sky.
ORANGE, SKY, GREEN, PINK, YELLOW = "#F5A623", "#56B4E9", "#22C39A", "#E377C2", "#D9CE3A"
RED, VIOLET, BROWN, GREY, LIME = "#EF6C3B", "#8C94FF", "#B08D57", "#9AA7B0", "#A6D854"
CYAN = "#7DF0F0"
CLASSIC, SEARCH, FIT = Stage.CLASSIC, Stage.SEARCH, Stage.FIT
FIRST, EXACT, ROUGH = Show

# Among solutions that are the same orbit, the earlier method is listed first.
# fmt: off
_TABLE = (
    Method("least-squares", "Least squares", least_squares.solve, Need.ALL_ROWS, FIT, FIRST, PINK),
    Method("state", "State", state.solve, Need.STATE, CLASSIC, FIRST, ORANGE),
    Method("site-track", "Site-track", site_track.solve, Need.RADAR_ROW, CLASSIC, FIRST, ORANGE),
    Method("trilateration", "Trilateration", trilateration.solve, Need.THREE_RANGES,
           CLASSIC, FIRST, ORANGE),
    Method("gauss", "Gauss", gauss.solve, Need.CLOSING_SIGHTS, CLASSIC, FIRST, ORANGE),
    Method("gooding", "Gooding", gooding.solve, Need.CLOSING_SIGHTS, SEARCH, EXACT, YELLOW),
    Method("double-r", "Double-r", double_r.solve, Need.THREE_SIGHTS, SEARCH, EXACT, RED),
    Method("gibbs", "Gibbs", gibbs.solve, Need.THREE_FIXES, CLASSIC, FIRST, SKY),
    Method("lambert", "Lambert", lambert.solve, Need.TWO_FIXES, CLASSIC, FIRST, GREEN),
    Method("herrick-gibbs", "Herrick-Gibbs", herrick_gibbs.solve, Need.THREE_TIMED_FIXES,
           CLASSIC, EXACT, VIOLET),
    Method("gauss-series", "Gauss series", gauss_series.solve, Need.CLOSING_SIGHTS,
           CLASSIC, ROUGH, BROWN),
    Method("laplace", "Laplace", laplace.solve, Need.THREE_SIGHTS, SEARCH, ROUGH, GREY),
    Method("circular", "Circular", circular.solve, Need.ONE_PASS, SEARCH, ROUGH, LIME),
)
# fmt: on
METHODS = {method.name: method for method in _TABLE}
# The likeliest orbit has a column but is not run: the adapter makes it after ranking the others.
LIKELIEST = METHODS["least-squares"]._replace(name="likeliest", title="Likeliest", colour=CYAN)


def method_named(name: str) -> Method:
    return LIKELIEST if name == LIKELIEST.name else METHODS[name]
