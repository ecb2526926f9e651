"""STK access and AER reports, as text or CSV: a title, then a table for each pass.

| Part                                | Outcome                                                 |
|-------------------------------------|---------------------------------------------------------|
| the title's facility and object     | honoured                                                |
| each column's unit and time scale   | honoured; local time is refused                         |
| EpSec, whose epoch is not given     | counted in seconds, with a warning                      |
| columns that are not known          | left out, with a warning                                |
| the date of printing, statistics    | no bearing                                              |
"""

import re
from typing import NamedTuple

from ordet.formats.collect import Collector
from ordet.formats.source import Source
from ordet.formats.tables.grid import grid_of
from ordet.formats.tables.table import read_grid
from ordet.measurements.observations import Observations
from ordet.model.errors import Remedy

_HEADER = re.compile(r"time\W{0,2}\((utcg|epsec|lclg|taig|gpsg|tdtg)\)", re.IGNORECASE)
_TITLE = re.compile(
    r"\W*(?:Facility|Place|Target)-(.+?)-To-\w+-([^:\"]+)|\W*(\S+)-To-([^\s:\",;]+)[\s\",;]*$"
)
_STATISTICS = re.compile(r"\W*(\w+ Statistics|(Min|Max|Mean|Total) \w+)", re.IGNORECASE)
_LONGEST_TITLE = 300  # characters: bounds the time that the pattern can take
_NO_EPOCH = (
    "EpSec counts from a scenario epoch that the file does not hold. Give it to date the rows."
)


class _Table(NamedTuple):
    first_number: int  # the line number of its header
    lines: list[str]
    station: str
    name: str


def recognises(source: Source) -> bool:
    return any(_HEADER.search(line) for line in source.head)


def read(source: Source) -> Observations:
    found = Collector("STK report")
    lines = source.lines
    station = name = ""
    tables: list[_Table] = []
    inside = False
    for number, line in enumerate(lines, 1):
        title = _TITLE.match(line[:_LONGEST_TITLE]) if "-To-" in line else None
        if title:
            station = title[1] or title[3]
            name = (title[2] or title[4]).strip()
            inside = False
        elif _STATISTICS.match(line):
            inside = False
        elif _HEADER.search(line):
            tables.append(_Table(number, [line], station, name))
            inside = True
        elif inside:
            tables[-1].lines.append(line)
    for table in tables:
        grid = grid_of(table.lines, table.first_number)
        if grid.lines:
            read_grid(grid, source, found, station=table.station, object=table.name, frame="j2000")
            if "epsec" in table.lines[0].lower() and source.settings.epoch is None:
                found.say("assumed", _NO_EPOCH, Remedy.by("epoch"))
    return found.finish()
