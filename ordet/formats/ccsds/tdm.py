"""CCSDS tracking data messages (503.0-B-2), in KVN or XML."""

import math
from typing import Any

from ordet.earth.constants import LIGHT_KM_S
from ordet.earth.time import Instant
from ordet.formats.ccsds.messages import frame_of, is_message, items_of, number_of, time_of
from ordet.formats.collect import Collector, at_line
from ordet.formats.source import Source
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.observations import Observation, Observations

_READ = {
    "ANGLE_1": "ANGLE_1",
    "ANGLE_2": "ANGLE_2",
    "RANGE": "RANGE",
    "DOPPLER_INSTANTANEOUS": "DOPPLER",
    "DOPPLER_INTEGRATED": "DOPPLER",
}
_UNDEFINED_CORRECTIONS = ("RECEIVE", "TRANSMIT", "ABERRATION_YEARLY", "ABERRATION_DIURNAL")
_LARGEST_MODULUS_KM = 2e6  # past this no range of a satellite wraps round
_LONGEST_RANGE_KM = 1e9  # over 6 au: such a range was written in another unit than the stated one
# A Doppler count tagged at its end stands for its middle only if it is short.
_LONGEST_COUNT_S = 2.0
_UNUSABLE_PREFIXES = ("DOR", "VLBI", "DOPPLER", "ANGLE")


def _az_el_of_xy(kind: str, x_deg: float, y_deg: float) -> dict[str, Any]:
    """The angles of an X-Y mount: X to the east and Y to the north (XEYN), or south and east."""
    x = math.radians(x_deg)
    y = math.radians(y_deg)
    along = math.cos(y) * math.sin(x)
    across = math.sin(y)
    up = math.cos(y) * math.cos(x)
    east, north = (along, across) if kind == "XEYN" else (across, -along)
    return {
        "az_deg": math.degrees(math.atan2(east, north)) % 360,
        "el_deg": math.degrees(math.atan2(up, math.hypot(east, north))),
    }


