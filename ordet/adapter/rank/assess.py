"""Carry candidates to the common epoch, and give each its elements, residuals and error bars."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.estimation.biases import Biases
from ordet.estimation.equations import considered_root, invert
from ordet.measurements.residuals import Residuals, compare, residuals_of
from ordet.measurements.track import Track
from ordet.methods.base import Candidate
from ordet.methods.table import Method
from ordet.model.elements import Elements, elements_of
from ordet.model.propagator import STATE, Trajectory
from ordet.model.regime import Regime
from ordet.model.state_uncertainty import Gaussian, of_theory, propagated_covariance
from ordet.propagation.integrated import Integrated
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry:
    method: Method
    candidate: Candidate
    state_uncertainty: Gaussian  # at the epoch, and moving as its method has it move
    elements: Elements
    row_states: Array
    residuals: Residuals
    sigma_a: float  # as a share of a
    sigma_e: float
    nonlinear: bool  # the range itself is so open that the covariance says nothing
    shadows_observer: bool = False  # it is the Earth's own orbit, but for the rows' errors

    @property
    def is_unreal(self) -> bool:
        return self.elements.below_surface or self.shadows_observer

    @property
    def state(self) -> Array:
        return self.state_uncertainty.state

    @property
    def approximate(self) -> bool:
        return self.method.approximate or self.candidate.approximate

    @cached_property
    def forecast(self) -> Gaussian:
        """The spread as views and exports follow it.

        A classic method finds a two-body orbit, but the real object feels the other forces too,
        so its state goes on under those where they are asked for.
        """
        spread, frame = self.state_uncertainty, self.candidate.basis.frame
        two_body = isinstance(spread.propagator, Kepler) and not self.candidate.is_fit
        if not (two_body and frame.full_forces) or self.elements.below_surface:
            return spread
        propagator = Integrated.through(spread.state, 0.0, frame.axes)
        # The strengths of drag and of sunlight are unknown, and widen a prediction.
        of_forces, of_state = (
            considered_root(propagator.parameters),
            propagator.parameters.columns[STATE],
        )
        of_unknowns = of_forces @ of_forces.T
        of_unknowns[of_state, of_state] = spread.covariance
        return replace(spread, propagator=propagator, of_unknowns=of_unknowns)


class ShapeSigmas(NamedTuple):
    a: Array  # as a share of a
    e: Array


def shape_sigmas(states: Array, covariances: Array, regime: Regime) -> ShapeSigmas:
    """The linear 1σ of the size and the shape."""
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


def _root_from_rows(basis: Track, states: Array, partials: Array) -> Array:
    """Of the covariance of orbits that fit their rows exactly, and so take on all their errors."""
    misfit = compare(basis, states)

    def as_equations(design: Array) -> Array:
        return design.reshape(len(states), -1, design.shape[-1])

    root, projection = invert(as_equations(misfit.partials @ partials))
    if biases := Biases.of(basis):
        by_biases = as_equations(biases.design(basis, states, misfit.white))
        return np.concatenate([root, root @ projection @ np.nan_to_num(by_biases)], axis=-1)
    return root


def _spreads(alike: list[Candidate]) -> list[Gaussian]:
    """At the epoch. An orbit that fits its rows exactly has their errors, carried through it."""
    basis, exact = alike[0].basis, alike[0].covariance is None
    states, partials = _trajectories(alike, np.append(basis.t_s if exact else [], 0.0))
    at_rows, at_epoch = np.s_[:, :-1], np.s_[:, -1]
    if exact:
        root = _root_from_rows(basis, states[at_rows], partials[at_rows])
        of_unknowns = root @ np.swapaxes(root, 1, 2)
    else:
        of_unknowns = np.array([candidate.covariance for candidate in alike])
    covariances = propagated_covariance(of_unknowns, partials[at_epoch])
    if error_km := alike[0].propagator.error_km:
        covariances += of_theory(states[at_epoch], error_km)
    covariances = 0.5 * (covariances + np.swapaxes(covariances, 1, 2))
    return [
        Gaussian(propagator=one.propagator, state=state, covariance=covariance, of_unknowns=own)
        for one, state, covariance, own in zip(
            alike, states[at_epoch], covariances, of_unknowns, strict=True
        )
    ]


def _followed_spreads(candidates: list[Candidate]) -> dict[Candidate, Gaussian]:
    """Without the candidates that cannot be followed to the epoch."""
    groups: dict[object, list[Candidate]] = {}
    for one in candidates:
        shared_basis = one.basis if one.covariance is None else None
        groups.setdefault(shared_basis if isinstance(one.propagator, Kepler) else one, []).append(
            one
        )
    return {
        candidate: spread
        for alike in groups.values()
        for candidate, spread in zip(alike, _spreads(alike), strict=True)
        if np.isfinite(spread.state).all() and np.isfinite(spread.covariance).all()
    }


def _row_times(track: Track, states: Array) -> Array:
    """For positions that have no times: when each orbit passes them."""
    if track.timed:
        return track.t_s
    r_km, v_km_s = states[:, None, :3], states[:, None, 3:]
    orbit = conic_of(r_km, v_km_s, track.mu)
    nu_rad = orbit.nu_rad + angle_about(unit(orbit.h_km2_s), r_km, track.r_km)
    swept = mean_anomaly(orbit.e, nu_rad) - mean_anomaly(orbit.e, orbit.nu_rad)
    return swept / np.sqrt(track.mu * np.abs(orbit.inverse_a) ** 3)


class _AtRows(NamedTuple):
    states: Array
    residuals: Residuals


def _at_rows(candidates: list[Candidate], states: Array, track: Track) -> list[_AtRows]:
    """By Kepler's law in batches, and then afresh for the few that move otherwise."""
    found: list[_AtRows] = []
    size = max(1, _ROWS_A_BATCH // len(track))
    for batch in np.split(states, range(size, len(states), size)):
        paths = carry(batch[:, None], _row_times(track, batch), track.mu)
        found += map(_AtRows, paths, residuals_of(track, paths))
    for k, one in enumerate(candidates):
        if one.row_states is not None:  # its basis is every row, with the fit's own weights
            found[k] = _AtRows(one.row_states, *residuals_of(one.basis, one.row_states[None]))
        elif not isinstance(one.propagator, Kepler):
            path = one.propagator.states(track.t_s)
            found[k] = _AtRows(path, *residuals_of(track, path[None]))
    return found


def _shadows_observer(
    states: Array, range_sigma: float, candidate: Candidate, track: Track
) -> bool:
    """The Earth obeys the same law, and lies on every sight line. So its orbit is always a root.

    A few asteroids do keep pace with it, and rows to spare then fix their range.
    """
    slowest_km_s = track.regime.limits.slowest_km_s
    is_confirmed = candidate.basis.spare() > _FEW_SPARE and range_sigma < _FIRM_RANGE
    if not slowest_km_s or is_confirmed or track.has_fix.any():
        return False
    return bool(np.median(norm(states[:, 3:] - track.site_km_s)) < slowest_km_s)


@np.errstate(all="ignore")
def assess(found: list[tuple[Method, Candidate]], track: Track) -> list[Entry]:
    spreads = _followed_spreads([candidate for _, candidate in found])
    found = [(method, candidate) for method, candidate in found if candidate in spreads]
    if not found:
        return []
    candidates = [candidate for _, candidate in found]
    states = np.array([spreads[one].state for one in candidates])
    covariances = np.array([spreads[one].covariance for one in candidates])

    elements = elements_of(states, track.regime)
    at_rows = _at_rows(candidates, states, track)
    sigmas = shape_sigmas(states, covariances, track.regime)
    sigma_km = np.sqrt(np.abs(np.trace(covariances[:, :3, :3], axis1=1, axis2=2)))
    range_km = norm(states[:, :3] - track.site_km[track.middle])
    return [
        Entry(
            method=method,
            candidate=candidate,
            state_uncertainty=spreads[candidate],
            elements=elements[k],
            row_states=at_rows[k].states,
            residuals=at_rows[k].residuals,
            sigma_a=float(sigmas.a[k]),
            sigma_e=float(sigmas.e[k]),
            nonlinear=bool(sigma_km[k] > _LINEAR_RANGE * range_km[k]),
            shadows_observer=_shadows_observer(
                at_rows[k].states, sigma_km[k] / range_km[k], candidate, track
            ),
        )
        for k, (method, candidate) in enumerate(found)
    ]
