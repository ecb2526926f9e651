"""A site, typed or picked from the list."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from ordet.formats.spelling.numbers import parse_number
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.gui.input.places import PLACES
from ordet.gui.parts.widgets import Choice, Field, across, label
from ordet.model.errors import BadInputError
from ordet.model.observations import SITE, Site, check_value

_ABOUT = (
    "Geodetic latitude: 30.04, 33.9 S or 51°23′15″",
    "Longitude, east positive: 31.24 or 84.395 W",
    "Height in metres",
)


def _value(name: str, text: str) -> float:
    return check_value(
        name,
        parse_number(text.removesuffix("m"))
        if name == "height_m"
        else angle_deg(text, Column(name)),
    )


class SiteBar(QWidget):
    def __init__(self, changed: Callable[[Site | None], object], title: str = "S&ite") -> None:
        super().__init__()
        self._changed = changed
        self.site: Site | None = None
        self.places = Choice(
            {place.name: place for place in PLACES},
            self._picked,
            "Cities and observatories",
            characters=6,
        )
        self.places.setPlaceholderText("typed")
        self.places.setCurrentIndex(-1)
        self.places.view().setMinimumWidth(170)
        self.fields = [
            Field(lambda text, name=name: self._typed(name, text), placeholder, characters, about)  # type: ignore[misc]
            for name, placeholder, characters, about in zip(
                SITE, ("latitude", "longitude", "0"), (9, 9, 4), _ABOUT, strict=True
            )
        ]
        for field, name in zip(self.fields, ("Latitude", "Longitude", "Height"), strict=True):
            field.setAccessibleName(name)
        units = (
            part
            for field, unit in zip(self.fields, ("°N", "°E", "m"), strict=True)
            for part in (field, label(unit))
        )
        row = across(label(title, self.places), self.places, *units, grow=self.places)
        row.setSpacing(4)
        self.setLayout(row)

    def show_site(self, site: Site | None, anyway: bool = False) -> None:
        if site != self.site or anyway:
            self.site = site
            self.places.show_value(site)
            for field, name in zip(self.fields, SITE, strict=True):
                field.show_value("" if site is None else f"{getattr(site, name):.10g}")

    def _picked(self, site: Site) -> None:
        self.show_site(site, anyway=True)
        self._changed(site)

    def _typed(self, name: str, text: str) -> None:
        """While any part is missing or wrong there is no site, so that no orbit is shown for a site that is not."""
        texts = [field.text().strip() for field in self.fields]
        try:
            lat, lon, height = map(_value, SITE, [*texts[:2], texts[2] or "0"])
            self.site = Site(lat, lon, height)
        except BadInputError:
            self.site = None
        self.places.setCurrentIndex(-1)
        self._changed(self.site)
        if text:
            _value(name, text)
