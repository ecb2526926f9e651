"""The last fit: a linked orbit, to every row, with the forces that were asked for."""

from dataclasses import dataclass, replace

import numpy as np

from ordet.estimation.blunders import without_blunders
from ordet.estimation.known_drag import with_drag_of
from ordet.estimation.rivals import is_hopeless
from ordet.estimation.solver import Fit, fit, refit
from ordet.estimation.theory import allowing_for, final_motions
from ordet.estimation.weighing import can_be_weighed, weighed
from ordet.measurements.track import Track
from ordet.model.propagator import Propagator, Tick
from ordet.propagation.density import with_density_errors
from ordet.propagation.sgp4 import Sgp4
from ordet.running.job import Job
from ordet.twobody.vectors import Array

_GROSS_CHI2 = 1e4  # a miss of 100σ, which no better force will mend
_MOST_STEPS = 25
_TRIAL_STEPS = 1  # after which a rival that is far behind is given up


@dataclass(frozen=True, eq=False)
class Polisher:
    stated: Track
    protected: tuple[int, ...]  # the numbers of the rows that may not be rejected
    sigma_rad: Array  # to begin with
    known: Sgp4 | None = None  # the orbit that started the fit
    first: Fit | None = None  # for a rival, which must be judged as this was
    most_steps: int = _MOST_STEPS

    def for_rivals_of(self, first: Fit) -> "Polisher":
        return replace(self, sigma_rad=first.track.sigma_rad, first=first)

    def _fitted(self, propagator: Propagator, rough: Fit, tick: Tick) -> Fit | None:
        # Gross blunders stay out. Every other row is judged afresh, against the true forces.
        gross = ~rough.kept & (np.sum(rough.white**2, axis=1) > _GROSS_CHI2 * rough.inflation)
        kept = ~np.isin(self.stated.row, np.setdiff1d(rough.track.row[gross], self.protected))
        stated = allowing_for(propagator, self.stated)
        rows = replace(stated, sigma_rad=np.fmax(self.sigma_rad, stated.sigma_rad))
        most_steps = _TRIAL_STEPS if self.first else self.most_steps
        found = fit(propagator, rows, kept=kept, most_steps=most_steps, tick=tick)
        if found and self.first:
            if is_hopeless(found, self.first):
                return found
            found = refit(found, most_steps=_MOST_STEPS, tick=tick)
        if found is None:
            return None
        if self.first or not can_be_weighed(stated):
            return without_blunders(found, self.protected, tick)
        found = without_blunders(weighed(found, stated, tick), self.protected, tick)
        return weighed(found, stated, tick)

    @np.errstate(all="ignore")
    def __call__(self, rough: Fit, job: Job) -> Fit | None:
        """By the best theory that can follow the orbit to all the rows."""
        for steady in final_motions(rough, self.stated, job.tick):
            propagator = with_density_errors(with_drag_of(self.known, steady), self.stated.t_s)
            if found := self._fitted(propagator, rough, job.tick):
                return found
        return None
