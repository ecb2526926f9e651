"""The commands and their arguments."""

import argparse
import re

from ordet.cli.options import add_options
from ordet.version import __version__

COMMANDS = {
    "solve": "print the methods side by side",
    "read": "print the observations as they were understood",
    "export": "write the best orbit as CSV, OPM, OEM or TLE",
    "passes": "predict passes over the site",
    "report": "write the worked solution as HTML or PDF",
    "simulate": "write observations of a known orbit",
    "study": "measure each method's error against a known truth",
}


def _window() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "ordet",
        usage="ordet [FILE] [options]\n       ordet COMMAND ...   (ordet COMMAND --help)",
        description="Turn observations of a satellite into its orbit. With no command, open the window.\n\ncommands:\n"
        + "\n".join(f"  {name:10}{job}" for name, job in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="observations or a .ordet document to open"
    )
    parser.add_argument(
        "--screenshot",
        metavar="OUT.png",
        help="wait for the solution, save a picture of the window and exit",
    )
    parser.add_argument(
        "--tab",
        choices=("elements", "steps", "residuals", "map", "passes"),
        default="elements",
        help="the tab to open on",
    )
    parser.add_argument("--version", action="version", version=f"OrDet {__version__}")
    add_options(parser)
    return parser


def _simulate(parser: argparse.ArgumentParser) -> None:
    orbit = parser.add_mutually_exclusive_group(required=True)
    orbit.add_argument("--tle", metavar="FILE", help="an orbit that moves by SGP4")
    orbit.add_argument(
        "--elements",
        metavar="A_KM,E,I,RAAN,ARGP,NU",
        help="an orbit that moves by two-body motion; degrees, GCRF",
    )
    parser.add_argument("--epoch", metavar="TIME", help="of the elements")
    parser.add_argument("--site", metavar="LAT,LON,HEIGHT_M")
    parser.add_argument("--kind", choices=("radec", "azel", "radar"), default="radec")
    parser.add_argument("--count", type=int, default=3, metavar="N")
    parser.add_argument("--step", type=float, default=60.0, metavar="SECONDS")
    parser.add_argument(
        "--from",
        dest="begin",
        metavar="TIME",
        help="the first row's time; by default the rows are centred on the next pass",
    )
    parser.add_argument(
        "--noise-arcsec", type=float, default=0.0, metavar="S", help="1σ along each axis on the sky"
    )
    parser.add_argument("--noise-km", type=float, default=0.0, metavar="KM", help="1σ in range")
    parser.add_argument("--seed", type=int, default=0, metavar="N")


def _command(name: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"ordet {name}",
        description=COMMANDS[name][0].upper() + COMMANDS[name][1:] + ".",
        allow_abbrev=False,
    )
    if name == "simulate":
        _simulate(parser)
    elif name == "study":
        parser.add_argument("study", choices=("altitude", "eccentricity", "spacing", "noise"))
    else:
        parser.add_argument("files", nargs="+" if name in ("solve", "read") else 1, metavar="FILE")
        add_options(parser)
    if name in ("solve", "read", "passes", "study"):
        parser.add_argument("--json", action="store_true", help="one line of JSON for each file")
    if name in ("export", "report", "simulate", "study"):
        parser.add_argument(
            "-o", "--output", metavar="OUT", required=name == "report", help="the file to write"
        )
    if name in ("solve", "report"):
        parser.add_argument("--canonical", action="store_true", help="show canonical units, not km")
        parser.add_argument("--all-methods", action="store_true", help="a column for every method")
        parser.add_argument("--reference", metavar="TLE_FILE", help="a known orbit to compare with")
    if name == "solve":
        parser.add_argument(
            "--all-digits",
            action="store_true",
            help="show more digits than the uncertainty warrants",
        )
    if name == "export":
        parser.add_argument(
            "--as", dest="format", choices=("csv", "opm", "oem", "tle"), required=True
        )
    if name == "passes":
        parser.add_argument("--hours", type=float, default=24.0, metavar="H")
        parser.add_argument("--begin", metavar="TIME", help="by default the last observation")
        parser.add_argument("--min-el", type=float, default=10.0, metavar="DEG")
    return parser


def parse(words: list[str]) -> tuple[str | None, argparse.Namespace]:
    """The command, or None for the window, and its arguments."""
    joined: list[str] = []
    for word in words:  # argparse would take -33.9,18.5,10 for a flag
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    if joined and joined[0] in COMMANDS:
        return joined[0], _command(joined[0]).parse_intermixed_args(joined[1:]) if joined[
            0
        ] == "solve" else _command(joined[0]).parse_args(joined[1:])
    return None, _window().parse_args(joined)
