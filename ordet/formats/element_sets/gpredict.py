"""Gpredict's satellite files: a TLE in the syntax of an INI file.

| Key                       | Outcome    |
|---------------------------|------------|
| NAME, TLE1, TLE2          | honoured   |
| VERSION, NICKNAME, STATUS | no bearing |
"""

import re

from ordet.formats.collect import Collector
from ordet.formats.element_sets.catalogue import Catalogue
from ordet.formats.element_sets.tle import entry_of
from ordet.formats.markup import Record
from ordet.formats.source import Source
from ordet.measurements.observations import Observations

_FIRST_LINE = re.compile(r"\s*TLE1\s*=", re.IGNORECASE)


def _sections(source: Source) -> list[Record]:
    """Split the file into sections. configparser refuses the repeated names of joined files."""
    sections = [Record(1, {})]
    for number, line in source.through(source.lines):
        key, equals, value = line.partition("=")
        if key.lstrip().startswith("["):
            sections.append(Record(number, {}))
        elif equals:
            sections[-1].fields[key.strip().upper()] = value.strip()
    return sections


def catalogue_of(source: Source) -> Catalogue:
    entries = [
        entry_of(line, field.get("TLE1", ""), field.get("TLE2", ""), field.get("NAME", ""))
        for line, field in _sections(source)
        if "TLE1" in field or "TLE2" in field
    ]
    return Catalogue(source, Collector("Gpredict file"), entries)


def recognises(source: Source) -> bool:
    return any(map(_FIRST_LINE.match, source.head))


def read(source: Source) -> Observations:
    return catalogue_of(source).observations()
