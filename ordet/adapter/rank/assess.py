"""Propagate candidates to the epoch, and give each its elements, residuals and error bars."""

from typing import NamedTuple

import numpy as np

from ordet.adapter.solution import Solution
from ordet.estimation.equations import invert, root_of_exact_fit
from ordet.measurements.residuals import Residuals, residuals_of
from ordet.measurements.track import Track
from ordet.methods.base import Candidate
from ordet.methods.table import Method
from ordet.model.covariance import StatedCovariance
from ordet.model.elements import elements_of, vector
from ordet.model.propagator import STATE, Trajectory
from ordet.model.regime import Regime
from ordet.model.state_uncertainty import Gaussian, propagated_covariance, state_covariances
from ordet.propagation.kepler import Kepler, kepler_trajectories
from ordet.propagation.state import inverse_axis_of, state_scale
from ordet.twobody.derivatives import differentiate
from ordet.twobody.elements import conic_of, eccentricity_vector, mean_anomaly, periapsis_km
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, angle_about, dot, norm, rotate, unit

# Past this 1σ, as a share of the range, a Monte Carlo puts the truth beyond three error bars in a
# fifth of the runs.
_LINEAR_RANGE = 0.15
_FIRM_RANGE = 0.01
_FEW_SPARE = 2
_ROWS_A_BATCH = 100_000  # over all its orbits, which bounds the memory


class ShapeSigmas(NamedTuple):
    a: Array  # as a share of a
    e: Array


def shape_sigmas(states: Array, covariances: Array, regime: Regime) -> ShapeSigmas:
    """Return the linear 1σ of the size and the shape."""
    mu = regime.mu

    def size_and_shape(nudged: Array) -> Array:
        e_vector = eccentricity_vector(nudged[..., :3], nudged[..., 3:], mu)
        return np.concatenate([inverse_axis_of(nudged, mu)[..., None], e_vector], axis=-1)

    value, partials = differentiate(size_and_shape, states, state_scale(states, mu))
    inverse_a, e_vector = value[..., 0], value[..., 1:]
    by_inverse_a, by_e_vector = partials[..., 0, :], partials[..., 1:, :]
    to_periapsis = np.nan_to_num(unit(e_vector), nan=3**-0.5)  # any way, on a perfect circle
    by_e = np.einsum("...i,...ij->...j", to_periapsis, by_e_vector)

    def sigma(gradient: Array) -> Array:
        return np.sqrt(np.abs(dot(gradient, rotate(covariances, gradient))))

    # No rows fix the a of a near-parabolic orbit, which is all but infinite. Nothing hangs on it.
    periapsis = periapsis_km(states[..., :3], states[..., 3:], mu)
    size = np.fmax(np.abs(inverse_a), (1 - regime.near_parabolic_e) / periapsis)
    return ShapeSigmas(sigma(by_inverse_a) / size, sigma(by_e))


def _trajectories(alike: list[Candidate], t_s: Array) -> Trajectory:
    propagators = [candidate.propagator for candidate in alike]
    if isinstance(propagators[0], Kepler):
        return kepler_trajectories(propagators, t_s, propagators[0].mu)
    return Trajectory(
        *map(np.array, zip(*(one.trajectory(t_s) for one in propagators), strict=True))
    )


def _as_stated(stated: StatedCovariance, alike: list[Candidate], own: Array) -> Array:
    """Return covariances of the unknowns that give the stated one at its time.

    The states of an ephemeris share their errors, so no number of them can shrink those. An orbit
    that misses the stated state is in error by that too. Other unknowns keep their own covariance.
    """
    of_state = alike[0].propagator.parameters.columns[STATE]
    to_stated = np.tile(np.eye(own.shape[-1]), (len(alike), 1, 1))
    states, transition = _trajectories(alike, np.array([stated.t_s]))
    to_stated[:, of_state] = np.nan_to_num(transition[:, 0])
    miss = states - stated.state
    wanted = own.copy()
    wanted[:, of_state] = wanted[:, :, of_state] = 0.0
    wanted[:, of_state, of_state] = stated.matrix + np.swapaxes(miss, 1, 2) @ miss
    root, projection = invert(to_stated)
    return propagated_covariance(wanted, root @ projection)


def _gaussians(alike: list[Candidate]) -> list[Gaussian]:
    """Return them at the epoch. An orbit that fits its rows exactly takes on their errors."""
    basis, exact = alike[0].basis, alike[0].covariance is None
    states, partials = _trajectories(alike, np.append(basis.t_s if exact else [], 0.0))
    if exact:
        root = root_of_exact_fit(basis, states[:, :-1], partials[:, :-1])
        of_unknowns = root @ np.swapaxes(root, 1, 2)
    else:
        of_unknowns = np.array([candidate.covariance for candidate in alike])
    if basis.stated:
        of_unknowns = _as_stated(basis.stated, alike, of_unknowns)
    at_epoch = Trajectory(states[:, -1], partials[:, -1])
    covariances = state_covariances(alike[0].propagator, of_unknowns, at_epoch)
    if basis.stated and not exact:  # A fit's miss has taken the place of its propagator's error.
        covariances = propagated_covariance(of_unknowns, at_epoch.partials)
    covariances = 0.5 * (covariances + np.swapaxes(covariances, 1, 2))
    return [
        Gaussian(propagator=one.propagator, state=state, covariance=covariance, of_unknowns=own)
        for one, state, covariance, own in zip(
            alike, at_epoch.states, covariances, of_unknowns, strict=True
        )
    ]


