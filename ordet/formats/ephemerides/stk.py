"""STK's ephemeris file, `.e`: keywords, then rows of seconds since its epoch and a state."""

import re

from ordet.earth.constants import AU_KM
from ordet.earth.time import Instant
from ordet.formats.collect import Collector, at_line
from ordet.formats.ephemerides.ephemeris import Ephemeris
from ordet.formats.keywords import Keywords
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.stk import frame_named
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError, quoted

KEYWORDS = Keywords(
    honoured="ScenarioEpoch CentralBody CoordinateSystem DistanceUnit TimeFormat",
    no_bearing="""
        BEGIN END NumberOfEphemerisPoints InterpolationMethod InterpolationOrder
        InterpolationSamplesM1 BlockingFactor ComputeVelocity
    """,
    left_out={
        """
        CovarianceTimePos CovarianceTimePosVel CovarianceFormat NumberOfCovariancePoints
        CovarianceCoordinateSystem CovarianceInterpolationMethod CovarianceInterpolationOrder
        CovarianceInterpolationSamplesM1
        """: "The covariance is not used"
    },
)
_BEGIN = re.compile(r"\s*BEGIN\s+Ephemeris\b", re.IGNORECASE)
# The count of numbers in a row of each layout. An acceleration only repeats what the states give.
_LAYOUTS = {"ephemeristimepos": 4, "ephemeristimeposvel": 7, "ephemeristimeposvelacc": 10}
_UNITS_KM = {"meters": 1e-3, "kilometers": 1.0, "feet": 3.048e-4, "astronomicalunits": AU_KM}
_UNITS_KM |= {"m": 1e-3, "km": 1.0}
_LONGEST_S = 1e10  # three centuries, which keeps a time on the calendar


def recognises(source: Source) -> bool:
    return any(map(_BEGIN.match, source.head))


def _follow_head(head: dict[str, str], states: Ephemeris) -> Instant:
    """Set the units and the axes, which are metres and Earth-fixed by default. Return the epoch."""
    unit, axes = head.get("distanceunit", "Meters"), head.get("coordinatesystem", "Fixed")
    states.body = head.get("centralbody", "Earth").lower()
    is_icrf = axes.lower() == "inertial" and states.body in ("earth", "sun")
    frame = "j2000" if is_icrf else frame_named(axes)
    if frame is None:
        known = "Use ICRF, J2000, TEMEOfDate, TrueOfDate or Fixed."
        raise BadInputError(f"The CoordinateSystem {quoted(axes)} is not known. {known}")
    if unit.lower() not in _UNITS_KM:
        raise BadInputError(f"The DistanceUnit {quoted(unit)} is not known. Use Kilometers.")
    if head.get("timeformat", "EpSec").lower() != "epsec":
        raise BadInputError(f"The TimeFormat {quoted(head['timeformat'])} is not read. Use EpSec.")
    if "scenarioepoch" not in head:
        raise BadInputError("No ScenarioEpoch stands above the states, so they have no dates.")
    states.frame = frame
    states.unit_km = states.unit_km_s = _UNITS_KM[unit.lower()]
    return parse_time(head["scenarioepoch"])


def _add(states: Ephemeris, number: int, words: list[str], epoch: Instant, width: int) -> None:
    with states.found.reading(number):
        if len(words) != width or abs(elapsed_s := parse_number(words[0])) > _LONGEST_S:
            raise BadInputError(f"It is not a time in seconds with {width - 1} numbers.")
        states.add(number, epoch.plus(elapsed_s), states.in_km(words[1:7]))


def read(source: Source) -> Observations:
    states, head, met = Ephemeris(Collector("STK ephemeris")), dict[str, str](), set[str]()
    table: tuple[Instant, int] | None = None  # the epoch and the width of the rows that follow
    inside = False
    for number, line in source.through(source.lines):
        if not (words := line.partition("#")[0].split()):
            continue
        key = words[0].lower()
        if _BEGIN.match(line):
            head, table, inside = {}, None, True
        elif not (inside and key[0].isalpha()):
            if table:
                _add(states, number, words, *table)
        elif key in _LAYOUTS:
            with at_line(number):
                table = _follow_head(head, states), _LAYOUTS[key]
        elif key.startswith("ephemeris"):
            message = f"The layout {quoted(words[0])} is not read. Use EphemerisTimePosVel."
            raise BadInputError(message).at(f"Line {number}")
        else:
            head[key], table = " ".join(words[1:]), None
            inside = line.lower().split() != ["end", "ephemeris"]
            met.add(words[0])
    KEYWORDS.account_for(met, states.found)
    return states.finish()
