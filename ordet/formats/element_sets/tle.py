"""Files of two-line element sets, each with or without a line for its name."""

import re
from functools import partial
from itertools import pairwise

from ordet.formats.collect import Collector
from ordet.formats.element_sets.catalogue import Catalogue, Entry, require_sgp4
from ordet.formats.element_sets.two_lines import checked_tle
from ordet.formats.source import Source
from ordet.measurements.observations import Observations
from ordet.model.element_sets import ElementSet

# The start of either line, even with its blanks out of place.
_LOOSE_LINE = re.compile(
    r"[>\s]*(1\s+\w{1,5}[A-Z\s]\s.{0,20}\d\d[\d ]{1,3}\.\d{6}"
    r"|2\s+\w{1,5}\s+\d+\.\d{4}\s+\d+\.\d{4}\s)"
)
_LABELS = re.compile(r"1\s+([A-Z]?\d{1,5})\s?[A-Z]?\s+(\d{5}[A-Z]{1,3})?")
_EPHEMERIS_TYPE = 62  # its place in the first line
_LONGEST_NAME = 80


def is_tle_line(line: str) -> bool:
    return _LOOSE_LINE.match(line) is not None


def _decode(line1: str, line2: str, name: str) -> ElementSet:
    tle = checked_tle(line1, line2, name)
    require_sgp4(tle.line1[_EPHEMERIS_TYPE])
    return tle


def entry_of(line: int, line1: str, line2: str, name: str) -> Entry:
    labels = _LABELS.match(line1)
    number, designator = labels.groups("") if labels else ("", "")
    return Entry(line, number, designator, name, partial(_decode, line1, line2, name))


def _name(line: str) -> str:
    """Return the name in a title line, without a leading 0 or the sizes that may follow it."""
    return line.lstrip("# ").removeprefix("0 ").strip().split("  ")[0][:_LONGEST_NAME]


def catalogue_of(source: Source) -> Catalogue:
    found = Collector("TLE file")
    unquoted = (line.lstrip("> \t").rstrip() for line in source.lines)
    filled = [(number, line) for number, line in enumerate(unquoted, 1) if line]
    entries = []
    name = ""
    second_at = 0  # the number of the last line that was taken as a second one
    for (number, line), (next_number, next_line) in pairwise([*filled, (0, "")]):
        if number == second_at:
            continue
        if not is_tle_line(line):
            name = _name(line)
            continue
        if line[0] == "2":
            found.unread(number, "No sound first line of a TLE stands above it.")
        elif next_line[:2] in ("2 ", "2\t"):
            entries.append(entry_of(number, line, next_line, name))
            second_at = next_number
        else:
            entries.append(entry_of(number, line, "", name))
        name = ""
    return Catalogue(source, found, entries)


def tle_at_head(source: Source) -> ElementSet | None:
    """Return the first valid TLE at the top of a report of observations, if there is one."""
    head = Source("\n".join(source.head), source.settings)
    return next(iter(catalogue_of(head).sound_sets()), None)


def recognises(source: Source) -> bool:
    has_csv_rows = any(line.count(",") > 1 and line[0].isdigit() for line in source.head)
    return not has_csv_rows and any(map(is_tle_line, source.head))


def read(source: Source) -> Observations:
    return catalogue_of(source).observations()
