"""What CCSDS messages share: their two syntaxes, as one stream of keys and values; times; frames."""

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
    "EME2000": "j2000",
    "J2000": "j2000",
    "ICRF": "j2000",
    "GCRF": "j2000",
    "TEME": "teme",
    "MOD": "mean-of-date",
}
_FRAMES |= {
    "TOD": "date",
    "TOD_EARTH": "date",
    "TDR": "itrf",
    "GRC": "itrf",
    "EFG": "itrf",
    "B1950": "b1950",
}
_XML_BLOCKS = {"metadata": "META", "data": "DATA", "covarianceMatrix": "COVARIANCE"}
_CHUNK = 2**20


class Item(NamedTuple):
    line: int
    key: str  # empty for a line with no key
    value: str


def _is_xml(source: Source) -> bool:
    return source.text[:1000].lstrip().startswith("<")


def is_message(source: Source, kind: str) -> bool:
    if _is_xml(source):
        return re.search(rf"<(\w+:)?{kind}[\s>]", source.text[:20000], re.IGNORECASE) is not None
    return any(line.lstrip().upper().startswith(f"CCSDS_{kind}_VERS") for line in source.head)


def _kvn(source: Source) -> Iterator[Item]:
    for number, line in source.through(source.lines):
        key, equals, value = line.partition("=")
        key = key.strip().upper()
        if key and not key.startswith(("COMMENT", "#")):
            marker = key.endswith(("_START", "_STOP"))
            yield (
                Item(number, key, value.strip())
                if equals or marker
                else Item(number, "", line.strip())
            )


def _xml(source: Source) -> Iterator[Item]:
    """Elements as the keys of the other syntax. An observation's EPOCH goes before its value, as it does there."""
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
            items.extend(
                Item(line, key, f"{epoch} {number}") for key, number in observation.items()
            )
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
    return _xml(source) if _is_xml(source) else _kvn(source)


def time_of(text: str, meta: dict[str, str]) -> Instant:
    scale = meta.get("TIME_SYSTEM", "").upper()
    if scale != "UTC" and scale not in SCALES:
        raise BadInputError(
            f"The TIME_SYSTEM {quoted(scale)} cannot be turned into UTC. Use UTC, {', '.join(SCALES)}."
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
    return " ".join(
        "".join(c if " " <= c <= "~" else " " if c.isspace() else "?" for c in text).split()
    )[:200]
