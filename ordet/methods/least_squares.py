"""The orbit that fits all the rows best. Tapley, Schutz and Born, chapter 4; Vallado, section 10.4.

Each start is fitted to the pass it came from, linked to the other passes with quick dynamics, and then fitted to every
row with the forces that were asked for.
"""

from dataclasses import replace

import numpy as np

from ordet.earth.constants import DAY_S, RADIUS_KM
from ordet.earth.mean_elements import tle_epoch, tle_states
from ordet.fitting.blunders import score, without_blunders
from ordet.fitting.dynamics import FullForces, Sgp4, TwoBody, has_drag, state_scale
from ordet.fitting.linking import distinct, link, thinned
from ordet.fitting.solver import Belief, Fit, fit
from ordet.methods.base import Candidate, Found, Given
from ordet.model.errors import BadInputError, Notice, OrDetError, rows_named
from ordet.model.observations import Tle
from ordet.model.track import Track
from ordet.twobody.elements import eccentricity_vector, inverse_axis, periapsis_km
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm

_MOST_STARTS = 6
_SAMPLE_ROWS = 60
_USUAL_BLUNDERS = 0.2
_HIGH_KM = 20000.0  # with a perigee beyond this, two-body motion is close enough to link passes by
_NEAR_EARTH_KM = 12250.0  # the semi-major axis at which SGP4 turns to its deep-space terms
_LONGEST_INTEGRATION_S = (
    3 * DAY_S
)  # of a low orbit: beyond it the air's changes outweigh SGP4's own error


def _suits_sgp4(state: Array, mu: float) -> bool:
    return bool(
        inverse_axis(state[:3], state[3:], mu) > 0
        and RADIUS_KM < periapsis_km(state[:3], state[3:], mu) < _HIGH_KM
    )


def _roundness(sigma_e: float, mu: float) -> Belief:
    """Keeps a single pass from wandering off to a hyperbola before the other passes have had their say."""
    return lambda xs: eccentricity_vector(xs[:, :3], xs[:, 3:6], mu) / sigma_e


def _nearness(x: Array, mu: float) -> Belief:
    """A known orbit: its place is good to a percent or so, and its period much better."""
    alpha = inverse_axis(x[:3], x[3:6], mu)
    scale = 0.01 * state_scale(x, mu)
    return lambda xs: np.column_stack(
        [(xs[:, :6] - x[:6]) / scale, (inverse_axis(xs[:, :3], xs[:, 3:6], mu) / alpha - 1) / 1e-3]
    )


def _from_tle(tle: Tle, track: Track) -> Candidate:
    """The known orbit at the pass nearest to its epoch."""
    epoch = track.frame.epoch
    if epoch is None:
        raise BadInputError("A TLE can start the fit only for rows that have dates.")
    own_s = tle_epoch(tle.line1, tle.line2).since(epoch)
    rows = track.take(min(track.passes, key=lambda index: abs(track.t_s[index[0]] - own_s)))
    state = tle_states(tle.line1, tle.line2, epoch, rows.t_s[:1])[0]
    return Candidate((state.reshape(2, 3) @ track.frame.to_gcrf).ravel(), rows.t_s[0], rows)


