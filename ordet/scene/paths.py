"""Where an orbit is at any time of a view's span, quickly enough for every frame."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ordet.model.motion import Motion
from ordet.motion.kepler import Kepler
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array

_SAMPLES = 4001  # Kepler's law bridges the gaps, to within metres on a low orbit


@dataclass(frozen=True, eq=False)
class Path:
    """A motion that has to be integrated is followed once, and only when it is first asked for."""

    motion: Motion
    first_s: float
    last_s: float
    mu: float

    @cached_property
    def _times(self) -> Array:
        return np.linspace(self.first_s, self.last_s, _SAMPLES)

    @cached_property
    def _states(self) -> Array:
        return self.motion.states(self._times)

    def states(self, t_s: Array) -> Array:
        if isinstance(self.motion, Kepler):
            return self.motion.states(t_s)
        nearest = np.interp(t_s, self._times, np.arange(_SAMPLES)).round().astype(int)
        return carry(self._states[nearest], t_s - self._times[nearest], self.mu)


path_of = lru_cache(maxsize=16)(Path)  # views that show the same orbit share the work
