"""The batch least-squares fit. Tapley, Schutz and Born, Statistical Orbit Determination, chapter 4.

1. Propagate the orbit to each row's time, with its state transition matrix Φ.
2. Compare it with each measurement: the residual b, and its partials H̃ by the state.
3. Solve H̃·Φ·x = b, together with the a priori information, for the step x.
4. Take the step, and repeat until it promises nothing more: `gauss_newton.py`.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ordet.estimation.biases import BIASES, Biases, Estimate
from ordet.estimation.equations import (
    RowEquations,
    considered_root,
    invert,
    prior_equations,
    row_equations,
)
from ordet.estimation.gauss_newton import Iterates, gauss_newton
from ordet.estimation.path import Path
from ordet.measurements.noise import SIZES, NoiseModel
from ordet.measurements.residuals import Residuals, residuals_of
from ordet.measurements.track import Track
from ordet.model.parameters import Parameters, Role
from ordet.model.propagator import Propagator, Tick, never_cancelled
from ordet.twobody.vectors import Array

# These limit the predicted Δχ² of a further step, whose square root is the step's length in σ.
_SETTLED = 1e-5
_CONVERGED = 0.05
_REFIT_STEPS = 15  # It starts beside the answer.


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """An orbit, and how it fits the measurements that are kept."""

    path: Path
    track: Track  # with the noise that was used, and the biases that were found
    parameters: Parameters  # the propagator's, and then the biases if there are any
    kept: Array  # (rows, kinds); False only for a measurement that is rejected
    states: Array  # at every row
    equations: RowEquations  # of every measurement, whether it is kept or not
    chi2: float  # with the priors' share
    prior_chi2: float  # how hard the fit strains what is known of its forces and biases
    root: Array  # the square-root covariance that the noise causes: (unknowns, fitted)
    considered_root: Array  # and that which the considered unknowns cause
    step: Array  # to the least χ², if all were linear
    predicted_fall: float  # in χ², by that step
    history: tuple[float, ...] = ()  # χ² after each step
    judged_chi2: Array | None = None  # (rows, kinds), from before its noise grew past the credible

    @property
    def propagator(self) -> Propagator:
        return self.path.propagator

    @property
    def of_orbit(self) -> slice:
        """Return the slice of the unknowns that belong to the propagator."""
        return slice(len(self.propagator.parameters.scale))

    @cached_property
    def normalised(self) -> Array:
        """Return the normalised residuals (rows, m) less what each arc shares.

        Where the step is short, they are those after it.
        """
        return self.equations.rows @ np.append(-self.step * self.is_linear, 1.0)

    @property
    def least_chi2(self) -> float:
        return self.chi2 - self.predicted_fall * self.is_linear

    @cached_property
    def is_linear(self) -> bool:
        """Say whether the step is so short that its outcome is known without taking it."""
        return self.converged or self.path.is_straight(self.step[self.of_orbit], self.track)

    @cached_property
    def lever(self) -> Array:
        """Return how far the fit's own error moves each measurement, as a square root in σ."""
        of_fit = self.equations.rows[..., :-1] @ self.root
        return np.concatenate([of_fit, self.equations.shared_root], axis=-1)

    @property
    def rejected_rows(self) -> tuple[int, ...]:
        """Return the numbers of the rows that have a rejected measurement."""
        return tuple(sorted(self.track.row[~self.kept.all(axis=1)].tolist()))

    @cached_property
    def freedom(self) -> int:
        """Return the degrees of freedom. An unknown that has a prior brings its own equation."""
        free = [one for one in self.propagator.parameters.unknown if one.prior is None]
        counted = (self.kept & self.track.measured) * self.track.noise.weight * SIZES
        return round(counted.sum()) - sum(len(one.scale) for one in free)

    @property
    def reduced_chi2(self) -> float:
        """Return χ² for each degree of freedom, or 1 if that is more."""
        return max(1.0, self.chi2 / max(self.freedom, 1))

    @cached_property
    def residuals(self) -> Residuals:
        """Return the residuals, with χ² by the credible noise: the estimated noise hides faults."""
        judged = self.track.with_noise(sigma=self.track.noise.credible)
        (found,) = residuals_of(judged, self.states[None], np.array(self.propagator.error_km))
        chi2 = found.chi2_by_kind if self.judged_chi2 is None else self.judged_chi2
        return replace(found, track=self.track, chi2_by_kind=chi2)

    @property
    def credible_chi2(self) -> float:
        return float(self.residuals.chi2_by_kind[self.kept].sum()) + self.prior_chi2

    @property
    def converged(self) -> bool:
        return self.predicted_fall < _CONVERGED * self.reduced_chi2

    @property
    def _whole_covariance(self) -> Array:
        return self.root @ self.root.T + self.considered_root @ self.considered_root.T

    @property
    def covariance(self) -> Array:
        """Return the covariance of the propagator's unknowns."""
        return self.path.at_end(self._whole_covariance[self.of_orbit, self.of_orbit])

    @cached_property
    def biases(self) -> list[Estimate]:
        if not isinstance(block := self.parameters.blocks[-1], Biases):
            return []
        own = self.parameters.columns[BIASES]
        return block.estimates(self.track, self._whole_covariance[own, own])

    def stepped(
        self, step: Array, tick: Tick, noise: NoiseModel | None = None, kept: Array | None = None
    ) -> "Fit | None":
        """Linearise again after a step, with the same noise and measurements or with others."""
        path, bias = self.path.stepped(step[self.of_orbit], self.track, tick), self.track.noise.bias
        if isinstance(block := self.parameters.blocks[-1], Biases):
            bias = block.shared_by @ block.moved(step[self.of_orbit.stop :])
        track = self.track.with_noise(noise, bias=bias)
        return _linearised(path, track, self.kept if kept is None else kept) if path else None


