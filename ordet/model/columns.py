"""A column of numbers in a table of observations, and the columns that settings can stand for."""

from dataclasses import dataclass

from ordet.model.errors import BadInputError
from ordet.twobody.vectors import Array

Columns = dict[str, Array]  # a table by its columns' names, with NaN where a row has no value

YEAR = "year"  # Besides its columns, a table has each row's date under this name.
FAR_KM = 1e12
FAST_KM_S = 1e5


@dataclass(frozen=True)
class Column:
    name: str  # in the CSV, with its unit
    quantity: str  # the family of units that it may come in: see `formats/tables/columns.py`
    low: float
    high: float
    label: str  # in the window
    aliases: str  # its names without the unit, with all but letters and digits taken out

    def checked(self, value: float) -> float:
        if self.low <= value <= self.high:
            return value
        allowed = f"between {self.low:g} and {self.high:g}"
        if 0 < self.low < 1 and value <= 0:
            allowed = "above zero"
        raise BadInputError(f"{value:g} is out of range. It must be {allowed}.", self.name)


LATITUDE = Column("lat_deg", "angle", -90, 90, "Latitude", "lat latitude sitelat sitelatitude")
LONGITUDE = Column(
    "lon_deg",
    "angle",
    -360,
    360,
    "Longitude",
    "lon long lng longitude sitelon sitelongitude eastlongitude",
)
# The lowest height is that of the Earth's centre, which the MPC lists as a site.
HEIGHT = Column(
    "height_m", "height", -6.4e6, 1e6, "Height", "height siteheight sitealtitude siteelevation"
)

# fmt: off
SIGMA_ANGLE = Column("sigma_arcsec", "small angle", 1e-6, 648000, "σ",
                     "sigma σ accuracy sigmaangle")
SIGMA_TIME = Column("sigma_time_s", "duration", 0, 86400, "σ time",
                    "sigmatime σtime timeaccuracy timesigma")
SIGMA_RANGE = Column("sigma_range_km", "length", 1e-9, 1e9, "σ range",
                     "sigmarange σrange rangeaccuracy rangesigma")
SIGMA_RANGE_RATE = Column("sigma_range_rate_km_s", "speed", 1e-12, FAST_KM_S, "σ range rate",
                          "sigmarangerate σrangerate rangerateaccuracy rangeratesigma")
# fmt: on
