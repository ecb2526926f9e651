"""CCSDS orbit data messages (502.0-B-3) as input: the states and covariances of an OPM or OEM."""

from typing import Any

import numpy as np

from ordet.earth.frames import gcrf_to
from ordet.earth.orientation import accuracy_lost
from ordet.earth.time import Instant
from ordet.formats.ccsds.covariance import not_used, numbers_by_key, with_covariance
from ordet.formats.ccsds.keywords import COVARIANCE, HEADER, SPACECRAFT, STATE_KEYS
from ordet.formats.ccsds.messages import (
    OF_AN_EPOCH,
    WITHOUT_POLAR_MOTION,
    frame_of,
    is_message,
    items_of,
    number_of,
    time_of,
)
from ordet.formats.collect import Collector, at_line
from ordet.formats.ephemerides.ephemeris import centre_named
from ordet.formats.keywords import Keywords
from ordet.formats.own_export import settings_in_comments
from ordet.formats.source import Source
from ordet.measurements.observations import POSITION, VELOCITY, Observation, Observations
from ordet.model.covariance import TRIANGLE
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.regime import REGIMES

KEYWORDS = Keywords(
    honoured=f"""
        OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME REF_FRAME_EPOCH TIME_SYSTEM GM
        USEABLE_START_TIME USEABLE_STOP_TIME EPOCH X Y Z X_DOT Y_DOT Z_DOT {COVARIANCE}
    """,
    # The Keplerian elements and the accelerations only repeat what the states give.
    no_bearing=f"""
        CCSDS_OPM_VERS CCSDS_OEM_VERS {HEADER} {SPACECRAFT} META_STOP DATA_START DATA_STOP
        START_TIME STOP_TIME INTERPOLATION INTERPOLATION_DEGREE X_DDOT Y_DDOT Z_DDOT
        SEMI_MAJOR_AXIS ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER
        TRUE_ANOMALY MEAN_ANOMALY
    """,
    left_out={
        "MAN_EPOCH_IGNITION MAN_DURATION MAN_DELTA_MASS MAN_REF_FRAME MAN_DV_n": (
            "Manoeuvres are left out"
        ),
    },
)

_OPM_KEYS = ("EPOCH", *STATE_KEYS)
_OF_COVARIANCE = frozenset(COVARIANCE.split())
_NEW_METADATA = ("META_START", "CCSDS_OPM_VERS", "CCSDS_OEM_VERS")
_STATE_UNITS = ("km", "km", "km", "km/s", "km/s", "km/s")
_OEM_FIELDS = (7, 10)  # a time and a state, with or without an acceleration
_OF_DATE = ("date", "mean-of-date", "teme")
_SAME_GM = 1e-5  # a relative tolerance: the values of GM in use for one body differ by less


