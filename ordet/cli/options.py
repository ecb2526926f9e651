"""The options of every command that solves, and their meaning as settings."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ordet.earth.time import Instant
from ordet.formats.element_sets.tle import read_tle
from ordet.formats.observers.stations import read_stations
from ordet.formats.source import Source, decode, load
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.model.body import BODIES
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import Site, Tle
from ordet.model.settings import CHOICES, Settings

_MOST_ROWS = 1_000_000


def site_of(text: str) -> Site:
    parts = text.split(",")
    if len(parts) not in (2, 3):
        raise BadInputError(
            f"{quoted(text)} is no site. Write LAT,LON,HEIGHT_M, as in -33.9,18.5,10."
        )
    return Site(
        angle_deg(parts[0], Column("lat_deg")),
        angle_deg(parts[1], Column("lon_deg")),
        parse_number([*parts, "0"][2]),
    )


def source_of(path: str, name: str | None = None) -> Source:
    return Source(decode(load(Path(path))), Settings(object=name))


def tle_of(path: str, name: str | None = None) -> Tle:
    return read_tle(source_of(path, name))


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
        if (
            len(ends) > 2
            or not all(end.isdecimal() and len(end) < 8 for end in ends)
            or int(ends[0]) > int(ends[-1])
            or len(numbers) > _MOST_ROWS
        ):
            raise BadInputError(f"{quoted(text)} is no list of rows. Write it as 1,5,9 or 1-20.")
        numbers += range(int(ends[0]), int(ends[-1]) + 1)
    return tuple(numbers)


class Option(NamedTuple):
    flag: str
    setting: str
    value: str  # how its value is shown in the help; empty for one of `CHOICES`
    read: Callable[[str], Any]
    help: str


OPTIONS = (
    Option(
        "--site",
        "site",
        "LAT,LON,HEIGHT_M",
        site_of,
        "geodetic, east positive, for rows that carry no site",
    ),
    Option(
        "--sites", "stations", "FILE", lambda path: read_stations(source_of(path)), "a station list"
    ),
    Option("--model", "model", "", str, "the Earth model; precise for rows with a date"),
    Option(
        "--forces", "forces", "", str, "the forces in the fit; full for dated rows about the Earth"
    ),
    Option(
        "--frame", "frame", "", str, "the axes of RA/Dec and vectors, where the file does not say"
    ),
    Option("--body", "body", "NAME", str.lower, f"another central body: {', '.join(BODIES)}"),
    Option("--mu", "mu", "KM3_S2", parse_number, "the central body's GM"),
    Option("--radius", "radius_km", "KM", parse_number, "the central body's radius"),
    Option(
        "--after",
        "after_s",
        "SECONDS",
        parse_number,
        "also give the orbit that much later, by two-body motion",
    ),
    Option(
        "--direction", "direction", "", str, "which transfers join two positions; all by default"
    ),
    Option("--epoch", "epoch", "TIME", parse_time, "the date of t_s = 0, and of --gst"),
    Option(
        "--gst",
        "gst_deg",
        "DEG",
        lambda text: angle_deg(text, Column("lst_deg")),
        "Greenwich sidereal time at --epoch",
    ),
    Option("--sigma-arcsec", "sigma_arcsec", "S", parse_number, "the accuracy of every angle"),
    Option("--sigma-time", "sigma_time_s", "SECONDS", parse_number, "the accuracy of every time"),
    Option(
        "--sigma-range",
        "sigma_range_km",
        "KM",
        parse_number,
        "the accuracy of every range and position",
    ),
    Option("--object", "object", "ID", str, "use only this object's rows"),
    Option("--from", "from_time", "TIME", _limit, "use only rows from this time"),
    Option("--to", "to_time", "TIME", _limit, "use only rows up to this time"),
    Option("--rows", "rows", "1,5,9", _numbers, "use only these rows, counted from 1"),
    Option("--keep", "keep_rows", "1,5,9", _numbers, "rows that the fit may not reject"),
    Option("--start", "start", "TLE_FILE", tle_of, "start the fit from a known orbit"),
    Option("--range-path", "range_path", "", str, "what a TDM's two-way range and Doppler measure"),
    Option("--date-order", "date_order", "", str, "how to read 03/04/2024"),
    Option("--ra-unit", "ra_unit", "", str, "the unit of a right ascension column that names none"),
    Option("--encoding", "encoding", "NAME", str, "the code page of a file that is not Unicode"),
)


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading and solving")
    for option in OPTIONS:
        group.add_argument(
            option.flag,
            dest=option.setting,
            metavar=option.value or "|".join(CHOICES[option.setting]),
            help=option.help,
        )
    group.add_argument(
        "--no-light-time", action="store_true", help="treat measurements as instantaneous"
    )


def flagged(flag: str, read: Callable[..., Any], *values: Any) -> Any:
    """An option's value, with the flag named in any error."""
    try:
        return read(*values)
    except BadInputError as error:
        raise BadInputError(f"{flag}: {error.message}") from None


def options_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings that were given, and no others, so that a document's own show through."""
    given: dict[str, Any] = {"light_time": False} if arguments.no_light_time else {}
    for option in OPTIONS:
        if (text := getattr(arguments, option.setting)) is not None:
            more = (arguments.object,) if option.read is tle_of else ()
            given[option.setting] = flagged(
                option.flag, option.read, text if option.value else text.lower(), *more
            )
            if option.setting != "body":
                flagged(
                    option.flag,
                    lambda one: Settings(**one),
                    {option.setting: given[option.setting]},
                )
    return given
