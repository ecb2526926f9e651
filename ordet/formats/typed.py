"""A site or an orbit, as typed into a field of the window or after a flag."""

from ordet.earth.time import Instant
from ordet.formats.observers.stations import station_site
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.model.errors import BadInputError, quoted
from ordet.model.settings import Settings
from ordet.model.site import SITE, Site
from ordet.tools.simulate.truth import Truth

ELEMENTS = ("a", "e", "i", "Ω", "ω", "ν")
ELEMENTS_IN_WORDS = "a in km, e, then i, Ω, ω and ν in degrees"


def site_of(text: str) -> Site:
    """Read LAT,LON,HEIGHT_M. Rows with a sidereal angle need no longitude: 40 or 40,,1000."""
    parts = [part.strip() for part in text.split(",")]
    hint = "Write LAT,LON,HEIGHT_M, as in -33.9,18.5,10."
    if len(parts) > len(SITE):
        raise BadInputError(f"{quoted(text)} is no site. {hint}")
    lat, lon, height = parts + [""] * (len(SITE) - len(parts))
    if not lat:
        raise BadInputError(f"{quoted(text)} has no latitude. {hint}")
    return Site(
        lat_deg=angle_deg(lat, Column("lat_deg")),
        lon_deg=angle_deg(lon, Column("lon_deg")) if lon else None,
        height_m=parse_number(height) if height else 0.0,
    )


def observer_of(text: str, settings: Settings) -> Site:
    """Read coordinates, or the code of one of the user's stations or of an MPC observatory."""
    if "," in text:
        return site_of(text)
    if site := station_site(text.strip(), settings):
        return site
    raise BadInputError(
        f"{quoted(text)} is no known station. Give an MPC code, or write LAT,LON,HEIGHT_M."
    )


def truth_of(elements: str, epoch: Instant) -> Truth:
    """Read a reference orbit from six classical elements, separated by commas or blanks."""
    numbers = [parse_number(part) for part in elements.replace(",", " ").split()]
    if len(numbers) != len(ELEMENTS):
        raise BadInputError(f"The elements are six numbers: {ELEMENTS_IN_WORDS}.")
    return Truth.of_elements(epoch, *numbers)
