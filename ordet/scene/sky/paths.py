"""Trace each column's orbit across the sky, through each pass and a little beyond.

A path is tied to the states that its method has at the rows, so it goes through the observations
that the method fitted. It is kept as nodes, between which cubics are good to a tenth of an
arcsecond.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from ordet.earth.constants import DAY_S
from ordet.measurements.track import Track, thinned
from ordet.model.regime import SUN
from ordet.model.state_uncertainty import Cloud
from ordet.scene.columns import Column
from ordet.scene.pose import rotation_about
from ordet.scene.sky.chart import Chart, Grid
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, cross, dot, norm, unit

_MOST_ARCS = 24  # More arcs would hide the sky, and take long to draw.
_MOST_ANCHORS = 40  # An anchor is a row that an arc's paths are tied to.
_EXACT_ROWS = 3  # A method with so few rows passes through them, so each is an anchor.
# The next two times are in units of 1/n, for a circular orbit through the object.
_BEYOND_THE_ROWS = 0.6  # This takes a low pass down to the horizon.
_NODE_STEP = 1 / 40
_LONGEST_RADIAN_S = 86400 / math.tau  # For a distant object, the Earth's rotation sets the pace.
_MOST_NODES = 400  # This limit is for each arc.
_BEYOND_SPANS = 7
_BEYOND_DAYS = np.array([1.0, 130.0])  # These are the lower and upper limits.
_NODES_ABOUT_SUN = 100
_BESIDE_LOOP = 17  # This counts the nodes on both sides together.
_ECLIPTIC_POLE = SUN.plane[:, 2]
_CLOUD_PATHS = 60  # These are shared out among the arcs.
_FEWEST_CLOUD_PATHS = 6  # Each arc gets at least this many.


class Paths(NamedTuple):
    """This holds the nodes of all arcs, end to end. Arrays of vectors are (columns, nodes, 3)."""

    t_s: Array
    line_km: Array  # This runs from the site to the object, in the chart's frame.
    line_km_s: Array
    drawn: Array  # This says if each node is joined to the next. It is (columns, nodes - 1).

    @property
    def loop(self) -> Array:
        """Return the directions of the first orbit's retrograde motion, and a few to each side."""
        line_km = self.line_km[0]
        westward = cross(line_km, self.line_km_s[0]) @ _ECLIPTIC_POLE < 0
        beside = np.convolve(westward, np.ones(_BESIDE_LOOP), "same") > 0
        return unit(line_km[beside & np.isfinite(line_km[:, 0])])

    def directions(self, place: Array) -> Array:
        """Interpolate at fractional nodes: 2.5 is half way in time from node 2 to node 3."""
        node = np.minimum(place.astype(int), len(self.t_s) - 2)
        step_s = self.t_s[node + 1] - self.t_s[node]
        cubics = _cubics(self.line_km, self.line_km_s, node, step_s)
        return unit(polyval((place - node)[:, None], cubics, tensor=False))


def _cubics(values: Array, rates: Array, node: Array, step_s: Array) -> Array:
    """Return the coefficients of Hermite cubics, which run from each node at 0 to the next at 1."""
    start = values[:, node]
    rise = values[:, node + 1] - start
    first, last = rates[:, node] * step_s[:, None], rates[:, node + 1] * step_s[:, None]
    return np.array([start, first, 3 * rise - 2 * first - last, first + last - 2 * rise])


def _arcs(track: Track) -> list[Array]:
    """Group the rows that have a line of sight by pass and by site."""
    arcs = []
    for rows in track.passes:
        seen = rows[track.has["angles"][rows]]
        # For an orbit about the Sun, all sites count as one.
        sites = track.site_number[seen] * (not track.regime.observers_in_orbit)
        arcs += [seen[sites == site] for site in np.unique(sites)]
    return [arcs[k] for k in thinned(np.arange(len(arcs)), _MOST_ARCS)]


def _anchors(track: Track, arc: Array, columns: list[Column]) -> Array:
    """Choose the rows that the arc's paths are tied to. No two have the same time."""
    if len(arc) > _MOST_ANCHORS:
        rows = (one.solution.rows for one in columns if one.solution)
        exact = [number for few in rows if len(few) <= _EXACT_ROWS for number in few]
        arc = np.union1d(thinned(arc, _MOST_ANCHORS), arc[np.isin(track.row[arc], exact)])
    return arc[np.unique(track.t_s[arc], return_index=True)[1]]


