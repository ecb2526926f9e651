"""The corrections, in the order that they act on the light. A new one is a file and a line here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.measurements.corrections.aberration import Aberration
from ordet.measurements.corrections.clock import Clocks
from ordet.measurements.corrections.light_time import LightTime
from ordet.measurements.corrections.refraction import Refraction
from ordet.measurements.geometry import View
from ordet.measurements.track import Correction, Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, angle_between, norm

CORRECTIONS: list[Correction] = [Clocks(), LightTime(), Aberration(), Refraction()]


def corrected(track: Track, settings: Settings) -> Track:
    """Return the track with the corrections that these rows and settings call for."""
    wanted = tuple(one for one in CORRECTIONS if one.is_wanted(track, settings))
    return replace(track, corrections=wanted)


class Size(NamedTuple):
    """The most by which a correction changes any row's reading. NaN where none has such a one."""

    correction: Correction
    angle_rad: float
    range_km: float


def sizes(track: Track, states: Array) -> list[Size]:
    """Return the size of each correction, for an orbit with these states at the rows' times."""
    before = View.instantaneous(states[:, :3], states[:, 3:], track.site_km)
    found = []
    for correction in track.corrections:
        after = correction.apply(before, track, np.s_[:])
        turned_rad = angle_between(before.line_km, after.line_km)[track.has["angles"]]
        longer_km = np.abs(norm(after.line_km) - norm(before.line_km))[track.has["range"]]
        largest = (float(np.fmax.reduce(one, initial=np.nan)) for one in (turned_rad, longer_km))
        found.append(Size(correction, *largest))
        before = after
    return found
