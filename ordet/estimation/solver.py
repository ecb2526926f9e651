"""The batch least-squares fit. Tapley, Schutz and Born, Statistical Orbit Determination, chapter 4.

1. Follow the orbit to each row's time, with its partial derivatives Φ.
2. Compare it with the row: the miss b, and the partials H̃ of the reading by the state.
3. Solve H̃·Φ·x = b, with what is known beforehand, for the step x.
4. Take the step, and repeat until it promises nothing more.
"""

from dataclasses import dataclass, replace

import numpy as np

from ordet.estimation.biases import BIASES, Biases, Estimate, estimates
from ordet.estimation.equations import Equations, considered_root, invert, priors, stacked
from ordet.estimation.path import Path
from ordet.measurements.residuals import compare
from ordet.measurements.track import Track
from ordet.model.parameters import Parameters, Role
from ordet.model.propagator import Propagator, Tick, never_cancelled
from ordet.twobody.vectors import Array

_LONGEST_STEP = 0.4  # of the parameters' natural size: the linear model is worthless beyond it
_SHORTEST_STEP = 1e-9  # a limit this short means that no step goes downhill
_UPHILL_STEPS = 2
# The fall in χ² that a further step promises, whose root is the step's length in σ.
_SETTLED = 1e-5
_CONVERGED = 0.05
_FEWEST_TO_JUDGE_BY = 10  # degrees of freedom: these give the rows' scatter to a fifth


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """A motion, and how it fits the rows that are `kept`."""

    path: Path
    track: Track  # with the biases that were found
    parameters: Parameters  # the motion's, and then the biases if there are any
    kept: Array
    states: Array  # at every row
    white: Array  # every row's misses, in σ: (rows, m)
    design: Array  # their partials by the unknowns: (rows, m, unknowns)
    chi2: float  # with the priors' share
    root: Array  # of the covariance that the rows' errors cause: (unknowns, fitted)
    considered_root: Array  # of that which the considered unknowns cause
    step: Array  # to the least χ², if all were linear
    promise: float  # the fall in χ² by that step
    converged: bool = False
    history: tuple[float, ...] = ()  # χ² after each step

    @property
    def propagator(self) -> Propagator:
        return self.path.propagator

    @property
    def of_motion(self) -> slice:
        """Which of the unknowns are the motion's."""
        return slice(len(self.propagator.parameters.scale))

    def stepped(self, step: Array, tick: Tick) -> "Fit | None":
        path = self.path.stepped(step[self.of_motion], self.track, tick)
        biases = Biases.of(self.track)
        track = biases.on(self.track, step[self.of_motion.stop :]) if biases else self.track
        return _linearised(path, track, self.kept)

    @property
    def freedom(self) -> int:
        """An unknown that has a prior brings its own equation."""
        free = [one for one in self.propagator.parameters.unknown if one.prior is None]
        return int(self.track.counts[self.kept].sum() - sum(len(one.scale) for one in free))

    @property
    def prior_chi2(self) -> float:
        return max(0.0, self.chi2 - float(np.sum(self.white[self.kept] ** 2)))

    @property
    def inflation(self) -> float:
        """How much larger than stated the variance of the rows looks."""
        return max(1.0, self.chi2 / max(self.freedom, 1))

    @property
    def widening(self) -> float:
        """Never below 1, since small residuals may hide an error that the rows share."""
        return self.inflation if self.freedom >= _FEWEST_TO_JUDGE_BY else 1.0

    @property
    def _whole_covariance(self) -> Array:
        from_rows = self.root @ self.root.T * self.widening
        return from_rows + self.considered_root @ self.considered_root.T

    @property
    def covariance(self) -> Array:
        """Of the motion's unknowns."""
        return self.path.at_end(self._whole_covariance[self.of_motion, self.of_motion])

    @property
    def biases(self) -> tuple[Estimate, ...]:
        if not (biases := Biases.of(self.track)):
            return ()
        own = self.parameters.columns[BIASES]
        return tuple(estimates(biases, self._whole_covariance[own, own]))


def _considered_root(parameters: Parameters, moves_fitted: Array) -> Array:
    """An error in a considered unknown stays, and the fitted ones move to make up for it.

    Tapley, Schutz and Born, chapter 6.
    """
    own = considered_root(parameters)
    return own - moves_fitted @ own[~parameters.fitted]