def _states_at(column: Column, track: Track, rows: Array) -> Array:
    if column.solution:
        return column.solution.row_states[rows]
    assert column.orbit is not None
    return column.orbit.propagator.states(track.t_s[rows])


def _node_days(anchors: Track) -> Array:
    """Return node times that take in the retrograde loop of an orbit about the Sun."""
    beyond_s = np.clip(_BEYOND_SPANS * anchors.span_s, *_BEYOND_DAYS * DAY_S)
    first_s, last_s = anchors.t_s[0] - beyond_s, anchors.t_s[-1] + beyond_s
    return np.union1d(np.linspace(first_s, last_s, _NODES_ABOUT_SUN), anchors.t_s)


def _node_times(anchors: Track, states: Array) -> Array:
    if anchors.regime.observers_in_orbit:
        return _node_days(anchors)
    radius_km = np.fmin.reduce(norm(states[..., :3]), axis=None)
    radian_s = np.fmin(np.sqrt(radius_km**3 / anchors.mu), _LONGEST_RADIAN_S)
    beyond_s = 0.0 if _is_in_orbit(anchors) else _BEYOND_THE_ROWS * radian_s
    first_s, last_s = anchors.t_s[[0, -1]] + beyond_s * np.array([-1, 1])
    count = min(math.ceil((last_s - first_s) / (_NODE_STEP * radian_s)), _MOST_NODES)
    return np.union1d(np.linspace(first_s, last_s, count), anchors.t_s)


def _object_at(t_s: Array, anchors: Track, states: Array) -> Array:
    """Propagate by two-body motion, and add the perturbations interpolated between anchors."""
    middle, anchor_s = anchors.middle, anchors.t_s
    two_body = carry(states[:, middle, None], t_s - anchor_s[middle], anchors.mu)
    if len(anchors) == 1:
        return two_body
    extra = states - two_body[:, np.searchsorted(t_s, anchor_s)]
    within_s = np.clip(t_s, anchor_s[0], anchor_s[-1])
    node = np.minimum(np.searchsorted(anchor_s, within_s, "right") - 1, len(anchors) - 2)
    step_s = anchor_s[node + 1] - anchor_s[node]
    share = ((within_s - anchor_s[node]) / step_s)[:, None]
    cubics = _cubics(extra[..., :3], extra[..., 3:], node, step_s)
    extra_km_s = polyval(share, polyder(cubics), tensor=False) / step_s[:, None]
    extra_km = polyval(share, cubics, tensor=False) + extra_km_s * (t_s - within_s)[:, None]
    return two_body + np.concatenate([extra_km, extra_km_s], axis=-1)


def _site_at(t_s: Array, anchors: Track) -> Track:
    """Return a row for each time. The site turns with the Earth, and is exact at every anchor."""
    spin = anchors.frame.spin
    pole, rate_rad_s = unit(spin), norm(spin)
    place = np.interp(t_s, anchors.t_s, np.arange(len(anchors)))
    before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
    vectors = np.concatenate([anchors.sez, anchors.site_km[..., None]], axis=-1)
    at_epoch = rotation_about(pole, -rate_rad_s * anchors.t_s) @ vectors
    share = (place - before)[:, None, None]
    blended = (1 - share) * at_epoch[before] + share * at_epoch[after]
    turned = rotation_about(pole, rate_rad_s * t_s) @ blended
    sez, site_km = turned[..., :3], turned[..., 3]
    site_km_s = cross(spin, site_km)
    return replace(anchors.take(before), t_s=t_s, sez=sez, site_km=site_km, site_km_s=site_km_s)


def _spacecraft_at(t_s: Array, anchors: Track) -> Track:
    """Do as `_site_at` does, for an observer in orbit, whose path is known only between rows."""
    place = np.interp(t_s, anchors.t_s, np.arange(len(anchors)))
    node = np.minimum(place.astype(int), len(anchors) - 2)
    step_s, share = np.diff(anchors.t_s)[node], (place - node)[:, None]
    rates = np.gradient(
        anchors.site_km, anchors.t_s, axis=0, edge_order=2 if len(anchors) > 2 else 1
    )
    cubics = _cubics(anchors.site_km[None], rates[None], node, step_s)[:, 0]
    site_km = polyval(share, cubics, tensor=False)
    site_km_s = polyval(share, polyder(cubics), tensor=False) / step_s[:, None]
    return replace(anchors.take(node), t_s=t_s, site_km=site_km, site_km_s=site_km_s)


