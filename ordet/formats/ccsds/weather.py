"""The weather of a tracking data message, which often stands in a segment of its own."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from typing import Any

from ordet.earth.time import Instant
from ordet.formats.ccsds.messages import number_of, time_of
from ordet.formats.collect import Collector
from ordet.formats.tables.columns import ZERO_CELSIUS
from ordet.measurements.observations import Observation, check_value

# Each keyword's column and zero point. The message uses kelvins and hPa.
WEATHER = {"TEMPERATURE": ("temperature_c", ZERO_CELSIUS["k"]), "PRESSURE": ("pressure_hpa", 0.0)}
_STALE_S = 6 * 3600  # an older reading is no better than the standard atmosphere
_AS_SEEN = (
    "The message gives a station's weather, so that station's elevations are taken as seen "
    "through the air. If refraction is out of them already, remove PRESSURE and TEMPERATURE."
)
_UNUSED = "PRESSURE and TEMPERATURE are left out where their station has no elevations."


class Weather:
    def __init__(self) -> None:
        # The times and values are kept by station, and then by column.
        self._readings = defaultdict[str, dict[str, list[tuple[Instant, float]]]](dict)

    def add(self, key: str, when: str, value: str, meta: dict[str, str]) -> None:
        """Record a reading for the receiver, or for the first participant if there is no PATH."""
        number = meta.get("PATH", "1").split(",")[-1].strip()
        name, zero = WEATHER[key]
        reading = time_of(when, meta), check_value(name, round(number_of(value) - zero, 9))
        station = meta.get(f"PARTICIPANT_{number}", number)
        self._readings[station].setdefault(name, []).append(reading)

    def _at(self, station: str, time: Instant) -> dict[str, Any]:
        """Return the station's reading of each kind that is nearest in time, unless it is stale."""
        nearest = {}
        for name, readings in self._readings[station].items():
            k = bisect_left(readings, time, key=lambda reading: reading[0])
            around = readings[max(k - 1, 0) : k + 1]
            apart_s, value = min((abs(time.since(then)), value) for then, value in around)
            if apart_s <= _STALE_S:
                nearest[name] = value
        return nearest

    def _seen_through(self, row: Observation) -> Observation:
        if row.el_deg is None or row.time is None or row.station not in self._readings:
            return row
        air = self._at(row.station, row.time)
        return replace(row, el_deg=None, el_apparent_deg=row.el_deg, **air)

    def apply(self, found: Collector) -> None:
        """Attach the weather to the elevations, which are then taken to include refraction."""
        if not self._readings:
            return
        for of_station in self._readings.values():
            for readings in of_station.values():
                readings.sort()
        with_elevations = {row.station for row in found.rows if row.el_deg is not None}
        if self._readings.keys() & with_elevations:
            found.say("assumed", _AS_SEEN)
        if self._readings.keys() - with_elevations:
            found.say("dropped", _UNUSED)
        found.change(self._seen_through)
