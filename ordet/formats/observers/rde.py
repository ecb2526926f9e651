"""RDE reports (Russell Eberst): a header for the month, a line for the day, then observations.

| Field                                             | Outcome                                   |
|---------------------------------------------------|-------------------------------------------|
| station, month, day, designator, time, RA and Dec | honoured                                  |
| both accuracies, epoch code                       | honoured; code 0 is refused               |
| angle format                                      | any but 1 is refused                      |
| time source, magnitudes, flash period, behaviour  | no bearing                                |
"""

import re

from ordet.formats.collect import Collector
from ordet.formats.observers.reports import angles, designator, has_line, moment, read_lines
from ordet.formats.source import Source
from ordet.formats.spelling.times import full_year
from ordet.measurements.observations import Observation, Observations
from ordet.model.errors import BadInputError

_HEADER = re.compile(
    r"(?P<station>\d{4}) (?P<year>\d\d)(?P<month>\d\d) "
    r"(?P<time>\d\.\d)\d(?P<format>\d) (?P<angle>\d{3})(?P<epoch>\d)\s"
)
_END_OF_REPORT = "999"
_DAY = re.compile(r"(\d\d)\s+$")
_LINE = re.compile(r"\d{5}\w\w \d{6}\.[\d ]{2} \d{6}[+-]\d{6}")


def _observation(line: str, header: re.Match[str], day: int) -> Observation:
    year = full_year(int(header["year"]))
    clock = line[8:14] + line[15:17]  # without its decimal point
    return Observation(
        time=moment(year, int(header["month"]), day, clock),
        object=designator(line[2:7], full_year(int(line[:2]))),
        station=header["station"],
        sigma_time_s=float(header["time"]) or None,
        sigma_arcsec=float(header["angle"]) or None,
        **angles(line[18:24], line[24], line[25:31], ("HHMMSS", "DDMMSS"), header["epoch"]),
    )


class _Report:
    def __init__(self) -> None:
        self.header: re.Match[str] | None = None
        self.day: int | None = None

    def parse(self, line: str, _found: Collector) -> Observation | bool:
        header = _HEADER.match(line)
        if header or line.strip() == _END_OF_REPORT:
            self.header, self.day = header, None
            return True
        if day := _DAY.match(line):
            self.day = int(day[1])
            return True
        if not _LINE.match(line):
            return False
        header = self.header
        if header is None or self.day is None or header["format"] != "1" or header["epoch"] == "0":
            raise BadInputError("No valid header and line for the day stand above it.")
        return _observation(line, header, self.day)


def recognises(source: Source) -> bool:
    return has_line(source, _LINE)


def read(source: Source) -> Observations:
    return read_lines(source, "RDE report", _Report().parse)
