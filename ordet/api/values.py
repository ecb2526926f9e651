"""Read one argument, from a Python value or from text as the command line spells it."""

import datetime as dt
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ordet.earth.time import Instant
from ordet.formats.element_sets.known_orbit import read_known_orbit
from ordet.formats.observers.stations import read_stations, station_site
from ordet.formats.saved_stations import saved_stations
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.formats.typed import observer_of, site_of
from ordet.model.element_sets import ElementSet
from ordet.model.errors import ArgumentError, BadInputError, quoted
from ordet.model.settings import Settings
from ordet.model.site import Site
from ordet.running.job import Job

Value = TypeVar("Value")
File = str | os.PathLike[str]
Time = str | dt.date | np.datetime64 | Instant
Place = Site | str | Iterable[float]

# These bound the memory that a slip such as 1-99999999 can take.
_MOST_ROWS = 1_000_000
_MOST_DIGITS = 7


def named(name: str, read: Callable[..., Value], *values: Any) -> Value:
    """Call `read` on an argument, and put the argument's name in any error."""
    try:
        return read(*values)
    except BadInputError as error:
        raise ArgumentError(name, error.message, error.remedy) from None


def if_given(name: str, read: Callable[..., Value], value: Any, *more: Any) -> Value | None:
    """Read an optional argument as `named` does. None stays None."""
    return None if value is None else named(name, read, value, *more)


def refused(value: object, wanted: str) -> BadInputError:
    return BadInputError(f"{quoted(reprlib.repr(value))} is no {wanted}.")


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def is_list(value: object) -> bool:
    return np.iterable(value) and not isinstance(value, str | bytes | Mapping | Instant)


def number(value: Any) -> float:
    if isinstance(value, str):
        return parse_number(value)
    if not is_number(value):
        raise refused(value, "number")
    return float(value)


def whole(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise refused(value, "whole number")
    return int(value)


def switch(value: Any) -> bool:
    if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise refused(value, "switch. Give True or False")
    return bool(value)


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise refused(value, "text")
    return value


def word(value: Any) -> str:
    return text(value).lower()


def one_of(value: Any, choices: Iterable[str]) -> str:
    if (chosen := word(value)) not in choices:
        raise BadInputError(f"{quoted(value)} is not one of {', '.join(choices)}.")
    return chosen


def identifier(value: Any) -> str:
    """Read an object's name or number as text."""
    return str(value) if isinstance(value, Integral) else text(value)


def path(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise refused(value, "path of a file")
    return Path(os.fsdecode(value))


def time(value: Any) -> Instant:
    """Read a time, which is UTC unless it names a zone."""
    if isinstance(value, Instant):
        return value
    if not isinstance(value, str | dt.date | np.datetime64):
        raise refused(value, "time. Give a datetime, or text such as 2024-03-01T20:00:00Z")
    return parse_time(str(value))


def time_or_seconds(value: Any) -> Instant | float:
    if is_number(value):
        return float(value)
    try:
        return time(value)
    except BadInputError:
        if isinstance(value, str) and value.lstrip("+-").replace(".", "", 1).isdecimal():
            return parse_number(value)
        raise


def sidereal_deg(value: Any) -> float:
    return angle_deg(value, Column("lst_deg")) if isinstance(value, str) else number(value)


def _spelled_rows(spelled: str) -> tuple[int, ...]:
    numbers: list[int] = []
    for part in spelled.split(","):
        ends = [end.strip() for end in part.split("-")]
        valid = len(ends) <= 2 and all(end.isdecimal() and len(end) <= _MOST_DIGITS for end in ends)
        if not valid or int(ends[0]) > int(ends[-1]) or len(numbers) > _MOST_ROWS:
            raise BadInputError(f"{quoted(spelled)} is no list of rows. Write it as 1,5,9 or 1-20.")
        numbers += range(int(ends[0]), int(ends[-1]) + 1)
    return tuple(numbers)


def row_numbers(value: Any) -> tuple[int, ...]:
    if isinstance(value, str):
        return _spelled_rows(value)
    if not is_list(value):
        raise refused(value, "list of rows. Write it as [1, 5, 9]")
    numbers = tuple(value)
    for one in numbers:
        if isinstance(one, bool) or not isinstance(one, Integral):
            raise refused(one, "row number")
    return tuple(map(int, numbers))


def site_or_station(spelled: str) -> Site:
    """Read coordinates, or else a saved station or an MPC code. A bare 45 is a latitude."""
    try:
        return site_of(spelled)
    except BadInputError as error:
        if found := station_site(spelled.strip(), Settings(stations=saved_stations())):
            return found
        if "," in spelled:
            raise
        raise BadInputError(f"{error.message} Nor is it a saved station or an MPC code.") from None


def site(value: Any, known: Mapping[str, Site] | None = None) -> Site:
    """Read a site. Text with no comma names a known station, a saved one or an MPC code."""
    if isinstance(value, Site):
        return value
    if isinstance(value, str):
        return observer_of(value, Settings(stations={**saved_stations(), **(known or {})}))
    parts = list(value) if is_list(value) else []
    if not 1 <= len(parts) <= 3:
        wanted = 'site. Give (lat_deg, lon_deg, height_m), or a station\'s code such as "568"'
        raise refused(value, wanted)
    lat, lon, height = parts + [None, None, 0.0][len(parts) :]
    return Site(number(lat), None if lon is None else number(lon), number(height))


def stations(value: Any) -> dict[str, Site]:
    """Read stations from a station list's file, or from a mapping of codes to sites."""
    if isinstance(value, Mapping):
        return {identifier(code): site(place) for code, place in value.items()}
    return read_stations(Source.of_file(path(value)))


def element_set(value: Any, wanted: str | None = None, must_match: bool = False) -> ElementSet:
    """Read an element set from the file of a TLE or an OMM."""
    if isinstance(value, ElementSet):
        return value
    return read_known_orbit(path(value), wanted, must_match)


def job_of(jobs: int | Job) -> AbstractContextManager[Job]:
    """Return a job that may use `jobs` processes. A `Job` is passed through, and not closed."""
    if isinstance(jobs, Job):
        return nullcontext(jobs)
    if not (isinstance(jobs, Integral) and jobs >= 1):
        raise ArgumentError("jobs", "It must be a whole number of 1 or more.")
    return Job(int(jobs))
