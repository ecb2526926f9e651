"""CCSDS tracking data messages (503.0-B-2), in KVN or XML."""

import math
from typing import Any

from ordet.earth.constants import LIGHT_KM_S
from ordet.earth.time import Instant
from ordet.formats.ccsds.messages import frame_of, is_message, items_of, number_of, time_of
from ordet.formats.collect import Collector, at_line
from ordet.formats.source import Source
from ordet.model.errors import BadInputError, quoted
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
_LONGEST_COUNT_S = (
    2.0  # a Doppler count tagged at its end stands for its middle only if it is short
)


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
        correction = (
            self._number(f"CORRECTION_{_READ[key]}")
            if self._word("CORRECTIONS_APPLIED") == "NO"
            else 0.0
        )
        long_count = (
            self._number("INTEGRATION_INTERVAL") > _LONGEST_COUNT_S
            and self._word("INTEGRATION_REF") != "MIDDLE"
        )
        if key == "DOPPLER_INTEGRATED" and long_count:
            self._drop(key, "its count is long and is not tagged at its middle")
        elif values.setdefault(_READ[key], number := number_of(value) + correction) != number:
            self.found.unread(line, f"It gives another {key} for the same time.")

    def _word(self, key: str, default: str = "") -> str:
        return self.meta.get(key, default).upper()

    def _number(self, key: str) -> float:
        return number_of(self.meta[key]) if key in self.meta else 0.0

    def _drop(self, what: str, why: str) -> dict[str, Any]:
        self.found.say("dropped", f"{what} is left out: {why}.")
        return {}

    def _angles(self, first: float, second: float) -> dict[str, Any]:
        kind = self._word("ANGLE_TYPE")
        if kind == "AZEL":
            return {"az_deg": first, "el_deg": second}
        if kind == "RADEC":
            if frame := frame_of(self._word("REFERENCE_FRAME")):
                return {"ra_deg": first, "dec_deg": second, "frame": frame}
            if "REFERENCE_FRAME" not in self.meta:
                self.found.say(
                    "assumed",
                    "No REFERENCE_FRAME is given: RA/Dec are taken as J2000 unless --frame says otherwise.",
                )
                return {"ra_deg": first, "dec_deg": second}
            return self._drop(
                "RA/Dec", f"the frame {quoted(self._word('REFERENCE_FRAME'))} is not known"
            )
        if kind not in ("XEYN", "XSYE"):
            return self._drop("ANGLE_1 and ANGLE_2", f"the ANGLE_TYPE {quoted(kind)} is not known")
        self.found.say(
            "assumed",
            f"{kind} angles are turned into az/el by the usual formulas, which the standard does not state.",
        )
        x = math.radians(first)
        y = math.radians(second)
        along = math.cos(y) * math.sin(x)
        across = math.sin(y)
        up = math.cos(y) * math.cos(x)
        east, north = (along, across) if kind == "XEYN" else (across, -along)
        return {
            "az_deg": math.degrees(math.atan2(east, north)) % 360,
            "el_deg": math.degrees(math.atan2(up, math.hypot(east, north))),
        }

    def _ranges(self, values: dict[str, float], path: list[str]) -> dict[str, Any]:
        if len(path) > 3 or (len(path) == 3 and path[0] != path[2]):
            return self._drop(
                "RANGE and Doppler",
                f"the PATH {','.join(path)} has legs other than to the object and back",
            )
        share, fields = 1.0, {}
        if len(path) == 3:
            self.two_way = True
            choice = self.source.settings.range_path
            share = 0.5 if choice == "round-trip" else 1.0
            if choice is None:
                message = (
                    "The file does not say whether range and Doppler are one-way or round-trip. They are taken "
                    "as one-way"
                )
                self.found.say("assumed", f"{message} (--range-path round-trip halves them).")
        if "DOPPLER" in values:
            fields["range_rate_km_s"] = values["DOPPLER"] * share
        if "RANGE" in values:
            size = {"KM": 1.0, "S": LIGHT_KM_S}.get(self._word("RANGE_UNITS", "KM"))
            if size is None:
                self._drop(
                    "RANGE",
                    f"the unit {quoted(self._word('RANGE_UNITS'))} cannot be turned into km",
                )
            elif 0 < self._number("RANGE_MODULUS") * size < _LARGEST_MODULUS_KM:
                self._drop("RANGE", "it is known only up to a multiple of RANGE_MODULUS")
            elif not 0 < values["RANGE"] * size < 1e9:
                self._drop("RANGE", "in the stated RANGE_UNITS it is no distance to a satellite")
            else:
                fields["range_km"] = values["RANGE"] * size * share
        return fields

    def finish(self) -> None:
        if not self.data:
            return
        path = [
            self.meta.get(f"PARTICIPANT_{k.strip()}", k.strip())
            for k in self.meta.get("PATH", "").split(",")
        ]
        if len(path) < 2:
            self._drop("A segment", "it has no PATH to tell the station from the object")
            return
        for name in _UNDEFINED_CORRECTIONS if self._word("CORRECTIONS_APPLIED") == "NO" else ():
            if self._number(f"CORRECTION_{name}"):
                self._drop(f"CORRECTION_{name}", "the standard does not say how to apply it")
        for time, values in self.data.items():
            fields = self._ranges(values, path) if "RANGE" in values or "DOPPLER" in values else {}
            if "ANGLE_1" in values and "ANGLE_2" in values:
                fields |= self._angles(values["ANGLE_1"], values["ANGLE_2"])
            elif "ANGLE_1" in values or "ANGLE_2" in values:
                self.found.unread(int(values["line"]), "One angle has no partner at the same time.")
            if self._word("TIMETAG_REF") == "TRANSMIT" and "range_km" in fields:
                time = time.plus((len(path) - 1) * fields["range_km"] / LIGHT_KM_S)
            elif self._word("TIMETAG_REF") == "TRANSMIT":
                self.found.say(
                    "assumed",
                    "Times of transmission with no range are taken as times of reception.",
                )
            if fields:
                with at_line(int(values["line"])):
                    self.found.add(
                        Observation(time=time, object=path[-2], station=path[-1], **fields),
                        int(values["line"]),
                    )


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
            segment, in_data, two_way = _Segment(source, found), False, two_way or segment.two_way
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
        elif "FREQ" in key or "PHASE" in key or key.startswith(("DOR", "VLBI", "DOPPLER", "ANGLE")):
            found.say(
                "dropped", f"{key[:40]} is left out: it is not a measurement that OrDet can use."
            )
    segment.finish()
    if in_data:
        found.say("unread-lines", "The message ends before DATA_STOP, so it may be cut short.")
    return found.finish(two_way_range=two_way or segment.two_way)
