"""This module finds the inertial position of each row's observer."""

from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.clock import Clock, earth_turn
from ordet.earth.constants import SIDEREAL_RAD_S
from ordet.earth.geodesy import sez_axes
from ordet.measurements.frame import Frame
from ordet.measurements.observers import Standpoint
from ordet.measurements.registry import OBSERVERS
from ordet.model.columns import Columns
from ordet.model.errors import BadInputError, MissingSiteError, Notice, Remedy
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, z_rotation

_NO_DATE = Notice(
    "assumed",
    "The rows have no date, so Greenwich is put on the x axis at t = 0 and Ω is arbitrary. "
    "Give the date of t = 0.",
    Remedy.by("epoch"),
)


class Turn(NamedTuple):
    """This holds the Earth's orientation at the time of each row."""

    to_earth: Array | None  # from the working axes to the Earth's, if anything fixes them
    by_sidereal_angle: Array  # the rows whose site is placed by that, and not by its longitude
    warnings: list[Notice]


def require_ground(regime: Regime) -> None:
    if regime.ground is None:
        raise BadInputError(
            "Sites are on the Earth, so only positions and states can be solved "
            f"about {regime.title}."
        )


def turn_of(column: Columns, clock: Clock, model: str, settings: Settings) -> Turn:
    lon, lst = np.radians(column["lon_deg"]), np.radians(column["lst_deg"])
    from_site = np.isnan(column["x_km"]) & np.isfinite(column["lat_deg"])
    by_lst = np.isfinite(lst) & (model != "precise")
    turn, warnings = earth_turn(clock, model, settings), []
    if turn is None and (from_site & ~by_lst).any():
        # Az/el alone still give the orbit's shape. Anything tied to the stars would not agree.
        if np.isfinite(column["ra_deg"]).any() or by_lst.any() or not from_site.all():
            raise MissingSiteError(
                "A longitude places the site among the stars only with a date. Give the rows a "
                "time or lst_deg, or give the date of t_s = 0.",
                Remedy.by("epoch"),
            )
        turn = z_rotation(SIDEREAL_RAD_S * ((clock.epoch_t_s or 0.0) + clock.t_s))
        warnings.append(_NO_DATE)
    if (by_lst & np.isfinite(lon)).all():
        turn = z_rotation(lst - lon)
    return Turn(turn, by_lst, warnings)


def standpoints(column: Columns, clock: Clock, frame: Frame, turn: Turn) -> Standpoint:
    """Place each row's observer. A row that is a position has the centre for its observer."""
    # A sidereal angle is a longitude on the inertial axes themselves.
    to_earth = np.eye(3) if turn.to_earth is None else turn.to_earth
    to_earth = np.where(turn.by_sidereal_angle[:, None, None], np.eye(3), to_earth)
    lon_deg = np.where(turn.by_sidereal_angle, column["lst_deg"], column["lon_deg"])
    column = column | {"lon_deg": lon_deg}

    count = len(lon_deg)
    sez = np.swapaxes(to_earth, 1, 2) @ sez_axes(np.array(0.0), np.array(0.0))
    every = Standpoint(np.zeros((count, 3)), np.zeros((count, 3)), sez, np.zeros(count, bool))
    for observer in OBSERVERS:
        own = np.isfinite(column[observer.columns[0].name]) & np.isnan(column["x_km"])
        if own.any():
            rows = observer.of_rows({name: values[own] for name, values in column.items()})
            for whole, part in zip(
                every, rows.at(frame, clock.t_s[own], to_earth[own]), strict=True
            ):
                whole[own] = part
    return every


def station_names(clock: Clock, site: Array) -> Array:
    """Name each row's station. Places with no name count in the order that the source has them."""
    order = np.argsort([number for number, _ in clock.rows])
    places = {
        number: f"site {k}" for k, number in enumerate(dict.fromkeys(site[order].tolist()), 1)
    }
    rows = zip(clock.rows, site.tolist(), strict=True)
    names = [row.station or ("" if row.x_km is not None else places[k]) for (_, row), k in rows]
    return np.array(names, dtype=object)
