"""The fields in which a site is typed, or picked from a list."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from ordet.formats.tables.cells import Style, angle_deg, cell_reader
from ordet.formats.tables.columns import Column
from ordet.gui.parts.fields import Choice, Field
from ordet.gui.parts.widgets import across, label
from ordet.measurements.observations import check_value
from ordet.model.errors import BadInputError
from ordet.model.site import SITE, Site

# These places are good to about a kilometre: they are for teaching, not for measuring.
PLACES = (
    Site(33.749, -84.388, 320, "Atlanta"),
    Site(39.904, 116.407, 44, "Beijing"),
    Site(12.972, 77.595, 920, "Bengaluru"),
    Site(52.52, 13.405, 34, "Berlin"),
    Site(-34.604, -58.382, 25, "Buenos Aires"),
    Site(30.0444, 31.2357, 23, "Cairo"),
    Site(-33.925, 18.424, 25, "Cape Town"),
    Site(38.834, -104.821, 1839, "Colorado Springs"),
    Site(51.4778, -0.0015, 46, "Greenwich"),
    Site(31.958, -111.597, 2096, "Kitt Peak"),
    Site(28.757, -17.885, 2396, "La Palma"),
    Site(34.052, -118.244, 90, "Los Angeles"),
    Site(19.823, -155.47, 4205, "Mauna Kea"),
    Site(-1.286, 36.817, 1680, "Nairobi"),
    Site(40.713, -74.006, 10, "New York"),
    Site(-24.627, -70.404, 2635, "Paranal"),
    Site(48.857, 2.352, 35, "Paris"),
    Site(-31.273, 149.064, 1165, "Siding Spring"),
    Site(-32.379, 20.811, 1798, "Sutherland"),
    Site(35.69, 139.692, 40, "Tokyo"),
    Site(52.23, 21.012, 100, "Warsaw"),
)


class _Part(NamedTuple):
    title: str
    unit: str
    placeholder: str
    characters: int
    about: str


_ABOUT_LONGITUDE = "Longitude, east positive: 31.24 or 84.395 W. Sidereal angles need none."
# The parts are in the order of `SITE`.
_PARTS = (
    _Part("Latitude", "°N", "latitude", 9, "Geodetic latitude: 30.04, 33.9 S or 51°23′15″"),
    _Part("Longitude", "°E", "longitude", 9, _ABOUT_LONGITUDE),
    _Part("Height", "m", "0", 4, "Height in metres, or with its unit, as in 1 km"),
)


def _value(name: str, text: str) -> float:
    if name == "height_m":
        return check_value(name, cell_reader(Column(name), Style(typed=True))(text))
    return check_value(name, angle_deg(text, Column(name)))


def _site_of(texts: list[str]) -> Site | None:
    """Read a site from its fields. A `BadInputError` names the one that is missing or wrong."""
    values = {}
    for name, part, text in zip(SITE, _PARTS, texts, strict=True):
        try:
            if text:
                values[name] = _value(name, text)
        except BadInputError as error:
            raise BadInputError(f"The site's {part.title.lower()}: {error.message}") from None
    if not values:
        return None
    if "lat_deg" not in values:
        raise BadInputError("The site has no latitude. Type it in the site's first field.")
    return Site(values["lat_deg"], values.get("lon_deg"), values.get("height_m", 0.0))


class SiteBar(QWidget):
    def __init__(self, changed: Callable[[Site | None], object], title: str = "S&ite") -> None:
        super().__init__()
        self._changed = changed
        self.site: Site | None = None
        self.fault = ""  # why the fields make no site, where they are not all empty
        places = {place.name: place for place in PLACES}
        self.places = Choice(places, self._picked, "Cities and observatories", characters=6)
        self.places.setPlaceholderText("typed")
        self.places.setCurrentIndex(-1)
        self.places.view().setMinimumWidth(170)
        self.fields: list[Field] = []
        row = across(label(title, self.places), self.places, grow=self.places)
        for name, part in zip(SITE, _PARTS, strict=True):
            field = Field(partial(self._typed, name), part.placeholder, part.characters, part.about)
            field.setAccessibleName(part.title)
            self.fields.append(field)
            row.addWidget(field)
            row.addWidget(label(part.unit))
        row.setSpacing(4)
        self.setLayout(row)

    def show_site(self, site: Site | None, anyway: bool = False) -> None:
        if site != self.site or anyway:
            self.site = site
            self.fault = ""
            self.places.show_value(site)
            for field, name in zip(self.fields, SITE, strict=True):
                value = getattr(site, name, None)
                field.show_value("" if value is None else f"{value:.10g}")

    def _picked(self, site: Site) -> None:
        self.show_site(site, anyway=True)
        self._changed(site)

    def _typed(self, name: str, text: str) -> None:
        """Read the site again. A bad field clears it, so no orbit is shown for a wrong site."""
        texts = [field.text().strip() for field in self.fields]
        try:
            self.site, self.fault = _site_of(texts), ""
        except BadInputError as error:
            self.site, self.fault = None, error.message
        self.places.setCurrentIndex(-1)
        self._changed(self.site)
        if text:
            _value(name, text)
