"""Station lists: satfit's STATIONS.IN, sattools' sites.txt, and the MPC's observatories."""

import re
from typing import Any

from ordet.formats.collect import at_line
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.model.errors import BadInputError
from ordet.model.observatories import from_parallax, observatory
from ordet.model.settings import Settings
from ordet.model.site import Site

_NUMBER = r"([+-]?\d+[.,]?\d*)"
_STATION = re.compile(
    rf"\s*(\S+)\s+(?:(?!{_NUMBER}\s)\S+\s+)?{_NUMBER}\s+{_NUMBER}\s+{_NUMBER}(?:\s+(.*))?"
)
_OBSERVATORY = re.compile(r"(\w{3}) ([ \d]{3}\.[\d ]{5})([01]\.[\d ]{6})([+-][01]\.[\d ]{6})(.*)")


def read_stations(source: Source) -> dict[str, Site]:
    stations: dict[str, Site] = {}
    for number, line in enumerate(source.lines, 1):
        with at_line(number):
            if match := _OBSERVATORY.match(line.ljust(30)):
                lon_deg, rho_cos, rho_sin = (parse_number(match[k].strip()) for k in (2, 3, 4))
                site = from_parallax(lon_deg, rho_cos, rho_sin, match[5].strip())
                stations.setdefault(match[1], site)
            elif line.lstrip().startswith("#"):
                continue
            elif match := _STATION.fullmatch(line.rstrip()):
                lat_deg, lon_deg, height_m = (float(match[k].replace(",", ".")) for k in (3, 4, 5))
                name = match[1].zfill(4) if match[1].isdigit() else match[1]
                stations.setdefault(name, Site(lat_deg, lon_deg, height_m, match[6] or ""))
    if not stations:
        raise BadInputError(
            "The station list holds no station. "
            "Each line is: number, initials, latitude, longitude, metres."
        )
    return stations


def station_site(code: str, settings: Settings) -> Site | None:
    """Look a station up in the user's own list, and then among the MPC's observatories."""
    return settings.stations.get(code) or observatory(code)


def observatory_fields(code: str, settings: Settings) -> dict[str, Any]:
    """Return an MPC code and its site, as fields of an observation."""
    site = station_site(code, settings)
    return {"station": code, **(site.fields if site else {})}
