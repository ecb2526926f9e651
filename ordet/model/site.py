"""A place on the Earth that observations are made from."""

from dataclasses import dataclass
from numbers import Real

from ordet.model.columns import HEIGHT, LATITUDE, LONGITUDE
from ordet.model.errors import BadInputError, quoted

SITE = {column.name: column for column in (LATITUDE, LONGITUDE, HEIGHT)}


@dataclass(frozen=True)
class Site:
    """A place on WGS 84. Longitude is positive to the east."""

    lat_deg: float
    lon_deg: float | None = None  # rows that have a sidereal angle need none
    height_m: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        for name, column in SITE.items():
            if name == "lon_deg" and self.lon_deg is None:
                continue
            if not isinstance(value := getattr(self, name), Real):
                raise BadInputError(f"{name}: {quoted(repr(value))} is no number.")
            column.checked(float(value))

    @property
    def fields(self) -> dict[str, float]:
        """Return the place under the names of a row's columns."""
        place = {"lat_deg": self.lat_deg, "height_m": self.height_m}
        return place if self.lon_deg is None else place | {"lon_deg": self.lon_deg}
