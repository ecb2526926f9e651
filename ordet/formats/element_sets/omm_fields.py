"""The keywords of an orbit mean-elements message (CCSDS 502.0-B-3), to and from an `Omm`."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ordet.formats.ccsds.keywords import COVARIANCE, HEADER, SPACECRAFT
from ordet.formats.ccsds.messages import number_of, time_of
from ordet.formats.element_sets.catalogue import require_sgp4
from ordet.formats.keywords import Keywords
from ordet.model.element_sets import Omm
from ordet.model.errors import BadInputError, quoted
from ordet.model.object_names import catalogue_number

LABELS = ("NORAD_CAT_ID", "OBJECT_ID", "OBJECT_NAME")
KEYWORDS = Keywords(
    honoured=f"""
        CENTER_NAME REF_FRAME REF_FRAME_EPOCH TIME_SYSTEM MEAN_ELEMENT_THEORY EPHEMERIS_TYPE
        OBJECT_NAME OBJECT_ID NORAD_CAT_ID EPOCH MEAN_MOTION ECCENTRICITY INCLINATION
        RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY BSTAR BTERM AGOM {COVARIANCE}
    """,
    # SGP4 has its own GM and drag, and uses no derivative of the mean motion. The last three
    # lines are what Space-Track and CelesTrak add.
    no_bearing=f"""
        CCSDS_OMM_VERS {HEADER} {SPACECRAFT} GM SEMI_MAJOR_AXIS MEAN_MOTION_DOT MEAN_MOTION_DDOT
        CLASSIFICATION_TYPE ELEMENT_SET_NO REV_AT_EPOCH
        SEMIMAJOR_AXIS PERIOD APOAPSIS PERIAPSIS OBJECT_TYPE RCS_SIZE COUNTRY_CODE LAUNCH_DATE
        SITE DECAY_DATE DECAYED FILE GP_ID TLE_LINE0 TLE_LINE1 TLE_LINE2
        RMS DATA_SOURCE
    """,
    left_out={},
)


class _Number(NamedTuple):
    name: str  # the field's name in `Omm`
    unit: str
    low: float
    high: float


_MEAN_ELEMENTS = {
    "MEAN_MOTION": _Number("revolutions_a_day", "rev/day", 1e-4, 100),
    "ECCENTRICITY": _Number("e", "", 0, 1),
    "INCLINATION": _Number("i_deg", "deg", 0, 180),
    "RA_OF_ASC_NODE": _Number("raan_deg", "deg", -360, 360),
    "ARG_OF_PERICENTER": _Number("argp_deg", "deg", -360, 360),
    "MEAN_ANOMALY": _Number("mean_anomaly_deg", "deg", -360, 360),
}
_DRAG = {
    "BSTAR": _Number("b_star", "1/er", -1e3, 1e3),
    "MEAN_MOTION_DOT": _Number("half_n_dot", "rev/day**2", -1e3, 1e3),
    "MEAN_MOTION_DDOT": _Number("sixth_n_ddot", "rev/day**3", -1e3, 1e3),
}
_NUMBERS = _MEAN_ELEMENTS | _DRAG
_NEEDED = ("EPOCH", *_MEAN_ELEMENTS)
# The values that SGP4 elements imply. CelesTrak's JSON and CSV leave these keywords out.
IMPLIED = {
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "TEME",
    "TIME_SYSTEM": "UTC",
    "MEAN_ELEMENT_THEORY": "SGP4",
}
_ALLOWED = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME", "TEMEOFDATE"),
}
_UNNAMED = ("UNKNOWN", "TBA - TO BE ASSIGNED")
_COUNT = re.compile("[0-9]{1,9}")


def whole(text: str) -> str:
    """Strip the .0 that a table of floating-point numbers adds to an integer."""
    return text.removesuffix(".0")


def _require_theory(field: Mapping[str, str]) -> None:
    for key, allowed in _ALLOWED.items():
        if key in field and field[key].upper() not in allowed:
            raise BadInputError(
                f"Its {key} is {quoted(field[key])}, not {allowed[0]}, so SGP4 cannot run it."
            )
    require_sgp4(whole(field.get("EPHEMERIS_TYPE", "")))
    if "BTERM" in field or "AGOM" in field:
        raise BadInputError("It has a BTERM or an AGOM, so its elements are SGP4-XP's.")
    if "REF_FRAME_EPOCH" in field and field["REF_FRAME_EPOCH"] != field.get("EPOCH"):
        raise BadInputError("It has a REF_FRAME_EPOCH of its own, and SGP4's axes are of date.")


def _spelled_value(key: str, text: str) -> float:
    """Read a number that is written with a unit or a decimal comma."""
    try:
        return number_of(text.replace(",", "."), _NUMBERS[key].unit)
    except BadInputError as error:
        raise error.at(key) from None


def _values(field: Mapping[str, str]) -> dict[str, Any]:
    values = {}
    for key, (name, _, low, high) in _NUMBERS.items():
        if key not in field:
            continue
        try:
            value = float(field[key])  # the quick way, for a catalogue's 300,000 numbers
        except ValueError:
            value = _spelled_value(key, field[key])
        if not low <= value <= high:
            raise BadInputError(f"{key}: {value:g} is not between {low:g} and {high:g}.")
        values[name] = value
    return values


def _catalogue_number(text: str) -> str:
    if not text:
        return ""
    if (number := catalogue_number(whole(text))) is None:
        raise BadInputError(f"NORAD_CAT_ID: {quoted(text)} is no number of up to nine digits.")
    return str(number)


def _label(text: str) -> str:
    return "" if text.upper() in _UNNAMED else " ".join(text.split())


def _count(text: str) -> int:
    return int(whole(text)) if _COUNT.fullmatch(whole(text)) else 0


def omm_from(field: Mapping[str, str]) -> Omm:
    """Build an `Omm` from the keywords that were given a value."""
    _require_theory(field)
    if missing := [key for key in _NEEDED if key not in field]:
        raise BadInputError(f"It lacks {', '.join(missing)}.")
    classification = field.get("CLASSIFICATION_TYPE", "")
    return Omm(
        epoch=time_of(field["EPOCH"], {"TIME_SYSTEM": field.get("TIME_SYSTEM", "UTC")}),
        number=_catalogue_number(field.get("NORAD_CAT_ID", "")),
        designator=_label(field.get("OBJECT_ID", "")),
        name=_label(field.get("OBJECT_NAME", "")),
        ephemeris_type=whole(field.get("EPHEMERIS_TYPE", "0")),
        classification=classification if classification in ("C", "S") else "U",
        set_number=_count(field.get("ELEMENT_SET_NO", "")),
        revolution=_count(field.get("REV_AT_EPOCH", "")),
        **_values(field),
    )


def fields_of(omm: Omm, spell: Callable[[float], str] = repr) -> dict[str, str]:
    """Return an OMM's keywords and values, in the standard's order. By default no digit is lost."""

    def texts(numbers: Mapping[str, _Number]) -> dict[str, str]:
        return {key: spell(float(getattr(omm, number.name))) for key, number in numbers.items()}

    seconds, _, decimals = omm.epoch.iso(9).removesuffix("Z").partition(".")
    return {
        "OBJECT_NAME": omm.name,
        "OBJECT_ID": omm.designator,
        **IMPLIED,
        "EPOCH": f"{seconds}.{decimals:0<6}",  # some readers insist on the decimals
        **texts(_MEAN_ELEMENTS),
        "EPHEMERIS_TYPE": omm.ephemeris_type,
        "CLASSIFICATION_TYPE": omm.classification,
        "NORAD_CAT_ID": omm.number,
        "ELEMENT_SET_NO": str(omm.set_number),
        "REV_AT_EPOCH": str(omm.revolution),
        **texts(_DRAG),
    }
