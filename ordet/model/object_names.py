"""An object goes by a catalogue number, a launch designator or a name, each spelled many ways."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeVar

from sgp4.alpha5 import from_alpha5

from ordet.model.element_sets import Labelled, object_of, tle_year
from ordet.model.errors import BadInputError, Remedy, quoted, some

One = TypeVar("One", bound=Labelled)

_NUMBER = re.compile(r"0*[0-9]{1,9}|[A-HJ-NP-Z][0-9]{4}")  # the second is Alpha-5: A is 10
_DESIGNATOR = re.compile(r"(19|20)?([0-9]{2})[- ]?([0-9]{3}[A-Z]{1,3})")  # 1998-067A, or 98067A
_REMEMBERED = 2**17  # keys: enough for the numbers, names and designators of a whole catalogue


def catalogue_number(text: str) -> int | None:
    text = text.strip().upper()
    if not _NUMBER.fullmatch(text):
        return None
    return from_alpha5(text) if text[0].isalpha() else int(text[-9:])


def full_designator(text: str) -> str | None:
    """Return an international designator in the form 1998-067A, or None for other text."""
    if not (match := _DESIGNATOR.fullmatch(text.strip().upper())):
        return None
    century, year, launch = match.groups()
    return f"{century + year if century else tle_year(year)}-{launch}"


@lru_cache(maxsize=_REMEMBERED)
def object_key(text: str) -> str:
    """Return a key that is the same for every spelling of one number, designator or name."""
    text = " ".join(text.split())
    if text.isdecimal():
        return text.lstrip("0")
    if number := catalogue_number(text):
        return str(number)
    return full_designator(text) or text.lstrip("0").casefold()


def object_title(elements: Labelled) -> str:
    return f"{elements.number} {elements.name}".strip() or elements.designator


def keys_of(elements: Labelled) -> set[str]:
    labels = elements.number, elements.designator, elements.name
    return {object_key(label) for label in labels if label}


def _short_name(elements: Labelled) -> str:
    """Return the name without its bracketed part: ISS for ISS (ZARYA)."""
    return re.split(r" ?[(\[]", elements.name)[0]


def sets_called(wanted: str, sets: Sequence[One]) -> list[One]:
    """Return the wanted object's sets. Raise `BadInputError` if several objects share the name."""
    key = object_key(wanted)
    found = (
        [one for one in sets if object_key(object_of(one)) == key]
        or [one for one in sets if one.name and object_key(one.name) == key]
        or [one for one in sets if one.designator and object_key(one.designator) == key]
        or [one for one in sets if one.name and object_key(_short_name(one)) == key]
    )
    titles = {object_key(object_of(one)): object_title(one) for one in found}
    if len(titles) > 1:
        listed = some([quoted(title) for title in titles.values()])
        message = f"{len(titles)} objects are called {quoted(wanted)}: {listed}. Give the number."
        raise BadInputError(message, remedy=Remedy.by("object"))
    return found


def what_there_is(wanted: str, titles: Sequence[str]) -> str:
    """Return a sentence that lists the titles nearest to an object that was not found."""
    part = " ".join(wanted.split()).casefold()
    if alike := [title for title in titles if part in title.casefold()]:
        return f"The nearest: {some([quoted(title) for title in alike])}."
    return f"There are {some([quoted(title) for title in titles])}."
