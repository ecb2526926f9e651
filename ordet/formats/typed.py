"""A site or an orbit, as typed into a field of the window or after a flag."""

from ordet.earth.time import Instant
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import Site
from ordet.tools.truth import Truth

ELEMENTS = ("a", "e", "i", "Ω", "ω", "ν")
ELEMENTS_IN_WORDS = "a in km, e, then i, Ω, ω and ν in degrees"


def site_of(text: str) -> Site:
    parts = text.split(",")
    if len(parts) not in (2, 3):
        hint = "Write LAT,LON,HEIGHT_M, as in -33.9,18.5,10."
        raise BadInputError(f"{quoted(text)} is no site. {hint}")
    lat, lon, *height = parts
    lat_deg, lon_deg = angle_deg(lat, Column("lat_deg")), angle_deg(lon, Column("lon_deg"))
    return Site(lat_deg, lon_deg, parse_number(height[0]) if height else 0.0)


def truth_of(elements: str, epoch: Instant) -> Truth:
    """The numbers may be parted by commas or by blanks."""
    numbers = [parse_number(part) for part in elements.replace(",", " ").split()]
    if len(numbers) != len(ELEMENTS):
        raise BadInputError(f"The elements are six numbers: {ELEMENTS_IN_WORDS}.")
    return Truth.of_elements(epoch, *numbers)