class _Segment:
    def __init__(self, source: Source, found: Collector) -> None:
        self.meta: dict[str, str] = {}
        self.data: dict[Instant, dict[str, float]] = {}
        self.source = source
        self.found = found
        self.two_way = False

    def add(self, key: str, text: str, line: int) -> None:
        time, _, value = text.replace("\t", " ").rpartition(" ")
        values = self.data.setdefault(time_of(time.strip(), self.meta), {"line": line})
        quantity = _READ[key]
        correction = self._pending_correction(quantity)
        long_count = self._number("INTEGRATION_INTERVAL") > _LONGEST_COUNT_S
        if key == "DOPPLER_INTEGRATED" and long_count and self._word("INTEGRATION_REF") != "MIDDLE":
            self._drop(key, "its count is long and is not tagged at its middle")
            return
        number = number_of(value) + correction
        if values.setdefault(quantity, number) != number:
            self.found.unread(line, f"It gives another {key} for the same time.")

    def _pending_correction(self, name: str) -> float:
        """What the metadata say is still to be added to the data."""
        if self._word("CORRECTIONS_APPLIED") != "NO":
            return 0.0
        return self._number(f"CORRECTION_{name}")

    def _word(self, key: str, default: str = "") -> str:
        return self.meta.get(key, default).upper()

    def _number(self, key: str) -> float:
        return number_of(self.meta[key]) if key in self.meta else 0.0

    def _drop(self, what: str, why: str) -> dict[str, Any]:
        self.found.say("dropped", f"{what} is left out: {why}.")
        return {}

    def _assume(self, message: str, remedy: Remedy | None = None) -> None:
        self.found.say("assumed", message, remedy)

    def _ra_dec(self, ra_deg: float, dec_deg: float) -> dict[str, Any]:
        stated = self._word("REFERENCE_FRAME")
        if frame := frame_of(stated):
            return {"ra_deg": ra_deg, "dec_deg": dec_deg, "frame": frame}
        if "REFERENCE_FRAME" in self.meta:
            return self._drop("RA/Dec", f"the frame {quoted(stated)} is not known")
        self._assume(
            "No REFERENCE_FRAME is given: RA/Dec are taken as J2000 unless you say otherwise.",
            Remedy.by("frame"),
        )
        return {"ra_deg": ra_deg, "dec_deg": dec_deg}

    def _angles(self, first: float, second: float) -> dict[str, Any]:
        kind = self._word("ANGLE_TYPE")
        if kind == "AZEL":
            return {"az_deg": first, "el_deg": second}
        if kind == "RADEC":
            return self._ra_dec(first, second)
        if kind not in ("XEYN", "XSYE"):
            return self._drop("ANGLE_1 and ANGLE_2", f"the ANGLE_TYPE {quoted(kind)} is not known")
        self._assume(
            f"{kind} angles are turned into az/el by the usual formulas, "
            "which the standard does not state."
        )
        return _az_el_of_xy(kind, first, second)

    def _one_way_share(self) -> float:
        """How much of a value measured to the object and back belongs to one leg."""
        choice = self.source.settings.range_path
        if choice is None:
            self._assume(
                "The file does not say whether range and Doppler are one-way or round-trip. "
                "They are taken as one-way; as round-trip they would be halved.",
                Remedy.by("range_path", value="round-trip"),
            )
        return 0.5 if choice == "round-trip" else 1.0

    def _ranges(self, values: dict[str, float], path: list[str]) -> dict[str, Any]:
        there_and_back = len(path) == 3 and path[0] == path[2]
        if len(path) > 2 and not there_and_back:
            why = f"the PATH {','.join(path)} has legs other than to the object and back"
            return self._drop("RANGE and Doppler", why)
        self.two_way |= there_and_back
        share = self._one_way_share() if there_and_back else 1.0
        fields = {}
        if "DOPPLER" in values:
            fields["range_rate_km_s"] = values["DOPPLER"] * share
        if "RANGE" in values:
            unit = self._word("RANGE_UNITS", "KM")
            size = {"KM": 1.0, "S": LIGHT_KM_S}.get(unit)
            if size is None:
                self._drop("RANGE", f"the unit {quoted(unit)} cannot be turned into km")
            elif 0 < self._number("RANGE_MODULUS") * size < _LARGEST_MODULUS_KM:
                self._drop("RANGE", "it is known only up to a multiple of RANGE_MODULUS")
            elif not 0 < values["RANGE"] * size < _LONGEST_RANGE_KM:
                self._drop("RANGE", "in the stated RANGE_UNITS it is no distance to a satellite")
            else:
                fields["range_km"] = values["RANGE"] * size * share
        return fields

    def finish(self) -> None:
        if not self.data:
            return
        # The PATH lists the participants by number as the signal meets them: the receiver is last.
        numbers = [number.strip() for number in self.meta.get("PATH", "").split(",")]
        path = [self.meta.get(f"PARTICIPANT_{number}", number) for number in numbers]
        if len(path) < 2:
            self._drop("A segment", "it has no PATH to tell the station from the object")
            return
        for name in _UNDEFINED_CORRECTIONS:
            if self._pending_correction(name):
                self._drop(f"CORRECTION_{name}", "the standard does not say how to apply it")
        for time, values in self.data.items():
            line = int(values["line"])
            fields = self._ranges(values, path) if "RANGE" in values or "DOPPLER" in values else {}
            if "ANGLE_1" in values and "ANGLE_2" in values:
                fields |= self._angles(values["ANGLE_1"], values["ANGLE_2"])
            elif "ANGLE_1" in values or "ANGLE_2" in values:
                self.found.unread(line, "One angle has no partner at the same time.")
            if self._word("TIMETAG_REF") == "TRANSMIT" and "range_km" in fields:
                time = time.plus((len(path) - 1) * fields["range_km"] / LIGHT_KM_S)
            elif self._word("TIMETAG_REF") == "TRANSMIT":
                self._assume("Times of transmission with no range are taken as times of reception.")
            if fields:
                with at_line(line):
                    row = Observation(time=time, object=path[-2], station=path[-1], **fields)
                    self.found.add(row, line)


def recognises(source: Source) -> bool:
    return is_message(source, "TDM")


def read(source: Source) -> Observations:
    found = Collector("tracking data message")
    segment = _Segment(source, found)
    in_data = False
    two_way = False
    for line, key, value in items_of(source):
        if key == "META_START":
            segment.finish()
            two_way = two_way or segment.two_way
            segment = _Segment(source, found)
            in_data = False
        elif key in ("DATA_START", "DATA_STOP"):
            in_data = key == "DATA_START"
        elif key in _READ:
            try:
                segment.add(key, value, line)
            except BadInputError as error:
                found.unread(line, error.message)
        elif not in_data:
            segment.meta[key] = value
        elif not key:
            found.unread(line, "It has no keyword.")
        elif "FREQ" in key or "PHASE" in key or key.startswith(_UNUSABLE_PREFIXES):
            message = f"{key[:40]} is left out: it is not a measurement that OrDet can use."
            found.say("dropped", message)
    segment.finish()
    if in_data:
        found.say("unread-lines", "The message ends before DATA_STOP, so it may be cut short.")
    return found.finish(two_way_range=two_way or segment.two_way)