@np.errstate(all="ignore")
def _linearised(path: Path | None, track: Track, kept: Array) -> Fit | None:
    """Steps 2 and 3. None where the motion cannot be followed to the rows."""
    if path is None:
        return None
    propagator, states, transition = path.propagator, path.states, path.trajectory.partials
    misfit = compare(track, states)
    design, parameters = misfit.partials @ transition, propagator.parameters
    if biases := Biases.of(track):
        design = np.concatenate([design, biases.design(track, states, misfit.white)], axis=-1)
        parameters = Parameters((*parameters.blocks, biases))

    fitted = parameters.fitted
    from_rows = Equations(design[kept].reshape(-1, len(fitted)), misfit.white[kept].ravel())
    matrix, misses = stacked([from_rows, *priors(parameters, Role.FITTED)])
    if not (np.isfinite(misses).all() and np.isfinite(matrix).all()):
        return None

    inverse = invert(matrix[:, fitted])
    root = np.eye(len(fitted))[:, fitted] @ inverse.root
    gain = inverse.projection @ misses
    return Fit(
        path=path,
        track=track,
        parameters=parameters,
        kept=kept,
        states=states,
        white=misfit.white,
        design=design,
        chi2=float(misses @ misses),
        root=root,
        considered_root=_considered_root(
            parameters, root @ (inverse.projection @ matrix[:, ~fitted])
        ),
        step=root @ gain,
        promise=float(gain @ gain),
    )


def _step_length(found: Fit) -> float:
    return float(np.abs(found.step / found.parameters.scale).max())


def _is_settled(found: Fit) -> bool:
    """A step of a small part of σ is worth taking only while it is cheap."""
    if found.promise >= _CONVERGED * found.inflation:
        return False
    step = found.step[found.of_motion]
    return found.promise < _SETTLED * found.inflation or found.path.is_costly(step, found.track)


def _downhill(start: Fit, limit: float, tries: int, tick: Tick) -> tuple[Fit | None, int]:
    """A better fit if steps no longer than the limit reach one, and how many were taken.

    A short arc's χ² is a narrow curved valley. A full step leaves its floor and the next returns
    further down, so a few steps may go uphill.
    """
    now: Fit | None = start
    taken = 0
    while now is not None and taken < min(tries, 1 + _UPHILL_STEPS):
        now = now.stepped(now.step * limit / max(_step_length(now), limit), tick)
        taken += 1
        if now is not None and now.chi2 < start.chi2:
            return now, taken
    return None, taken


def fit(
    propagator: Propagator,
    track: Track,
    *,
    kept: Array | None = None,
    most_steps: int = 40,
    tick: Tick = never_cancelled,
) -> Fit | None:
    """The best fit that is reached from this motion. None where it cannot be followed at all."""
    kept = np.ones(len(track), dtype=bool) if kept is None else kept
    path = Path.of(propagator, track, tick) if np.isfinite(propagator.start).all() else None
    return _descended(_linearised(path, track, kept), most_steps, tick)


def refit(
    found: Fit,
    *,
    track: Track | None = None,
    kept: Array | None = None,
    most_steps: int,
    tick: Tick = never_cancelled,
) -> Fit | None:
    """To the same rows with other weights, or with others of them kept."""
    start = _linearised(found.path, track or found.track, found.kept if kept is None else kept)
    return _descended(start, most_steps, tick)


@np.errstate(all="ignore")
def _descended(best: Fit | None, most_steps: int, tick: Tick) -> Fit | None:
    """Step 4."""
    if best is None:
        return None
    history, limit, steps_left = [best.chi2], _LONGEST_STEP, most_steps
    while steps_left and limit >= _SHORTEST_STEP and not _is_settled(best):
        tick()
        better, taken = _downhill(best, limit, steps_left, tick)
        steps_left -= taken
        if better is None:
            limit = min(_step_length(best), limit) / 4
        else:
            best, limit = better, min(2 * limit, _LONGEST_STEP)
            history.append(best.chi2)
    converged = best.promise < _CONVERGED * best.inflation
    return replace(best, converged=converged, history=tuple(history))
