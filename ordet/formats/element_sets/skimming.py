"""Find one object's OMMs in a large KVN or XML file, without parsing a million other values."""

import html
import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ordet.formats.element_sets.catalogue import LARGE
from ordet.formats.element_sets.omm_fields import LABELS, whole
from ordet.formats.source import Source
from ordet.model.object_names import sets_called


class _Syntax(NamedTuple):
    start: re.Pattern[str]  # matches the start of a message
    labels: tuple[re.Pattern[str], ...]


_KVN = _Syntax(
    re.compile("\nCCSDS_OMM_VERS"), tuple(re.compile(f"\n{key} *=(.*)") for key in LABELS)
)
_XML = _Syntax(re.compile(r"<omm[\s>]"), tuple(re.compile(f"<{key}>([^<]*)</") for key in LABELS))


class _Message(NamedTuple):
    number: str
    designator: str
    name: str
    start: int
    end: int


def _messages(source: Source) -> list[_Message]:
    """Index a large file's messages. Return none if any lacks a label, or repeats one."""
    text = source.text
    syntax = _XML if source.is_markup else _KVN
    starts = [match.start() for match in syntax.start.finditer(text)]
    if len(starts) <= LARGE or (source.is_markup and "<!" in text):  # a comment may hide a tag
        return []
    messages = []
    for start, end in pairwise([*starts, len(text)]):
        found = [label.findall(text, start, end) for label in syntax.labels]
        if any(len(values) != 1 for values in found):
            return []
        number, designator, name = (values[0].strip() for values in found)
        name = html.unescape(name) if source.is_markup else name
        messages.append(_Message(whole(number), designator, name, start, end))
    return messages


def skimmed(source: Source) -> Source:
    """Blank out the messages of all objects but the wanted one, keeping the line numbers.

    A file that cannot be skimmed, or that lacks the object, is returned whole.
    """
    wanted = source.settings.object
    messages = _messages(source) if wanted else []
    if not (called := sets_called(wanted or "", messages)):
        return source
    # What stands before the first message stays, and so does the last, which closes the XML.
    text = source.text
    kept = [text[: messages[0].start]]
    at = messages[0].start
    for one in sorted({*called, messages[-1]}, key=lambda one: one.start):
        kept += ["\n" * text.count("\n", at, one.start), text[one.start : one.end]]
        at = one.end
    return replace(source, text="".join(kept))
