"""What CCSDS messages share: their two syntaxes as one stream of keys and values; times; frames."""

import re
from collections.abc import Iterator, Mapping

from ordet.earth.orientation import utc_of_ut1
from ordet.earth.time import SCALES, Instant
from ordet.formats.markup import Stream, has_element
from ordet.formats.source import MOST_LINES, Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError, quoted

WITHOUT_POLAR_MOTION = ("TDR", "GRC", "EFG")  # Earth-fixed frames about the pole of date
OF_AN_EPOCH = ("TOE", "MOE", "TEMEOFEPOCH")  # these mean nothing without a REF_FRAME_EPOCH
_FRAMES = {
    **dict.fromkeys(("EME2000", "J2000"), "j2000"),
    **dict.fromkeys(("TEME", "TEMEOFDATE", "TEMEOFEPOCH"), "teme"),
    **dict.fromkeys(("MOD", "MOD_EARTH", "MOE"), "mean-of-date"),
    **dict.fromkeys(("TOD", "TOD_EARTH", "TOE"), "date"),
    **dict.fromkeys(WITHOUT_POLAR_MOTION, "itrf"),
    "B1950": "b1950",
    **dict.fromkeys(("J2000_ECLIPTIC", "ECLIPJ2000"), "ecliptic"),
}
# The KVN keys that stand before and after the values of each XML block.
_XML_BLOCKS = {
    "metadata": (("META_START",), ("META_STOP", "DATA_START")),
    "data": ((), ("DATA_STOP",)),
    "covarianceMatrix": (("COVARIANCE_START",), ("COVARIANCE_STOP",)),
}
_LONGEST_VALUE = 200  # leaves room for the key in a line, which may have 254 characters

Item = tuple[int, str, str]  # a line's number, its key (empty if it has none) and its value


def is_message(source: Source, kind: str) -> bool:
    if source.is_markup:
        return has_element(source, kind)
    return any(line.lstrip().upper().startswith(f"CCSDS_{kind}_VERS") for line in source.head)


def kvn_items(source: Source, most_lines: int = MOST_LINES) -> Iterator[Item]:
    for number, line in source.through(source.lines_up_to(most_lines)):
        key, equals, value = line.partition("=")
        key = key.strip().upper()
        if not key or key.startswith(("COMMENT", "#")):
            continue
        if equals or key.endswith(("_START", "_STOP")):
            yield number, key, value.strip()
        else:
            yield number, "", line.strip()


def _xml_items(source: Source) -> Iterator[Item]:
    """Yield the XML's elements as the keys and values of the KVN syntax.

    An observation's EPOCH goes before its value, as it does in KVN.
    """
    items = list[Item]()
    held = list[Item]()  # values whose block has not ended, so it is not yet known what they are

    def closed(name: str, text: str) -> None:
        if name.isupper():
            if text and name != "COMMENT":
                held.append((stream.line, name, " ".join(text.split())))
            return
        if name == "observation":
            epoch = next((value for _, key, value in held if key == "EPOCH"), "")
            timed = [(line, key, f"{epoch} {value}") for line, key, value in held if key != "EPOCH"]
            held[:] = timed
        before, after = _XML_BLOCKS.get(name, ((), ()))
        items.extend((stream.line, key, "") for key in before)
        items.extend(held)
        items.extend((stream.line, key, "") for key in after)
        held.clear()

    stream = Stream(source, closed)
    for _ in stream.chunks():
        yield from items
        items.clear()
    yield from held


def items_of(source: Source) -> Iterator[Item]:
    return _xml_items(source) if source.is_markup else kvn_items(source)


def time_of(text: str, meta: Mapping[str, str]) -> Instant:
    scale = meta.get("TIME_SYSTEM", "").upper()
    if scale == "UT1":
        return utc_of_ut1(parse_time(text))
    if scale != "UTC" and scale not in SCALES:
        known = ", ".join(SCALES)
        raise BadInputError(
            f"The TIME_SYSTEM {quoted(scale)} cannot be turned into UTC. Use UTC, UT1, {known}."
        )
    return parse_time(text, scale=scale)


def frame_of(name: str) -> str | None:
    name = name.upper()
    if name.startswith(("ICRF", "GCRF")):  # with or without the number of a realisation
        return "j2000"
    return "itrf" if name.startswith("ITRF") else _FRAMES.get(name)


def number_of(text: str, unit: str = "") -> float:
    """Read a number, which may repeat the expected unit in brackets but may not change it."""
    value, _, stated = text.partition("[")
    if unit and stated and stated.strip("] ").lower() != unit:
        raise BadInputError(f"{quoted(text)} must be in {unit}.")
    return parse_number(value.strip())


def safe(text: str) -> str:
    """Make a name safe as a value in a message: printable ASCII, on one line."""
    printable = re.sub("[^ -~]", "?", " ".join(text.split()))
    return printable[:_LONGEST_VALUE]
