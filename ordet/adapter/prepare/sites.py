"""Where each row's site stood among the stars."""

from typing import NamedTuple

import numpy as np

from ordet.adapter.prepare.accuracy import Columns
from ordet.adapter.prepare.clock import Clock, earth_turn
from ordet.earth.constants import SIDEREAL_RAD_S
from ordet.earth.geodesy import sez_axes
from ordet.model.errors import BadInputError, MissingSiteError, Notice, Remedy
from ordet.model.regime import Regime
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, rotate_back, z_rotation

_NO_DATE = Notice(
    "assumed",
    "The rows have no date, so Greenwich is put on the x axis at t = 0 and Ω is arbitrary. "
    "Give the date of t = 0.",
    Remedy.by("epoch"),
)


class Sites(NamedTuple):
    """On the working axes. A row that is a position has the centre for its site."""

    r_km: Array
    sez: Array
    turn: Array | None  # to the Earth's axes at each row, if anything fixes them
    warnings: list[Notice]


def require_ground(regime: Regime) -> None:
    if regime.ground is None:
        raise BadInputError(
            "Sites are on the Earth, so only positions and states can be solved "
            f"about {regime.title}."
        )


def sites_of(
    column: Columns, clock: Clock, model: str, regime: Regime, settings: Settings
) -> Sites:
    lat, lon, lst = (np.radians(column[name]) for name in ("lat_deg", "lon_deg", "lst_deg"))
    from_site = np.isnan(column["x_km"])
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

    # A sidereal angle is a longitude on the inertial axes themselves.
    axes = np.where(by_lst[:, None, None], np.eye(3), np.eye(3) if turn is None else turn)
    if (by_lst & np.isfinite(lon)).all():
        turn = z_rotation(lst - lon)
    lat, lon = np.nan_to_num(lat), np.nan_to_num(np.where(by_lst, lst, lon))
    r_km = np.zeros((len(lat), 3))
    if regime.ground:
        height_km = np.nan_to_num(column["height_m"]) / 1000
        fixed_km = regime.ground.site_km(lat, lon, height_km, spherical=model == "spherical")
        r_km[from_site] = rotate_back(axes, fixed_km)[from_site]
    return Sites(r_km, np.swapaxes(axes, 1, 2) @ sez_axes(lat, lon), turn, warnings)
