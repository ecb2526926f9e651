"""What the 3D view shows, in kilometres. The window and the report draw the same scene."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from ordet.adapter.prepare.track import prepare
from ordet.adapter.solution import Orbit, Solution
from ordet.earth.sky import sun_km
from ordet.measurements.observations import Observation, Observations
from ordet.measurements.track import Track, thinned
from ordet.model.impact import Impact
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.model.site import Site
from ordet.model.wording import place_words
from ordet.scene.columns import Column
from ordet.scene.orbit_lines import orbit_curves, turns_round
from ordet.scene.outlines import POINTS, outlines
from ordet.scene.paths import Path, path_of
from ordet.scene.pose import Horizon
from ordet.scene.things import STYLES, Curve, Mark, Picture3D, Role, segment
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import TAU, Array, direction, norm, rotate, rotate_back, unit

LOOKING_BACK = 0.25  # the time can be set this share of a revolution before the opening
_FAN = 24
_CLOUD_ORBITS = 56
_CLOUD_POINTS = 90  # the points on each orbit
_GAP = np.full((1, 3), np.nan)
_MOST_RIVALS = 8
_MOST_ROWS = 12
_MOST_SITES = 40
_FEW_ROWS = 4  # up to this many rows are all drawn and numbered, whatever their passes
_WEIGHT_OF_MANY = 0.55  # More lines of sight than that are drawn thinner.
_SMALLEST_BODY = 0.004  # a body below this share of the reach is drawn as a mark
_TRAIL_REACH_S = 86400.0  # to either side of the time: each further day is one more loop
_TRAIL_STEP_S = _TRAIL_REACH_S / 4


@dataclass(frozen=True, eq=False)
class Scene:
    """A comparison's orbits, sites and lines of sight, in the working frame. An `earth_fixed` view
    shows things where they were over the Earth, so that an orbit becomes a trail."""

    track: Track
    columns: list[Column] = field(default_factory=list)
    chosen: Solution | None = None
    rivals: list[Solution] = field(default_factory=list)
    fan: bool = False
    cloud: Solution | None = None  # the likeliest orbit, whose uncertainty is drawn
    impact: Impact | None = None

    object_label = "satellite"

    @classmethod
    def empty(cls, regime: Regime, site: Site | None) -> "Scene":
        """Return a scene of the body alone, with the site if there is one."""
        if regime.observers_in_orbit:  # the Sun stands alone, as no date places the Earth
            site = None
        body = Settings(body=regime.name, mu=regime.mu, radius_km=regime.radius_km, site=site)
        if site and site.lon_deg is not None and regime.ground:
            row, shown = Observation(t_s=0.0, az_deg=0.0, el_deg=90.0), slice(1)
        else:
            row, shown = Observation(x_km=1.0, y_km=0.0, z_km=0.0), slice(0)
        return cls(prepare(Observations((row,)), body).track.only().take(shown))

    @property
    def radius_km(self) -> float:
        return self.track.regime.radius_km or 0.0

    @property
    def plane(self) -> Array:
        return self.track.regime.plane

    @cached_property
    def reach_km(self) -> float:
        """Return the size of the scene, which is how far out an open orbit is drawn."""
        if self.chosen is None:
            farthest_fix_km = float(np.nan_to_num(norm(self.track.fix_km)).max(initial=1.0))
            return 1.6 * max(self.radius_km, farthest_fix_km)
        here_km, elements = float(norm(self.chosen.state[:3])), self.chosen.elements
        if elements.apoapsis_km:
            return 2 * elements.apoapsis_km
        return max(1.5 * here_km, 5 * elements.periapsis_km, 3 * self.radius_km)

    @property
    def span_s(self) -> float:
        """Return the time that the satellite takes to go round, or to leave the picture."""
        if self.chosen is None:
            return 0.0
        leaving_s = self.reach_km / float(norm(self.chosen.state[3:]))
        return min(self.chosen.elements.period_s or leaving_s, self.chosen.propagator.reach_s)

    @cached_property
    def opening_s(self) -> float:
        """Return the time at which a view opens: the epoch, unless its pass was rejected."""
        if len(self.track) <= _FEW_ROWS or self.track.middle in self._pass_drawn:
            return 0.0
        return float(self.track.t_s[self.rows_drawn[len(self.rows_drawn) // 2]])

    @property
    def times_s(self) -> tuple[float, float]:
        """Return the first and the last time that a view can be set to."""
        return self.opening_s - LOOKING_BACK * self.span_s, self.opening_s + self.span_s

    @property
    def legend(self) -> dict[str, str]:
        """Return the name and the colour of each orbit, and of the lines of sight."""
        named = {column.title: column.colour for column in self.columns if column.orbit}
        has_lines = bool(named) and self._site_rows.size > 0
        return named | ({"line of sight": STYLES[Role.SIGHT].colour} if has_lines else {})

    def sun(self, t_s: float) -> Array | None:
        frame = self.track.frame
        if frame.epoch is None or not frame.regime.is_earth:
            return None
        return unit(sun_km(frame.epoch, t_s) @ frame.to_gcrf)

    def turn(self, t_s: Array | float) -> Array:
        """Return the Earth's rotation matrix from the epoch to `t_s`."""
        frame = self.track.frame
        return np.swapaxes(frame.earth_axes(t_s), -1, -2) @ frame.earth_axes(0.0)

    def _path(self, orbit: Orbit) -> Path:
        return path_of(orbit, *self.times_s, self.track.mu)

    def paths(self, earth_fixed: bool = False) -> list[Path]:
        """Return the paths that the scene follows in time, the chosen orbit's first."""
        orbits = [self.chosen, self.cloud, *(column.orbit for column in self.columns)]
        orbits += self._clear_rivals if earth_fixed else []
        return [self._path(orbit) for orbit in orbits if orbit]

    @property
    def _clear_rivals(self) -> list[Solution]:
        return [one for one in self.rivals[:_MOST_RIVALS] if not one.elements.below_surface]

    def state_of(self, orbit: Orbit, t_s: float) -> Array:
        """Return an orbit's state along its path, or NaN if that ends, as at re-entry."""
        return orbit.state if t_s == 0 else self._path(orbit).states(np.array([t_s]))[0]

    @cached_property
    def _site_rows(self) -> Array:
        return np.flatnonzero(~self.track.has["position"])

    @cached_property
    def _main_row(self) -> int | None:
        rows = self._site_rows[self.track.has_horizon[self._site_rows]]
        apart_s = np.abs(self.track.t_s[rows] - self.opening_s)
        return int(rows[np.argmin(apart_s)]) if rows.size else None

    def horizon(self, t_s: float) -> Horizon | None:
        """Return the horizon at `t_s` of the site that observed nearest to the opening."""
        if (k := self._main_row) is None:
            return None
        turn = self.turn(t_s - float(self.track.t_s[k]))
        return Horizon(turn @ self.track.site_km[k], turn @ self.track.sez[k])

    def at(self, t_s: float, earth_fixed: bool = False) -> Picture3D:
        """Return all that is drawn `t_s` seconds after the epoch."""
        now = Picture3D(marks=self.sites(t_s) + self._satellite(t_s), specks=self._specks(t_s))
        now += self._entry(t_s)
        if not earth_fixed:
            orbits = Picture3D(self._orbits(t_s))
            return self._guides + self._in_space + orbits + self.sightings + now
        return (self._guides_on_earth + self._over_earth(t_s)).turned(self.turn(t_s)) + now

    def _entry(self, t_s: float) -> Picture3D:
        """Mark where the object enters the atmosphere, and where others that fit the rows do."""
        if self.impact is None or not self.track.regime.is_earth:
            return Picture3D()
        own_km, *_ = places_km = self.impact.places_km @ self.track.frame.earth_axes(t_s)
        label = f"impact, {place_words(self.impact.lon_deg, self.impact.lat_deg)}"
        return Picture3D(marks=[Mark(Role.IMPACT, own_km, label)], specks=[places_km])

    def sites(self, t_s: float) -> list[Mark]:
        places = self._sites_at_epoch[self._sites_drawn] @ self.turn(t_s).T
        return [Mark(Role.SITE, place, "site" if len(places) == 1 else "") for place in places]

    @cached_property
    def _sites_drawn(self) -> Array:
        return thinned(np.unique(self.track.site_number[self._site_rows]), _MOST_SITES)

    @cached_property
    def _sites_at_epoch(self) -> Array:
        """Return each site's position at the epoch, rotated there from its nearest row."""
        by_nearness = np.argsort(np.abs(self.track.t_s), kind="stable")
        firsts = np.unique(self.track.site_number[by_nearness], return_index=True)[1]
        rows = self.track.take(by_nearness[firsts])
        return rotate_back(self.turn(np.nan_to_num(rows.t_s)), rows.site_km)

    def _satellite(self, t_s: float) -> list[Mark]:
        if self.chosen is None:
            return []
        r_km = self.state_of(self.chosen, t_s)[:3]
        return [Mark(Role.SATELLITE, r_km, self.object_label)] if np.isfinite(r_km).all() else []

    @np.errstate(all="ignore")
    def _specks(self, t_s: float) -> list[Array]:
        """Return the cloud's two-body positions, shifted by the likeliest orbit's perturbations."""
        if self.cloud is None:
            return []
        cloud, likeliest_km = self.cloud.state_uncertainty, self.state_of(self.cloud, t_s)[:3]
        places_km = carry(np.vstack([cloud.state, cloud.samples()]), t_s, self.track.mu)[:, :3]
        return [places_km[1:] + np.nan_to_num(likeliest_km - places_km[0])]

    @cached_property
    def cloud_lines(self) -> list[Array]:
        if self.cloud is None:
            return []
        return self._outlines(self.cloud.state_uncertainty.samples()[:_CLOUD_ORBITS], _CLOUD_POINTS)

    def _outlines(self, states: list[Array] | Array, points: int = POINTS) -> list[Array]:
        return outlines(np.array(states), self.track.mu, self.reach_km, points)

    @cached_property
    def _colours(self) -> dict[Orbit, str]:
        """Return the colour of each column's orbit, the chosen one first."""
        columns = sorted(self.columns, key=lambda column: column.orbit is not self.chosen)
        return {column.orbit: column.colour for column in columns if column.orbit}

    def _orbits(self, t_s: float) -> list[Curve]:
        """Draw each orbit as its osculating conic at `t_s`, so that a drifting plane shows."""
        now = {orbit: self.state_of(orbit, t_s) for orbit in self._colours}
        states = [state if np.isfinite(state).all() else one.state for one, state in now.items()]
        lines = self._outlines(states)
        return orbit_curves(lines, list(self._colours.values()), turns_round(lines))

    def _trail(self, orbit: Orbit, times_s: tuple[float, float]) -> Array:
        t_s, r_km = self._path(orbit).trail(*times_s, self.radius_km)
        return rotate_back(self.turn(t_s), r_km)

    @cached_property
    def _used(self) -> Array:
        """Say which rows the chosen orbit rests on. A row with any rejected part is left out."""
        rejected = self.chosen.rejected_rows if self.chosen else None
        return ~np.isin(self.track.row, rejected or ())

    @cached_property
    def _pass_drawn(self) -> Array:
        """Return the rows of the pass that is nearest to the epoch, among those that were used."""
        track = self.track
        used = [rows for rows in track.passes if self._used[rows].any()] or track.passes
        own = [rows for rows in used if rows[0] <= track.middle <= rows[-1]]
        return min(own or used, key=lambda rows: np.abs(track.t_s[rows]).min())

    @cached_property
    def rows_drawn(self) -> Array:
        """Return the rows to draw: all of a few, or else some that were used, from one pass."""
        if len(self.track) <= _FEW_ROWS:
            return np.flatnonzero(self.track.counts)
        rows = self._pass_drawn
        return thinned(rows[self._used[rows]] if self._used[rows].any() else rows, _MOST_ROWS)

    @cached_property
    def sightings(self) -> Picture3D:
        """Return the lines of sight, each from where its site was when it observed."""
        return self._sightings(earth_fixed=False)

    @cached_property
    def sightings_on_earth(self) -> Picture3D:
        """Return them as they lie over the Earth, with the Earth as it stood at the epoch."""
        return self._sightings(earth_fixed=True)

    @np.errstate(all="ignore")
    def _sightings(self, earth_fixed: bool) -> Picture3D:
        rows = self.track.take(self.rows_drawn)
        starts = rows.site_km
        ends = starts + 0.5 * self.radius_km * np.nan_to_num(rows.line_of_sight)
        if self.chosen:
            states = self.chosen.row_states[self.rows_drawn]
            on_orbit = rows.positions_at(norm(rows.view_of(states[:, :3], states[:, 3:]).line_km))
            ends = np.where(rows.has["angles"][:, None], on_orbit, states[:, :3])
        ends = np.where(np.isfinite(rows.fix_km), rows.fix_km, ends)
        if earth_fixed:
            starts = self._sites_at_epoch[self.track.site_number[self.rows_drawn]]
            ends = rotate(self.turn(-np.nan_to_num(rows.t_s)), ends)
        from_site = ~rows.has["position"]
        segments = list(map(segment, starts[from_site], ends[from_site]))
        weight = 1.0 if len(rows) <= _FEW_ROWS else _WEIGHT_OF_MANY
        roles = Role.CASING, Role.SIGHT
        lines = [Curve(role, points, weight=weight) for role in roles for points in segments]
        labels = map(str, rows.numbers) if len(rows) <= _FEW_ROWS else [""] * len(rows)
        marks = [Mark(Role.SIGHT, end, label) for end, label in zip(ends, labels, strict=True)]
        return Picture3D(lines, marks)

    def _axes(self, to_axes: Array) -> Picture3D:
        radius_km = self.radius_km or 0.1 * self.reach_km
        tips = max(1.25 * radius_km, 0.07 * self.reach_km) * to_axes
        ring = 1.001 * radius_km * direction(np.linspace(0, TAU, 181), np.zeros(181))
        curves = [Curve(Role.AXIS, segment(0 * tip, tip)) for tip in tips]
        marks = [Mark(Role.AXIS, tip, name) for name, tip in zip("xyz", tips, strict=True)]
        if self.radius_km <= _SMALLEST_BODY * self.reach_km:
            marks.append(Mark(Role.CENTRE, np.zeros(3)))
        return Picture3D([Curve(Role.EQUATOR, ring @ to_axes), *curves], marks)

    @cached_property
    def _guides(self) -> Picture3D:
        return self._axes(self.plane.T)

    @cached_property
    def _guides_on_earth(self) -> Picture3D:
        return self._axes(self.track.frame.earth_axes(0.0))

    def _rivals(self, lines: list[Array]) -> Picture3D:
        shown = Picture3D()
        for rival, line in zip(self.rivals, lines, strict=False):
            role = Role.BURIED if rival.elements.below_surface else Role.RIVAL
            shown.curves.append(Curve(role, line))
            if role is Role.RIVAL:
                shown.marks.append(Mark(role, line[len(line) // 4], f"orbit {rival.orbit}"))
        return shown

    def _about_chosen(self, chosen: Solution) -> Picture3D:
        shown = Picture3D()
        if self.fan:
            lines = self._outlines(chosen.state_uncertainty.samples()[:_FAN], POINTS // 2)
            shown.curves.extend(Curve(Role.FAN, line) for line in lines)
        if not chosen.conic.circular:
            periapsis = self.plane @ unit(chosen.conic.e_vector) * chosen.elements.periapsis_km
            shown.marks.append(Mark(Role.PERIAPSIS, periapsis, f"peri{chosen.regime.words.apsis}"))
        if after := chosen.after:
            shown.marks.append(Mark(Role.AFTER, after.state[:3], f"after {after.seconds:g} s"))
        return shown

    @cached_property
    @np.errstate(all="ignore")
    def _in_space(self) -> Picture3D:
        rivals = self._rivals(self._outlines([one.state for one in self.rivals[:_MOST_RIVALS]]))
        about_chosen = self._about_chosen(self.chosen) if self.chosen else Picture3D()
        # The lines are joined with a gap after each, as one curve is quicker to paint than many.
        parts = [part for line in self.cloud_lines for part in (line, _GAP)]
        cloud = Picture3D([Curve(Role.CLOUD, np.concatenate(parts))] if parts else [])
        return cloud + rivals + about_chosen

    def _over_earth(self, t_s: float) -> Picture3D:
        middle_s = _TRAIL_STEP_S * round(t_s / _TRAIL_STEP_S)
        first_s, last_s = np.clip(middle_s + _TRAIL_REACH_S * np.array([-1, 1]), *self.times_s)
        return _trails(self, (first_s, last_s))


@lru_cache(maxsize=2)
@np.errstate(all="ignore")
def _trails(scene: Scene, times_s: tuple[float, float]) -> Picture3D:
    """Draw the orbits as Earth-fixed trails, with the Earth as it stood at the epoch."""
    rivals = [Curve(Role.RIVAL, scene._trail(one, times_s)) for one in scene._clear_rivals]
    lines = [scene._trail(orbit, times_s) for orbit in scene._colours]
    turns = [np.linspace(0, 1, len(line)) for line in lines]
    trails = orbit_curves(lines, list(scene._colours.values()), turns)
    return Picture3D(rivals + trails) + scene.sightings_on_earth
