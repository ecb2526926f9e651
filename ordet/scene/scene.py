"""What the 3D view shows, in kilometres. The window and the report draw the same scene."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ordet.earth.sky import sun_km
from ordet.methods.common.sights import same_orbit
from ordet.model.solution import Comparison, Orbit, Solution
from ordet.model.track import Track, thinned
from ordet.scene.columns import Column
from ordet.scene.outlines import POINTS, outlines
from ordet.scene.paths import path_of
from ordet.scene.things import Curve, Dashes, Mark, Picture3D, Role, segment
from ordet.twobody.vectors import TAU, Array, direction, norm, rotate, rotate_back, unit

LOOKING_BACK = 0.25  # of a revolution: how far before the epoch the time can be set
_FAN = 24
_MOST_RIVALS = 8
_MOST_SIGHTS = 12
_MOST_SITES = 40
_FEW_ROWS = 4  # so few are all drawn, whatever passes they are of
_COINCIDENT = 4e-3  # as a share of the orbit's size: about a pixel
_SMALLEST_BODY = 0.004  # of the reach: a smaller one gets a mark


@dataclass(frozen=True, eq=False)
class Scene:
    comparison: Comparison
    columns: list[Column]
    chosen: Solution | None
    rivals: list[Solution] = field(default_factory=list)
    fan: bool = False

    @property
    def track(self) -> Track:
        return self.comparison.track

    @property
    def radius_km(self) -> float:
        return self.track.regime.radius_km or 0.0

    @cached_property
    def reach_km(self) -> float:
        """How far out an orbit is drawn: all of the chosen one if it is closed."""
        if self.chosen is None:
            farthest_fix_km = float(np.nan_to_num(norm(self.track.fix_km)).max())
            return 1.6 * max(self.radius_km, farthest_fix_km, 1.0)
        here_km, elements = float(norm(self.chosen.state[:3])), self.chosen.elements
        if elements.apoapsis_km:
            return 2 * min(elements.apoapsis_km, 400 * here_km)
        return max(1.5 * here_km, 5 * elements.periapsis_km, 3 * self.radius_km)

    @property
    def span_s(self) -> float:
        """How long the satellite takes to go round, or to leave the picture."""
        if self.chosen is None:
            return 0.0
        leaving_s = self.reach_km / float(norm(self.chosen.state[3:]))
        return min(self.chosen.elements.period_s or leaving_s, self.chosen.motion.reach_s)

    @cached_property
    def sun(self) -> Array | None:
        frame = self.track.frame
        if frame.epoch is None or not frame.regime.is_earth:
            return None
        return unit(sun_km(frame.epoch, 0.0) @ frame.to_gcrf)

    def state_of(self, orbit: Orbit, t_s: float) -> Array:
        """By its own motion. NaN where it cannot be followed, as after it has come down."""
        if t_s == 0:
            return orbit.state
        path = path_of(orbit.motion, -LOOKING_BACK * self.span_s, self.span_s, self.track.mu)
        return path.states(np.array([t_s]))[0]

    def at(self, t_s: float) -> Picture3D:
        """So long after the epoch."""
        return self._still + Picture3D(self._orbits(t_s), self.sites(t_s) + self._satellite(t_s))

    def sites(self, t_s: float) -> list[Mark]:
        places = rotate_back(self.track.frame.earth_axes(t_s), self._fixed_sites)
        return [Mark(Role.SITE, place, "site" if len(places) == 1 else "") for place in places]

    @cached_property
    def _fixed_sites(self) -> Array:
        """On the Earth's axes, one for each place."""
        rows = self.track.take(thinned(np.flatnonzero(~self.track.has["r_km"]), _MOST_SITES))
        fixed = rotate(rows.frame.earth_axes(np.nan_to_num(rows.t_s)), rows.site_km)
        return fixed[np.unique(rows.site_number, return_index=True)[1]] if len(rows) else fixed

    def _satellite(self, t_s: float) -> list[Mark]:
        if self.chosen is None:
            return []
        r_km = self.state_of(self.chosen, t_s)[:3]
        return [Mark(Role.SATELLITE, r_km, "satellite")] if np.isfinite(r_km).all() else []

    def _outlines(self, states: list[Array] | Array, points: int = POINTS) -> Array:
        return outlines(np.array(states), self.track.mu, self.reach_km, points)

    @cached_property
    def _coinciding(self) -> list[list[Column]]:
        """The columns that have an orbit, in groups that no eye could tell apart."""
        drawn = [column for column in self.columns if column.orbit]
        states = np.array([column.orbit.state for column in drawn if column.orbit])
        groups: dict[int, list[Column]] = {}
        for column, state in zip(drawn, states, strict=True):
            first = int(np.argmax(same_orbit(state, states, _COINCIDENT)))
            groups.setdefault(first, []).append(column)
        return list(groups.values())

    def _leader(self, group: list[Column]) -> Orbit:
        orbits = [column.orbit for column in group if column.orbit]
        return next((one for one in orbits if one is self.chosen), orbits[0])

    def _orbits(self, t_s: float) -> list[Curve]:
        """Each as the conic that it is on at that time, so a plane that drifts is seen to."""
        leaders = [self._leader(group) for group in self._coinciding]
        now = [self.state_of(one, t_s) for one in leaders]
        states = [
            state if np.isfinite(state).all() else one.state
            for one, state in zip(leaders, now, strict=True)
        ]
        return [
            Curve(Role.ORBIT, line, column.colour, Dashes(place, len(group)))
            for group, line in zip(self._coinciding, self._outlines(states), strict=True)
            for place, column in enumerate(group)
        ]

    def _rows_drawn(self) -> Array:
        """Of many passes only the epoch's: by the next, the Earth has turned."""
        track = self.track
        if len(track) <= _FEW_ROWS:
            return np.arange(len(track))
        own = next(index for index in track.passes if index[-1] >= track.middle)
        return thinned(own, _MOST_SIGHTS)

    def _sightings(self) -> Picture3D:
        index = self._rows_drawn()
        rows = self.track.take(index)
        ends = rows.site_km + 0.5 * self.radius_km * np.nan_to_num(rows.sight)
        if self.chosen:
            states = self.chosen.row_states[index]
            on_orbit = rows.positions_at(norm(rows.view_of(states[:, :3], states[:, 3:]).line_km))
            ends = np.where(rows.has["sight"][:, None], on_orbit, states[:, :3])
        ends = np.where(np.isfinite(rows.fix_km), rows.fix_km, ends)
        from_site = ~rows.has["r_km"]
        lines = map(segment, rows.site_km[from_site], ends[from_site])
        marks = [Mark(Role.SIGHT, end) for end in ends]
        return Picture3D([Curve(Role.SIGHT, line) for line in lines], marks)

    def _guides(self) -> Picture3D:
        radius_km = self.radius_km or 0.1 * self.reach_km
        tips = max(1.25 * radius_km, 0.12 * self.reach_km) * np.eye(3)
        ring = 1.002 * radius_km * direction(np.linspace(0, TAU, 121), np.zeros(121))
        axes = [Curve(Role.AXIS, segment(0 * tip, tip)) for tip in tips]
        marks = [Mark(Role.AXIS, tip, name) for name, tip in zip("xyz", tips, strict=True)]
        if self.radius_km <= _SMALLEST_BODY * self.reach_km:
            marks.append(Mark(Role.CENTRE, np.zeros(3)))
        return Picture3D([Curve(Role.EQUATOR, ring), *axes], marks)

    def _rivals(self) -> Picture3D:
        rivals, shown = self.rivals[:_MOST_RIVALS], Picture3D()
        for rival, line in zip(rivals, self._outlines([one.state for one in rivals]), strict=True):
            role = Role.BURIED if rival.elements.below_surface else Role.RIVAL
            shown.curves.append(Curve(role, line, dashes=Dashes(0, 2)))
            if role is Role.RIVAL:
                shown.marks.append(Mark(role, line[POINTS // 4], f"orbit {rival.orbit}"))
        return shown

    def _about_chosen(self, chosen: Solution) -> Picture3D:
        shown = Picture3D()
        if self.fan:
            lines = self._outlines(chosen.spread.samples()[:_FAN], POINTS // 2)
            shown.curves.extend(Curve(Role.FAN, line) for line in lines)
        if not chosen.conic.circular:
            periapsis = unit(chosen.conic.e_vector) * chosen.elements.periapsis_km
            shown.marks.append(Mark(Role.PERIAPSIS, periapsis, f"peri{chosen.regime.apsis}"))
        if after := chosen.after:
            shown.marks.append(Mark(Role.AFTER, after.state[:3], f"after {after.seconds:g} s"))
        return shown

    @cached_property
    @np.errstate(all="ignore")
    def _still(self) -> Picture3D:
        about_chosen = self._about_chosen(self.chosen) if self.chosen else Picture3D()
        return self._guides() + self._rivals() + self._sightings() + about_chosen
