"""The commands and their arguments."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import NamedTuple

from ordet.cli.options import add_jobs, add_options
from ordet.version import __version__


def _switch(parser: ArgumentParser, flag: str, about: str) -> None:
    parser.add_argument(flag, action="store_true", help=about)


def _json(parser: ArgumentParser) -> None:
    _switch(parser, "--json", "one line of JSON for each file")


def _output(parser: ArgumentParser, required: bool = False) -> None:
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=required, help="the file to write"
    )


def _files(parser: ArgumentParser, several: bool = False) -> None:
    parser.add_argument("files", nargs="+" if several else 1, metavar="FILE")
    add_options(parser)


def _columns(parser: ArgumentParser) -> None:
    _switch(parser, "--canonical", "show canonical units, not km")
    _switch(parser, "--all-methods", "a column for every method")
    parser.add_argument("--reference", metavar="FILE", help="a TLE or an ephemeris to compare with")


def _read(parser: ArgumentParser) -> None:
    _files(parser, several=True)
    _json(parser)


def _solve(parser: ArgumentParser) -> None:
    _read(parser)
    _columns(parser)
    _switch(parser, "--all-digits", "show more digits than the uncertainty warrants")


def _export(parser: ArgumentParser) -> None:
    _files(parser)
    _output(parser)
    parser.add_argument(
        "--as",
        dest="format",
        choices=("csv", "opm", "oem", "tle", "omm", "mpcorb", "residuals"),
        required=True,
    )
    add = parser.add_argument_group("the output").add_argument
    add("--out-epoch", metavar="TIME", help="by default the solution's; for a TLE, the last row's")
    add("--out-frame", metavar="j2000|ecliptic|teme|date|mean-of-date|itrf", help="of the vectors")
    add("--out-from", metavar="TIME", help="an OEM's first time; by default the first row's")
    add("--out-to", metavar="TIME", help="an OEM's last time; by default a revolution on")
    add("--out-step", dest="out_step_s", metavar="SECONDS", help="between an OEM's states")
    add("--no-covariance", dest="covariance", action="store_false", help="leave it out")


def _passes(parser: ArgumentParser) -> None:
    _files(parser)
    _json(parser)
    parser.add_argument("--hours", type=float, default=24.0, metavar="H")
    parser.add_argument("--begin", metavar="TIME", help="by default the last observation")
    parser.add_argument("--min-el", dest="min_el_deg", type=float, default=10.0, metavar="DEG")


def _predict(parser: ArgumentParser) -> None:
    _files(parser)
    _json(parser)
    add = parser.add_argument
    add("--at", metavar="TIME", required=True)
    add("--observer", metavar="LAT,LON,HEIGHT_M|CODE", help="by default the last row's site")
    add("--count", type=int, default=1, metavar="N", help="of times, for a table")
    add("--step", dest="step_s", type=float, default=60.0, metavar="SECONDS", help="between them")
    add("-o", "--output", metavar="OUT.csv", help="write the table as CSV")


def _compare(parser: ArgumentParser) -> None:
    _files(parser)
    _json(parser)
    add = parser.add_argument
    add("--reference", metavar="FILE", help="a TLE or an ephemeris; the fit by default")
    add("--draws", type=int, metavar="N", help="of noise, where there are only three rows; 100")
    add("--seed", type=int, default=0, metavar="N", help="of those draws")
    also = "also write the table as .csv, or the plots as .png or .svg; may be repeated"
    add("-o", "--output", action="append", default=[], metavar="OUT", help=also)


def _report(parser: ArgumentParser) -> None:
    _files(parser)
    _output(parser, required=True)
    _columns(parser)


def _simulate(parser: ArgumentParser) -> None:
    orbit = parser.add_mutually_exclusive_group(required=True)
    orbit.add_argument("--tle", metavar="FILE", help="a TLE or an OMM, which moves by SGP4")
    two_body = "an orbit that moves by two-body motion; degrees, GCRF"
    orbit.add_argument("--elements", metavar="A_KM,E,I,RAAN,ARGP,NU", help=two_body)
    add = parser.add_argument
    add("--object", metavar="ID", help="the number or the name of one object in that file")
    add("--epoch", metavar="TIME", help="of the elements")
    add("--site", metavar="LAT,LON,HEIGHT_M")
    add("--kind", choices=("radec", "azel", "radar"), default="radec")
    add("--count", type=int, default=3, metavar="N")
    add("--step", dest="step_s", type=float, default=60.0, metavar="SECONDS")
    first = "the first row's time; by default the rows are centred on the next pass"
    add("--from", dest="begin", metavar="TIME", help=first)
    add(
        "--noise-arcsec", type=float, default=0.0, metavar="S", help="1σ along each axis on the sky"
    )
    add("--noise-km", type=float, default=0.0, metavar="KM", help="1σ in range")
    add("--seed", type=int, default=0, metavar="N")
    _output(parser)


def _study(parser: ArgumentParser) -> None:
    parser.add_argument("study", choices=("altitude", "eccentricity", "spacing", "noise"))
    _json(parser)
    _output(parser)
    add_jobs(parser)


class Command(NamedTuple):
    job: str
    add_arguments: Callable[[ArgumentParser], None]


COMMANDS = {
    "solve": Command("print the methods side by side", _solve),
    "read": Command("print the observations as they were understood", _read),
    "export": Command("write the best orbit as CSV, OPM, OEM, TLE, OMM or MPCORB", _export),
    "passes": Command("predict passes over the site", _passes),
    "predict": Command("say where to look, and how widely to search", _predict),
    "compare": Command("measure how each method does on these rows", _compare),
    "report": Command("write the worked solution as HTML or PDF", _report),
    "simulate": Command("write observations of a known orbit", _simulate),
    "study": Command("measure each method's error against a known truth", _study),
}
TABS = ("3d", "sky", "elements", "steps", "residuals", "compare", "map", "passes", "predict")
CAMERAS = ("free", "pole", "face-on", "site", "follow", "sights")
_SIDES_PX = range(320, 8193)


def _size(text: str) -> tuple[int, int]:
    sides = re.fullmatch("([0-9]{1,5})[x×]([0-9]{1,5})", text.lower())
    if not (sides and all(int(side) in _SIDES_PX for side in sides.groups())):
        limits = f"from {_SIDES_PX[0]} to {_SIDES_PX[-1]} pixels"
        raise ArgumentTypeError(f"write it as 1920x1080, with each side {limits}")
    return int(sides[1]), int(sides[2])


def _window() -> ArgumentParser:
    about = "Find the orbit of a satellite or an asteroid. With no command, open the window."
    listed = "\n".join(f"  {name:10}{command.job}" for name, command in COMMANDS.items())
    parser = ArgumentParser(
        "ordet",
        usage="ordet [FILE] [options]\n       ordet COMMAND ...   (ordet COMMAND --help)",
        description=f"{about}\n\ncommands:\n{listed}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="observations or a .ordet document to open")
    picture = "wait for the solution, save a picture of the window and exit"
    add("--screenshot", metavar="OUT.png", help=picture)
    add("--size", type=_size, metavar="WIDTHxHEIGHT", help="of the window; 1280x720 for a picture")
    add("--tab", choices=TABS, help="the tab to open on")
    add("--camera", choices=CAMERAS, default="free", help="of the 3D view")
    add("--version", action="version", version=f"OrDet {__version__}")
    add_options(parser)
    return parser


def _with_negatives_joined(words: list[str]) -> list[str]:
    """Join a negative value to its flag, since argparse would take -33.9,18.5,10 for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def parse(words: list[str]) -> tuple[str | None, Namespace]:
    """Return the command (None for the window) and its arguments."""
    words = _with_negatives_joined(words)
    if not words or words[0] not in COMMANDS:
        return None, _window().parse_args(words)
    name, *rest = words
    job, add_arguments = COMMANDS[name]
    description = f"{job[0].upper()}{job[1:]}."
    parser = ArgumentParser(f"ordet {name}", description=description, allow_abbrev=False)
    add_arguments(parser)
    # Files may stand between the options of `solve`.
    return name, parser.parse_intermixed_args(rest) if name == "solve" else parser.parse_args(rest)
