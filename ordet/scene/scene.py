"""What the 3D view shows, as curves and marks in kilometres. The window and the report draw the same scene."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ordet.earth.sky import sun_km
from ordet.fitting.linking import thinned
from ordet.fitting.measurements import line_of_sight
from ordet.methods.base import same_orbit
from ordet.model.elements import sample_states
from ordet.model.solution import Comparison, Orbit, Solution
from ordet.scene.columns import Column
from ordet.twobody.elements import conic_of, perifocal_axes
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, direction, norm, rotate_back, unit

_POINTS = 240
_DASH = 5
_FAN = 24
_MOST_RIVALS = 8
_MOST_SIGHTS = 12
_COINCIDENT = 4e-3
_GUIDE = "#8FA3BF"
_SIGHT = "#FFF3B0"
_SITE = "#FF6B6B"
_RIVAL = "#C9D3E0"


@dataclass(frozen=True, eq=False)
class Curve:
    points: Array
    colour: str
    width: float = 1.0
    opacity: float = 1.0
    turn: tuple[int, int] = (
        0,
        1,
    )  # it draws only the k-th of every n dashes, so that coinciding curves all show


@dataclass(frozen=True, eq=False)
class Mark:
    point: Array
    colour: str
    size: float = 0.0
    label: str = ""


@dataclass(frozen=True, eq=False)
class Picture3D:
    curves: list[Curve] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)


def outline(states: Array, mu: float, reach_km: float, points: int = _POINTS) -> Array:
    """One revolution of each orbit (k, points + 1, 3), or as much of it as lies within reach."""
    orbit = conic_of(states[:, :3], states[:, 3:], mu)
    e = orbit.e[:, None]
    p = orbit.p_km[:, None]
    share = np.linspace(-1, 1, points + 1)
    widest = np.arccos(
        np.clip((p / np.maximum(reach_km, 1.5 * p / (1 + e)) - 1) / np.maximum(e, 1e-12), -1, 1)
    )
    squeeze = np.sqrt(
        np.clip((1 - e) / (1 + e), 0.01, 1) ** 0.75
    )  # spaces the points more evenly on a long ellipse
    nu = 2 * np.arctan(
        np.tan(share * np.arctan(squeeze * np.tan(np.minimum(widest, np.pi - 1e-9) / 2))) / squeeze
    )
    axes = np.array(
        [
            perifocal_axes(*angles)
            for angles in zip(orbit.i_rad, orbit.raan_rad, orbit.argp_rad, strict=True)
        ]
    )
    return (p / np.maximum(1 + e * np.cos(nu), 1e-12))[..., None] * (
        direction(nu, 0 * nu) @ np.swapaxes(axes, 1, 2)
    )


def segment(start: Array, end: Array, points: int = 32) -> Array:
    return np.linspace(start, end, points)


@dataclass(frozen=True, eq=False)
class Scene:
    comparison: Comparison
    columns: list[Column]
    chosen: Solution | None
    rivals: list[Solution] = field(default_factory=list)
    fan: bool = False

    @property
    def radius_km(self) -> float:
        return self.comparison.track.frame.body.radius_km or 0.0

    @cached_property
    def reach_km(self) -> float:
        """How far out an orbit is drawn: all of the chosen one if it is closed."""
        if self.chosen is None:
            return 1.6 * max(
                self.radius_km, float(np.nan_to_num(norm(self.comparison.track.fix_km)).max()), 1.0
            )
        here = float(norm(self.chosen.state[:3]))
        apoapsis = self.chosen.elements.apoapsis_km
        return (
            min(apoapsis, 400 * here) * 2
            if apoapsis
            else max(1.5 * here, 5 * self.chosen.elements.periapsis_km, 3 * self.radius_km)
        )

    @cached_property
    def _drawn(self) -> list[tuple[Orbit, str]]:
        return [(column.orbit, column.colour) for column in self.columns if column.orbit]

    def _outlines(self, states: Array, points: int = _POINTS) -> Array:
        return (
            outline(states.reshape(-1, 6), self.comparison.track.mu, self.reach_km, points)
            if states.size
            else states
        )

    def _orbits(self) -> list[Curve]:
        states = np.array([orbit.state for orbit, _ in self._drawn]).reshape(-1, 6)
        lines = self._outlines(states)
        firsts = [int(np.argmax(same_orbit(state, states, _COINCIDENT))) for state in states]
        return [
            Curve(lines[first], colour, 2.6, turn=(firsts[:k].count(first), firsts.count(first)))
            for k, (first, (_, colour)) in enumerate(zip(firsts, self._drawn, strict=True))
        ]

    def _sightings(self) -> Picture3D:
        track = self.comparison.track
        shown = Picture3D()
        # Of many passes, only the epoch's: by the next the Earth has turned and the orbit has drifted.
        own = next(index for index in track.passes if index[-1] >= (len(track) - 1) // 2)
        rows = track.take(thinned(own if len(track) > 4 else np.arange(len(track)), _MOST_SIGHTS))
        ends = rows.fix_km
        if self.chosen and rows.timed:
            ranges = norm(line_of_sight(rows, carry(self.chosen.state, rows.t_s, rows.mu))[0])[
                :, None
            ]
            ends = np.where(
                np.isfinite(ends),
                ends,
                rows.site_km
                + ranges
                * np.where(
                    rows.has["sight"][:, None],
                    rows.sight,
                    unit(np.array(self.chosen.r_km) - rows.site_km),
                ),
            )
        ends = np.where(
            np.isfinite(ends), ends, rows.site_km + 0.5 * self.radius_km * np.nan_to_num(rows.sight)
        )
        for site, end, from_site in zip(rows.site_km, ends, ~rows.has["r_km"], strict=True):
            shown.curves.extend([Curve(segment(site, end), _SIGHT, 1.0, 0.85)] * int(from_site))
            shown.marks.append(Mark(end, _SIGHT, 2.2))
        return shown

    def _guides(self) -> Picture3D:
        radius = self.radius_km or 0.1 * self.reach_km
        length = max(1.25 * radius, 0.12 * self.reach_km)
        ring = 1.002 * radius * direction(np.linspace(0, TAU, 121), np.zeros(121))
        curves = [
            Curve(ring, "#FFFFFF", 1.0, 0.45),
            *(Curve(segment(0 * axis, length * axis), _GUIDE, 1.0, 0.8) for axis in np.eye(3)),
        ]
        marks = [
            Mark(length * axis, _GUIDE, 0, name)
            for name, axis in zip("xyz", np.eye(3), strict=True)
        ]
        return Picture3D(
            curves,
            marks
            + ([] if self.radius_km > 0.004 * self.reach_km else [Mark(np.zeros(3), "#FFE08A", 4)]),
        )

    @cached_property
    @np.errstate(all="ignore")
    def still(self) -> Picture3D:
        """All that does not move with time."""
        guides = self._guides()
        sightings = self._sightings()
        rivals = self.rivals[:_MOST_RIVALS]
        curves = guides.curves
        marks = guides.marks + sightings.marks
        if self.fan and self.chosen and self.chosen.covariance is not None:
            lines = self._outlines(
                sample_states(self.chosen.state, self.chosen.covariance)[:_FAN], _POINTS // 2
            )
            curves += [Curve(line, "#FFFFFF", 1.0, 0.28) for line in lines]
        for rival, line in zip(
            rivals, self._outlines(np.array([one.state for one in rivals])), strict=True
        ):
            curves.append(
                Curve(line, _RIVAL, 1.5, 0.35 if rival.elements.below_surface else 0.8, (0, 2))
            )
            if not rival.elements.below_surface:
                marks.append(Mark(line[_POINTS // 4], _RIVAL, 0, f"orbit {rival.orbit}"))
        if self.chosen and not self.chosen.conic.circular:
            periapsis = unit(self.chosen.conic.e_vector) * self.chosen.elements.periapsis_km
            marks.append(Mark(periapsis, "#9BE7FF", 3.2, f"peri{self.chosen.body.apsis}"))
        if self.chosen and self.chosen.after:
            marks.append(
                Mark(
                    np.array(self.chosen.after.r_km),
                    "#B8F7A1",
                    4,
                    f"after {self.chosen.after.seconds:g} s",
                )
            )
        return Picture3D(curves + self._orbits() + sightings.curves, marks)

    @cached_property
    def _sites(self) -> Array:
        """Earth-fixed, one for each place."""
        track = self.comparison.track
        rows = track.take(thinned(np.flatnonzero(~track.has["r_km"]), 40))
        fixed = np.einsum(
            "nij,nj->ni", track.frame.earth_axes(np.nan_to_num(rows.t_s)), rows.site_km
        )
        return (
            fixed[np.unique(np.nan_to_num(rows.place), axis=0, return_index=True)[1]]
            if len(rows)
            else fixed
        )

    def moving(self, t_s: float) -> list[Mark]:
        """The sites and the satellite, so long after the epoch."""
        frame = self.comparison.track.frame
        marks = [
            Mark(site, _SITE, 3.6, "site" * (len(self._sites) == 1))
            for site in rotate_back(frame.earth_axes(t_s), self._sites)
        ]
        if self.chosen:
            marks.append(
                Mark(carry(self.chosen.state, t_s, frame.body.mu)[:3], "#FFFFFF", 5, "satellite")
            )
        return marks

    @cached_property
    def sun(self) -> Array | None:
        frame = self.comparison.track.frame
        return (
            unit(sun_km(frame.epoch, 0.0) @ frame.to_gcrf)
            if frame.epoch and frame.body.name == "earth"
            else None
        )

    @property
    def span_s(self) -> float:
        """How long the satellite takes to go round, or to leave the picture."""
        if self.chosen is None:
            return 0.0
        return self.chosen.elements.period_s or self.reach_km / float(norm(self.chosen.state[3:]))


def dash_mask(curve: Curve) -> Array:
    """Which of a curve's segments it draws."""
    return np.arange(len(curve.points) - 1) // _DASH % curve.turn[1] == curve.turn[0]
