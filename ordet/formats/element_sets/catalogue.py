"""A file's element sets, however they were written: as rows to solve, or one as a known orbit."""

import math
from typing import NamedTuple

from ordet.formats.collect import Collector
from ordet.model.element_sets import ElementSet, object_of
from ordet.model.errors import BadInputError, Remedy, quoted
from ordet.model.object_names import object_key, object_title, sets_called, what_there_is
from ordet.model.observations import Observation, Observations
from ordet.motion.sgp4 import teme_state

# Ephemeris types 0 to 3 are SGP4's and its forerunners'. 4 is SGP4-XP, and 6 is integrated.
_TYPES_OF_SGP4 = ("", "0", "1", "2", "3")


class _Entry(NamedTuple):
    line: int
    elements: ElementSet
    state: tuple[float, ...]  # TEME, at its epoch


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


def _row(entry: _Entry) -> Observation:
    x, y, z, vx, vy, vz = entry.state
    return Observation(
        time=entry.elements.epoch,
        object=object_of(entry.elements),
        frame="teme",
        x_km=x,
        y_km=y,
        z_km=z,
        vx_km_s=vx,
        vy_km_s=vy,
        vz_km_s=vz,
    )


class Catalogue:
    """An entry that cannot be read goes to `found.unread`, and stops none of the others."""

    def __init__(self, found: Collector) -> None:
        self.found = found
        self._entries = list[_Entry]()

    def add(self, elements: ElementSet, line: int) -> None:
        """Raises `BadInputError` for elements that SGP4 cannot run."""
        self._entries.append(_Entry(line, elements, state_at_epoch(elements)))

    @property
    def sets(self) -> tuple[ElementSet, ...]:
        return tuple(entry.elements for entry in self._entries)

    def observations(self) -> Observations:
        """Each set as the state that SGP4 gives at its epoch."""
        for entry in self._entries:
            try:
                self.found.add(_row(entry), entry.line)
            except BadInputError as error:
                self.found.unread(entry.line, error.message)
        sets = self.sets
        return self.found.finish(tle=sets[0] if len(sets) == 1 else None, element_sets=sets)

    def _refusal(self, message: str, remedy: Remedy | None = None) -> BadInputError:
        unread = [notice.message for notice in self.found.unread_notices()]
        return BadInputError(" ".join([message, *unread]), remedy=remedy)

    def pick(self, wanted: str | None, must_match: bool) -> ElementSet:
        """The newest set of the object that is wanted.

        Unless it `must_match`, a file's only object is taken whatever it is called there.
        """
        sets = list(self.sets)
        if not sets:
            raise self._refusal("The file holds no TLE or OMM.")
        objects = {object_key(object_of(one)) for one in sets}
        is_alone = len(objects) == 1 and not self.found.unread_notices()
        if wanted and (must_match or not is_alone):
            if not (sets := sets_called(wanted, sets)):
                there = what_there_is(wanted, list(dict.fromkeys(map(object_title, self.sets))))
                raise self._refusal(f"The file has no elements of {quoted(wanted)}. {there}")
        elif not is_alone:
            raise self._refusal("The file has several objects. Pick one.", Remedy.by("object"))
        return max(sets, key=lambda one: one.epoch)
