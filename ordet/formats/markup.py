"""XML, read as a stream: no tree is built, no entity is expanded, and nesting has a limit."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple
from xml.parsers import expat

from ordet.formats.source import Source
from ordet.model.errors import BadInputError

DEEPEST = 50  # elements within one another; the formats that OrDet reads need eight
_CHUNK = 2**20
_FEW_ELEMENTS = 100_000
_SHORTEST_ELEMENT = 14  # characters, on average over a real file
_ROOT_WITHIN = 20_000  # characters, in which the XML must name its format


class Record(NamedTuple):
    """One entry of a file: the values that it gives, by name."""

    line: int
    fields: dict[str, str]


def has_element(source: Source, name: str) -> bool:
    start = source.text[:_ROOT_WITHIN]
    return re.search(rf"<(\w+:)?{name}[\s>]", start, re.IGNORECASE) is not None


def _refuse_entities(*_: object) -> None:
    raise BadInputError(
        "The XML declares a document type or entities, which its format does not have. Remove them."
    )


class Stream:
    """An XML parser that calls `closed` with the name and text of each element as it ends.

    Names lose their namespace. A `units` attribute follows the text in brackets: 7000 [km].
    """

    def __init__(self, source: Source, closed: Callable[[str, str], None]) -> None:
        self._source = source
        self._closed = closed
        self._text = list[str]()
        self._open = list[dict[str, str]]()  # the attributes of each element that has not ended
        self._count = 0
        self._most = _FEW_ELEMENTS + len(source.text) // _SHORTEST_ELEMENT
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = _refuse_entities
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def _start(self, _name: str, attributes: dict[str, str]) -> None:
        self._text.clear()
        self._open.append(attributes)
        self._count += 1
        if self._count > self._most:
            raise BadInputError("The XML has millions of tiny elements, which no real file has.")
        if len(self._open) > DEEPEST:
            raise BadInputError(f"Line {self.line}: the XML is nested over {DEEPEST} deep.")

    def _end(self, name: str) -> None:
        text = "".join(self._text).strip()
        self._text.clear()
        attributes = self._open.pop()
        if text and "units" in attributes:
            text = f"{text} [{attributes['units']}]"
        self._closed(name.rpartition(":")[2] if ":" in name else name, text)

    def chunks(self) -> Iterator[None]:
        """Parse the XML in chunks, and yield after each so that the caller can take its results."""
        whole = self._source.text.lstrip()
        for at in range(0, len(whole), _CHUNK):
            try:
                self._parser.Parse(whole[at : at + _CHUNK], at + _CHUNK >= len(whole))
            except expat.ExpatError as error:
                raise BadInputError(f"The XML is damaged: {error}.") from None
            self._source.progress(at / len(whole))
            yield


def xml_records(
    source: Source, ends: Collection[str], headers: Collection[str] = ()
) -> Iterator[Record]:
    """Yield the values within each element named in `ends`, skipping those in `headers`."""
    records = list[Record]()
    fields = dict[str, str]()

    def closed(name: str, text: str) -> None:
        if text:
            fields[name] = text
        elif name in ends:
            records.append(Record(stream.line, fields.copy()))
            fields.clear()
        elif name in headers:
            fields.clear()

    stream = Stream(source, closed)
    for _ in stream.chunks():
        yield from records
        records.clear()
