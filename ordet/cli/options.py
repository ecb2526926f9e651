"""The options of every command that solves. `api/options.py` gives them their meaning."""

import argparse
from typing import Any, NamedTuple

from ordet.api.options import settings_given
from ordet.api.values import if_given, site_or_station
from ordet.model.errors import Remedy, quoted
from ordet.model.regime import REGIMES
from ordet.model.settings import CHOICES
from ordet.model.site import Site
from ordet.running.job import usable_cores


class Option(NamedTuple):
    flag: str
    setting: str
    help: str
    value: str = ""  # how its value is shown; empty for one of `CHOICES`

    @property
    def metavar(self) -> str:
        return self.value or "|".join(CHOICES[self.setting])


_SITE = "LAT,LON,HEIGHT_M"
OPTIONS = (
    Option("--site", "site", "for rows with none; east positive; or a name", _SITE),
    Option("--sites", "stations", "a station list", "FILE"),
    Option("--model", "model", "the Earth model; precise for rows with a date"),
    Option("--forces", "forces", "the forces in the fit; full for dated rows"),
    Option("--frame", "frame", "the axes of RA/Dec and vectors, where the file does not say"),
    Option("--angles", "angles", "whether RA/Dec were measured against catalogue stars"),
    Option("--body", "body", f"another central body: {', '.join(REGIMES)}", "NAME"),
    Option("--mu", "mu", "the central body's GM", "KM3_S2"),
    Option("--radius", "radius_km", "the central body's radius", "KM"),
    Option("--after", "after_s", "also the two-body orbit so much later", "SECONDS"),
    Option("--direction", "direction", "which transfers join two positions; all by default"),
    Option("--epoch", "epoch", "the date of t_s = 0, and of --gst", "TIME"),
    Option("--gst", "gst_deg", "Greenwich sidereal time at --epoch", "DEG"),
    Option("--sigma-arcsec", "sigma_arcsec", "the accuracy of every angle", "S"),
    Option("--sigma-time", "sigma_time_s", "the accuracy of every time", "SECONDS"),
    Option("--sigma-range", "sigma_range_km", "the accuracy of every distance", "KM"),
    Option("--sigma-range-rate", "sigma_range_rate_km_s", "and of every range rate", "KM_S"),
    Option("--object", "object", "only this object: its number or its name", "ID"),
    Option("--from", "from_time", "use only rows from this time", "TIME"),
    Option("--to", "to_time", "use only rows up to this time", "TIME"),
    Option("--rows", "rows", "use only these rows, counted from 1", "1,5,9"),
    Option("--keep", "keep_rows", "rows that the fit may not reject", "1,5,9"),
    Option("--triple", "triple", "the rows for the three-row methods", "1,5,9"),
    Option("--pair", "pair", "the rows for Lambert; the triple's outer two", "1,9"),
    Option("--positions-from", "positions_from", "whose positions Gibbs and Lambert get"),
    Option("--start", "start", "start the fit from a TLE or an OMM", "TLE_FILE"),
    Option("--range-path", "range_path", "what a TDM's two-way range and Doppler measure"),
    Option("--date-order", "date_order", "how to read 03/04/2024"),
    Option("--ra-unit", "ra_unit", "the unit of a right ascension column that names none"),
    Option("--encoding", "encoding", "the code page of a file that is not Unicode", "NAME"),
)


def flag_of(name: str) -> str:
    """Return the flag of an argument, given its name in Python."""
    plain = f"--{name.removesuffix('_s').replace('_', '-')}" if "out_" in name else f"--{name}"
    return next((one.flag for one in OPTIONS if one.setting == name), plain)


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


def site_of(arguments: argparse.Namespace) -> Site | None:
    """Read --site. Here a bare number is a latitude, where in Python it is a station's code."""
    return if_given("site", site_or_station, arguments.site)


def options_of(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {option.setting: getattr(arguments, option.setting) for option in OPTIONS}
    off = {name: False for name in ("light_time", "prior") if getattr(arguments, f"no_{name}")}
    return settings_given(given | off | {"site": site_of(arguments)})
