"""When one more sighting would help. Each orbit is followed as its own method has it move."""

import math
from typing import NamedTuple, cast

import numpy as np

from ordet.adapter.rank.assess import shape_sigmas
from ordet.adapter.solution import Solution
from ordet.measurements.track import Track
from ordet.model.state_uncertainty import Gaussian, propagated_covariance
from ordet.model.wording import angle_words, duration_words
from ordet.twobody.vectors import Array, angle_between, dot, norm, perpendiculars, unit

_LOWEST_SINE = math.sin(math.radians(5))  # lower down, trees and haze hide it
_GLARE_RAD = math.radians(40)
# Two orbits are told apart by a difference that no observer could mistake.
_CLEAR_SIGMAS = 100
_CLEAR_RAD = math.radians(0.1)
_DETERMINED = 0.02  # well inside the 5% at which an orbit is called poorly determined


class _Seen(NamedTuple):
    line_km: Array
    is_up: Array


def _later_s(track: Track) -> Array:
    return track.t_s[-1] + np.array(track.regime.tempo.waits_s)


def _wait_words(track: Track, good: Array) -> str:
    return duration_words(track.regime.tempo.waits_s[np.argmax(good)])


def _from_last_site(track: Track, r_km: Array) -> _Seen:
    """Look at positions (..., waits, 3)."""
    frame, now_s, later_s = track.frame, track.t_s[-1], _later_s(track)
    # The site may have no longitude, so it is turned on from where it stood at the last row.
    turn = np.swapaxes(frame.earth_axes(later_s), 1, 2) @ frame.earth_axes(now_s)
    on_earth_km = track.site_km[-1] - frame.earth_at(now_s)[:3]
    site_km = frame.earth_at(later_s)[:, :3] + turn @ on_earth_km
    zenith = turn @ track.sez[-1, :, 2]
    if track.regime.observers_in_orbit:  # It is up at some hour of the night, unless near the Sun.
        return _Seen(r_km - site_km, angle_between(r_km - site_km, -site_km) > _GLARE_RAD)
    return _Seen(r_km - site_km, dot(unit(r_km - site_km), zenith) > _LOWEST_SINE)


@np.errstate(all="ignore")
def to_tell_apart(orbits: list[Solution], track: Track) -> str:
    if not track.has["angles"][-1]:
        return "One more observation at another time would tell them apart."
    states = np.array([one.propagator.states(_later_s(track)) for one in orbits])
    lines, is_up = _from_last_site(track, states[..., :3])
    apart_rad = angle_between(lines[0], lines[1:]).min(axis=0)
    clear = is_up[0] & (apart_rad > max(_CLEAR_SIGMAS * track.noise.of("angles")[-1], _CLEAR_RAD))
    if not clear.any():
        return "One more sighting, on a later pass or from another site, would tell them apart."
    first = np.argmax(clear)
    return (
        f"One more sighting {_wait_words(track, clear)} after the last would tell them "
        f"apart: by then they differ by {angle_words(math.degrees(apart_rad[first]) * 3600)}."
    )


def _after_one_more(covariance: Array, design: Array) -> Array:
    """Make Kalman's update, for a measurement with normalised partials H (..., m, n)."""
    shared = np.nan_to_num(design @ covariance)
    expected = np.eye(design.shape[-2]) + np.nan_to_num(propagated_covariance(covariance, design))
    gain = np.linalg.pinv(expected, rcond=1e-14) @ shared
    return covariance - np.swapaxes(shared, -1, -2) @ gain


@np.errstate(all="ignore")
def to_determine(one: Solution, track: Track) -> str:
    """Give the shortest wait after which a sighting as good as the last would fix a and e."""
    if not track.has["angles"][-1] or track.has["range"][-1]:
        return "Observations further apart in time would fix it."
    gaussian = cast("Gaussian", one.state_uncertainty)
    states, partials = gaussian.propagator.trajectory(np.append(_later_s(track), 0.0))
    later, at_epoch = np.s_[:-1], -1
    lines, is_up = _from_last_site(track, states[later, :3])
    on_sky = np.stack(perpendiculars(unit(lines)), axis=1) @ partials[later, :3]
    design = on_sky / (norm(lines) * track.noise.of("angles")[-1])[:, None, None]

    covariances = propagated_covariance(
        _after_one_more(gaussian.of_unknowns, design), partials[at_epoch]
    )
    sigmas = shape_sigmas(gaussian.state, covariances, track.regime)
    enough = is_up & (sigmas.a < _DETERMINED) & (sigmas.e < _DETERMINED)
    if not enough.any():
        return track.regime.words.more_data
    return f"One more sighting {_wait_words(track, enough)} after the last would fix it."
