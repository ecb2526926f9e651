"""One element set out of a file, to start a fit from, to compare with or to simulate."""

from pathlib import Path

from ordet.formats.element_sets import gpredict, omm, tle
from ordet.formats.element_sets.skimming import skimmed
from ordet.formats.source import Source
from ordet.model.element_sets import ElementSet
from ordet.model.settings import Settings


def known_orbit_in(source: Source, must_match: bool = False) -> ElementSet:
    """Read an element set from OMMs, from a Gpredict file, or from any text that has TLEs."""
    reader = next((one for one in (omm, gpredict) if one.recognises(source)), tle)
    return reader.catalogue_of(skimmed(source)).pick(source.settings.object, must_match)


def read_known_orbit(path: Path, wanted: str | None, must_match: bool = False) -> ElementSet:
    return known_orbit_in(Source.of_file(path, Settings(object=wanted)), must_match)
