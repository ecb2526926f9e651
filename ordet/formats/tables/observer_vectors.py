"""Decide whose position a table's x, y and z are, in rows that have RA/Dec as well."""

import math
from dataclasses import replace

import numpy as np

from ordet.earth.constants import AU_KM, RADIUS_KM
from ordet.earth.planets import earth_state
from ordet.measurements.observations import OBSERVER, POSITION, Observation, Observations
from ordet.model.errors import Notice
from ordet.model.settings import Settings
from ordet.twobody.vectors import Array, norm

_ON_THE_GROUND_KM = 0.99 * RADIUS_KM, RADIUS_KM + 10
_NEAR_THE_EARTH_KM = 50_000.0  # Light time and aberration move the Sun by 15,000 km.
_AS_OBSERVER = (
    "The x, y and z beside RA/Dec are taken as the observer's place from the Earth's centre. "
    "Name them observer_x_km and so on, or remove RA/Dec if they are the object's."
)
_AS_SUN = (
    "The x, y and z beside RA/Dec join the observer and the Sun, and the observer is placed by "
    "them. A site would be surer."
)
_LEFT_OUT = (
    "The x, y and z beside RA/Dec seem to be the Sun's place, and are left out. "
    "OrDet finds that from the time and the site."
)


def _vector_km(row: Observation) -> Array:
    return np.array([getattr(row, name) for name in POSITION])


def _is_of_observer(row: Observation) -> bool:
    """Say whether a row has a position that is not the object's.

    That is the object's only if it has a velocity, or if a site has been given in other columns.
    """
    if row.x_km is None or row.ra_deg is None or row.vx_km_s is not None:
        return False
    if row.observer_x_km is not None:
        return False
    lowest_km, highest_km = _ON_THE_GROUND_KM
    has_site = row.lat_deg is not None or bool(row.station)
    return not has_site or _is_solar(row) or lowest_km < float(norm(_vector_km(row))) < highest_km


def _is_solar(row: Observation) -> bool:
    """Say whether a row's vector is 1 au long, or 1 with no unit, and has a date."""
    length = float(norm(_vector_km(row)))
    return bool(row.time) and any(math.isclose(length, one, rel_tol=0.03) for one in (1, AU_KM))


def _from_the_sun(row: Observation) -> Array | None:
    """Return the observer's geocentric position, from a vector to the Sun or from it."""
    if row.time is None:
        return None
    vector_km = _vector_km(row) * (1 if norm(_vector_km(row)) > RADIUS_KM else AU_KM)
    earth_km = earth_state(row.time, 0.0)[:3]
    nearer_km = min(vector_km - earth_km, -vector_km - earth_km, key=lambda one: float(norm(one)))
    return nearer_km if norm(nearer_km) < _NEAR_THE_EARTH_KM else None


def _seen_from(row: Observation, r_km: Array | None) -> Observation:
    fields = {name: value for name, value in vars(row).items() if name not in POSITION}
    if r_km is None:
        return Observation.of(fields)
    for name in ("az_deg", "el_deg", "el_apparent_deg", "range_rate_km_s"):  # RA/Dec suffice.
        fields.pop(name, None)
    return Observation.of(fields | dict(zip(OBSERVER, r_km.tolist(), strict=True)))


def with_observers(read: Observations, settings: Settings) -> Observations:
    """Return the observations with each observer's position taken as that."""
    rows, notices, about_sun = [], set[Notice](), set[str]()
    for row in read.rows:
        if not _is_of_observer(row):
            rows.append(row)
        elif not _is_solar(row):
            rows.append(_seen_from(row, _vector_km(row)))
            notices.add(Notice("assumed", _AS_OBSERVER))
        else:
            has_site = settings.site or row.lat_deg is not None or row.station
            r_km = None if has_site else _from_the_sun(row)
            rows.append(_seen_from(row, r_km))
            notices.add(
                Notice("dropped", _LEFT_OUT) if r_km is None else Notice("assumed", _AS_SUN)
            )
            about_sun.add(row.object)
    warnings = (*read.warnings, *sorted(notices, key=lambda one: one.message))
    return replace(read, rows=tuple(rows), warnings=warnings, small_bodies=frozenset(about_sun))
