"""Stated accuracies are often far off, both ways. So the rows' true scatter is one more unknown.

It is the stated accuracy times a factor, and the likelihood is averaged over that factor.
"""

import numpy as np

from ordet.twobody.vectors import Array

_FACTORS = 2 ** np.arange(-3, 7.1, 0.5)  # from an eighth to 128
# Student's t in ln(factor): within 2 either way for two claims in three, and one in 35 over 10.
_FREEDOM, _WIDTH = 2, 0.55
_ODDS = (1 + (np.log(_FACTORS) / _WIDTH) ** 2 / _FREEDOM) ** (-(_FREEDOM + 1) / 2)
_LOG_SHARES = np.log(_ODDS / _ODDS.sum())


def log_sum(logs: Array, axis: int = -1) -> Array:
    """ln Σ exp, with no overflow."""
    largest = np.nan_to_num(logs.max(axis, keepdims=True), neginf=0.0)
    with np.errstate(divide="ignore"):
        return np.log(np.exp(logs - largest).sum(axis)) + largest.squeeze(axis)


def shares_of(logs: Array) -> Array:
    """Weights that add up to one, from their logarithms."""
    return np.exp(logs - log_sum(logs.ravel()))


def _by_factor(chi2: Array | float, count: float) -> Array:
    return _LOG_SHARES - count * np.log(_FACTORS) - 0.5 * np.asarray(chi2)[..., None] / _FACTORS**2


def log_likelihood(chi2: Array, count: float) -> Array:
    """Of `count` misses with this χ² by the stated accuracy, but for a constant."""
    return log_sum(_by_factor(chi2, count))


def likely_factor(chi2: float, freedom: float) -> float:
    """How many times the stated accuracy the rows' errors are, by what a fit leaves of them."""
    return float(np.exp(shares_of(_by_factor(chi2, freedom)) @ np.log(_FACTORS)))
