"""Decide which objects of an MPC or ADES file orbit the Sun. Both formats have satellites too."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.measurements.observations import Observation
from ordet.model.object_names import full_designator
from ordet.twobody.vectors import angle_between, direction

_DESIGNATION = re.compile(
    r"""
      (\w{5}|[CPDXAI])? [I-K]\d\d[A-Y]\w\d[A-Za-z0]   # packed: K23M05Q, CK20F030, 99942K04M04N
    | \d{4}[PDI] .* | \d+[PDI] ([-/].*)?              # a numbered comet: 0001P, 73P-B
    | ([CPDXAI]/)? (1[89]|20)\d\d \ [A-Y][A-Z]?\d* (-[A-Z]+)?   # 2023 MQ5, C/2020 F3
    | \d{4} \ (P-L|T-[123]) | (PL|T[123])S\d{4}       # the Palomar-Leiden surveys
    """,
    re.ASCII | re.VERBOSE,
)
# The Moon moves by 13° a day, and nearly every satellite faster. An asteroid moves by 0.3°.
_FASTEST_RAD_S = np.radians(5.0) / DAY_S
_SAME_NIGHT_S = 6 * 3600.0
_MOST_ROWS = 200


def _moves_slowly(rows: list[Observation]) -> bool:
    """Return whether the object crosses the sky as slowly as an asteroid does.

    Pairs within a night are preferred, as a geostationary satellite is back in place a day later.
    """
    rates: dict[bool, list[float]] = defaultdict(list)
    for first, second in pairwise(sorted(rows[:_MOST_ROWS], key=lambda row: row.time or ())):
        if first.time and second.time and (seconds := second.time.since(first.time)):
            angles_deg = [[first.ra_deg, second.ra_deg], [first.dec_deg, second.dec_deg]]
            ends = direction(*np.radians(np.array(angles_deg, dtype=float)))
            rates[seconds < _SAME_NIGHT_S].append(float(angle_between(*ends)) / seconds)
    telling = rates[True] or rates[False]
    return bool(telling) and median(telling) < _FASTEST_RAD_S


def small_bodies(rows: Sequence[Observation], stated: dict[str, bool]) -> frozenset[str]:
    """Return the objects that orbit the Sun, as the file, their names or their rates show.

    A plain number may be a minor planet's or a satellite's, and a new object has any name.
    """
    of_object = defaultdict(list)
    for row in rows:
        of_object[row.object].append(row)

    def orbits_the_sun(name: str) -> bool:
        if name in stated:
            return stated[name]
        if full_designator(name):
            return False
        return bool(_DESIGNATION.fullmatch(name)) or _moves_slowly(of_object[name])

    return frozenset(filter(orbits_the_sun, of_object))
