"""CCSDS orbit data messages (502.0-B-3) as input: the state of an OPM, and the states of an OEM."""

from typing import Any

from ordet.formats.ccsds.messages import frame_of, is_message, items_of, number_of, time_of
from ordet.formats.collect import Collector, at_line
from ordet.formats.source import Source
from ordet.model.errors import BadInputError, quoted
from ordet.model.observations import POSITION, VELOCITY, Observation, Observations

STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_OPM_KEYS = ("EPOCH", *STATE_KEYS)
_STATE_UNITS = ("km", "km", "km", "km/s", "km/s", "km/s")
_OEM_FIELDS = (7, 10)  # a time and a state, with or without an acceleration


def _centre(meta: dict[str, str]) -> str:
    return meta.get("CENTER_NAME", "earth").lower().removesuffix(" barycenter")


def _state(meta: dict[str, str], time: str, numbers: list[str]) -> Observation:
    stated = meta.get("REF_FRAME", "")
    frame = frame_of(stated)
    if frame is None or (frame != "j2000" and _centre(meta) != "earth"):
        raise BadInputError(
            f"The REF_FRAME {quoted(stated)} is not known. Use EME2000, GCRF, TOD, TEME or ITRF."
        )
    if "REF_FRAME_EPOCH" in meta and frame not in ("j2000", "itrf"):
        raise BadInputError(
            "A frame of date with a REF_FRAME_EPOCH of its own is not read. Use EME2000 or GCRF."
        )
    state = map(number_of, numbers, _STATE_UNITS)
    values: dict[str, Any] = dict(zip(POSITION + VELOCITY, state, strict=True))
    name = meta.get("OBJECT_NAME", "")
    return Observation(time=time_of(time, meta), object=name, frame=frame, **values)


def recognises(source: Source) -> bool:
    return is_message(source, "OPM") or is_message(source, "OEM")


def read(source: Source) -> Observations:
    found = Collector("orbit data message")
    meta = dict[str, str]()
    centres = set()
    skipping = False
    for line, key, value in items_of(source):
        before = len(found)
        if key.startswith("COVARIANCE_") or skipping:
            skipping = key != "COVARIANCE_STOP"
        elif key == "META_START":
            meta = {}
        elif key.startswith("MAN_"):
            found.say("dropped", "Manoeuvres are left out.")
        elif key:
            meta[key] = value
            if all(name in meta for name in _OPM_KEYS):
                time, *numbers = (meta.pop(name) for name in _OPM_KEYS)
                with at_line(line):
                    found.add(_state(meta, time, numbers), line)
        elif len(parts := value.split()) in _OEM_FIELDS:
            with at_line(line):
                found.add(_state(meta, parts[0], parts[1:7]), line)
        elif value[:1].isdigit():
            found.unread(line, "It is not a time with six or nine numbers.")
        if len(found) > before:
            centres.add(_centre(meta))
    missing = [name for name in _OPM_KEYS if name not in meta]
    if not len(found) and 0 < len(missing) < len(_OPM_KEYS):
        raise BadInputError(f"The state lacks {', '.join(missing)}.")
    if len(centres) > 1:
        raise BadInputError(
            "The states have different centres. Split the file at the change of CENTER_NAME."
        )
    return found.finish(body=next(iter(centres), None))
