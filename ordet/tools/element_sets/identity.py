"""What an exported orbit's object is called: its number, its designator and its name."""

from typing import NamedTuple

from ordet.adapter.solution import Comparison
from ordet.model.element_sets import ElementSet
from ordet.model.object_names import catalogue_number, full_designator, keys_of, object_key


class Identity(NamedTuple):
    """An object's catalogue number, designator and name. Each is empty if it is not known."""

    number: str = ""
    designator: str = ""
    name: str = ""


def object_name(comparison: Comparison) -> str:
    """Return the solved object's name, as its rows give it."""
    return dict(comparison.observations.numbered())[int(comparison.track.row[0])].object


def known_elements(comparison: Comparison) -> ElementSet | None:
    """Return the element set that started the fit or came with the rows, if it is this object's."""
    name, observations = object_name(comparison), comparison.observations
    own = observations.sets_of_row(comparison.track.row[0])
    known = comparison.settings.start or next(iter(own), None) or observations.tle
    is_numbered = catalogue_number(name) is not None
    if known and is_numbered and object_key(name) not in keys_of(known):
        return None
    return known


def identity_of(comparison: Comparison) -> Identity:
    if known := known_elements(comparison):
        number = catalogue_number(known.number)
        designator = full_designator(known.designator) or known.designator
        return Identity("" if number is None else str(number), designator, known.name)
    name = object_name(comparison)
    if (number := catalogue_number(name)) is not None:
        return Identity(number=str(number))
    if launch := full_designator(name):
        return Identity(designator=launch)
    return Identity(name=name)
