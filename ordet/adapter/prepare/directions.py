"""What the rows measured, turned from the axes that it was measured on to the working ones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.clock import Clock
from ordet.earth.frames import FRAMES, NEEDS_DATE, gcrf_to, sight_to_gcrf
from ordet.earth.geodesy import sez_direction
from ordet.measurements.frame import Frame
from ordet.measurements.observations import OBSERVER, POSITION, SEZ, SEZ_RATE, VELOCITY
from ordet.measurements.registry import MEASUREMENTS
from ordet.model.columns import Columns
from ordet.model.covariance import StatedCovariance, matrix_of
from ordet.model.errors import BadInputError
from ordet.model.state_uncertainty import propagated_covariance
from ordet.twobody.vectors import Array, cross, direction, dot, norm, rotate, rotate_back

_OF_DATE = ("date", "mean-of-date", "teme")  # the textbook model does not tell these apart


class FromHorizon(NamedTuple):
    line_of_sight: Array
    line_of_sight_rate: Array  # against the stars
    range_km: Array
    range_rate_km_s: Array


class FromStars(NamedTuple):
    line_of_sight: Array
    r_km: Array
    v_km_s: Array


def _vectors(column: Columns, names: tuple[str, ...]) -> Array:
    return np.stack([column[name] for name in names], axis=-1)


def _of_angles(column: Columns) -> FromHorizon:
    """Return the values on south-east-zenith axes still, as `_of_vectors` does."""
    az, el = np.radians(column["az_deg"]), np.radians(column["el_deg"])
    az_rate, el_rate = np.radians(column["az_rate_deg_s"]), np.radians(column["el_rate_deg_s"])
    sideways, upward = sez_direction(az + np.pi / 2, 0 * el), sez_direction(az, el + np.pi / 2)
    rate = (az_rate * np.cos(el))[:, None] * sideways + el_rate[:, None] * upward
    return FromHorizon(sez_direction(az, el), rate, column["range_km"], column["range_rate_km_s"])


def _of_vectors(column: Columns) -> FromHorizon:
    rho, rho_dot = _vectors(column, SEZ), _vectors(column, SEZ_RATE)
    range_km = norm(rho)
    line = rho / range_km[:, None]
    range_rate = dot(line, rho_dot)
    rate = (rho_dot - range_rate[:, None] * line) / range_km[:, None]
    return FromHorizon(line, rate, range_km, range_rate)


def from_horizon(column: Columns, sez: Array, spin: Array) -> FromHorizon:
    """Take az/el, or a radar's south-east-zenith vectors where a row has those."""
    pairs = zip(_of_vectors(column), _of_angles(column), strict=True)
    local = FromHorizon(*(np.where(np.isfinite(first), first, other) for first, other in pairs))
    line = rotate(sez, local.line_of_sight)
    rate = rotate(sez, local.line_of_sight_rate) + cross(spin, line)  # The horizon itself turns.
    return local._replace(line_of_sight=line, line_of_sight_rate=rate)


def _from_earth_fixed(stated: FromStars, turn: Array, frame: Frame) -> FromStars:
    line, r_km, v_km_s = (rotate_back(turn, vectors) for vectors in stated)
    return FromStars(line, r_km, v_km_s + cross(frame.spin, r_km))


def _from_inertial(stated: FromStars, name: str, t_s: Array, frame: Frame) -> FromStars:
    if frame.epoch is None and (name in NEEDS_DATE or np.isfinite(stated.line_of_sight).any()):
        raise BadInputError(
            f"Turning {FRAMES[name]} angles to the axes of date needs a date. Give the rows times, "
            "or leave the frame out.",
            "frame",
        )
    from_gcrf = gcrf_to(name, frame.epoch, t_s)
    line = sight_to_gcrf(name, stated.line_of_sight, frame.epoch, t_s)
    r_km, v_km_s = rotate_back(from_gcrf, stated.r_km), rotate_back(from_gcrf, stated.v_km_s)
    return FromStars(line @ frame.to_gcrf, r_km @ frame.to_gcrf, v_km_s @ frame.to_gcrf)


