"""From observations and settings to a track: one set of inertial axes, radians, and seconds from the epoch."""

from dataclasses import dataclass

import numpy as np

from ordet.adapter.accuracy import accuracies
from ordet.adapter.clock import Clock, choose_model, clock_of, earth_turn
from ordet.adapter.selection import select, with_sites
from ordet.earth.constants import FLATTENING, SIDEREAL_RAD_S, SPIN_RAD_S
from ordet.earth.frames import FRAMES, NEEDS_DATE, gcrf_to, gcrf_to_teme, sight_to_gcrf
from ordet.earth.geodesy import sez_axes, sez_direction, site_vector
from ordet.earth.orientation import accuracy_lost
from ordet.model.errors import BadInputError, MissingSiteError, Notice
from ordet.model.observations import (
    NUMBERS,
    POSITION,
    SEZ,
    SEZ_RATE,
    VELOCITY,
    Observations,
    numbers_of,
)
from ordet.model.settings import Settings
from ordet.model.track import Frame, Track
from ordet.twobody.vectors import (
    Array,
    cross,
    direction,
    dot,
    norm,
    rotate,
    rotate_back,
    spherical,
    z_rotation,
)

_MODELS = {
    "precise": "Precise model: GCRF (J2000) axes, IAU 2006/2000A precession and nutation, UT1, polar motion, WGS 84.",
    "textbook": "Textbook model: axes of date, turned by mean sidereal time alone (UT1 = UTC), WGS 84.",
    "spherical": "Spherical model: axes of date, turned by mean sidereal time alone (UT1 = UTC), a sphere of 1 DU.",
}
Columns = dict[str, Array]


@dataclass(frozen=True)
class Prepared:
    track: Track
    forces: str
    warnings: list[Notice]
    assumptions: list[str]


def _vectors(column: Columns, names: tuple[str, ...]) -> Array:
    return np.stack([column[name] for name in names], axis=-1)


def _sites(
    column: Columns, clock: Clock, model: str, turn: Array | None, warnings: list[Notice]
) -> tuple[Array, Array, Array | None]:
    """Site vectors and south-east-zenith axes on the working axes, and the Earth's turn if the rows give it."""
    lat, lon, lst = (np.radians(column[name]) for name in ("lat_deg", "lon_deg", "lst_deg"))
    from_site = np.isnan(column["x_km"])
    by_lst = np.isfinite(lst) & (model != "precise")
    if turn is None and (from_site & ~by_lst).any():
        if np.isfinite(column["ra_deg"]).any() or by_lst.any() or not from_site.all():
            raise MissingSiteError(
                "A longitude places the site among the stars only with a date. Give the rows a time or lst_deg, or "
                "give the date of t_s = 0 (--epoch)."
            )
        turn = z_rotation(SIDEREAL_RAD_S * ((clock.epoch_t_s or 0.0) + clock.t_s))
        message = (
            "The rows have no date, so Greenwich is put on the x axis at t = 0 and Ω is arbitrary. Give the date of "
            "t = 0 (--epoch)."
        )
        warnings.append(Notice("assumed", message))
    axes = np.where(by_lst[:, None, None], np.eye(3), np.eye(3) if turn is None else turn)
    lat = np.nan_to_num(lat)
    lon = np.nan_to_num(np.where(by_lst, lst, lon))
    fixed = site_vector(
        lat,
        lon,
        np.nan_to_num(column["height_m"]) / 1000,
        0.0 if model == "spherical" else FLATTENING,
    )
    if (by_lst & np.isfinite(column["lon_deg"])).all():
        turn = z_rotation(lst - np.radians(column["lon_deg"]))
    return (
        rotate_back(axes, fixed) * from_site[:, None],
        np.swapaxes(axes, 1, 2) @ sez_axes(lat, lon),
        turn,
    )


def _radar(column: Columns, sez: Array, spin: Array) -> tuple[Array, Array, Array, Array]:
    """Sight lines, their inertial rates, ranges and range rates, from az/el or from south-east-zenith vectors."""
    az, el, az_rate, el_rate = (
        np.radians(column[name]) for name in ("az_deg", "el_deg", "az_rate_deg_s", "el_rate_deg_s")
    )
    sight = sez_direction(az, el)
    rate = (az_rate * np.cos(el))[:, None] * sez_direction(az + np.pi / 2, 0 * el) + el_rate[
        :, None
    ] * sez_direction(az, el + np.pi / 2)
    rho = _vectors(column, SEZ)
    rho_rate = _vectors(column, SEZ_RATE)
    vectors = np.isfinite(rho[:, :1])
    length = norm(rho)[:, None]
    closing = dot(rho, rho_rate)[:, None] / length
    sight = rotate(sez, np.where(vectors, rho / length, sight))
    rate = rotate(
        sez, np.where(vectors, (rho_rate - closing * rho / length) / length, rate)
    ) + cross(spin, sight)
    range_km = np.where(vectors[:, 0], length[:, 0], column["range_km"])
    return (
        sight,
        rate,
        range_km,
        np.where(np.isfinite(closing[:, 0]), closing[:, 0], column["range_rate_km_s"]),
    )


