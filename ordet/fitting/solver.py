"""Weighted least squares by Gauss-Newton steps. Tapley, Schutz and Born, Statistical Orbit Determination, chapter 4."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ordet.fitting.dynamics import TwoBody, differentiate
from ordet.fitting.measurements import compare
from ordet.model.track import Track
from ordet.twobody.vectors import Array

Belief = Callable[[Array], Array]  # whitened residuals (k, m) of parameters (k, p)

_LONGEST_STEP = 0.4  # in units of the parameters' natural size
_SETTLED = 1e-5  # the fall in χ² that a further step promises
_UPHILL_STEPS = 2


@np.errstate(all="ignore")
def invert(design: Array) -> tuple[Array, Array]:
    """For whitened partials (..., m, p): a root R of the covariance R·Rᵀ, and the matrix Uᵀ that R·Uᵀ solves with.

    A direction that the measurements do not see gets a huge variance, never a small one.
    """
    design = np.nan_to_num(design, nan=0.0, posinf=0.0, neginf=0.0)
    missing = design.shape[-1] - design.shape[-2]
    padded = np.concatenate(
        [design, np.zeros((*design.shape[:-2], max(missing, 0), design.shape[-1]))], axis=-2
    )
    size = np.maximum(np.linalg.norm(design, axis=-2, keepdims=True), 1e-30)
    left, values, right = np.linalg.svd(padded / size, full_matrices=False)
    root = np.swapaxes(right / np.maximum(values, 1e-13)[..., None] / size, -1, -2)
    return root, np.swapaxes(left[..., : design.shape[-2], :], -1, -2) * (values > 1e-11)[..., None]


@dataclass(frozen=True, eq=False)
class Fit:
    """A model's parameters, and how they fit the rows that are `kept`."""

    model: TwoBody
    track: Track
    kept: Array
    x: Array
    belief: Belief | None
    states: Array
    white: Array
    design: Array  # (rows, m, p)
    root: Array  # of the parameters' covariance
    step: Array
    promise: float
    chi2: float  # with the beliefs' share
    converged: bool = False
    history: tuple[float, ...] = ()

    @property
    def freedom(self) -> int:
        return int(self.track.counts[self.kept].sum()) - self.model.unknowns - self.model.drag

    @property
    def inflation(self) -> float:
        """How much larger than stated the variance of the rows looks."""
        return max(1.0, self.chi2 / max(self.freedom, 1))

    @property
    def widening(self) -> float:
        """What the covariance is multiplied by. Few residuals say little, and small ones may hide a shared error."""
        return self.inflation if self.freedom >= 10 else 1.0

    def state_at(self, t_s: float) -> tuple[Array, Array]:
        """The state at that time, and its covariance from the rows' accuracies."""
        states, partials = self.model.motion(self.x, np.array([t_s]))
        root = partials[0] @ self.root
        return states[0], root @ root.T


@np.errstate(all="ignore")
def _evaluate(
    model: TwoBody, track: Track, kept: Array, x: Array, belief: Belief | None
) -> Fit | None:
    if not np.isfinite(x).all():
        return None
    states, motion = model.motion(x, track.t_s)
    misfit = compare(track, states)
    design = misfit.partials @ motion
    scale = model.scale(x)
    rows = [design[kept].reshape(-1, len(scale))]
    misses = [misfit.white[kept].ravel()]
    for known in (model.restraint, belief) if len(x) > 6 else (belief,):
        if known is not None:
            value, partials = differentiate(
                lambda steps, known=known: known(model.moved(x, steps)), 0 * scale, scale
            )  # type: ignore[misc]
            rows.append(partials)
            misses.append(-value)
    matrix = np.vstack(rows)
    miss = np.concatenate(misses)
    if not (np.isfinite(miss).all() and np.isfinite(matrix).all()):
        return None
    root, project = invert(matrix)
    gain = project @ miss
    return Fit(
        model,
        track,
        kept,
        x,
        belief,
        states,
        misfit.white,
        design,
        root,
        root @ gain,
        gain @ gain,
        miss @ miss,
    )


def fit(
    model: TwoBody,
    track: Track,
    x: Array,
    *,
    kept: Array | None = None,
    belief: Belief | None = None,
    most: int = 40,
) -> Fit | None:
    """The best parameters reached from x in `most` steps, or None where the model cannot follow x at all.

    A short arc's χ² is a narrow curved valley. A full step leaves its floor and the next returns further down, so a
    few uphill steps are allowed before the step is shortened.
    """
    kept = np.ones(len(track), dtype=bool) if kept is None else kept
    best = now = _evaluate(model, track, kept, x, belief)
    if best is None:
        return None
    history = [best.chi2]
    reach = _LONGEST_STEP
    uphill = 0
    first = 0.0
    for _ in range(most):
        if best.promise < _SETTLED * best.inflation or reach < 1e-9:
            break
        if now is None or uphill > _UPHILL_STEPS:
            now, reach, uphill = best, first / 4, 0
        length = float(np.abs(now.step / model.scale(now.x)).max())
        first = min(length, reach) if now is best else first
        now = _evaluate(
            model, track, kept, model.moved(now.x, now.step * min(1.0, reach / length)), belief
        )
        uphill += 1
        if now is not None and now.chi2 < best.chi2:
            best = now
            reach = min(2 * reach, _LONGEST_STEP)
            uphill = 0
            history.append(best.chi2)
    return replace(best, converged=best.promise < 0.05 * best.inflation, history=tuple(history))
