"""Find the object that the user means by a catalogue number, a designator or a name."""

from ordet.measurements.observations import Observations
from ordet.model.element_sets import object_of
from ordet.model.errors import BadInputError, quoted
from ordet.model.object_names import keys_of, object_key, object_title, sets_called, what_there_is
from ordet.model.settings import Settings


def titles_of(observations: Observations) -> dict[str, str]:
    """Return each object's title: its number, with its name if an element set gives one."""
    named = {object_of(one): object_title(one) for one in observations.element_sets}
    return {name: named.get(name, name) for name in observations.objects()}


def _other_keys(wanted: str, observations: Observations, settings: Settings) -> set[str]:
    """Look up an object's other identifiers (number, designator, name) in the element sets."""
    if wanted in observations.aliases:
        return {object_key(observations.aliases[wanted])}
    if found := sets_called(wanted, observations.element_sets):
        return {object_key(object_of(found[0]))}
    beside = [one for one in (observations.tle, settings.start) if one]
    return {key for one in sets_called(wanted, beside) for key in keys_of(one)}


def names_meant(observations: Observations, settings: Settings) -> set[str]:
    """Return the names by which the rows refer to `settings.object`."""
    wanted, names = settings.object or "", observations.objects()
    if not any(names):  # the setting then only picks a reference orbit out of its file
        return set(names)

    def spelled_as(keys: set[str]) -> set[str]:
        return {name for name in names if object_key(name) in keys}

    found = spelled_as({object_key(wanted)})
    found = found or spelled_as(_other_keys(wanted, observations, settings))
    if found:
        return found
    there = what_there_is(wanted, list(titles_of(observations).values()))
    unread = [one.message for one in observations.warnings if one.code == "unread-lines"]
    raise BadInputError(" ".join([f"No row is of the object {quoted(wanted)}.", there, *unread]))
