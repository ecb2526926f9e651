"""A reference orbit from a file: an element set, or an ephemeris in any format that is read."""

from pathlib import Path

import numpy as np

from ordet.adapter.prepare.track import prepare
from ordet.formats.element_sets.known_orbit import known_orbit_in
from ordet.formats.readers import OF_STATES, read_source, reader_for
from ordet.formats.source import Source
from ordet.model.errors import BadInputError, Notice, Remedy
from ordet.model.settings import Settings
from ordet.tools.simulate.truth import StateTable, Truth

_FEWEST_NUMBERS = 12  # two states or four positions, which give a cubic


def _ephemeris_in(source: Source, wanted: str | None) -> Truth:
    read = read_source(source)
    if any(row.x_km is None or row.time is None for row in read.rows):
        raise BadInputError("A reference must be an element set, or positions with their dates.")
    are_several = len(read.objects()) > 1
    if are_several and not wanted:
        message = "The file holds the orbits of several objects. Pick one."
        raise BadInputError(message, remedy=Remedy.by("object"))
    prepared = prepare(read, Settings(object=wanted if are_several else None))
    track = prepared.track
    states = np.hstack([track.r_km, track.observed["velocity"]])
    if np.isfinite(states).sum() < _FEWEST_NUMBERS:
        raise BadInputError("An ephemeris needs two states or four positions, at the least.")
    assumed = [one.message for one in prepared.warnings if one.code in ("assumed", "unread-lines")]
    warnings = tuple(Notice("assumed", f"In the reference: {message}") for message in assumed)
    return Truth(track.frame.axes.epoch, StateTable(track.t_s, states, track.regime.name), warnings)


def read_reference(path: Path, wanted: str | None) -> Truth:
    source = Source.of_file(path, Settings(object=wanted))
    if reader_for(source) in OF_STATES:
        return _ephemeris_in(source, wanted)
    return Truth.of_tle(known_orbit_in(source))
