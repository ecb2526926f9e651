"""ADES in its pipe-separated form."""

import math
from typing import Any

from ordet.formats.collect import Collector
from ordet.formats.observers.stations import observatory_fields
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import Observation, Observations

_OBJECT_FIELDS = ("permid", "provid", "artsat", "trksub")  # the first that is filled names it


def _names(line: str) -> list[str] | None:
    cells = [cell.strip().lower() for cell in line.split("|")]
    return cells if "obstime" in cells and "stn" in cells else None


def _fits(cells: list[str], names: list[str]) -> bool:
    """A row may lack its last field, and its remarks may hold the separator."""
    if not names or len(cells) < len(names) - 1:
        return False
    return len(cells) <= len(names) or names[-1] == "remarks"


def _row(field: dict[str, str], source: Source) -> Observation:
    def number(name: str) -> float | None:
        return parse_number(field[name].replace(",", ".")) if field.get(name) else None

    if not field.get("ra"):
        raise BadInputError("It has no ra and dec; radar and offset observations are not read.")
    site: dict[str, Any] = observatory_fields(field["stn"], source.settings)
    if field.get("sys", "").upper() == "WGS84":
        site |= {"lon_deg": number("pos1"), "lat_deg": number("pos2"), "height_m": number("pos3")}
    elif field.get("sys"):
        system = quoted(field["sys"])
        raise BadInputError(f"Its observer is placed in {system}, and only WGS84 is read.")
    sigmas = [sigma for name in ("rmsra", "rmsdec") if (sigma := number(name))]
    rms_arcsec = round(math.hypot(*sigmas) / math.sqrt(len(sigmas)), 9) if sigmas else None
    return Observation(
        time=parse_time(field["obstime"]),
        object=next((field[name] for name in _OBJECT_FIELDS if field.get(name)), ""),
        ra_deg=number("ra"),
        dec_deg=number("dec"),
        frame="j2000",
        sigma_arcsec=rms_arcsec,
        sigma_time_s=number("rmstime"),
        **site,
    )


def recognises(source: Source) -> bool:
    return any(_names(line) for line in source.head if "|" in line)


def read(source: Source) -> Observations:
    found = Collector("ADES file")
    names = list[str]()
    for number, line in source.through(source.lines):
        if "|" not in line or line.lstrip().startswith(("#", "!")):
            continue
        cells = [cell.strip() for cell in line.split("|")]
        try:
            if header := _names(line):
                names = header
            elif not _fits(cells, names):
                raise BadInputError(f"It has {len(cells)} fields under {len(names)} names.")
            elif any(cells):
                found.add(_row(dict(zip(names, [*cells, ""], strict=False)), source), number)
        except BadInputError as error:
            found.unread(number, error.message)
    return found.finish()
