"""Motion about the real Earth, under the forces of `forces/table.py`."""

from dataclasses import dataclass

import numpy as np

from ordet.earth.constants import DAY_S
from ordet.model.errors import some
from ordet.model.motion import STATE, Axes, Motion, Tick, Trajectory, never_cancelled
from ordet.model.parameters import Parameters, Role, Values
from ordet.model.regime import EARTH
from ordet.motion.forces.base import Force
from ordet.motion.forces.table import FORCES
from ordet.motion.integrator import Dynamics, Pull, integrate
from ordet.motion.state import State
from ordet.twobody.vectors import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Integrated(Motion):
    """Its parameters are the state, then the coefficient of each force that has one."""

    axes: Axes
    forces: tuple[Force, ...]

    reach_s = 30 * DAY_S  # a step is a day at the most, and a view cannot wait for many

    @classmethod
    def through(cls, state: Array, t0_s: float, axes: Axes, span_s: float = 0.0) -> "Integrated":
        """With the coefficients fitted that rows over `span_s` can show."""
        coefficients = [force.coefficient(state, span_s) for force in FORCES]
        blocks = State(value=state, mu=EARTH.mu), *filter(None, coefficients)
        return cls(t0_s=t0_s, parameters=Parameters(blocks), axes=axes, forces=tuple(FORCES))

    @property
    def title(self) -> str:
        roles = {block.name: block.role for block in self.parameters.blocks}
        known = [force.name for force in self.forces if force.name not in roles]
        fitted = [force.name for force in self.forces if roles.get(force.name) is Role.FITTED]
        return some(known) + (f", with {some(fitted)} fitted" if fitted else "")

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
        dynamics = Dynamics(self.axes.epoch, EARTH.mu, pulls)
        turn = np.kron(np.eye(2), self.axes.to_gcrf)
        states, partials = integrate(dynamics, self.t0_s, turn @ values[STATE], t_s, tick, varied)
        if varied is not None:
            by_state = self.parameters.columns[STATE]
            partials = turn.T @ partials
            partials[..., by_state] = partials[..., by_state] @ turn
        return Trajectory(states @ turn, partials)
