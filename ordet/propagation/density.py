"""The air's density changes with the Sun's activity, from day to day, and nobody knows how.

Denser air lowers an orbit and so quickens it. To first order that moves the object along its own
path: it is ahead by τ, where d²τ/dt² = (ṅ/n)·x, and x is the share by which the air is denser than
the fit's mean. x is one more unknown for each stretch of time, before and after the rows too.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ordet.earth.constants import DAY_S, MU_EARTH
from ordet.model.parameters import Block, Parameters, Values
from ordet.model.propagator import Propagator, Tick, Trajectory, never_cancelled
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm

AIR = "the air"
_SIGMA = 0.3  # of x. Storms and the Sun's 27-day turn do about this much at 400 km.
_MEMORY_S = 2 * DAY_S  # after this long, x has mostly forgotten what it was
_SHORTEST_S = DAY_S / 4
_MOST_STRETCHES = 60
_BEYOND_S = _SHORTEST_S * 2.0 ** np.arange(10)  # each side of the rows, to four months
_NEGLIGIBLE_S = 0.01  # of τ, ten days after the rows
_LOOKING_AHEAD_S = 10 * DAY_S


@dataclass(frozen=True, eq=False)
class _GaussMarkov:
    """A Gauss-Markov prior: each stretch is like the last, the less so the longer they are."""

    middles_s: Array

    def residuals(self, values: Array) -> Array:
        kept = np.exp(-np.diff(self.middles_s) / _MEMORY_S)
        news = (values[:, 1:] - kept * values[:, :-1]) / np.sqrt(1 - kept**2)
        return np.hstack([values[:, :1], news]) / _SIGMA


@dataclass(frozen=True, eq=False, kw_only=True)
class _Densities(Block):
    name: str = AIR

    @property
    def scale(self) -> Array:
        return np.full(len(self.value), 100 * _SIGMA)  # The orbit is all but linear in them


class _Lead(NamedTuple):
    """τ and its rate at each time, for x = 1 in each stretch: (times, stretches)."""

    seconds: Array
    rate: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class GaussMarkovDensity(Propagator):
    """Its parameters are those of the steady propagator, and then the densities."""

    steady: Propagator
    decay: float  # its ṅ/n
    edges_s: Array

    @property
    def title(self) -> str:
        return f"{self.steady.title}, in air whose density changes"

    @property
    def error_km(self) -> float:
        return self._now.error_km

    @property
    def reach_s(self) -> float:
        return self.steady.reach_s

    @property
    def is_slow(self) -> bool:
        return self.steady.is_slow

    @property
    def decay_per_s(self) -> float:
        return self._now.decay_per_s

    @cached_property
    def _now(self) -> Propagator:
        return replace(self.steady, parameters=Parameters(self.parameters.blocks[:-1]))

    def _lead(self, t_s: Array) -> _Lead:
        """Return τ and its rate, which are both zero at `t0_s`."""
        since_s = np.maximum(np.append(t_s, self.t0_s)[:, None] - self.edges_s, 0)
        once, twice = -np.diff(since_s), -np.diff(since_s**2) / 2
        seconds = twice[:-1] - twice[-1] - once[-1] * (t_s - self.t0_s)[:, None]
        return _Lead(self.decay * seconds, self.decay * (once[:-1] - once[-1]))

    def states_for(self, values: Values, t_s: Array, tick: Tick = never_cancelled) -> Array:
        lead = self._lead(t_s)
        ahead_s = values[AIR] @ lead.seconds.T
        usual_s = ahead_s.mean(axis=0)
        states = self.steady.states_for(values, t_s + usual_s, tick)
        if len(states) > 1:
            states = carry(states, ahead_s - usual_s, MU_EARTH)
        return states + _lowering(states) * (values[AIR] @ lead.rate.T)[..., None]

    def trajectory(self, t_s: Array, tick: Tick = never_cancelled) -> Trajectory:
        lead, densities = self._lead(t_s), self.parameters[AIR].value
        states, partials = self._now.trajectory(t_s + lead.seconds @ densities, tick)
        r_km, lowering = states[:, :3], _lowering(states)
        moving = np.hstack([states[:, 3:], -MU_EARTH * r_km / norm(r_km)[:, None] ** 3])
        by_air = (
            moving[..., None] * lead.seconds[:, None] + lowering[..., None] * lead.rate[:, None]
        )
        states = states + lowering * (lead.rate @ densities)[:, None]
        return Trajectory(states, np.concatenate([partials, by_air], axis=-1))


def _lowering(states: Array) -> Array:
    """Return a state's change for each share by which n has grown, by Kepler's third law."""
    return states * np.repeat([-2 / 3, 1 / 3], 3)


def with_density_errors(steady: Propagator, t_s: Array) -> Propagator:
    """Add density errors for rows at these times, unless the orbit has next to no drag."""
    decay, span_s = abs(steady.decay_per_s), t_s[-1] - t_s[0]
    if not 0.5 * _SIGMA * decay * (span_s + _LOOKING_AHEAD_S) ** 2 > _NEGLIGIBLE_S:
        return steady
    count = int(np.clip(span_s / _SHORTEST_S, 1, _MOST_STRETCHES))
    within_s = np.linspace(t_s[0], t_s[-1], count + 1)
    edges_s = np.concatenate([t_s[0] - _BEYOND_S[::-1], within_s, t_s[-1] + _BEYOND_S])
    middles_s = (edges_s[:-1] + edges_s[1:]) / 2
    densities = _Densities(value=np.zeros(len(middles_s)), prior=_GaussMarkov(middles_s))
    parameters = Parameters((*steady.parameters.blocks, densities))
    return GaussMarkovDensity(
        t0_s=steady.t0_s, parameters=parameters, steady=steady, decay=decay, edges_s=edges_s
    )
