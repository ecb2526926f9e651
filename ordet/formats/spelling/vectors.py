"""A vector on one line, as textbooks print it: [1, 2, 3] km, or r = 1I + 2J + 3K."""

import re
import unicodedata

from ordet.formats.spelling.numbers import DASHES

_AXES = "ijk"
_TOPOCENTRIC = str.maketrans("SEZ", _AXES)
_UNIT = re.compile(r"\(?\s*((?:km|m|du|au|ft)(?:/(?:s|sec|tu|day))?)\s*\)?$", re.IGNORECASE)
_BRACKETED = re.compile(r"[\[({<⟨](.*)[\])}>⟩]\s*[Tᵀ']?")
_TERM = re.compile(r"\s*([+-]?)\s*(.*?)\s*(?<!p)([ijk])(?=\s*(?:[+-]|$))", re.IGNORECASE)
_LONGEST = 300  # characters, which bounds the time that the patterns can take


def _listed(text: str) -> list[str]:
    inside = _BRACKETED.fullmatch(text)
    if not inside:
        return text.split(", ")  # A comma with no blank after it may be a decimal comma.
    mark = next((mark for mark in (";", ", ", ",") if mark in inside[1]), None)
    return inside[1].split(mark)


def _by_unit_vectors(text: str) -> list[str]:
    """Return the components of a sum such as 2I - K. That of an axis left out is empty."""
    if "S" in text or "Z" in text:  # With neither of these, an E is an exponent.
        text = text.translate(_TOPOCENTRIC)
    parts: dict[str, str] = {}
    while term := _TERM.match(text):
        axis = term[3].lower()
        if axis in parts:
            return []
        parts[axis] = term[1].removeprefix("+") + (term[2].rstrip("*·× ") or "1")
        text = text[term.end() :]
    return [parts.get(axis, "") for axis in _AXES] if parts and not text.strip() else []


def vector_parts(text: str) -> list[str]:
    """Return the three components of a vector, each with its unit. Other text has none."""
    if len(text) > _LONGEST:
        return []
    # The books put a hat on a unit vector, and ⊕ on the Earth's canonical units.
    letters = unicodedata.normalize("NFD", text.translate(DASHES).rpartition("=")[2])
    bare = re.sub("[\u0302⊕]", "", letters).strip()
    unit = _UNIT.search(bare)
    bare = bare[: unit.start()].strip() if unit else bare
    parts = _by_unit_vectors(bare) or [part for part in _listed(bare) if part.strip()]
    suffix = f" {unit[1]}" if unit else ""
    return [part and part.strip() + suffix for part in parts] if len(parts) == len(_AXES) else []
