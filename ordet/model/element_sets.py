"""SGP4's mean elements, in the two forms that catalogues give them."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant, mjd_of
from ordet.model.errors import Notice

TLE_YEARS = range(1957, 2057)  # the years that a TLE's two digits can name


def tle_year(two_digits: str) -> int:
    return TLE_YEARS[(int(two_digits) - TLE_YEARS[0]) % 100]


@dataclass(frozen=True)
class Tle:
    """A two-line element set, whose lines have been checked and stand in their columns."""

    line1: str
    line2: str
    name: str = ""

    @property
    def number(self) -> str:
        return self.line1[2:7].strip()

    @property
    def designator(self) -> str:
        return self.line1[9:17].strip()

    @property
    def ephemeris_type(self) -> str:
        return self.line1[62].strip() or "0"

    @property
    def epoch(self) -> Instant:
        digits = self.line1[18:32].replace(" ", "0")  # YYDDD.dddddddd
        new_year_mjd = mjd_of(dt.date(tle_year(digits[:2]), 1, 1))
        second = round(float(digits[5:]) * DAY_S, 6)
        return Instant(new_year_mjd + int(digits[2:5]) - 1, second)


@dataclass(frozen=True, slots=True, kw_only=True)
class Omm:
    """The values of an orbit mean-elements message: a TLE's, with no limit on their digits."""

    epoch: Instant
    revolutions_a_day: float
    e: float
    i_deg: float
    raan_deg: float
    argp_deg: float
    mean_anomaly_deg: float
    b_star: float = 0.0  # per Earth radius
    number: str = ""  # the catalogue number; empty if the object has none
    designator: str = ""
    name: str = ""
    # SGP4 uses none of the rest, which is kept only to be written again.
    half_n_dot: float = 0.0  # revolutions per day²
    sixth_n_ddot: float = 0.0  # revolutions per day³
    ephemeris_type: str = "0"
    classification: str = "U"
    set_number: int = 999
    revolution: int = 0


ElementSet = Tle | Omm


class Labelled(Protocol):
    """An element set, or a file's entry that is still to become one. A label may be empty."""

    @property
    def number(self) -> str: ...

    @property
    def designator(self) -> str: ...

    @property
    def name(self) -> str: ...


def theory_warnings(sets: Iterable[ElementSet]) -> list[Notice]:
    """Warn of elements whose ephemeris type is not 0, the only one that is distributed today."""
    return [
        Notice(
            "assumed",
            f"Elements of ephemeris type {number} are run as type 0. If theirs is another "
            "definition of the mean motion, a low orbit can drift by 100 km a day or more.",
        )
        for number in sorted({one.ephemeris_type for one in sets} - {"0"})
    ]


def object_of(elements: Labelled) -> str:
    """Return the object's name for a row: its number, or else its name or designator."""
    return elements.number or elements.name or elements.designator
