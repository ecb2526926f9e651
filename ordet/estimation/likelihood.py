"""Stated accuracies are often far off, both ways. So the true noise is one more unknown.

It is the stated accuracy times a factor, and the likelihood is averaged over that factor.
"""

import numpy as np

from ordet.twobody.vectors import Array

_FACTORS = 2 ** np.arange(-3, 7.1, 0.5)  # from an eighth to 128
_ANY_FACTORS = 2 ** np.arange(-3, 24.1, 0.25)  # Those of a few fits are worth more work.
# The prior is Student's t in ln(factor). Two claims in three are within a factor of 2 either
# way, and one in 35 is over 10 times too good.
_FREEDOM, _WIDTH = 2, 0.55


def log_sum(logs: Array, axis: int = -1) -> Array:
    """Return ln Σ exp, with no overflow."""
    largest = np.nan_to_num(logs.max(axis, keepdims=True), neginf=0.0)
    with np.errstate(divide="ignore"):
        return np.log(np.exp(logs - largest).sum(axis)) + largest.squeeze(axis)


def shares_of(logs: Array) -> Array:
    """Return weights that add up to one along the last axis, from their logarithms."""
    return np.exp(logs - log_sum(logs)[..., None])


def _by_factor(chi2: Array | float, count: Array | float, factors: Array) -> Array:
    """Return ln(prior × likelihood) for each factor, along a new last axis."""
    odds = (1 + (np.log(factors) / _WIDTH) ** 2 / _FREEDOM) ** (-(_FREEDOM + 1) / 2)
    prior = np.log(odds / odds.sum()) - np.multiply.outer(count, np.log(factors))
    return np.asarray(prior - np.multiply.outer(chi2, 0.5 / factors**2))


def log_likelihood(chi2: Array, count: float) -> Array:
    """Return that of `count` residuals with this χ² by the stated accuracy, but for a constant."""
    return log_sum(_by_factor(chi2, count, _FACTORS))


def likely_factor(chi2: Array | float, freedom: Array | float) -> Array:
    """Return how many times the stated accuracy the noise is, by what a fit leaves of it."""
    return np.exp(shares_of(_by_factor(chi2, freedom, _ANY_FACTORS)) @ np.log(_ANY_FACTORS))
