"""One segment of a tracking data message: its measurements, read as its metadata say."""

import math
from typing import Any

from ordet.earth.constants import LIGHT_KM_S
from ordet.earth.time import Instant
from ordet.formats.ccsds.messages import OF_AN_EPOCH, frame_of, number_of, time_of
from ordet.formats.collect import Collector, at_line
from ordet.measurements.observations import Observation
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.settings import Settings

# Each keyword, and the quantity whose CORRECTION it takes.
MEASUREMENTS = {
    "ANGLE_1": "ANGLE_1",
    "ANGLE_2": "ANGLE_2",
    "RANGE": "RANGE",
    "DOPPLER_INSTANTANEOUS": "DOPPLER",
    "DOPPLER_INTEGRATED": "DOPPLER",
}
_COUNT = "DOPPLER_INTEGRATED"
_RATE = "DOPPLER_INSTANTANEOUS"
_UNDEFINED_CORRECTIONS = ("RECEIVE", "TRANSMIT", "ABERRATION_YEARLY", "ABERRATION_DIURNAL")
_LARGEST_MODULUS_KM = 2e6  # with a larger modulus, no satellite's range wraps round
_LONGEST_RANGE_KM = 1e9  # over 6 au: such a range was written in another unit than the stated one
_LONGEST_S = 86400.0  # the longest delay or count interval that is accepted

# Integrated Doppler is a mean over an interval, so it belongs at that interval's middle. This is
# the offset from the time tag to the middle, as a share of the interval.
_TO_MIDDLE = {"START": 0.5, "MIDDLE": 0.0, "END": -0.5}
_SHORT_COUNT_S = 2.0
_HARMLESS_KM_S = 0.001


def time_and_value(text: str) -> tuple[str, str]:
    time, _, value = text.partition("[")[0].strip().replace("\t", " ").rpartition(" ")
    return time.strip(), value


def _az_el_of_xy(kind: str, x_deg: float, y_deg: float) -> dict[str, Any]:
    """Convert X-Y mount angles to az/el. X and Y are east and north (XEYN), or south and east."""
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


def _could_stay(counts: dict[Instant, float], shift_s: float) -> set[Instant]:
    """Return the tags of short counts that change so slowly that the shift does not matter.

    Such a count may stay in one row with the angles or the range that share its tag.
    """
    if 2 * abs(shift_s) > _SHORT_COUNT_S:
        return set()
    tags = sorted(counts)
    staying = set()
    for k, tag in enumerate(tags):
        neighbours = [other for other in tags[max(k - 1, 0) : k + 2] if other != tag]
        slopes = [abs((counts[other] - counts[tag]) / other.since(tag)) for other in neighbours]
        if slopes and max(slopes) * abs(shift_s) < _HARMLESS_KM_S:
            staying.add(tag)
    return staying


