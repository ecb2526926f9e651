"""Files of two-line element sets, each with or without a line for its name."""

import re

from ordet.formats.collect import Collector
from ordet.formats.element_sets.catalogue import Catalogue, require_sgp4
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.source import Source
from ordet.model.element_sets import ElementSet
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import Observations

# The start of either line, even with its blanks out of place.
_LOOSE_LINE = re.compile(
    r"[>\s]*(1\s+\w{1,5}[A-Z\s]\s.{0,20}\d\d[\d ]{1,3}\.\d{6}"
    r"|2\s+\w{1,5}\s+\d+\.\d{4}\s+\d+\.\d{4}\s)"
)
_EPHEMERIS_TYPE = 62  # its place in the first line
_LONGEST_NAME = 80


def is_tle_line(line: str) -> bool:
    return _LOOSE_LINE.match(line) is not None


def add_tle(catalogue: Catalogue, line1: str, line2: str, name: str, line: int) -> None:
    try:
        tle = checked_tle(line1, line2, name)
        require_sgp4(tle.line1[_EPHEMERIS_TYPE])
        catalogue.add(tle, line)
    except BadInputError as error:
        whose = quoted(name or " ".join(line1.split()[:2]))
        catalogue.found.unread(line, f"{whose}: {error.message}")


def catalogue_of(source: Source) -> Catalogue:
    catalogue = Catalogue(Collector("TLE file"))
    name = ""
    first: tuple[int, str] | None = None  # a first line that waits for its second
    for number, quoted_line in source.through(source.lines):
        if not (line := quoted_line.lstrip("> \t").rstrip()):
            continue
        if first:
            (first_number, line1), first = first, None
            is_second = line[:2] in ("2 ", "2\t")
            add_tle(catalogue, line1, line if is_second else "", name, first_number)
            name = ""
            if is_second:
                continue
        if not is_tle_line(line):
            name = line.lstrip("# ")[:_LONGEST_NAME]
        elif line[0] == "1":
            first = number, line
        else:
            catalogue.found.unread(number, "No sound first line of a TLE stands above it.")
            name = ""
    if first:
        add_tle(catalogue, first[1], "", name, first[0])
    return catalogue


def tle_at_head(source: Source) -> ElementSet | None:
    """The first sound one, in a report of observations."""
    head = Source("\n".join(source.head), source.settings)
    return next(iter(catalogue_of(head).sets), None)


def recognises(source: Source) -> bool:
    has_csv_rows = any(line.count(",") > 1 and line[0].isdigit() for line in source.head)
    return not has_csv_rows and any(map(is_tle_line, source.head))


def read(source: Source) -> Observations:
    return catalogue_of(source).observations()
