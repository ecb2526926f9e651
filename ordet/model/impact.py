"""An object's entry into the Earth's atmosphere."""

from dataclasses import dataclass, field
from typing import Any

from ordet.earth.time import Instant
from ordet.twobody.vectors import Array

IMPACT = "impact"  # the warning's code
ENTRY_HEIGHT_KM = 100.0  # Below this the air slows the object, which OrDet does not model.


@dataclass(frozen=True, eq=False, kw_only=True)
class Impact:
    """This holds the time, place and probability of atmospheric entry, at a height of 100 km."""

    probability: float
    time: Instant
    sigma_time_s: float
    lat_deg: float
    lon_deg: float
    speed_km_s: float  # relative to the Earth's centre
    state: Array = field(repr=False)  # then, from the Earth's centre and in the GCRF
    places_km: Array = field(repr=False)  # Earth-fixed: its own, then those of orbits that also fit

    def record(self) -> dict[str, Any]:
        numbers = {name: value for name, value in vars(self).items() if isinstance(value, float)}
        return numbers | {"time": self.time.iso(2)}
