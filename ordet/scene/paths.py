"""Give an orbit's state at any time of a view's span, quickly enough for every frame."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ordet.adapter.solution import Orbit
from ordet.model.propagator import Propagator, Tick, never_cancelled
from ordet.propagation.kepler import Kepler
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm

_TRAIL_POINTS = 1500  # five seconds apart on a low orbit, which is smooth even from the site
_LOWEST = 0.05  # the least height that is assumed, as a share of the radius vector
_SLOWEST_RAD_S = 1e-4  # about the Earth's own rate of rotation

_SAMPLES = 4001  # two-body motion bridges the gaps, to within metres on a low orbit
_MOST_PATHS = 32  # more than one scene has


@dataclass(eq=False)
class Path:
    """This gives an orbit's states over a span, by two-body motion until `propagate` is called.

    Nothing else here runs the propagator, so a window can draw a path without waiting for it.
    """

    propagator: Propagator
    epoch_state: tuple[float, ...]
    first_s: float
    last_s: float
    mu: float
    _table: tuple[Array, Array] | None = None  # the times and the states

    @property
    def is_ready(self) -> bool:
        return self._table is not None or isinstance(self.propagator, Kepler)

    def propagate(self, tick: Tick = never_cancelled) -> None:
        if not self.is_ready:
            times_s = np.linspace(self.first_s, self.last_s, _SAMPLES)
            self._table = times_s, self.propagator.states(times_s, tick)

    def states(self, t_s: Array) -> Array:
        if self._table is None:
            return carry(np.array(self.epoch_state), t_s, self.mu)
        times_s, states = self._table
        nearest = np.interp(t_s, times_s, np.arange(_SAMPLES)).round().astype(int)
        return carry(states[nearest], t_s - times_s[nearest], self.mu)

    def trail(self, first_s: float, last_s: float, radius_km: float) -> tuple[Array, Array]:
        """Return times and positions, densest where the object is low and crosses the sky fast."""
        even_s = np.linspace(first_s, last_s, _TRAIL_POINTS)
        r_km, v_km_s = np.hsplit(self.states(even_s), 2)
        height_km = np.maximum(norm(r_km) - radius_km, _LOWEST * norm(r_km))
        crossed = np.cumsum(np.nan_to_num(norm(v_km_s) / height_km) + _SLOWEST_RAD_S)
        t_s = np.interp(np.linspace(crossed[0], crossed[-1], _TRAIL_POINTS), crossed, even_s)
        return t_s, self.states(t_s)[:, :3]


_shared = lru_cache(maxsize=_MOST_PATHS)(Path)


def path_of(orbit: Orbit, first_s: float, last_s: float, mu: float) -> Path:
    """Return an orbit's path. Views that show the same orbit share it, and so share the work."""
    return _shared(orbit.propagator, orbit.r_km + orbit.v_km_s, first_s, last_s, mu)