def _is_in_orbit(anchors: Track) -> bool:
    return len(anchors) > 1 and bool(np.isnan(anchors.lat_rad).all())


def _observer_at(t_s: Array, anchors: Track) -> Track:
    if anchors.regime.observers_in_orbit:
        return _earth_at(t_s, anchors)
    return _spacecraft_at(t_s, anchors) if _is_in_orbit(anchors) else _site_at(t_s, anchors)


def _earth_at(t_s: Array, anchors: Track) -> Track:
    """Do as `_site_at` does, about the Sun. Diurnal motion between the anchors is left out."""
    earth, frame = anchors.frame.earth_at(t_s), anchors.frame
    on_earth_km = anchors.site_km - frame.earth_at(anchors.t_s)[:, :3]
    offsets_km = [np.interp(t_s, anchors.t_s, x) for x in on_earth_km.T]
    site_km = earth[:, :3] + np.column_stack(offsets_km)
    nearest = np.interp(t_s, anchors.t_s, np.arange(len(anchors))).round().astype(int)
    return replace(anchors.take(nearest), t_s=t_s, site_km=site_km, site_km_s=earth[:, 3:])


def _arc_paths(track: Track, rows: Array, at_anchors: Array, chart: Chart) -> Paths:
    """Trace one arc from each orbit's states at the rows. `drawn` ends with a gap for the next."""
    anchors = track.take(rows)
    t_s = _node_times(anchors, at_anchors)
    states = _object_at(t_s, anchors, at_anchors)
    site = _observer_at(t_s, anchors)
    line_km = site.view_of(states[..., :3], states[..., 3:]).line_km
    line_km_s = states[..., 3:] - site.site_km_s
    if chart.grid is Grid.HORIZON:
        line_km_s = line_km_s - cross(track.frame.spin, line_km)  # The horizon itself turns.

    among_the_rows = (t_s >= anchors.t_s[0]) & (t_s <= anchors.t_s[-1])
    wanted = track.regime.observers_in_orbit | among_the_rows | (dot(line_km, site.sez[..., 2]) > 0)
    drawn = np.zeros_like(wanted)
    drawn[:, :-1] = wanted[:, :-1] | wanted[:, 1:]
    line_km, line_km_s = chart.from_working(np.array([line_km, line_km_s]), site.sez)
    return Paths(t_s, line_km, line_km_s, drawn)


def _end_to_end(arcs: list[Paths]) -> Paths:
    return Paths(
        t_s=np.concatenate([arc.t_s for arc in arcs]),
        line_km=np.concatenate([arc.line_km for arc in arcs], axis=1),
        line_km_s=np.concatenate([arc.line_km_s for arc in arcs], axis=1),
        drawn=np.concatenate([arc.drawn for arc in arcs], axis=1)[:, :-1],
    )


@np.errstate(all="ignore")
def paths_of(track: Track, columns: list[Column], chart: Chart) -> Paths | None:
    """Return the path of each column, all of which must have an orbit."""
    if not columns or not track.has["angles"].any():
        return None
    arcs = []
    for arc in _arcs(track):
        rows = _anchors(track, arc, columns)
        states = np.array([_states_at(column, track, rows) for column in columns])
        arcs.append(_arc_paths(track, rows, states, chart))
    return _end_to_end(arcs)


@np.errstate(all="ignore")
def cloud_paths(track: Track, cloud: Cloud, chart: Chart) -> Paths | None:
    """Return the paths of a fair sample of the cloud's orbits."""
    anchors = [_anchors(track, arc, []) for arc in _arcs(track)]
    if not anchors:
        return None
    count = max(_CLOUD_PATHS // len(anchors), _FEWEST_CLOUD_PATHS)
    arcs = [_arc_paths(track, rows, cloud.paths(track.t_s[rows], count), chart) for rows in anchors]
    return _end_to_end(arcs)
