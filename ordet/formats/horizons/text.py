"""The text that JPL Horizons sends, plain, as CSV, or inside the JSON of its web service."""

import json
import re
from dataclasses import replace

from ordet.formats.collect import Collector
from ordet.formats.ephemerides.ephemeris import Ephemeris
from ordet.formats.horizons.blocks import blocks_of, has_names, natural_bodies
from ordet.formats.horizons.sightings import add_sightings
from ordet.formats.horizons.vectors import add_vectors
from ordet.formats.observers.small_bodies import small_bodies
from ordet.formats.source import Source, plain
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError

_RESULT = re.compile(r'"result"\s*:\s*(?=")')
_JSON_WITHIN = 1000  # characters


def is_json(text: str) -> bool:
    return bool(_RESULT.search(text, 0, _JSON_WITHIN)) and "$$SOE" in text


def _unwrapped(source: Source) -> Source:
    if not (result := _RESULT.search(source.text, 0, _JSON_WITHIN)):
        return source
    try:
        text, _ = json.JSONDecoder().raw_decode(source.text, result.end())
    except ValueError as error:
        raise BadInputError(f"The JSON is damaged: {error}.") from None
    return replace(source, text=plain(text))


def _is_of_horizons(line: str) -> bool:
    """Say whether a line can only be Horizons's. A plain table may have a column JDTDB too."""
    return line.lstrip(' "').startswith("$$SOE") or (
        has_names(line) and ("Date_" in line or "Calendar Date" in line)
    )


def recognises(source: Source) -> bool:
    return any(map(_is_of_horizons, source.head)) or is_json(source.text)


def read(source: Source) -> Observations:
    found = Collector("Horizons table")
    blocks = list(blocks_of(_unwrapped(source)))
    if not blocks:
        message = "This table from JPL Horizons lacks the names of its columns. Copy those too."
        raise BadInputError(message)
    if len({"Date_" in block.names for block in blocks}) > 1:
        raise BadInputError("The file has an observer table and a vector table. Split it.")
    if "Date_" not in blocks[0].names:
        states = Ephemeris(found)
        for block in blocks:
            add_vectors(block, states)
        return states.finish()
    for block in blocks:
        add_sightings(block, source.settings, found)
    natural = natural_bodies([block.target for block in blocks])
    sightings = [row for row in found if row.ra_deg is not None]
    about_sun = small_bodies(sightings, natural).union(natural)
    return found.finish(astrometric=True, small_bodies=about_sun)
