"""SP3, the precise orbits of navigation satellites: Earth-fixed positions in km.

| Lines                            | Outcome                                          |
|----------------------------------|--------------------------------------------------|
| the time scale of the first %c   | honoured; GLONASS time is refused                |
| *, P and V                       | honoured; a position of zeros is an absent one   |
| clocks, accuracies, EP and EV    | no bearing                                       |
"""

import re

from ordet.earth.time import Instant
from ordet.formats.collect import Collector
from ordet.formats.ephemerides.ephemeris import Ephemeris
from ordet.formats.source import Source
from ordet.formats.spelling.times import parse_time
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError, quoted

_FIRST_LINE = re.compile(r"#[a-d ][PV ]\d{4} [ \d]\d ")
# Each scale is one of OrDet's, and so many seconds behind it. Old files leave the place as ccc.
_SCALES = {
    **dict.fromkeys(("GPS", "GAL", "QZS", "IRN", "ccc"), ("GPS", 0.0)),
    "BDT": ("GPS", 14.0),
    "TAI": ("TAI", 0.0),
    "UTC": ("UTC", 0.0),
}
_FIELDS = (slice(4, 18), slice(18, 32), slice(32, 46))
_DECIMETRE_KM = 1e-4


def recognises(source: Source) -> bool:
    return any(map(_FIRST_LINE.match, source.head))


def _scale(line: str) -> tuple[str, float]:
    if (name := line[9:12]) not in _SCALES:
        raise BadInputError(f"The time scale {quoted(name)} is not known. Use GPS, TAI or UTC.")
    return _SCALES[name]


def _numbers(line: str) -> list[str]:
    numbers = [line[field] for field in _FIELDS]
    if not all(re.fullmatch(r" *-?\d*\.\d{6}", one) for one in numbers):
        raise BadInputError("It does not have three numbers in columns 5 to 46.")
    return numbers


def read(source: Source) -> Observations:
    states = Ephemeris(Collector("SP3 file"), unit_km_s=_DECIMETRE_KM)
    scale: tuple[str, float] | None = None
    time: Instant | None = None
    positions = dict[str, list[str]]()  # at that time, by satellite
    for number, line in source.through(source.lines):
        if _FIRST_LINE.match(line):
            scale = None
        elif line.startswith("%c") and scale is None:
            scale = _scale(line)
        elif line.startswith("* "):
            time, positions = None, {}
            with states.found.reading(number):
                name, behind_s = scale or _SCALES["GPS"]
                time = parse_time(line[1:], scale=name).plus(behind_s)
        elif line.startswith(("P", "V")):
            with states.found.reading(number):
                if time is None:
                    raise BadInputError("It has no epoch above it.")
                states.name, numbers = line[1:4].strip(), _numbers(line)
                if line[0] == "P":
                    positions[states.name] = numbers
                else:
                    numbers = positions.get(states.name, []) + numbers
                state = states.in_km(numbers)
                if states.name in positions and any(state[:3]) and any(state[-3:]):
                    states.add(number, time, state)
    return states.finish()