class Segment:
    def __init__(self, settings: Settings, found: Collector) -> None:
        self.meta: dict[str, str] = {}
        self.data: dict[Instant, dict[str, float]] = {}
        self.settings = settings
        self.found = found
        self.two_way = False  # whether choosing round-trip would halve any of its values

    def add(self, key: str, text: str, line: int) -> None:
        time, value = time_and_value(text)
        number = number_of(value) + self._pending_correction(MEASUREMENTS[key])
        self._put(time_of(time, self.meta), key, number, line)

    def _put(self, time: Instant, key: str, number: float, line: float) -> None:
        values = self.data.setdefault(time, {"line": line})
        if values.setdefault(key, number) != number:
            self.found.unread(int(line), f"It gives another {key} for the same time.")

    def _pending_correction(self, name: str) -> float:
        """Return the correction that the metadata say has not yet been added to the data."""
        if self._word("CORRECTIONS_APPLIED") != "NO":
            return 0.0
        return self._number(f"CORRECTION_{name}")

    def _word(self, key: str, default: str = "") -> str:
        return self.meta.get(key, default).upper()

    def _number(self, key: str) -> float:
        try:
            return number_of(self.meta[key]) if self.meta.get(key) else 0.0
        except BadInputError as error:
            raise error.at(key) from None

    def _seconds(self, key: str) -> float:
        if abs(seconds := self._number(key)) > _LONGEST_S:
            raise BadInputError(f"{key}: {seconds:g} s is over a day.")
        return seconds

    def _drop(self, what: str, why: str) -> dict[str, Any]:
        self.found.say("dropped", f"{what} is left out: {why}.")
        return {}

    def _assume(self, message: str, remedy: Remedy | None = None) -> None:
        self.found.say("assumed", message, remedy)

    def _ra_dec(self, ra_deg: float, dec_deg: float) -> dict[str, Any]:
        stated = self._word("REFERENCE_FRAME")
        if (frame := frame_of(stated)) and stated not in OF_AN_EPOCH:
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
        """Return the factor that turns a two-way measurement into a one-way value."""
        choice = self.settings.range_path
        if choice is None:
            self._assume(
                "The file does not say whether range and Doppler are one-way or round-trip. "
                "They are taken as one-way; as round-trip they would be halved.",
                Remedy.by("range_path", value="round-trip"),
            )
        return 0.5 if choice == "round-trip" else 1.0

    def _delays_s(self, path: list[str]) -> float:
        """Return the total delay between antennas and electronics along the signal's path."""
        sending = sum(self._seconds(f"TRANSMIT_DELAY_{number}") for number in path[:-1])
        receiving = sum(self._seconds(f"RECEIVE_DELAY_{number}") for number in path[1:])
        return sending + receiving

    def _range(self, value: float, share: float, path: list[str]) -> dict[str, Any]:
        unit = self._word("RANGE_UNITS", "KM")
        size = {"KM": 1.0, "S": LIGHT_KM_S}.get(unit)
        if size is None:
            return self._drop("RANGE", f"the unit {quoted(unit)} cannot be turned into km")
        if 0 < self._number("RANGE_MODULUS") * size < _LARGEST_MODULUS_KM:
            return self._drop("RANGE", "it is known only up to a multiple of RANGE_MODULUS")
        if not 0 < value * size < _LONGEST_RANGE_KM:
            return self._drop("RANGE", "in the stated RANGE_UNITS it is no distance to a satellite")
        legs = len(path) - 1
        delays_km = LIGHT_KM_S * self._delays_s(path) / legs
        if delays_km >= value * size * share:
            return self._drop("RANGE", "the stated delays are longer than it is")
        if delays_km:
            self._assume(f"The stated delays are taken out of the one-way range: {delays_km:g} km.")
        return {"range_km": value * size * share - delays_km}

    def _name(self, number: str) -> str:
        return self.meta.get(f"PARTICIPANT_{number}", number)

    def _ranges(self, values: dict[str, float], path: list[str]) -> dict[str, Any]:
        there_and_back = len(path) == 3 and self._name(path[0]) == self._name(path[2])
        if len(path) > 2 and not there_and_back:
            names = ",".join(map(self._name, path))
            why = f"the PATH {names} has legs other than to the object and back"
            return self._drop("RANGE and Doppler", why)
        # Once delays are taken out of a range, halving what is left would be wrong.
        self.two_way |= there_and_back and not ("RANGE" in values and self._delays_s(path))
        share = self._one_way_share() if there_and_back else 1.0
        fields = self._range(values["RANGE"], share, path) if "RANGE" in values else {}
        if _RATE in values:
            fields["range_rate_km_s"] = values[_RATE] * share
        return fields

    def _shift_to_middle_s(self) -> float:
        interval_s, tagged = self._seconds("INTEGRATION_INTERVAL"), self._word("INTEGRATION_REF")
        if tagged not in _TO_MIDDLE or (tagged != "MIDDLE" and not interval_s):
            lacking = "INTEGRATION_INTERVAL" if tagged in _TO_MIDDLE else "INTEGRATION_REF"
            self._assume(f"With no {lacking}, a Doppler count is taken as tagged at its middle.")
        if interval_s > _SHORT_COUNT_S:
            self._assume(
                f"Doppler counted over {interval_s:g} s is taken as the rate at its middle."
            )
        return _TO_MIDDLE.get(tagged, 0.0) * interval_s

    def _place_counts(self) -> None:
        """Turn each count of Doppler into a rate at the middle of its interval."""
        counts = {tag: values.pop(_COUNT) for tag, values in self.data.items() if _COUNT in values}
        if not counts:
            return
        shift_s = self._shift_to_middle_s()
        shared = {tag for tag in counts if len(self.data[tag]) > 1}  # other data share the tag
        staying = shared & _could_stay(counts, shift_s) if shift_s else set()
        if staying:
            self._assume(
                f"Doppler stays in the row of its tag, {abs(shift_s):g} s from the middle of its "
                "count, where the counts beside it show a change of under 1 m/s in that time."
            )
        for tag, count in counts.items():
            time = tag.plus(shift_s) if shift_s and tag not in staying else tag
            self._put(time, _RATE, count, self.data[tag]["line"])

    def _arrival(self, tag: Instant, range_km: float | None, path: list[str]) -> Instant:
        """Return when the signal reached the antenna. The tag is stamped in the electronics."""
        receive_delay_s = self._seconds(f"RECEIVE_DELAY_{path[-1]}")
        if self._word("TIMETAG_REF") != "TRANSMIT":
            return tag.plus(-receive_delay_s) if receive_delay_s else tag
        if range_km is None:
            self._assume("Times of transmission with no range are taken as times of reception.")
        flight_s = (len(path) - 1) * (range_km or 0.0) / LIGHT_KM_S
        return tag.plus(self._delays_s(path) - receive_delay_s + flight_s)

    def _say_what_is_not_applied(self) -> None:
        for name in _UNDEFINED_CORRECTIONS:
            if self._pending_correction(name):
                self._drop(f"CORRECTION_{name}", "the standard does not say how to apply it")
        corrections = [key for key in self.meta if key.startswith("CORRECTION_")]
        is_stated = self._word("CORRECTIONS_APPLIED") in ("YES", "NO")
        if not is_stated and any(map(self._number, corrections)):
            self._assume("With no CORRECTIONS_APPLIED, the corrections are taken as applied.")
        if self._word("DATA_QUALITY") == "DEGRADED":
            self._assume("Data whose DATA_QUALITY is DEGRADED are used like any other.")

    def _add_row(self, tag: Instant, values: dict[str, float], path: list[str]) -> None:
        line = int(values["line"])
        fields = self._ranges(values, path) if "RANGE" in values or _RATE in values else {}
        if "ANGLE_1" in values and "ANGLE_2" in values:
            fields |= self._angles(values["ANGLE_1"], values["ANGLE_2"])
        elif "ANGLE_1" in values or "ANGLE_2" in values:
            self.found.unread(line, "One angle has no partner at the same time.")
        if fields:
            time = self._arrival(tag, fields.get("range_km"), path)
            target, station = map(self._name, path[-2:])
            with at_line(line):
                row = Observation(time=time, object=target, station=station, **fields)
            self.found.add(row, line)

    def finish(self) -> None:
        if not self.data:
            return
        # The PATH lists the participants by number as the signal meets them: the receiver is last.
        path = [number.strip() for number in self.meta.get("PATH", "").split(",")]
        if self._word("MODE") == "SINGLE_DIFF":
            self._drop("A segment", "its MODE is SINGLE_DIFF, so it holds differences")
        elif len(path) < 2:
            self._drop("A segment", "it has no PATH to tell the station from the object")
        else:
            self._say_what_is_not_applied()
            self._place_counts()
            for tag, values in sorted(self.data.items(), key=lambda item: item[1]["line"]):
                self._add_row(tag, values, path)
