"""CPF, the predictions that laser stations point by: positions in metres, at times in UTC.

| Records                             | Outcome                                       |
|-------------------------------------|-----------------------------------------------|
| H1's target, H2's frame             | honoured                                      |
| 10 and 20, of direction 0           | honoured                                      |
| those of direction 1 or 2           | left out, with a warning: they are two legs   |
| all others                          | no bearing                                    |
"""

import re

from ordet.earth.constants import DAY_S
from ordet.earth.time import Instant
from ordet.formats.collect import Collector, at_line
from ordet.formats.ephemerides.ephemeris import Ephemeris
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import from_day_count
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError

_FIRST_LINE = re.compile(r"\s*H1\s+CPF\s", re.IGNORECASE)
_FRAMES = {"0": "itrf", "1": "date", "2": "j2000"}
_FRAME_FIELD = 19  # of H2
_POSITION_FIELDS = 7
_LEGS = "Positions for a signal's way out or back (directions 1 and 2) are left out."


def recognises(source: Source) -> bool:
    return any(map(_FIRST_LINE.match, source.head))


def _frame(fields: list[str]) -> str:
    if (flag := "".join(fields[_FRAME_FIELD : _FRAME_FIELD + 1])) not in _FRAMES:
        raise BadInputError("The H2 record has no frame of 0, 1 or 2 in its twentieth field.")
    return _FRAMES[flag]


def _time(mjd: str, second: str) -> Instant:
    day, second_s = from_day_count(mjd, "mjd"), parse_number(second)
    if day is None or not 0 <= second_s < DAY_S + 1:
        raise BadInputError("Its time is no modified Julian date with a second of that day.")
    return day.plus(second_s)


def read(source: Source) -> Observations:
    states = Ephemeris(Collector("CPF file"), unit_km=1e-3, unit_km_s=1e-3)
    last: tuple[Instant, list[str]] | None = None  # the position that a velocity would belong to
    for number, line in source.through(source.lines):
        kind, *fields = line.upper().split() or [""]
        if kind == "H1":  # The name follows the source and the numbers of its date.
            states.name = next((one for one in line.split()[4:] if not one.isdecimal()), "")
        elif kind == "H2":
            with at_line(number):
                states.frame = _frame([kind, *fields])
        elif kind in ("10", "20") and fields[:1] in (["1"], ["2"]):
            states.found.say("dropped", _LEGS)
        elif kind == "10":
            last = None
            with states.found.reading(number):
                if len(fields) != _POSITION_FIELDS:
                    raise BadInputError("It is not a direction, a time, a flag and x, y and z.")
                last = _time(fields[1], fields[2]), fields[4:]
                states.add(number, last[0], states.in_km(last[1]))
        elif kind == "20" and last:
            with states.found.reading(number):
                states.add(number, last[0], states.in_km(last[1] + fields[1:]))
    return states.finish()
