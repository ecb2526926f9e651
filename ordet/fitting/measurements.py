"""What an orbit predicts for each row, how far that is from what was measured, and the weights."""

from typing import NamedTuple

import numpy as np

from ordet.model.solution import Residuals
from ordet.model.track import MEASUREMENTS, Track
from ordet.twobody.vectors import Array, dot, norm, perpendiculars

ARCSEC_PER_RAD = 180 * 3600 / np.pi
# No file states the accuracy of a rate, so it is taken as that of the quantity, over so many seconds.
RATE_BASE_S = {"range_rate_km_s": 100.0, "sight_rate": 10.0, "v_km_s": 1000.0}


class Misfit(NamedTuple):
    """For states of shape (..., rows, 6). Whitened values have unit variance, and are 0 where nothing was measured."""

    raw: dict[str, Array]  # observed minus computed, (..., rows, size), by kind of measurement
    white: Array  # (..., rows, m)
    partials: (
        Array  # of the computed value by the state at the row's time, whitened: (..., rows, m, 6)
    )
    sky_rate: Array | None  # how the predicted sight line moves, east and north


def line_of_sight(track: Track, states: Array) -> tuple[Array, Array]:
    """From each site to where the object was when the light left it, and the light time."""
    offset = states[..., :3] - track.site_km
    delay = norm(offset) * track.frame.slowness_s_km
    if track.frame.light_time:
        delay = norm(offset - delay[..., None] * states[..., 3:]) * track.frame.slowness_s_km
    return offset - delay[..., None] * states[..., 3:], delay


def _from_site(
    track: Track, states: Array, kinds: list[str]
) -> dict[str, tuple[Array, Array, Array]]:
    """For each kind: observed minus computed, and the computed value's partials by position and by velocity."""
    line, delay = line_of_sight(track, states)
    distance = norm(line)[..., None]
    seen = line / distance
    relative = states[..., 3:] - track.site_km_s
    receding = dot(seen, relative)[..., None]
    turning = (relative - receding * seen) / distance
    found: dict[str, tuple[Array, Array, Array | float]] = {}
    if "sight" in kinds:
        sky = np.stack(perpendiculars(track.sight), axis=-2)
        seen_2 = seen[..., None, :]
        distance_2 = distance[..., None]
        # Stereographic, so that the opposite direction is the worst miss and not a second root.
        stretch = 2 / np.maximum(1 + dot(seen, track.sight), 1e-12)[..., None]
        off = dot(sky, seen_2)
        by_seen = stretch[..., None] * (
            sky - 0.5 * (off * stretch)[..., None] * track.sight[:, None]
        )
        found["sight"] = (
            -off * stretch,
            (by_seen - dot(by_seen, seen_2)[..., None] * seen_2) / distance_2,
            0.0,
        )
        if "sight_rate" in kinds:
            rate = dot(sky, turning[..., None, :])
            flat = (sky - off[..., None] * seen_2) / distance_2
            by_r = (
                rate[..., None] * seen_2
                + off[..., None] * turning[..., None, :]
                + receding[..., None] * flat
            )
            found["sight_rate"] = (
                dot(sky, track.sight_rate[:, None]) - rate,
                -by_r / distance_2,
                flat,
            )
    if "range_km" in kinds:
        found["range_km"] = track.range_km[:, None] - distance, seen[..., None, :], 0.0
    if "range_rate_km_s" in kinds:
        found["range_rate_km_s"] = (
            track.range_rate_km_s[:, None] - receding,
            turning[..., None, :],
            seen[..., None, :],
        )
    return {
        kind: (miss, by_r, by_v - delay[..., None, None] * by_r)
        for kind, (miss, by_r, by_v) in found.items()
    }


def _sigma(track: Track, kind: str) -> Array:
    return (track.sigma_rad if kind.startswith("sight") else track.sigma_km) / RATE_BASE_S.get(
        kind, 1.0
    )


@np.errstate(all="ignore")
def compare(track: Track, states: Array) -> Misfit:
    kinds = [kind for kind in MEASUREMENTS if track.has[kind].any()]
    blocks = {} if track.has["r_km"].all() else _from_site(track, states, kinds)
    identity = np.broadcast_to(np.eye(3), (*states.shape[:-1], 3, 3))
    if "r_km" in kinds:
        blocks["r_km"] = track.r_km - states[..., :3], identity, 0 * identity
    if "v_km_s" in kinds:
        blocks["v_km_s"] = track.v_km_s - states[..., 3:], 0 * identity, identity
    weighted = []
    for kind, (miss, by_r, by_v) in blocks.items():
        block = (
            np.concatenate([by_r, by_v, miss[..., None]], axis=-1)
            / _sigma(track, kind)[:, None, None]
        )
        weighted.append(np.where(track.has[kind][:, None, None], block, 0.0))
    both = np.concatenate(weighted, axis=-2)
    relative = (states[..., 3:] - track.site_km_s)[..., None, :]
    if track.sigma_time_s.any():
        # A timing error moves a row's measurements together, along the track: whiten that one direction further.
        drift = dot(both[..., :3], relative) * track.sigma_time_s[:, None]
        size = np.sqrt(1 + dot(drift, drift))[..., None, None]
        both = both - drift[..., None] * (drift[..., None, :] @ both) / (size * (size + 1))
    sky_rate = dot(blocks["sight"][1], relative) if "sight" in blocks else None
    return Misfit(
        {kind: block[0] for kind, block in blocks.items()}, both[..., 6], both[..., :6], sky_rate
    )


@np.errstate(all="ignore")
def residuals_of(track: Track, states: Array) -> list[Residuals]:
    """For k orbits, from their states (k, rows, 6)."""
    misfit = compare(track, states)
    nothing = np.full((*states.shape[:-1], 1), np.nan)
    along = across = nothing[..., 0]
    if misfit.sky_rate is not None:
        miss = misfit.raw["sight"]
        size = np.maximum(norm(miss), 1e-30)
        heading = np.arctan2(misfit.sky_rate[..., 1], misfit.sky_rate[..., 0])
        turned = (
            (miss[..., 0] + 1j * miss[..., 1])
            * np.exp(-1j * heading)
            * 2
            * np.arctan(size / 2)
            / size
        )
        along = turned.real * ARCSEC_PER_RAD
        across = turned.imag * ARCSEC_PER_RAD
    range_km, rate, offset = (
        misfit.raw.get(kind, nothing) for kind in ("range_km", "range_rate_km_s", "r_km")
    )
    chi2 = np.nan_to_num(dot(misfit.white, misfit.white), nan=1e30, posinf=1e30)
    return [
        Residuals(*each)
        for each in zip(
            along, across, range_km[..., 0], rate[..., 0], norm(offset), chi2, strict=True
        )
    ]
