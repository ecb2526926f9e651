"""Angles that were measured against catalogue stars.

The Earth's 30 km/s about the Sun displaces every star by up to 20″ towards where it is heading.
A satellite shares that motion and is not displaced. So among the stars' catalogue places it
appears moved by as much the other way.

An asteroid does not share it, and is displaced as the stars are. So its place among them needs
nothing, and its azimuth and elevation do.
"""

from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import LIGHT_KM_S
from ordet.earth.sky import earth_km_s
from ordet.measurements.geometry import View
from ordet.measurements.track import Correction, Rows, Track
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, norm, unit


def among_stars(line_km: Array, earth_km_s: Array) -> Array:
    """Turn the line from a site to a satellite to its place on a star chart."""
    return norm(line_km)[..., None] * unit(unit(line_km) - earth_km_s / LIGHT_KM_S)


def _on_stars(track: Track) -> Array:
    return track.has["angles"] & ~track.earth_fixed


def _on_horizon(track: Track) -> Array:
    return track.has["angles"] & track.earth_fixed


def _earth_km_s(track: Track, rows: Rows) -> Array:
    """Return the velocity that displaces each row, which is zero where none does."""
    axes = track.frame.axes
    sense = -1.0 * _on_horizon(track) if track.regime.observers_in_orbit else _on_stars(track)
    return sense[rows][..., None] * (earth_km_s(axes.epoch, track.t_s[rows]) @ axes.to_gcrf)


@dataclass(frozen=True)
class Aberration(Correction):
    title = "Aberration"

    def is_wanted(self, track: Track, settings: Settings) -> bool:
        if track.regime.observers_in_orbit:
            return bool(_on_horizon(track).any())
        on_chart = settings.angles == "astrometric" and _on_stars(track).any()
        return bool(on_chart and track.frame.model == "precise")

    def left_out(self, track: Track) -> str:
        if track.regime.observers_in_orbit:
            return "RA/Dec are taken as astrometric, as measured against catalogue stars."
        return "RA/Dec are taken as geometric: no aberration." if _on_stars(track).any() else ""

    def apply(self, view: View, track: Track, rows: Rows) -> View:
        return view.appearing_at(among_stars(view.line_km, _earth_km_s(track, rows)))

    def undo(self, track: Track) -> Track:
        line, backward = track.line_of_sight, -_earth_km_s(track, np.s_[:])
        # The formula is its own inverse to 0.002″. A second round leaves nothing.
        guess = among_stars(line, backward)
        guess = unit(guess + line - among_stars(guess, -backward))
        return track.observing(angles=guess).without(self)
