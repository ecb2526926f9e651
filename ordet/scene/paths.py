"""Give an orbit's state at any time of a view's span, quickly enough for every frame."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ordet.model.propagator import Propagator
from ordet.propagation.kepler import Kepler
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm

_TRAIL_POINTS = 1500  # five seconds apart on a low orbit, which is smooth even from the site
_LOWEST = 0.05  # the least height that is assumed, as a share of the radius vector
_SLOWEST_RAD_S = 1e-4  # about the Earth's own rate of rotation

_SAMPLES = 4001  # two-body motion bridges the gaps, to within metres on a low orbit


@dataclass(frozen=True, eq=False)
class Path:
    """An orbit's states over a span. A numerical propagator is run once, when first needed."""

    propagator: Propagator
    first_s: float
    last_s: float
    mu: float

    @cached_property
    def _times(self) -> Array:
        return np.linspace(self.first_s, self.last_s, _SAMPLES)

    @cached_property
    def _states(self) -> Array:
        return self.propagator.states(self._times)

    def states(self, t_s: Array) -> Array:
        if isinstance(self.propagator, Kepler):
            return self.propagator.states(t_s)
        nearest = np.interp(t_s, self._times, np.arange(_SAMPLES)).round().astype(int)
        return carry(self._states[nearest], t_s - self._times[nearest], self.mu)

    def trail(self, first_s: float, last_s: float, radius_km: float) -> tuple[Array, Array]:
        """Return times and positions, densest where the object is low and crosses the sky fast."""
        even_s = np.linspace(first_s, last_s, _TRAIL_POINTS)
        r_km, v_km_s = np.hsplit(self.states(even_s), 2)
        height_km = np.maximum(norm(r_km) - radius_km, _LOWEST * norm(r_km))
        crossed = np.cumsum(np.nan_to_num(norm(v_km_s) / height_km) + _SLOWEST_RAD_S)
        t_s = np.interp(np.linspace(crossed[0], crossed[-1], _TRAIL_POINTS), crossed, even_s)
        return t_s, self.states(t_s)[:, :3]


path_of = lru_cache(maxsize=16)(Path)  # views that show the same orbit share the work