def _considered_root(parameters: Parameters, moves_fitted: Array) -> Array:
    """Return the square root of the consider covariance: Tapley, Schutz and Born, chapter 6.

    An error in a considered unknown stays, and the fitted ones move to make up for it.
    """
    own = considered_root(parameters)
    return own - moves_fitted @ own[~parameters.fitted]


@np.errstate(all="ignore")
def _linearised(path: Path, track: Track, kept: Array) -> Fit | None:
    """Do steps 2 and 3. Return None where the orbit cannot be followed to the rows."""
    propagator, states, biases = path.propagator, path.states, Biases.of(track)
    parameters = Parameters((*propagator.parameters.blocks, *([biases] if biases else [])))
    error_km = np.full(len(track), propagator.error_km) if propagator.error_km else None
    equations = row_equations(track, states, path.trajectory.partials, error_km, kept, biases)

    used, fitted = (kept & track.measured)[:, track.components], parameters.fitted
    from_rows = equations.rows[used] * np.sqrt(track.noise.weight[:, track.components][used, None])
    from_priors = prior_equations(parameters, Role.FITTED)
    table = np.vstack([from_rows, equations.shared.reshape(-1, len(fitted) + 1), from_priors])
    if not np.isfinite(table).all():
        return None

    # An orthogonal transformation leaves a small triangle, with the same solution and χ².
    triangle = np.asarray(np.linalg.qr(table, mode="r"))
    design, residuals = triangle[:, :-1], triangle[:, -1]
    inverse = invert(design[:, fitted])
    root, gain = np.eye(len(fitted))[:, fitted] @ inverse.root, inverse.projection @ residuals
    moves_fitted = root @ (inverse.projection @ design[:, ~fitted])
    return Fit(
        path=path,
        track=track,
        parameters=parameters,
        kept=kept,
        states=states,
        equations=equations,
        chi2=float(residuals @ residuals),
        prior_chi2=float(np.sum(from_priors[:, -1] ** 2)),
        root=root,
        considered_root=_considered_root(parameters, moves_fitted),
        step=root @ gain,
        predicted_fall=float(gain @ gain),
    )


@dataclass(frozen=True, eq=False)
class _OneFit(Iterates):
    fits: Array

    @classmethod
    def of(cls, found: Fit | None) -> "_OneFit":
        if found is None:
            return cls(*(np.array([part]) for part in (np.inf, 0.0, True, None)))
        # A step of a small part of σ is worth taking only while it is cheap.
        is_settled = found.converged and (
            found.predicted_fall < _SETTLED * found.reduced_chi2
            or found.path.is_costly(found.step[found.of_orbit], found.track)
        )
        length = np.abs(found.step / found.parameters.scale).max()
        return cls(*(np.array([part]) for part in (found.chi2, length, is_settled, found)))

    def advanced(self, share: Array, tick: Tick) -> "_OneFit":
        return self.of(self.fits[0].stepped(share[0] * self.fits[0].step, tick))


def _descended(start: Fit | None, most_steps: int, tick: Tick) -> Fit | None:
    """Take Gauss-Newton steps until the fit converges. This is step 4."""
    if start is None:
        return None
    advance = partial(_OneFit.advanced, tick=tick)
    best, history = gauss_newton(_OneFit.of(start), advance, most_steps, tick)
    found: Fit = best.fits[0]
    return replace(found, history=tuple(dict.fromkeys(np.concatenate(history).tolist())))


def fit(
    propagator: Propagator,
    track: Track,
    *,
    kept: Array | None = None,
    most_steps: int = 40,
    tick: Tick = never_cancelled,
) -> Fit | None:
    """Return the best fit that is reached from this orbit, or None if it cannot be followed."""
    if not np.isfinite(propagator.start).all():
        return None
    kept = np.ones_like(track.measured) if kept is None else kept
    return _descended(_linearised(Path.of(propagator, track, tick), track, kept), most_steps, tick)


def refit(found: Fit, most_steps: int = _REFIT_STEPS, tick: Tick = never_cancelled) -> Fit:
    """Continue a fit's Gauss-Newton iteration from its current estimate."""
    return _descended(found, most_steps, tick) or found


def reweighted(
    found: Fit, tick: Tick, noise: NoiseModel | None = None, kept: Array | None = None
) -> Fit:
    """Fit with another noise model, or other measurements. A short last step is left untaken."""
    again = found.stepped(found.step * found.is_linear, tick, noise, kept) or found
    return again if again.is_linear else refit(again, tick=tick)
