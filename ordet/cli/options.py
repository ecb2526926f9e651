"""The options of every command that solves, and their meaning as settings."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ordet.earth.time import Instant
from ordet.formats.element_sets.known_orbit import read_known_orbit
from ordet.formats.observers.stations import read_stations, station_site
from ordet.formats.saved_stations import saved_stations
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.formats.typed import site_of
from ordet.model.element_sets import ElementSet
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.observations import Site
from ordet.model.regime import REGIMES
from ordet.model.settings import CHOICES, Settings
from ordet.running.job import usable_cores
from ordet.tools.truth import Truth

Value = TypeVar("Value")

# These bound the memory that a slip such as 1-99999999 can take.
_MOST_ROWS = 1_000_000
_MOST_DIGITS = 7


def tle_of(path: str, name: str | None = None, must_match: bool = False) -> ElementSet:
    return read_known_orbit(Path(path), name, must_match)


def stations_of(path: str) -> dict[str, Site]:
    return read_stations(Source.of_file(Path(path)))


def site_or_station(text: str) -> Site:
    """What is no place may be a saved station or an MPC observatory. 45 is still a latitude."""
    try:
        return site_of(text)
    except BadInputError as error:
        if site := station_site(text.strip(), Settings(stations=saved_stations())):
            return site
        if "," in text:
            raise
        raise BadInputError(f"{error.message} Nor is it a saved station or an MPC code.") from None


def _sidereal_deg(text: str) -> float:
    return angle_deg(text, Column("lst_deg"))


def _limit(text: str) -> Instant | float:
    """A time, or a count of seconds for rows that have t_s."""
    try:
        return parse_time(text)
    except BadInputError:
        if text.lstrip("+-").replace(".", "", 1).isdecimal():
            return parse_number(text)
        raise


def _numbers(text: str) -> tuple[int, ...]:
    numbers: list[int] = []
    for part in text.split(","):
        ends = [end.strip() for end in part.split("-")]
        whole = len(ends) <= 2 and all(end.isdecimal() and len(end) <= _MOST_DIGITS for end in ends)
        if not whole or int(ends[0]) > int(ends[-1]) or len(numbers) > _MOST_ROWS:
            raise BadInputError(f"{quoted(text)} is no list of rows. Write it as 1,5,9 or 1-20.")
        numbers += range(int(ends[0]), int(ends[-1]) + 1)
    return tuple(numbers)


class Option(NamedTuple):
    flag: str
    setting: str
    help: str
    value: str = ""  # how its value is shown; empty for one of `CHOICES`
    read: Callable[[str], Any] = str.lower

    @property
    def metavar(self) -> str:
        return self.value or "|".join(CHOICES[self.setting])


_SITE = "LAT,LON,HEIGHT_M"
OPTIONS = (
    Option(
        "--site", "site", "for rows with none; east positive; or a name", _SITE, site_or_station
    ),
    Option("--sites", "stations", "a station list", "FILE", stations_of),
    Option("--model", "model", "the Earth model; precise for rows with a date"),
    Option("--forces", "forces", "the forces in the fit; full for dated rows"),
    Option("--frame", "frame", "the axes of RA/Dec and vectors, where the file does not say"),
    Option("--angles", "angles", "whether RA/Dec were measured against catalogue stars"),
    Option("--body", "body", f"another central body: {', '.join(REGIMES)}", "NAME"),
    Option("--mu", "mu", "the central body's GM", "KM3_S2", parse_number),
    Option("--radius", "radius_km", "the central body's radius", "KM", parse_number),
    Option("--after", "after_s", "also the two-body orbit so much later", "SECONDS", parse_number),
    Option("--direction", "direction", "which transfers join two positions; all by default"),
    Option("--epoch", "epoch", "the date of t_s = 0, and of --gst", "TIME", parse_time),
    Option("--gst", "gst_deg", "Greenwich sidereal time at --epoch", "DEG", _sidereal_deg),
    Option("--sigma-arcsec", "sigma_arcsec", "the accuracy of every angle", "S", parse_number),
    Option("--sigma-time", "sigma_time_s", "the accuracy of every time", "SECONDS", parse_number),
    Option("--sigma-range", "sigma_range_km", "the accuracy of every distance", "KM", parse_number),
    Option("--object", "object", "only this object: its number or its name", "ID", str),
    Option("--from", "from_time", "use only rows from this time", "TIME", _limit),
    Option("--to", "to_time", "use only rows up to this time", "TIME", _limit),
    Option("--rows", "rows", "use only these rows, counted from 1", "1,5,9", _numbers),
    Option("--keep", "keep_rows", "rows that the fit may not reject", "1,5,9", _numbers),
    Option("--triple", "triple", "the rows for the three-row methods", "1,5,9", _numbers),
    Option("--pair", "pair", "the rows for Lambert; the triple's outer two", "1,9", _numbers),
    Option("--positions-from", "positions_from", "whose positions Gibbs and Lambert get"),
    Option("--start", "start", "start the fit from a TLE or an OMM", "TLE_FILE", tle_of),
    Option("--range-path", "range_path", "what a TDM's two-way range and Doppler measure"),
    Option("--date-order", "date_order", "how to read 03/04/2024"),
    Option("--ra-unit", "ra_unit", "the unit of a right ascension column that names none"),
    Option("--encoding", "encoding", "the code page of a file that is not Unicode", "NAME", str),
)


def flag_words(remedy: Remedy) -> str:
    options = [one for one in OPTIONS if one.setting in remedy.settings]
    return " or ".join(f"{one.flag} {remedy.value or one.metavar}" for one in options)


def _count(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is no whole number of 1 or more")
    return int(text)


def add_jobs(parser: argparse.ArgumentParser) -> None:
    about = "the most processes to keep busy; every core by default, and 1 starts no worker"
    parser.add_argument("--jobs", type=_count, metavar="N", help=about)


def jobs_of(arguments: argparse.Namespace) -> int:
    return getattr(arguments, "jobs", None) or usable_cores()


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading and solving")
    for one in OPTIONS:
        group.add_argument(one.flag, dest=one.setting, metavar=one.metavar, help=one.help)
    about = "treat measurements as instantaneous"
    group.add_argument("--no-light-time", action="store_true", help=about)
    about = "do not weight the likeliest orbit by where such objects usually are"
    group.add_argument("--no-prior", action="store_true", help=about)
    add_jobs(parser)


def flagged(flag: str, read: Callable[..., Value], *values: Any) -> Value:
    """An option's value, with the flag named in any error."""
    try:
        return read(*values)
    except BadInputError as error:
        raise BadInputError(f"{flag}: {error.message}", remedy=error.remedy) from None


def truth_to_compare(arguments: argparse.Namespace) -> Truth | None:
    if not arguments.reference:
        return None
    return Truth.of_tle(flagged("--reference", tle_of, arguments.reference, arguments.object))


def _value(option: Option, text: str, wanted_object: str | None) -> Any:
    value: Any = tle_of(text, wanted_object) if option.read is tle_of else option.read(text)
    if option.setting != "body":  # an unknown body may yet get its μ
        Settings(**{option.setting: value})
    return value


def options_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings that were given, and no others, so that a document's own show through."""
    switches = ("light_time", "prior")
    given: dict[str, Any] = {name: False for name in switches if getattr(arguments, f"no_{name}")}
    for option in OPTIONS:
        if (text := getattr(arguments, option.setting)) is not None:
            given[option.setting] = flagged(option.flag, _value, option, text, arguments.object)
    return given
