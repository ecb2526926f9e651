"""Weighted linear least squares: H·x = b, where every equation has unit variance."""

from typing import NamedTuple

import numpy as np

from ordet.model.parameters import Block, Parameters, Role
from ordet.twobody.derivatives import differentiate
from ordet.twobody.vectors import Array

# Singular values, with every column of H scaled to length one.
_UNSEEN = 1e-11  # below this a direction is rounding error, and no step goes along it
_LEAST = 1e-13  # and its variance is huge, though not infinite


class Equations(NamedTuple):
    design: Array  # H: (m, unknowns)
    misses: Array  # b: (m,)


class Inverse(NamedTuple):
    """x = root·projection·b, and its covariance is root·rootᵀ."""

    root: Array
    projection: Array


@np.errstate(all="ignore")
def invert(design: Array) -> Inverse:
    """For H of shape (..., m, n). The singular values keep digits that HᵀH would lose."""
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


def stacked(parts: list[Equations]) -> Equations:
    designs, misses = zip(*parts, strict=True)
    return Equations(np.vstack(designs), np.concatenate(misses))


def _prior_equations(parameters: Parameters, block: Block) -> Equations:
    """A prior is one more measurement, of the block itself."""
    prior, scale = block.prior, block.scale
    if prior is None:
        return Equations(np.empty((0, len(parameters.scale))), np.empty(0))
    misses, partials = differentiate(
        lambda steps: prior.misses(block.moved(steps)), 0 * scale, scale
    )
    design = np.zeros((len(misses), len(parameters.scale)))
    design[:, parameters.columns[block.name]] = partials
    return Equations(design, -misses)


def priors(parameters: Parameters, role: Role) -> list[Equations]:
    return [_prior_equations(parameters, one) for one in parameters.unknown if one.role is role]


def considered_root(parameters: Parameters) -> Array:
    """Of the covariance that the priors give the considered unknowns: (unknowns, considered)."""
    considered = ~parameters.fitted
    own = np.eye(len(considered))[:, considered]
    if not considered.any():
        return own
    return own @ invert(stacked(priors(parameters, Role.CONSIDERED)).design[:, considered]).root
