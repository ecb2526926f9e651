"""What the size of a table's vectors shows: their unit if none is named, and their centre."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ordet.earth.constants import AU_KM
from ordet.measurements.observations import POSITION, VELOCITY, Observation
from ordet.model.errors import BadInputError, quoted
from ordet.model.regime import SUN, Regime

# A place above a body's surface, written in metres, reads as over 1,000 of its radii. That is
# beyond its moons: 6 million km for the Earth. This leaves room for the flattening.
_FARTHEST_RADII = 900
_FARTHEST_FROM_SUN_KM = 120 * AU_KM  # but the Sun's planets are farther out than that
_FAR_OUT_KM = 0.1 * AU_KM
_FARTHEST_AU = 1000.0
_FASTEST_KM_S = 700.0  # over the speed of escape from the Sun's surface


def _least_size(rows: Sequence[Observation], names: tuple[str, ...]) -> float:
    vectors = ([getattr(row, name) for name in names] for row in rows)
    return min((math.hypot(*one) for one in vectors if None not in one), default=0.0)


def _farthest_km(regime: Regime) -> float:
    if regime.name == "sun":
        return _FARTHEST_FROM_SUN_KM
    return _FARTHEST_RADII * regime.radius_km if regime.radius_km else math.inf


def are_among_planets(rows: Iterable[Observation]) -> bool:
    """Say whether every row is the object's position, and is too far out for a satellite."""
    return all(row.ra_deg is None and _least_size([row], POSITION) > _FAR_OUT_KM for row in rows)


def refuse_other_units(
    rows: Sequence[Observation], unitless: Mapping[str, str], regime: Regime
) -> None:
    """Refuse states that look like metres or au. `unitless` maps fields to such headers."""
    if "x_km" in unitless and (km := _least_size(rows, POSITION)) > _farthest_km(regime):
        speeds = ", and vx_m_s and so on" if "vx_km_s" in unitless else ""
        raise BadInputError(
            f"The positions under {quoted(unitless['x_km'])} look like metres: as km they are "
            f"{km:,.0f} km or more from {regime.title}. Name the columns x_m, y_m and z_m{speeds}; "
            "or x_km and so on, if they are km."
        )
    farthest = max((abs(row.x_km or 0) for row in rows if row.ra_deg is None), default=0.0)
    if "x_km" in unitless and regime == SUN and 0 < farthest < _FARTHEST_AU:
        raise BadInputError(
            f"The positions under {quoted(unitless['x_km'])} look like au: as km they are inside "
            "the Sun. Name the columns x_au, y_au and z_au, and vx_au_day and so on."
        )
    if "vx_km_s" in unitless and (km_s := _least_size(rows, VELOCITY)) > _FASTEST_KM_S:
        raise BadInputError(
            f"The velocities under {quoted(unitless['vx_km_s'])} look like metres a second: as "
            f"km/s they are {km_s:,.0f} or more. Name the columns vx_m_s, vy_m_s and vz_m_s."
        )