def _at_epoch(candidates: list[Candidate]) -> dict[Candidate, Gaussian]:
    """Leave out the candidates that cannot be followed to the epoch."""
    groups: dict[object, list[Candidate]] = {}
    for one in candidates:
        shared_basis = one.basis if one.covariance is None else None
        key = shared_basis if isinstance(one.propagator, Kepler) else one
        groups.setdefault(key, []).append(one)
    return {
        candidate: own
        for alike in groups.values()
        for candidate, own in zip(alike, _gaussians(alike), strict=True)
        if np.isfinite(own.state).all() and np.isfinite(own.covariance).all()
    }


def _row_times(track: Track, states: Array) -> Array:
    """Return the rows' times. Where positions have none, return when each orbit passes them."""
    if track.timed:
        return track.t_s
    r_km, v_km_s = states[:, None, :3], states[:, None, 3:]
    orbit = conic_of(r_km, v_km_s, track.mu)
    nu_rad = orbit.nu_rad + angle_about(unit(orbit.h_km2_s), r_km, track.r_km)
    swept = mean_anomaly(orbit.e, nu_rad) - mean_anomaly(orbit.e, orbit.nu_rad)
    return swept / np.sqrt(track.mu * np.abs(orbit.inverse_a) ** 3)


def _residuals(candidates: list[Candidate], states: Array, track: Track) -> list[Residuals]:
    """Follow the orbits by Kepler's law in batches, and then afresh if they move otherwise."""
    found: list[Residuals] = []
    size = max(1, _ROWS_A_BATCH // len(track))
    for batch in np.split(states, range(size, len(states), size)):
        found += residuals_of(track, carry(batch[:, None], _row_times(track, batch), track.mu))
    for k, one in enumerate(candidates):
        if one.fit:
            found[k] = one.fit.residuals
        elif not isinstance(one.propagator, Kepler):
            (found[k],) = residuals_of(track, one.propagator.states(track.t_s)[None])
    return found


def _shadows_observer(
    states: Array, range_sigma: float, candidate: Candidate, track: Track
) -> bool:
    """The Earth obeys the same law, and lies on every line of sight. So its orbit is a root.

    A few asteroids do keep pace with it, and rows to spare then fix their range.
    """
    slowest_km_s = track.regime.limits.slowest_km_s
    is_confirmed = candidate.basis.spare() > _FEW_SPARE and range_sigma < _FIRM_RANGE
    if not slowest_km_s or is_confirmed or track.has_fix.any():
        return False
    return bool(np.median(norm(states[:, 3:] - track.site_km_s)) < slowest_km_s)


@np.errstate(all="ignore")
def assess(found: list[tuple[Method, Candidate]], track: Track) -> list[Solution]:
    gaussians = _at_epoch([candidate for _, candidate in found])
    found = [(method, candidate) for method, candidate in found if candidate in gaussians]
    if not found:
        return []
    candidates = [candidate for _, candidate in found]
    states = np.array([gaussians[one].state for one in candidates])
    covariances = np.array([gaussians[one].covariance for one in candidates])

    elements = elements_of(states, track.regime)
    residuals = _residuals(candidates, states, track)
    sigmas = shape_sigmas(states, covariances, track.regime)
    sigma_km = np.sqrt(np.abs(np.trace(covariances[:, :3, :3], axis1=1, axis2=2)))
    range_km = norm(states[:, :3] - track.site_km[track.middle])
    return [
        Solution(
            r_km=vector(states[k, :3]),
            v_km_s=vector(states[k, 3:]),
            elements=elements[k],
            propagator=candidate.propagator,
            time=track.frame.epoch,
            method=method.name,
            candidate=candidate,
            approximate=method.approximate or candidate.approximate,
            state_uncertainty=gaussians[candidate],
            covariance=covariances[k],
            residuals=residuals[k],
            kept=candidate.fit.kept if candidate.fit else np.ones_like(track.measured),
            sigma_a=float(sigmas.a[k]),
            sigma_e=float(sigmas.e[k]),
            nonlinear=bool(sigma_km[k] > _LINEAR_RANGE * range_km[k]),
            shadows_observer=_shadows_observer(
                residuals[k].states, sigma_km[k] / range_km[k], candidate, track
            ),
            rows=candidate.basis.numbers,
            working=candidate.working,
        )
        for k, (method, candidate) in enumerate(found)
    ]