def _celestial(
    column: Columns, names: Array, clock: Clock, frame: Frame, turn: Array | None, notes: list[str]
) -> Array:
    """RA/Dec sight lines, positions and velocities (3, rows, 3), each turned from its own frame to the working axes."""
    sight = direction(np.radians(column["ra_deg"]), np.radians(column["dec_deg"]))
    values = np.stack([sight, _vectors(column, POSITION), _vectors(column, VELOCITY)])
    relevant = np.isfinite(values[:2, :, 0]).any(axis=0)
    own_axes = ("j2000",) if frame.model == "precise" else ("date", "mean-of-date", "teme")
    for name in sorted(set(names[relevant].tolist())):
        rows = relevant & (names == name)
        epoch = clock.epoch
        t_s = np.nan_to_num(clock.t_s[rows])
        notes.append(
            f"RA/Dec and vectors are taken on {FRAMES[name] if name else 'the model’s own'} axes."
        )
        if name == "itrf":
            if turn is None:
                raise BadInputError("Earth-fixed values need a date.", "frame")
            values[:, rows] = rotate_back(turn[rows], values[:, rows])
            values[2, rows] += cross(frame.spin, values[1, rows])
        elif name and name not in own_axes:
            if epoch is None and (name in NEEDS_DATE or np.isfinite(sight[rows]).any()):
                raise BadInputError(
                    f"Turning {FRAMES[name]} angles to the axes of date needs a date. Give the rows times, or "
                    "leave the frame out.",
                    "frame",
                )
            values[0, rows] = sight_to_gcrf(name, values[0, rows], epoch, t_s)
            values[1:, rows] = rotate_back(gcrf_to(name, epoch, t_s), values[1:, rows])
            values[:, rows] = values[:, rows] @ frame.to_gcrf
    return values


def _forces(frame: Frame, settings: Settings, notes: list[str]) -> str:
    possible = frame.epoch is not None and frame.body.name == "earth" and settings.mu is None
    if settings.forces == "full" and not possible:
        notes.append(
            "The full forces need dated rows about the Earth, so any fit uses two-body motion."
        )
    return (settings.forces or "full") if possible else "two-body"


@np.errstate(all="ignore")
def prepare(observations: Observations, settings: Settings) -> Prepared:
    body = settings.central_body(observations.body)
    rows, warnings = select(observations, settings)
    sited = any(row.needs_site for _, row in rows)
    if sited and body.name not in ("earth", "other"):
        raise BadInputError(
            f"Sites are on the Earth, so only positions and states can be solved about {body.title}."
        )
    clock = clock_of(with_sites(rows, settings), settings)
    column = dict(
        zip(
            NUMBERS,
            np.array([numbers_of(row) for _, row in clock.rows], dtype=float).T,
            strict=True,
        )
    )
    beside_position = np.isfinite(column["x_km"])
    for name in ("ra_deg", "az_deg", "range_km", "range_rate_km_s", "rho_s_km", "rho_s_rate_km_s"):
        if np.isfinite(column[name][beside_position]).any():
            warnings.append(
                Notice(
                    "dropped",
                    f"Rows that have a position are solved from it, and their {name} is left out.",
                )
            )
            column[name][beside_position] = np.nan
    model = choose_model(clock, settings)
    middle = (len(rows) - 1) // 2
    site_km, sez, turn = _sites(column, clock, model, earth_turn(clock, model, settings), warnings)
    precise = model == "precise"
    frame = Frame(
        model=model,
        body=body,
        epoch=clock.epoch,
        epoch_t_s=clock.epoch_t_s,
        light_time=precise and settings.light_time,
        spin=SPIN_RAD_S * turn[middle, 2]
        if precise and turn is not None
        else np.array([0.0, 0.0, SIDEREAL_RAD_S]),
        to_gcrf=np.eye(3)
        if precise or clock.epoch is None
        else gcrf_to_teme(clock.epoch, np.array(0.0)).T,
        to_earth=None if turn is None else turn[middle],
    )
    notes = (
        [_MODELS[model]] if sited or clock.epoch else ["The elements are on the axes of the input."]
    )
    if sited:
        notes.append(
            f"Light time is {'allowed for' if frame.light_time else 'left out'}. Elevations are taken as free of "
            "refraction."
        )
    notes.append(
        f"The centre is {body.title}: μ = {body.mu:.12g} km³/s², 1 DU = {body.du_km:.10g} km, 1 TU = {body.tu_s:.9g} s."
    )
    frames = np.array(
        [row.frame or settings.frame or ("j2000" if precise else "") for _, row in clock.rows]
    )
    sky, r_km, v_km_s = _celestial(column, frames, clock, frame, turn, notes)
    sight, sight_rate, range_km, range_rate = _radar(column, sez, frame.spin)
    sigma_rad, sigma_time_s, sigma_km, accuracy = accuracies(column, settings)
    if clock.epoch and precise and (sited or "itrf" in frames):
        first, last = (clock.epoch.plus(float(t)).mjd for t in clock.t_s[[0, -1]])
        warnings += [Notice("accuracy-lost", lost)] if (lost := accuracy_lost(first, last)) else []
    track = Track(
        frame=frame,
        row=np.array([number for number, _ in clock.rows]),
        t_s=clock.t_s,
        place=np.column_stack(
            [
                np.radians(column["lat_deg"]),
                np.radians(column["lon_deg"]),
                np.nan_to_num(column["height_m"]) / 1000,
            ]
        ),
        site_km=site_km,
        site_km_s=cross(frame.spin, site_km),
        sez=sez,
        sidereal_rad=(spherical(sez[:, :, 1])[0] - np.pi / 2) % (2 * np.pi),
        sight=np.where(np.isfinite(sky), sky, sight),
        sight_rate=sight_rate,
        range_km=range_km,
        range_rate_km_s=range_rate,
        r_km=r_km,
        v_km_s=v_km_s,
        sigma_rad=sigma_rad,
        sigma_time_s=sigma_time_s,
        sigma_km=sigma_km,
    )
    return Prepared(
        track,
        _forces(frame, settings, notes),
        [*observations.warnings, *warnings],
        notes + accuracy,
    )
