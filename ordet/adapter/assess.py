"""Carry candidates to the common epoch, and give each its elements, residuals and covariance."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ordet.fitting.dynamics import differentiate, kepler_motion, state_scale
from ordet.fitting.measurements import compare, residuals_of
from ordet.fitting.solver import invert
from ordet.methods.base import Candidate
from ordet.methods.table import Method
from ordet.model.elements import Elements, Uncertainty, elements_of, uncertainties
from ordet.model.solution import Residuals
from ordet.model.track import Track
from ordet.twobody.elements import conic_of, eccentricity_vector, inverse_axis, mean_anomaly
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, angle_about, cross, norm, unit

# Past this 1σ, as a share of the range, a Monte Carlo puts the truth beyond three error bars in a fifth of the runs.
_LINEAR_RANGE = 0.15


@dataclass(frozen=True, eq=False)
class Entry:
    method: Method
    candidate: Candidate
    state: Array
    covariance: Array
    elements: Elements
    residuals: Residuals
    sigma_a: float  # as a share of a
    sigma_e: float
    nonlinear: (
        bool  # the range itself is so open that the covariance no longer describes the errors
    )
    sampled: Callable[[], dict[str, Uncertainty]]

    @property
    def approximate(self) -> bool:
        """A series through positions that an exact orbit gave can only be a worse copy of that orbit."""
        return self.method.approximate or (
            self.method.name == "herrick-gibbs" and bool(self.candidate.source)
        )


@np.errstate(all="ignore")
def is_orbit(candidate: Candidate) -> bool:
    """False for motion along a line through the centre, or so near to one that e cannot be told from 1."""
    scale = state_scale(candidate.state, candidate.basis.mu)
    return bool(norm(cross(candidate.state[:3], candidate.state[3:])) > 1e-6 * scale[0] * scale[3])


def shape_sigmas(states: Array, covariances: Array, mu: float) -> Array:
    """The linear 1σ of a, as a share of it, and of e: shape (..., 2)."""

    def shape(x: Array) -> Array:
        return np.stack(
            [
                inverse_axis(x[..., :3], x[..., 3:], mu),
                *np.moveaxis(eccentricity_vector(x[..., :3], x[..., 3:], mu), -1, 0),
            ],
            -1,
        )

    value, partials = differentiate(shape, states, state_scale(states, mu))
    spread = partials @ covariances @ np.swapaxes(partials, -1, -2)
    toward = np.nan_to_num(unit(value[..., 1:]), nan=3**-0.5)
    of_e = np.einsum("...i,...ij,...j->...", toward, spread[..., 1:, 1:], toward)
    return np.sqrt(np.abs(np.stack([spread[..., 0, 0] / value[..., 0] ** 2, of_e], axis=-1)))


def _at_epoch(alike: list[Candidate]) -> tuple[Array, Array]:
    """States and covariances at the epoch, for candidates that share a basis or all bring a covariance."""
    basis = alike[0].basis
    exact = alike[0].covariance is None
    times = np.append(basis.t_s if exact else [], 0.0)
    states, partials = kepler_motion(
        np.array([one.state for one in alike]),
        times - np.array([[one.t_s] for one in alike]),
        basis.mu,
    )
    if exact:
        design = compare(basis, states[:, :-1]).partials @ partials[:, :-1]
        root = partials[:, -1] @ invert(design.reshape(len(alike), -1, 6))[0]
        return states[:, -1], root @ np.swapaxes(root, 1, 2)
    return states[:, -1], partials[:, -1] @ np.array(
        [one.covariance for one in alike]
    ) @ np.swapaxes(partials[:, -1], 1, 2)


def _times(track: Track, states: Array) -> Array:
    """The rows' times; for positions that have none, when each orbit passes them."""
    if track.timed:
        return track.t_s
    orbit = conic_of(states[:, None, :3], states[:, None, 3:], track.mu)
    nu_rad = orbit.nu_rad + angle_about(unit(orbit.h_km2_s), states[:, None, :3], track.r_km)
    swept = mean_anomaly(orbit.e, nu_rad) - mean_anomaly(orbit.e, orbit.nu_rad)
    return swept / np.sqrt(track.mu * np.abs(orbit.inverse_a) ** 3)


def _twins(entry: Entry, candidate: Candidate, state: Array) -> bool:
    """The same orbit through the same measurements has the same error bars."""
    exact = (
        entry.candidate.basis is candidate.basis
        and entry.candidate.covariance is None
        and candidate.covariance is None
    )
    return exact and math.dist(entry.state, state) < 1e-9 * math.hypot(*state)


@np.errstate(all="ignore")
def assess(
    found: list[tuple[Method, Candidate]], track: Track, earlier: list[Entry]
) -> list[Entry]:
    """All candidates at once. One that cannot be carried to the epoch is left out."""
    groups: dict[int, list[int]] = {}
    for k, (_, candidate) in enumerate(found):
        groups.setdefault(id(candidate.basis) if candidate.covariance is None else 0, []).append(k)
    states = np.empty((len(found), 6))
    covariances = np.empty((len(found), 6, 6))
    for members in groups.values():
        states[members], covariances[members] = _at_epoch([found[k][1] for k in members])
    good = np.flatnonzero(
        np.isfinite(states).all(axis=1) & np.isfinite(covariances).all(axis=(1, 2))
    )
    if not good.size:
        return []
    found = [found[k] for k in good]
    states = states[good]
    covariances = covariances[good]
    covariances = 0.5 * (covariances + np.swapaxes(covariances, 1, 2))
    sigmas = shape_sigmas(states, covariances, track.mu).tolist()
    distance = norm(states[:, :3] - track.site_km[(len(track) - 1) // 2])
    nonlinear = (
        np.sqrt(np.abs(np.trace(covariances[:, :3, :3], axis1=1, axis2=2)))
        > _LINEAR_RANGE * distance
    )
    elements = elements_of(states, track.frame.body)
    residuals = []
    batch = max(1, 100_000 // len(track))
    for part in np.split(states, range(batch, len(states), batch)):
        residuals += residuals_of(track, carry(part[:, None], _times(track, part), track.mu))
    entries: list[Entry] = []
    for k, (method, candidate) in enumerate(found):
        if candidate.states is not None:
            residuals[k] = residuals_of(candidate.basis, candidate.states[None])[0]
        twin = next(
            (one for one in (*earlier, *entries) if _twins(one, candidate, states[k])), None
        )
        sampled = (
            twin.sampled
            if twin
            else cache(partial(uncertainties, states[k], covariances[k], track.frame.body))
        )
        entries.append(
            Entry(
                method,
                candidate,
                states[k],
                covariances[k],
                elements[k],
                residuals[k],
                sigmas[k][0],
                sigmas[k][1],
                bool(nonlinear[k]),
                sampled,
            )
        )
    return entries
