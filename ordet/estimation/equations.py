"""Weighted linear least squares: H·x = b, where every equation has unit variance.

A table of equations has one on each line, as [H | b].
"""

from typing import NamedTuple

import numpy as np

from ordet.estimation.biases import Biases
from ordet.measurements.noise import CLOCK, SLOT_KINDS
from ordet.measurements.residuals import compare
from ordet.measurements.track import Track
from ordet.model.parameters import Parameters, Role
from ordet.twobody.derivatives import differentiate
from ordet.twobody.vectors import Array, norm

# These limit the singular values, with every column of H scaled to length one.
_UNSEEN = 1e-11  # Below this a direction is rounding error, and no step goes along it.
_LEAST = 1e-13  # Its variance is then huge, though not infinite.


class Inverse(NamedTuple):
    """x = root·projection·b, and its covariance is root·rootᵀ."""

    root: Array  # the square-root covariance
    projection: Array


@np.errstate(all="ignore")
def invert(design: Array) -> Inverse:
    """Invert H (..., m, n) by its singular values, which keep the digits that HᵀH would lose."""
    design = np.nan_to_num(design, nan=0.0, posinf=0.0, neginf=0.0)
    *batch, count, unknowns = design.shape
    lengths = np.maximum(np.linalg.norm(design, axis=-2, keepdims=True), 1e-30)
    # Too few equations are made up with empty ones, so that every direction has a variance.
    empty = np.zeros((*batch, max(unknowns - count, 0), unknowns))
    scaled = np.concatenate([design / lengths, empty], axis=-2)
    left, values, right = np.linalg.svd(scaled, full_matrices=False)
    root = np.swapaxes(right / np.maximum(values, _LEAST)[..., None] / lengths, -1, -2)
    projection = np.swapaxes(left[..., :count, :], -1, -2) * (values > _UNSEEN)[..., None]
    return Inverse(root, projection)


def prior_equations(parameters: Parameters, role: Role) -> Array:
    """Return the priors of the blocks that have this role. A prior is one more measurement."""
    tables = [np.empty((0, len(parameters.scale) + 1))]
    for block in parameters.unknown:
        if block.role is role and block.prior is not None:
            residuals, partials = differentiate(block.prior_residuals, 0 * block.scale, block.scale)
            table = np.zeros((len(residuals), len(parameters.scale) + 1))
            table[:, parameters.columns[block.name]], table[:, -1] = partials, -residuals
            tables.append(table)
    return np.vstack(tables)


def considered_root(parameters: Parameters) -> Array:
    """Return the square-root covariance (unknowns, considered) of the considered unknowns."""
    considered = np.flatnonzero(~parameters.fitted)
    own = np.eye(len(parameters.fitted))[:, considered]
    if not considered.size:
        return own
    return own @ invert(prior_equations(parameters, Role.CONSIDERED)[:, considered]).root


class RowEquations(NamedTuple):
    """The equations of a track's measurements, with the q errors that each arc shares taken out."""

    rows: Array  # (..., rows, m, unknowns + 1)
    shared: Array  # the equations that hold each arc's shared errors near zero: (..., arcs, q, …)
    shared_root: Array  # how far what is unknown of those moves a measurement: (..., rows, m, q)


def _without_shared(table: Array, shifts: Array, weight: Array, track: Track) -> RowEquations:
    """Estimate each arc's shared errors s, and eliminate them.

    One σ of each moves the measurements by a column of U, which is `shifts`. So whatever the
    step x is, s = C·UᵀW·(b - H·x), with C = (1 + UᵀW·U)⁻¹.
    """
    if not shifts.shape[-1]:
        return RowEquations(table, table[..., :0, :0, :], shifts)
    order, firsts = np.concatenate(track.arcs), np.cumsum([0, *map(len, track.arcs[:-1])])

    def summed_by_arc(of_rows: Array) -> Array:
        return np.add.reduceat(of_rows[..., order, :, :], firsts, axis=-3)

    U = np.nan_to_num(shifts, posinf=0.0, neginf=0.0)
    UtW = np.swapaxes(U * weight[..., None], -1, -2)
    information, axes = np.linalg.eigh(summed_by_arc(UtW @ U))
    root_C = axes / np.sqrt(1 + np.maximum(information, 0))[..., None, :]
    s = root_C @ (np.swapaxes(root_C, -1, -2) @ summed_by_arc(UtW @ table))
    of_row = np.s_[..., track.arc_number, :, :]
    return RowEquations(table - U @ s[of_row], s, U @ root_C[of_row])


def row_equations(
    track: Track,
    states: Array,
    transition: Array,
    error_km: Array | None,
    kept: Array,
    biases: Biases | None = None,
) -> RowEquations:
    """Linearise the measurements about these states, whose state transition matrix is given.

    `error_km` (..., rows) is the propagator's own error. It changes only as the object goes
    round. So an arc shares it, but for a part that grows with the angle from the arc's middle.
    """
    noise, own_km = track.noise, None
    has_pass_errors = biases is not None and noise.pass_sigma.any()
    if error_km is not None:
        swept_rad = track.from_mid_arc_s * norm(states[..., 3:]) / norm(states[..., :3])
        own_km = error_km * np.minimum(swept_rad, 1)
    misfit = compare(track, states, error_km=own_km, kept=kept, with_biases=biases is not None)

    columns = [misfit.partials @ transition, misfit.normalised[..., None]]
    shifts = [misfit.partials[..., :0]]
    if biases is not None:
        columns.insert(1, misfit.by_bias @ biases.shared_by)
    if has_pass_errors:
        shifts.append(misfit.by_bias[..., :CLOCK] * noise.pass_sigma[:, None, SLOT_KINDS])
    if error_km is not None:
        shifts.append(misfit.partials[..., :3] * error_km[..., None, None])
    table, weight = np.concatenate(columns, axis=-1), (kept * noise.weight)[:, track.components]
    return _without_shared(table, np.concatenate(shifts, axis=-1), weight, track)


def root_of_exact_fit(basis: Track, states: Array, transition: Array) -> Array:
    """Return the square-root covariance of unknowns that fit their rows exactly.

    They take on all the errors of the rows, and the biases too.
    """
    biases = Biases.of(basis)
    misfit = compare(basis, states, with_biases=biases is not None)

    def as_equations(design: Array) -> Array:
        return np.nan_to_num(design.reshape(*states.shape[:-2], -1, design.shape[-1]))

    root, projection = invert(as_equations(misfit.partials @ transition))
    if biases is None:
        return root
    by_biases = as_equations(misfit.by_bias @ biases.shared_by)
    return np.concatenate([root, root @ projection @ by_biases], axis=-1)
