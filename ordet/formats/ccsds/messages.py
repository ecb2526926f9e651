"""What CCSDS messages share: their two syntaxes as one stream of keys and values; times; frames."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from ordet.earth.time import SCALES, Instant
from ordet.formats.source import Source
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError, quoted

_FRAMES = {
    **dict.fromkeys(("EME2000", "J2000", "ICRF", "GCRF"), "j2000"),
    "TEME": "teme",
    "MOD": "mean-of-date",
    **dict.fromkeys(("TOD", "TOD_EARTH"), "date"),
    **dict.fromkeys(("TDR", "GRC", "EFG"), "itrf"),
    "B1950": "b1950",
}
_XML_BLOCKS = {"metadata": "META", "data": "DATA", "covarianceMatrix": "COVARIANCE"}
_CHUNK = 2**20
_ROOT_WITHIN = 20_000  # characters, in which the XML must name its kind of message
_LONGEST_VALUE = 200  # leaves room for the key in a line, which may have 254 characters


class Item(NamedTuple):
    line: int
    key: str  # empty for a line with no key
    value: str


def is_message(source: Source, kind: str) -> bool:
    if source.is_markup:
        start = source.text[:_ROOT_WITHIN]
        return re.search(rf"<(\w+:)?{kind}[\s>]", start, re.IGNORECASE) is not None
    return any(line.lstrip().upper().startswith(f"CCSDS_{kind}_VERS") for line in source.head)


def _kvn(source: Source) -> Iterator[Item]:
    for number, line in source.through(source.lines):
        key, equals, value = line.partition("=")
        key = key.strip().upper()
        if not key or key.startswith(("COMMENT", "#")):
            continue
        if equals or key.endswith(("_START", "_STOP")):
            yield Item(number, key, value.strip())
        else:
            yield Item(number, "", line.strip())


def _xml(source: Source) -> Iterator[Item]:
    """Elements as the keys of the other syntax.

    An observation's EPOCH goes before its value, as it does there.
    """
    parser = expat.ParserCreate()
    items = list[Item]()
    text = list[str]()
    observation = dict[str, str]()

    def refuse(*_: object) -> None:
        raise BadInputError(
            "The XML declares a document type or entities, which no CCSDS message has. Remove them."
        )

    def start(name: str, _attributes: object) -> None:
        name = name.rpartition(":")[2]
        text.clear()
        if name in _XML_BLOCKS:
            items.append(Item(parser.CurrentLineNumber, f"{_XML_BLOCKS[name]}_START", ""))
        elif name == "observation":
            observation["EPOCH"] = ""

    def end(name: str) -> None:
        name = name.rpartition(":")[2]
        value = "".join(text).strip()
        line = parser.CurrentLineNumber
        if name in _XML_BLOCKS:
            items.append(Item(line, f"{_XML_BLOCKS[name]}_STOP", ""))
        elif name == "observation":
            epoch = observation.pop("EPOCH", "")
            for key, number in observation.items():
                items.append(Item(line, key, f"{epoch} {number}"))
            observation.clear()
        elif name.isupper() and name != "COMMENT" and observation:
            observation[name] = value
        elif name.isupper() and name != "COMMENT":
            items.append(Item(line, name, " ".join(value.split())))

    parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = refuse
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text.append
    whole = source.text.lstrip()
    for at in range(0, len(whole), _CHUNK):
        try:
            parser.Parse(whole[at : at + _CHUNK], at + _CHUNK >= len(whole))
        except expat.ExpatError as error:
            raise BadInputError(f"The XML is damaged: {error}.") from None
        source.progress(at / len(whole))
        yield from items
        items.clear()


def items_of(source: Source) -> Iterator[Item]:
    return _xml(source) if source.is_markup else _kvn(source)


def time_of(text: str, meta: dict[str, str]) -> Instant:
    scale = meta.get("TIME_SYSTEM", "").upper()
    if scale != "UTC" and scale not in SCALES:
        known = ", ".join(SCALES)
        raise BadInputError(
            f"The TIME_SYSTEM {quoted(scale)} cannot be turned into UTC. Use UTC, {known}."
        )
    return parse_time(text, scale=scale)


def frame_of(name: str) -> str | None:
    return "itrf" if name.upper().startswith("ITRF") else _FRAMES.get(name.upper())


def number_of(text: str, unit: str = "") -> float:
    """A value, which may repeat its unit in brackets but may not change it."""
    value, _, stated = text.partition("[")
    if unit and stated and stated.strip("] ").lower() != unit:
        raise BadInputError(f"{quoted(text)} must be in {unit}.")
    return parse_number(value.strip())


def safe(text: str) -> str:
    """A name as one value of a message: printable ASCII on one line."""
    printable = re.sub("[^ -~]", "?", " ".join(text.split()))
    return printable[:_LONGEST_VALUE]