def _anchored(given: Given, method: str, start: Candidate) -> Fit | None:
    """The fit to the passes that a start came from, in the dynamics that will link it to the rest."""
    track, mu = given.track, given.track.mu
    own = [index for index in track.passes if np.isin(track.row[index], start.basis.row).any()]
    rows = track.take(np.concatenate([thinned(index, _SAMPLE_ROWS) for index in own]))
    t0_s = float(rows.t_s[(len(rows) - 1) // 2])
    alone = len(own) == len(track.passes)
    state = carry(start.state, t0_s - start.t_s, mu)
    belief = None if alone else _roundness(0.03 if method == "circular" else 0.5, mu)
    model = TwoBody(track.frame, t0_s, long_arc=len(own) > 1)
    found = fit(
        model, rows, state, belief=_nearness(state, mu) if method == "tle" and not alone else belief
    )
    if found is None:
        return None
    found = without_blunders(found)
    if (
        not alone
        and given.forces == "full"
        and _suits_sgp4(state := state if method == "tle" else found.x, mu)
    ):
        quick = Sgp4(track.frame, t0_s, drag=has_drag(state, track))
        x = quick.matching(state)
        found = (
            fit(
                quick,
                rows,
                x,
                kept=found.kept,
                belief=_nearness(x, mu) if method == "tle" else belief,
            )
            or found
        )
    return replace(found, model=replace(found.model, long_arc=not alone or len(own) > 1))


def _final_model(given: Given, rough: Fit, state: Array) -> TwoBody:
    track = given.track
    t0_s = rough.model.t0_s
    long_arc = rough.model.long_arc
    # An orbit through the Earth is no satellite's, and inside it the gravity field's series diverges.
    inside = long_arc and periapsis_km(state[:3], state[3:], track.mu) < 0.9 * RADIUS_KM
    if given.forces != "full" or inside or norm(rough.states[:, :3]).min() < 0.9 * RADIUS_KM:
        return TwoBody(track.frame, t0_s, long_arc)
    low = inverse_axis(state[:3], state[3:], track.mu) > 1 / _NEAR_EARTH_KM
    if low and track.span_s > _LONGEST_INTEGRATION_S:
        return Sgp4(track.frame, t0_s, long_arc, has_drag(state, track))
    return FullForces(track.frame, t0_s, long_arc, has_drag(state, track), given.tick)


def _polished(given: Given, rough: Fit) -> Fit | None:
    track = given.track
    state = rough.model.states(rough.x[None], np.array([rough.model.t0_s]))[0, 0]
    model = _final_model(given, rough, state)
    x = rough.x if type(model) is type(rough.model) else model.matching(state)
    if isinstance(model, FullForces) and isinstance(rough.model, Sgp4):
        # Fit the rough orbit's own positions first: a start from one state would have drifted by the last pass.
        path = replace(
            rough.track.only(), r_km=rough.states[:, :3], sigma_km=np.ones(len(rough.track))
        )
        x = (fit(model, path, x, most=4) or rough).x
    if model.error_km:
        distance = norm(model.states(x[None], track.t_s)[0, :, :3] - track.site_km)
        sigma_rad = np.hypot(track.sigma_rad, model.error_km / distance)
        sigma_km = np.hypot(track.sigma_km, model.error_km)
        track = replace(track, sigma_rad=sigma_rad, sigma_km=sigma_km)
    # Gross blunders stay out for the first fit; then every row is judged afresh against the true forces.
    misses = np.sum(rough.white**2, axis=1)
    gross = rough.track.row[~rough.kept & (misses > 1e4 * rough.inflation)]
    found = fit(
        model,
        track,
        x,
        kept=~np.isin(track.row, np.setdiff1d(gross, given.settings.keep_rows)),
        most=25,
    )
    return without_blunders(found, given.settings.keep_rows) if found else None


def _candidate(found: Fit, counts_untried: bool) -> Candidate:
    track = found.track
    model = found.model
    warnings = []
    state, covariance = found.state_at(0.0)
    if counts_untried and (
        found.freedom < 6 or found.inflation > 3
    ):  # otherwise the fit itself rules the others out
        warnings.append(
            Notice(
                "search-incomplete",
                "The rows allow more revolution counts than were tried. Add a pass.",
            )
        )
    if not found.converged:
        warnings.append(
            Notice("not-converged", "The fit was still moving when it ran out of steps.")
        )
    if lost := [
        row
        for index in track.passes
        if not found.kept[index].any()
        for row in track.row[index].tolist()
    ]:
        message = f"The fit rejects all of {rows_named(lost)}: another object, a manoeuvre or a wrong link between passes."
        warnings.append(Notice("poor-fit", message))
    elif (out := int((~found.kept).sum())) > max(_USUAL_BLUNDERS * len(track), 3):
        message = f"The fit rejects {out} of {len(track)} rows, too many to be slips: the accuracy or the forces are wrong."
        warnings.append(Notice("poor-fit", message))
    working = {"dynamics": model.title + (", with drag fitted" if model.drag else ""), "fit": found}
    rejected = tuple(sorted(track.row[~found.kept].tolist()))
    return Candidate(
        state,
        0.0,
        track,
        "",
        "",
        covariance * found.widening,
        found.states,
        rejected,
        tuple(warnings),
        working,
    )


def solve(given: Given) -> Found:
    track = given.track
    starts = list(given.starts[:_MOST_STARTS])
    starts += [start for start in given.starts[_MOST_STARTS:] if start[0] == "circular"]
    if given.settings.start:
        starts = [("tle", _from_tle(given.settings.start, track))]
    if not starts:
        raise OrDetError(
            "not-enough-data",
            "No method found an orbit for the fit to start from. Give a known one (--start).",
        )
    anchors: dict[tuple[bool, tuple[int, ...]], list[Fit]] = {}
    for method, start in starts:
        given.tick()
        if anchor := _anchored(given, method, start):
            anchors.setdefault(
                (method == "circular" and anchor.belief is not None, anchor.track.numbers), []
            ).append(anchor)
    linked = [
        link(anchor, track, track.passes, given.tick)
        for alike in anchors.values()
        for anchor in distinct(alike)
    ]
    rough = distinct([one for fits, _ in linked for one in fits], most=4)
    fits = distinct([found for one in rough if (found := _polished(given, one))])
    if not fits:
        raise OrDetError(
            "not-converged",
            "The fit found no orbit for all the rows. Try one pass, or start from a TLE.",
        )
    close = [found for found in fits if score(found) < score(fits[0]) + 50 * fits[0].inflation]
    untried = len(track.passes) == 2 and not any(complete for _, complete in linked)
    return Found([_candidate(found, untried) for found in close])
