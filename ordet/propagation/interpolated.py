"""An orbit that is known only as a table of states, between which it is interpolated."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ordet.model.parameters import Values
from ordet.model.propagator import Propagator, Tick, never_cancelled
from ordet.twobody.vectors import Array, norm

_CONDITIONS = 10  # on one polynomial: so many positions, or half as many whole states
# Across a longer step, as an angle along a circular orbit, a polynomial is off by kilometres.
_LONGEST_STEP_RAD = 0.7
_BEYOND_THE_ENDS_S = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Interpolated(Propagator):
    """This propagator interpolates an ephemeris. It gives no state outside it or in a gap."""

    table_s: Array
    table: Array  # (times, 6), with NaN for velocities that are not known
    mu: float

    @property
    def title(self) -> str:
        return "an ephemeris"

    def _within(self, rows: slice, t_s: Array) -> Array:
        """Pass one polynomial through these rows' positions, and any velocities."""
        own_s, states = self.table_s[rows], self.table[rows]
        rad_s = np.sqrt(self.mu / norm(states[:, :3]).min() ** 3)
        if np.diff(own_s).max() * rad_s > _LONGEST_STEP_RAD:
            return np.full((len(t_s), 6), np.nan)
        middle_s, half_s = (own_s[0] + own_s[-1]) / 2, (own_s[-1] - own_s[0]) / 2
        known = np.vstack(np.hsplit(states, 2))
        known = known if np.isfinite(known).all() else states[:, :3]

        def basis(at_s: Array) -> Array:
            """Return the Chebyshev polynomials at these times, and under them their rates."""
            x, series = (at_s - middle_s) / half_s, np.eye(len(known))
            rates = chebyshev.chebval(x, chebyshev.chebder(series)) / half_s
            return np.vstack([chebyshev.chebval(x, series).T, rates.T])

        coefficients = np.linalg.lstsq(basis(own_s)[: len(known)], known, rcond=None)[0]
        return np.hstack(np.vsplit(basis(t_s) @ coefficients, 2))

    def states_for(self, values: Values, t_s: Array, tick: Tick = never_cancelled) -> Array:
        count = _CONDITIONS // 2 if np.isfinite(self.table).all() else _CONDITIONS
        count = min(count, len(self.table_s))
        nearest = np.interp(t_s, self.table_s, np.arange(len(self.table_s)))
        first = np.clip(np.round(nearest - (count - 1) / 2), 0, len(self.table_s) - count)
        first[np.abs(t_s - t_s.clip(*self.table_s[[0, -1]])) > _BEYOND_THE_ENDS_S] = np.nan
        states = np.full((len(t_s), 6), np.nan)
        for start in np.unique(first[np.isfinite(first)]).astype(int):
            tick()
            states[first == start] = self._within(slice(start, start + count), t_s[first == start])
        return states[None]
