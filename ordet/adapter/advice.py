"""When one more sighting would help."""

import numpy as np

from ordet.adapter.assess import Entry, shape_sigmas
from ordet.fitting.dynamics import kepler_motion
from ordet.model.track import Track
from ordet.model.wording import angle_words, duration_words
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, angle_between, dot, norm, perpendiculars, unit

_WAITS_S = np.array(
    [10, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10800, 14400, 21600], dtype=float
)
_LOWEST_SINE = np.sin(np.radians(5))


def _lines(track: Track, r_km: Array) -> tuple[Array, Array]:
    """From the last site to positions (..., waits, 3), and whether each is in its sky."""
    site_km, up = track.last_site_at(track.t_s[-1] + _WAITS_S)
    return r_km - site_km, dot(unit(r_km - site_km), up) > _LOWEST_SINE


def to_tell_apart(rivals: list[Entry], track: Track) -> str:
    if not track.has["sight"][-1]:
        return "One more observation at another time would tell them apart."
    states = np.array([entry.state for entry in rivals])
    lines, visible = _lines(
        track, carry(states[:, None], track.t_s[-1] + _WAITS_S, track.mu)[..., :3]
    )
    apart = angle_between(lines[0], lines[1:]).min(axis=0)
    clear = np.flatnonzero(visible[0] & (apart > max(100 * track.sigma_rad[-1], np.radians(0.1))))
    if not clear.size:
        return "One more sighting, on a later pass or from another site, would tell them apart."
    wait = duration_words(_WAITS_S[clear[0]])
    angle = angle_words(np.degrees(apart[clear[0]]) * 3600)
    return f"One more sighting {wait} after the last would tell them apart: by then they differ by {angle}."


@np.errstate(all="ignore")
def to_determine(entry: Entry, track: Track) -> str:
    """The shortest wait after which a sighting as good as the last leaves a and e open by under 2%."""
    if not track.has["sight"][-1] or track.has["range_km"][-1]:
        return "Observations further apart in time would fix it."
    states, motion = kepler_motion(entry.state, track.t_s[-1] + _WAITS_S, track.mu)
    lines, visible = _lines(track, states[:, :3])
    seen = (
        np.stack(perpendiculars(unit(lines)), axis=1)
        @ motion[:, :3]
        / (norm(lines) * track.sigma_rad[-1])[:, None, None]
    )
    shared = np.nan_to_num(seen @ entry.covariance)
    gain = (
        np.linalg.pinv(np.eye(2) + np.nan_to_num(shared @ np.swapaxes(seen, 1, 2)), rcond=1e-14)
        @ shared
    )
    sigmas = shape_sigmas(
        np.tile(entry.state, (len(_WAITS_S), 1)),
        entry.covariance - np.swapaxes(shared, 1, 2) @ gain,
        track.mu,
    )
    enough = np.flatnonzero(visible & (sigmas.max(axis=1) < 0.02))
    if not enough.size:
        return "Another pass, a second site or a range would fix it."
    return f"One more sighting {duration_words(_WAITS_S[enough[0]])} after the last would fix it."
