"""Motion about the real Earth or the Sun, under the forces of `forces/table.py`."""

from dataclasses import dataclass

import numpy as np

from ordet.model.errors import some
from ordet.model.parameters import Parameters, Role, Values
from ordet.model.propagator import STATE, Axes, Propagator, Tick, Trajectory, never_cancelled
from ordet.model.regime import EARTH
from ordet.propagation.forces.base import Arc, Force, Moments
from ordet.propagation.forces.drag import Drag
from ordet.propagation.forces.table import FORCES
from ordet.propagation.integrator import Dynamics, Pull, integrate
from ordet.propagation.state import State, inverse_axis_of
from ordet.twobody.kepler import propagate
from ordet.twobody.vectors import TAU, Array, dot

_NO_ROWS = Arc()
_NEGLIGIBLE_KM = 0.003
_AVERAGED = 500  # moments of a revolution: a transfer orbit is in the air for a hundredth of it


@dataclass(frozen=True, eq=False, kw_only=True)
class Integrated(Propagator):
    """Its parameters are the state, then the coefficient of each force that has one."""

    axes: Axes
    forces: tuple[Force, ...]
    left_out_km: float = 0.0

    @classmethod
    def through(cls, state: Array, t0_s: float, axes: Axes, arc: Arc = _NO_ROWS) -> "Integrated":
        """Take the forces that such rows need, and fit the coefficients that they can show."""
        table = FORCES[axes.regime.force_model]
        forces = tuple(force.suited_to(state, arc) for force in table)
        coefficients = [force.coefficient(state, arc) for force in forces]
        blocks = State(value=state, mu=axes.regime.mu), *filter(None, coefficients)
        left_out_km = sum(force.left_out_km(state, arc.span_s) for force in forces if arc.span_s)
        return cls(
            t0_s=t0_s,
            parameters=Parameters(blocks),
            axes=axes,
            forces=forces,
            left_out_km=left_out_km,
        )

    @property
    def title(self) -> str:
        roles = {block.name: block.role for block in self.parameters.blocks}
        known = [force.title for force in self.forces if force.name not in roles]
        fitted = [force.title for force in self.forces if roles.get(force.name) is Role.FITTED]
        return some(known) + (f", with {some(fitted)} fitted" if fitted else "")

    @property
    def error_km(self) -> float:
        return self.left_out_km if self.left_out_km > _NEGLIGIBLE_KM else 0.0

    @property
    def reach_s(self) -> float:
        return self.axes.regime.tempo.view_s

    @property
    def is_slow(self) -> bool:
        return True

    @property
    @np.errstate(all="ignore")
    def decay_per_s(self) -> float:
        """Return ṅ/n = -3a·(v·f)/μ, averaged over a revolution."""
        (ballistic,) = self.parameters.values.get(Drag.name, [0.0])
        a_km = 1 / inverse_axis_of(self.start, EARTH.mu)
        if not (ballistic and a_km > 0):
            return 0.0
        t_s = TAU * np.sqrt(a_km**3 / EARTH.mu) * np.arange(_AVERAGED) / _AVERAGED
        r_km, v_km_s = self.start.reshape(2, 3) @ self.axes.to_gcrf.T
        r_km, v_km_s = propagate(r_km, v_km_s, t_s, EARTH.mu)
        drag = Drag().acceleration(Moments(self.axes.epoch, self.t0_s + t_s), r_km, v_km_s)
        return float(-3 * a_km * ballistic * np.mean(dot(v_km_s, drag)) / EARTH.mu)

    def states_for(self, values: Values, t_s: Array, tick: Tick = never_cancelled) -> Array:
        each = [{name: rows[k] for name, rows in values.items()} for k in range(len(values[STATE]))]
        return np.array([self._integrate(one, t_s, tick, None).states for one in each])

    def trajectory(self, t_s: Array, tick: Tick = never_cancelled) -> Trajectory:
        varied = [force for force in self.forces if force.name in self.parameters.columns]
        return self._integrate(self.parameters.values, t_s, tick, varied)

    def _integrate(
        self, values: Values, t_s: Array, tick: Tick, varied: list[Force] | None
    ) -> Trajectory:
        """The forces are known in the GCRF, so the state is turned there and back."""
        pulls = tuple(Pull(one, float(values.get(one.name, [1.0])[0])) for one in self.forces)
        regime = self.axes.regime
        dynamics = Dynamics(self.axes.epoch, regime.mu, pulls, regime.tempo.step_s)
        turn = np.kron(np.eye(2), self.axes.to_gcrf)
        states, partials = integrate(dynamics, self.t0_s, turn @ values[STATE], t_s, tick, varied)
        if varied is not None:
            by_state = self.parameters.columns[STATE]
            partials = turn.T @ partials
            partials[..., by_state] = partials[..., by_state] @ turn
        return Trajectory(states @ turn, partials)
