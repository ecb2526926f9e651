"""RDE reports (Russell Eberst): a header for the month, a line for the day, then the observations."""

import re

from ordet.formats.collect import Collector
from ordet.formats.observers.reports import angles, count_lines, designator, moment, read_lines
from ordet.formats.source import Source
from ordet.formats.spelling.times import full_year
from ordet.model.errors import BadInputError
from ordet.model.observations import Observation, Observations

_HEADER = re.compile(
    r"(?P<station>\d{4}) (?P<year>\d\d)(?P<month>\d\d) (?P<time>\d\.\d)\d(?P<format>\d) (?P<angle>\d{3})(?P<epoch>\d)\s"
)
_DAY = re.compile(r"(\d\d)\s+$")
_LINE = re.compile(r"\d{5}\w\w \d{6}\.[\d ]{2} \d{6}[+-]\d{6}")


class _Report:
    def __init__(self) -> None:
        self.header: re.Match[str] | None = None
        self.day: int | None = None

    def parse(self, line: str, _found: Collector) -> Observation | bool:
        if (header := _HEADER.match(line)) or line.strip() == "999":
            self.header, self.day = header, None
        elif day := _DAY.match(line):
            self.day = int(day[1])
        elif not _LINE.match(line):
            return False
        elif (
            self.header is None
            or self.day is None
            or self.header["format"] != "1"
            or self.header["epoch"] == "0"
        ):
            raise BadInputError("No valid header and line for the day stand above it.")
        else:
            return Observation(
                time=moment(
                    full_year(int(self.header["year"])),
                    int(self.header["month"]),
                    self.day,
                    line[8:14] + line[15:17],
                ),
                object=designator(line[2:7], full_year(int(line[:2]))),
                station=self.header["station"],
                sigma_time_s=float(self.header["time"]) or None,
                sigma_arcsec=float(self.header["angle"]) or None,
                **angles(
                    line[18:24], line[24], line[25:31], ("HHMMSS", "DDMMSS"), self.header["epoch"]
                ),
            )
        return True


def recognises(source: Source) -> bool:
    return count_lines(source, _LINE) > 0


def read(source: Source) -> Observations:
    return read_lines(source, "RDE report", _Report().parse)
