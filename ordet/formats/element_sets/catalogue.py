"""A file's element sets in any format, read as rows to solve or as one reference orbit."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ordet.formats.collect import Collector
from ordet.formats.source import Source
from ordet.measurements.observations import POSITION, VELOCITY, Observation, Observations
from ordet.model.element_sets import ElementSet, object_of, theory_warnings
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.object_names import object_key, object_title, sets_called, what_there_is
from ordet.propagation.sgp4 import teme_state

# Ephemeris types 0 to 3 are SGP4's and its forerunners'. 4 is SGP4-XP, and 6 is integrated.
_TYPES_OF_SGP4 = ("", "0", "1", "2", "3")
LARGE = 1000  # entries: from a larger file only the object that is asked for is decoded


class Entry(NamedTuple):
    """The labels by which an entry is found. Decoding the entry takes far longer, and may fail."""

    line: int
    number: str
    designator: str
    name: str
    decode: Callable[[], ElementSet]
    completed: Callable[[Observation], Observation] = lambda row: row  # with a covariance


def require_sgp4(ephemeris_type: str) -> None:
    if ephemeris_type.strip() not in _TYPES_OF_SGP4:
        raise BadInputError(
            f"Its ephemeris type is {quoted(ephemeris_type)}, so its elements are not SGP4's."
        )


def state_at_epoch(elements: ElementSet) -> tuple[float, ...]:
    state = teme_state(elements)
    if not math.isfinite(sum(state)):
        raise BadInputError(
            "SGP4 cannot run these elements: their orbit is inside the Earth or is no ellipse."
        )
    return state


def _row(elements: ElementSet) -> Observation:
    state = dict(zip(POSITION + VELOCITY, state_at_epoch(elements), strict=True))
    labels = {"time": elements.epoch, "object": object_of(elements), "frame": "teme"}
    return Observation.of(labels | state)


class Catalogue:
    """A file's element sets. One that cannot be read gets a warning, and stops no other."""

    def __init__(self, source: Source, found: Collector, entries: list[Entry]) -> None:
        self._source = source
        self._found = found
        self._entries = entries

    def _decode(self, entries: Sequence[Entry]) -> list[ElementSet]:
        """Decode the valid entries, and add each one's SGP4 state at its epoch as a row."""
        sets = []
        for _, entry in self._source.through(entries):
            try:
                elements = entry.decode()
                self._found.add(entry.completed(_row(elements)), entry.line)
                sets.append(elements)
            except BadInputError as error:
                whose = f"{quoted(title)}: " if (title := object_title(entry)) else ""
                self._found.unread(entry.line, whose + error.message)
        return sets

    def _refusal(self, message: str) -> BadInputError:
        unread = [notice.message for notice in self._found.unread_notices()]
        return BadInputError(" ".join([message, *unread]))

    def _called(self, wanted: str) -> list[Entry]:
        if entries := sets_called(wanted, self._entries):
            return entries
        there = what_there_is(wanted, list(dict.fromkeys(map(object_title, self._entries))))
        raise self._refusal(f"The file has no elements of {quoted(wanted)}. {there}")

    def sound_sets(self) -> list[ElementSet]:
        return self._decode(self._entries)

    def observations(self, skimmed: bool = False) -> Observations:
        """Return the sets as observations. `skimmed` says that other entries were cut out."""
        wanted = self._source.settings.object
        is_search = wanted and (skimmed or len(self._entries) > LARGE)
        sets = tuple(self._decode(self._called(wanted or "") if is_search else self._entries))
        for notice in theory_warnings(sets):
            self._found.say(notice.code, notice.message)
        return self._found.finish(tle=sets[0] if len(sets) == 1 else None, element_sets=sets)

    def pick(self, wanted: str | None, must_match: bool) -> ElementSet:
        """Return the newest element set of the wanted object.

        Unless it `must_match`, a file's only object is taken whatever it is called there.
        """
        entries = self._entries
        are_several = len({object_key(object_of(entry)) for entry in entries}) > 1
        if entries and wanted and (must_match or are_several):
            entries = self._called(wanted)
        elif are_several:
            message = "The file holds the elements of several objects. Pick one."
            raise BadInputError(message, remedy=Remedy.by("object"))
        if not (sets := self._decode(entries)):
            whose = f" of {quoted(wanted)}" if wanted and are_several else ""
            raise self._refusal(f"The file holds no sound TLE or OMM{whose}.")
        return max(sets, key=lambda one: one.epoch)
