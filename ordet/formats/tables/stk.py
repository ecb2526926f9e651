"""STK's access, AER and position reports, as text or CSV: a title, then a table for each pass.

| Part                                | Outcome                                                 |
|-------------------------------------|---------------------------------------------------------|
| the title's facility and object     | honoured                                                |
| the axes that the title names       | honoured; if there are none, a warning says so          |
| each column's unit and time scale   | honoured; local time is refused                         |
| EpSec, whose epoch is not given     | counted in seconds, with a warning                      |
| columns that are not known          | left out, with a warning                                |
| the date of printing, statistics    | no bearing                                              |
"""

import re
from typing import NamedTuple

from ordet.earth.frames import FRAMES
from ordet.formats.collect import Collector
from ordet.formats.source import Source
from ordet.formats.tables.columns import field_of
from ordet.formats.tables.grid import grid_of
from ordet.formats.tables.table import read_grid
from ordet.measurements.observations import Observations
from ordet.model.errors import Remedy, quoted

_HEADER = re.compile(r"time\W{0,2}\((utcg|epsec|lclg|taig|gpsg|tdtg)\)", re.IGNORECASE)
_TITLE = re.compile(
    r"\W*(?:Facility|Place|Target)-(.+?)-To-\w+-([^:\"]+)|\W*(\S+)-To-([^\s:\",;]+)[\s\",;]*$"
)
_OF_STATES = re.compile(r"\W*[A-Z][A-Za-z]+-([^:\"]+): +([^\"]*?) ?Position")
_NAME_OF_STATES = re.compile(r"_([A-Za-z0-9]+)[_ ]Position", re.IGNORECASE)  # a CSV's own name
_STATISTICS = re.compile(r"\W*(\w+ Statistics|(Min|Max|Mean|Total) \w+)", re.IGNORECASE)
_AXES = {
    **dict.fromkeys(("j2000", "icrf"), "j2000"),
    **dict.fromkeys(("fixed", "ecf", "ecef"), "itrf"),
    **dict.fromkeys(("temeofdate", "teme"), "teme"),
    **dict.fromkeys(("trueofdate", "tod"), "date"),
    **dict.fromkeys(("meanofdate", "mod"), "mean-of-date"),
    "b1950": "b1950",
}
_LONGEST_TITLE = 300  # characters: bounds the time that the pattern can take
_NO_EPOCH = (
    "EpSec counts from a scenario epoch that the file does not hold. Give it to date the rows."
)


class _Table(NamedTuple):
    first_number: int  # the line number of its header
    lines: list[str]
    station: str
    name: str
    axes: str  # as its title names them


def frame_named(axes: str) -> str | None:
    """Return the frame of the Earth that STK calls so, or None if it is not known."""
    return _AXES.get(axes.replace(" ", "").lower().removeprefix("earth"))


def recognises(source: Source) -> bool:
    return any(_HEADER.search(line) for line in source.head)


def _frame_of_states(table: _Table, source: Source, found: Collector) -> str:
    """Return the frame of a table of vectors. Their headers are the same on all axes."""
    if frame := frame_named(table.axes):
        return frame
    if source.settings.frame:
        return ""
    hint = None if table.axes else _NAME_OF_STATES.search(source.name)
    if hint and (frame := frame_named(hint[1])):
        found.say("assumed", f"The axes are taken as {FRAMES[frame]}, by the file's name.")
        return frame
    named = (
        f"names the axes {quoted(table.axes)}, which may be another body's" if table.axes else ""
    )
    message = (
        f"The report {named or 'does not name its axes'}. They are taken as J2000, about the "
        "Earth unless another body is given. Earth-fixed ones would be thousands of km off."
    )
    found.say("assumed", message, Remedy.by("frame"))
    return ""


def read(source: Source) -> Observations:
    found = Collector("STK report")
    lines = source.lines
    station = name = axes = ""
    tables: list[_Table] = []
    inside = False
    for number, line in enumerate(lines, 1):
        title = _TITLE.match(line[:_LONGEST_TITLE]) if "-To-" in line else None
        if title:
            station = title[1] or title[3]
            name = (title[2] or title[4]).strip()
            axes, inside = "", False
        elif "Position" in line and (title := _OF_STATES.match(line[:_LONGEST_TITLE])):
            station, name, axes, inside = "", title[1].strip(), title[2], False
        elif _STATISTICS.match(line):
            inside = False
        elif _HEADER.search(line):
            tables.append(_Table(number, [line], station, name, axes))
            inside = True
        elif inside:
            tables[-1].lines.append(line)
    for table in tables:
        grid = grid_of(table.lines, table.first_number)
        if grid.lines:
            frame = source.settings.frame or "j2000"
            if "x_km" in map(field_of, grid.headers):
                frame = _frame_of_states(table, source, found)
            read_grid(grid, source, found, station=table.station, object=table.name, frame=frame)
            if "epsec" in table.lines[0].lower() and source.settings.epoch is None:
                found.say("assumed", _NO_EPOCH, Remedy.by("epoch"))
    return found.finish()