class _Message:
    def __init__(self) -> None:
        self.found = Collector("orbit data message")
        self.meta = dict[str, str]()
        self.centres = set[str]()
        self._states = dict[Instant | None, Observation]()  # of this segment; None for the last
        self._covariance = dict[str, str]()  # the keys of the one that is being read
        self._numbers = list[str]()  # and its lines that have no key

    def _centre(self) -> str:
        return centre_named(self.meta.get("CENTER_NAME", "earth"), self.found)

    def _frame(self) -> str:
        stated = self.meta.get("REF_FRAME", "").upper()
        frame = frame_of(stated)
        if frame is None:
            known = "Use EME2000, GCRF, TOD, TEME or ITRF."
            raise BadInputError(f"The REF_FRAME {quoted(stated)} is not known. {known}")
        if frame not in ("j2000", "b1950", "ecliptic") and not self._centre().startswith("earth"):
            message = f"The REF_FRAME {quoted(stated)} is known only about the Earth. Use ICRF."
            raise BadInputError(message)
        if stated in OF_AN_EPOCH and "REF_FRAME_EPOCH" not in self.meta:
            raise BadInputError(f"The REF_FRAME {stated} needs a REF_FRAME_EPOCH.")
        if stated in WITHOUT_POLAR_MOTION:
            self.found.say(
                "assumed", f"{stated} is taken as ITRF, which is turned from it by 0.5″."
            )
        return frame

    def _from_frozen_axes(self, frame: str, state: list[float]) -> list[float]:
        """Rotate a state to the GCRF from a frame of date that is frozen at REF_FRAME_EPOCH."""
        date = time_of(self.meta["REF_FRAME_EPOCH"], self.meta)
        axes = f"{self.meta['REF_FRAME'].upper()} of {date.plain(0)}"
        self.found.say("assumed", f"The states are turned to J2000 from the axes {axes}.")
        r_and_v = np.reshape(state, (2, 3))
        return (r_and_v @ gcrf_to(frame, date, np.array(0.0))).ravel().tolist()

    def _is_useable(self, time: Instant) -> bool:
        """Return whether a time is in the USEABLE span. States outside it may be fictitious."""
        first = self.meta.get("USEABLE_START_TIME")
        last = self.meta.get("USEABLE_STOP_TIME")
        early = first is not None and time < time_of(first, self.meta)
        late = last is not None and time > time_of(last, self.meta)
        if early or late:
            self.found.say("dropped", "States outside the USEABLE times are read, but not used.")
        return not (early or late)

    def _time(self, text: str) -> Instant:
        time = time_of(text, self.meta)
        if self.meta["TIME_SYSTEM"].upper() == "UT1" and (
            lost := accuracy_lost(time.mjd, time.mjd)
        ):
            self.found.say("accuracy-lost", lost)
        return time

    def add_state(self, time_text: str, numbers: list[str], line: int) -> None:
        with at_line(line):
            time, frame = self._time(time_text), self._frame()
            state = list(map(number_of, numbers, _STATE_UNITS))
            if frame in _OF_DATE and "REF_FRAME_EPOCH" in self.meta:
                state, frame = self._from_frozen_axes(frame, state), "j2000"
            values: dict[str, Any] = dict(zip(POSITION + VELOCITY, state, strict=True))
            name = self.meta.get("OBJECT_NAME") or self.meta.get("OBJECT_ID", "")
            used = self._is_useable(time)
            row = Observation(time=time, object=name, frame=frame, used=used, **values)
        self.found.add(row, line)
        self._states |= {time: row, None: row}
        self.centres.add(self._centre())

    def _check_gm(self, text: str) -> None:
        stated, body = number_of(text, "km**3/s**2"), REGIMES.get(self._centre())
        if body and abs(stated - body.mu) > _SAME_GM * body.mu:
            message = f"The GM of {stated:g} is not used: that of {body.title} is {body.mu:g}."
            self.found.say("dropped", message, Remedy.by("mu"))

    def add_value(self, key: str, value: str, line: int) -> None:
        if key == "GM":
            with at_line(line):
                self._check_gm(value)
        self.meta[key] = value
        if all(name in self.meta for name in _OPM_KEYS):
            time, *numbers = (self.meta.pop(name) for name in _OPM_KEYS)
            self.add_state(time, numbers, line)

    def add_to_covariance(self, key: str, value: str) -> None:
        if key == "EPOCH":
            self.end_covariance()
        if key:
            self._covariance[key] = value
        elif len(self._numbers) <= TRIANGLE:
            self._numbers += value.split()

    def end_covariance(self) -> None:
        """Give the covariance that has been read, if any, to the state of its time."""
        field, numbers = self._covariance, self._numbers + numbers_by_key(self._covariance)
        self._covariance, self._numbers = {}, []
        if not numbers:
            return
        try:
            row = self._states.get(time_of(field["EPOCH"], self.meta) if "EPOCH" in field else None)
            if row is None:
                raise BadInputError("No state has its time.")
            if "REF_FRAME_EPOCH" in self.meta and self._frame() in _OF_DATE:
                raise BadInputError("Its axes are frozen at a REF_FRAME_EPOCH.")
            self.found.replace(with_covariance(row, numbers, field.get("COV_REF_FRAME", "")))
        except BadInputError as error:
            self.found.say("dropped", not_used(error))

    def end_segment(self) -> None:
        self.require_whole_state()
        self.end_covariance()
        self.meta, self._states = {}, {}

    def require_whole_state(self) -> None:
        missing = [name for name in _OPM_KEYS if name not in self.meta]
        if 0 < len(missing) < len(_OPM_KEYS):
            raise BadInputError(f"A state lacks {', '.join(missing)}.")


def recognises(source: Source) -> bool:
    return is_message(source, "OPM") or is_message(source, "OEM")


def read(source: Source) -> Observations:
    message = _Message()
    met = set[str]()
    in_covariance = False
    for line, key, value in items_of(source):
        if key in ("COVARIANCE_START", "COVARIANCE_STOP"):
            in_covariance = key == "COVARIANCE_START"
            message.end_covariance()
        elif in_covariance or key in _OF_COVARIANCE:
            message.add_to_covariance(key, value)
        elif key in _NEW_METADATA:
            message.end_segment()
        elif key and value:
            met.add(key)
            if key in _OPM_KEYS and key in message.meta:  # the next state begins
                message.require_whole_state()
            message.add_value(key, value, line)
        elif len(parts := value.split()) in _OEM_FIELDS:
            message.add_state(parts[0], parts[1:7], line)
        elif value[:1].isdigit():
            message.found.unread(line, "It is not a time with six or nine numbers.")
    message.end_segment()
    if len(message.centres) > 1:
        raise BadInputError(
            "The states have different centres. Split the file at the change of CENTER_NAME."
        )
    KEYWORDS.account_for(met, message.found)
    implied = settings_in_comments(source, message.found)
    return message.found.finish(body=next(iter(message.centres), None), implied=implied)