def stated_axes(column: Columns, names: Array) -> list[str]:
    """Return the frames of the rows that have RA/Dec or a position."""
    has_any = np.isfinite(column["ra_deg"]) | np.isfinite(column["x_km"])
    return sorted(set(names[has_any].tolist()))


def from_stars(
    column: Columns, names: Array, clock: Clock, frame: Frame, turn: Array | None
) -> FromStars:
    """Turn RA/Dec, positions and velocities to the working axes. `names` is each row's frame."""
    line = direction(np.radians(column["ra_deg"]), np.radians(column["dec_deg"]))
    every = FromStars(line, _vectors(column, POSITION), _vectors(column, VELOCITY))
    working_axes = ("", "j2000") if frame.model == "precise" else ("", *_OF_DATE)
    for name in stated_axes(column, names):
        if name in working_axes:
            continue
        rows = names == name
        stated = FromStars(*(vectors[rows] for vectors in every))
        if name != "itrf":
            turned = _from_inertial(stated, name, np.nan_to_num(clock.t_s[rows]), frame)
        elif turn is not None:
            turned = _from_earth_fixed(stated, turn[rows], frame)
        else:
            raise BadInputError("Earth-fixed values need a date.", "frame")
        for vectors, new in zip(every, turned, strict=True):
            vectors[rows] = new
    return every


def _as_states(states: Array) -> Columns:
    no_angles = dict.fromkeys(("ra_deg", "dec_deg"), np.full(len(states), np.nan))
    return no_angles | dict(zip(POSITION + VELOCITY, states.T, strict=True))


def observer_columns(
    column: Columns, names: Array, clock: Clock, frame: Frame, turn: Array | None
) -> Columns:
    """Turn the observers' own positions to the working axes."""
    r_km = _vectors(column, OBSERVER)
    turned = from_stars(_as_states(np.hstack([r_km, r_km * np.nan])), names, clock, frame, turn)
    return dict(zip(OBSERVER, turned.r_km.T, strict=True))


def stated_covariance(
    names: Array, clock: Clock, frame: Frame, turn: Array | None
) -> StatedCovariance | None:
    """Return the covariance of the row nearest to the epoch that has one, on the working axes."""
    having = [k for k, (_, row) in enumerate(clock.rows) if row.state_covariance]
    if not having:
        return None
    k = min(having, key=lambda k: abs(clock.t_s[k]))
    number, row = clock.rows[k]
    # The change of axes is linear, so its matrix is what it makes of the six unit states.
    same = np.full(6, k)
    then = replace(clock, t_s=clock.t_s[same])
    turn = None if turn is None else turn[same]
    _, *parts = from_stars(_as_states(np.eye(6)), names[same], then, frame, turn)
    to_working, own = np.hstack(parts).T, [getattr(row, name) for name in POSITION + VELOCITY]
    matrix = propagated_covariance(matrix_of(row.state_covariance or ()), to_working)
    return StatedCovariance(number, float(clock.t_s[k]), to_working @ own, matrix)


def observed_values(column: Columns, stars: FromStars, horizon: FromHorizon) -> dict[str, Array]:
    """Gather every kind of measurement. One that needs no change of axes reads its own columns."""
    has_radec = np.isfinite(column["ra_deg"])[:, None]
    turned = {
        "angles": np.where(has_radec, stars.line_of_sight, horizon.line_of_sight),
        "angle_rates": horizon.line_of_sight_rate,
        "range": horizon.range_km[:, None],
        "range_rate": horizon.range_rate_km_s[:, None],
        "position": stars.r_km,
        "velocity": stars.v_km_s,
    }
    return {
        kind.name: kind.read(column) for kind in MEASUREMENTS if kind.name not in turned
    } | turned
