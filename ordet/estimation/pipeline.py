"""This module orders the steps that lead from initial orbits to the fits of all the rows.

1. Fit each start to its own pass, by two-body motion: `single_arc.py`.
2. Link the passes with a quick propagator, following every count of revolutions: `linking/`.
3. Make a coarse fit of each serious hypothesis to a sample of the rows, free of any prior.
4. Make the final fit to every row, with the forces that were asked for: `force_model.py`.
   It rejects outliers and estimates the noise: `editing.py`.
5. If nothing fits, a planet may have bent the path. So extend the arc with all the forces.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

import numpy as np

from ordet.estimation.batch import Fit, fit, refit
from ordet.estimation.editing import edited, with_honest_errors, without_outliers
from ordet.estimation.force_model import final_propagators, with_drag_of
from ordet.estimation.hypotheses import best_hypotheses, is_hopeless, score, worst_worth_keeping
from ordet.estimation.linking import starts
from ordet.estimation.linking.growing import CONVINCING_CHI2, Grown, least_chi2, link, stages
from ordet.estimation.linking.orbits import Orbits
from ordet.estimation.mixture import Mixture
from ordet.estimation.outliers import lost_arcs, needs_its_lost_passes, plausible, rejects_too_many
from ordet.estimation.single_arc import (
    Start,
    single_arc_fits,
    starts_from_fixes,
    starts_from_nights,
)
from ordet.estimation.variance import carried_over, estimated
from ordet.measurements.noise import NoiseModel
from ordet.measurements.track import Track, thinned
from ordet.model.propagator import STATE, Propagator, Tick
from ordet.propagation.density import with_density_errors
from ordet.propagation.forces.drag import drag_role
from ordet.propagation.integrated import Integrated
from ordet.propagation.sgp4 import B_STAR, Sgp4
from ordet.propagation.state import same_orbit
from ordet.running.job import Job
from ordet.twobody.vectors import Array

_LINKING_SHARE = 0.5  # of the time that it all takes
_MOST_PASSES_TRIED = 3  # as starts, where the earlier ones fail
_SAME_CHI2 = 0.2  # Two starts whose χ² differ by less than this share have found the same orbit.
_MOST_LOOSENED = 24
_SAME_AS_BEST = 1e-3  # An orbit with so small a separation from the best needs no fit of its own.
_SERIOUS = np.log(1e3)  # A hypothesis with longer odds than this against it gets no final fit.
_MOST_HYPOTHESES = 4  # The final fit is the slow one.
_COARSE_STEPS, _FINAL_STEPS, _SKETCH_STEPS = 15, 25, 3
# These are for step 5.
_GROWTH = 3.0  # of the arc's reach, at each stage
_MOST_ROWS = 60
_LOST_CHI2 = 100.0  # A longer arc will not mend residuals of ten times the accuracy.

Starts = Callable[[], list[Start]]  # It gives the other methods' orbits, if they are needed.


def coarse_fit(
    propagator: Propagator, rows: Track, tick: Tick, most_steps: int = _COARSE_STEPS
) -> Fit | None:
    """Fit an orbit that linking has found to a sample of the rows, with no prior on the orbit."""
    if isinstance(propagator, Sgp4):
        propagator = propagator.changed(B_STAR, role=drag_role(propagator.start, rows.span_s))
    propagator = propagator.changed(STATE, long_arc=True)
    return fit(propagator, rows, kept=plausible(propagator, rows), most_steps=most_steps, tick=tick)


def _with_noise_of(rows: Track, mixture: Mixture[Orbits], tick: Tick) -> Mixture[Orbits]:
    """Fit the components again, if their rows have turned out to be worse than they claim."""
    if np.array_equal(rows.noise.sigma, rows.noise.a_priori):
        return mixture
    track = mixture.search.track.with_noise(rows.noise.with_biases_as_noise())
    again = replace(mixture.search, track=track).fit(
        mixture.points, mixture.prior, _COARSE_STEPS, tick
    )
    return replace(again.prune().distinct(), is_complete=mixture.is_complete) or mixture


def _without_prior(mixture: Mixture[Orbits], tick: Tick) -> tuple[Mixture[Orbits], Mixture[Orbits]]:
    """Fit the leading components under the loosest prior, each with the weight that it had.

    Return the different orbits that they come to, and the whole mixture with those added.
    """
    orbits, leading = mixture.search, mixture.prune(most=_MOST_LOOSENED)
    loose = orbits.fit(leading.points, np.full(len(leading), orbits.loosest), _COARSE_STEPS, tick)
    log_weight = np.where(np.isfinite(loose.log_weight), leading.log_weight, -np.inf)
    return replace(loose, log_weight=log_weight).merge(), mixture.joined(loose.prune()).distinct()


def _first_noise(coarse: Fit, track: Track, kept: Array) -> NoiseModel:
    """Return the noise that long passes show beside the coarse orbit, which spares slow steps."""
    quick = track.noise.pass_sigma.any() and fit(coarse.propagator, track, kept=kept, most_steps=0)
    return estimated(quick, kept, track.noise.credible) if quick else track.noise


def _convinces(fits: list[Fit]) -> bool:
    if not fits or rejects_too_many(fits[0]) or needs_its_lost_passes(fits[0]):
        return False
    return fits[0].credible_chi2 < CONVINCING_CHI2 * max(fits[0].track.spare(fits[0].kept), 1)


@dataclass(frozen=True, eq=False)
class Pipeline:
    track: Track
    known: Sgp4 | None = None  # an a priori orbit, to start from
    protected: tuple[int, ...] = ()  # the numbers of the rows that may not be rejected
    is_sketch: bool = False  # It makes one attempt, with one hypothesis and a few steps.

    def _link_starts(
        self, rows: Track, found: Starts, tick: Tick
    ) -> Iterator[Mixture[Orbits] | None]:
        """Yield each start only when the earlier ones have failed."""
        if self.known:
            yield starts.of_known(self.known, rows, tick)
        if rows.regime.populations and not rows.has_fix.any():  # A fix is a better start.
            for index in starts.best_passes(rows)[:_MOST_PASSES_TRIED]:
                yield starts.of_cloud(rows, index, tick)
        others = found()
        yield from starts.of_fits(single_arc_fits(others, self.track, tick), rows, tick)
        tried = {row for one in others for row in one.rows.tolist()}
        untried = (one for one in starts_from_fixes(rows) if tried.isdisjoint(one.rows.tolist()))
        for start in islice(untried, _MOST_PASSES_TRIED):
            yield from starts.of_fits(single_arc_fits([start], self.track, tick), rows, tick)

    def _linked(self, found: Starts, tick: Tick, grown: Grown) -> Mixture[Orbits] | None:
        """Do step 2, from one start after another, until the result convinces."""
        rows = self.track.geometric().with_noise(self.track.noise.with_biases_as_noise())
        best, least, best_from = None, np.inf, None
        every = filter(None, self._link_starts(rows, found, tick))
        for start in islice(every, 1 if self.is_sketch else None):
            if not (mixture := link(start, rows, tick, grown)):
                continue
            # Starts from one pass confirm nothing by agreeing, since that pass may be wrong.
            origin = start.search.track.numbers, start.search.near
            ratio = least_chi2(mixture) / least
            is_confirmed = abs(ratio - 1) <= _SAME_CHI2 and origin != best_from
            if ratio < 1 - _SAME_CHI2:
                best, least, best_from = mixture, least_chi2(mixture), origin
            if least < CONVINCING_CHI2 or is_confirmed:
                break
        return best

    def _coarse(self, mixture: Mixture[Orbits], tick: Tick) -> tuple[list[Fit], Mixture[Orbits]]:
        """Do step 3. The best hypothesis shows the noise, which may change the others' odds."""
        sample = self.track.take(np.isin(self.track.row, mixture.search.track.row))
        best = coarse_fit(mixture.search.propagator_at(mixture.points[0]), sample, tick)
        if best := best and edited(best, tick=tick):
            sample = carried_over(best.track, sample)
            mixture = _with_noise_of(sample, mixture, tick)
        serious, mixture = _without_prior(mixture, tick)
        fits = []
        for point in serious.prune(_SERIOUS, 1 if self.is_sketch else _MOST_HYPOTHESES).points:
            propagator = mixture.search.propagator_at(point)
            if best and same_orbit(best.states, propagator.states(sample.t_s), _SAME_AS_BEST).all():
                fits.append(best)
            elif found := coarse_fit(propagator, sample, tick):
                fits.append(without_outliers(found, tick=tick))
        return list(dict.fromkeys(fits)), mixture

    def _kept_at_first(self, coarse: Fit, track: Track) -> Array:
        """Leave out the outliers so far. They come back if the true forces explain them.

        A whole pass could not come back so, and stays out only if it is grossly off.
        """
        kept, so_far = plausible(coarse.propagator, track), coarse.kept.copy()
        sample = np.flatnonzero(np.isin(track.row, coarse.track.row))
        for index in lost_arcs(coarse):
            so_far[index] = kept[sample[index]]
        kept[sample] = so_far
        kept[np.isin(track.row, self.protected)] = True
        return kept

    @np.errstate(all="ignore")
    def _final(self, first: Fit | None, coarse: Fit, job: Job) -> Fit | None:
        """Do step 4. A hypothesis that is not the `first` is judged by the first one's noise."""
        track, tick = carried_over(coarse.track, self.track), job.tick
        kept = self._kept_at_first(coarse, track)
        track = track.with_noise(first.track.noise if first else _first_noise(coarse, track, kept))
        most_steps = 1 if first else _SKETCH_STEPS if self.is_sketch else _FINAL_STEPS
        for steady in final_propagators(coarse, track, tick):
            propagator = with_density_errors(with_drag_of(self.known, steady), track.t_s)
            if not (found := fit(propagator, track, kept=kept, most_steps=most_steps, tick=tick)):
                continue
            if first is None:
                return edited(found, self.protected, tick)
            if is_hopeless(found, first):
                return found
            return without_outliers(refit(found, _FINAL_STEPS, tick), self.protected, tick)
        return None

    def _finals(self, coarse: list[Fit], job: Job) -> list[Fit]:
        if not coarse:
            return []
        first = self._final(None, coarse[0], job)
        job.progress(_LINKING_SHARE + (1 - _LINKING_SHARE) / len(coarse))
        others = job.map(partial(self._final, first), coarse[1:])
        fits = best_hypotheses([found for found in (first, *others) if found])
        serious = [one for one in fits if score(one) < worst_worth_keeping(fits[0])]
        return [with_honest_errors(one, job.tick) for one in serious]

    def _extended(self, start: Start, tick: Tick) -> list[Fit]:
        """Do step 5. No quick propagator can follow a flyby, so each stage starts from the last."""
        track, t0_s = self.track, start.propagator.t0_s
        apart_s = np.abs(track.t_s - t0_s)
        apart_s = np.maximum(apart_s, apart_s[np.isin(track.row, start.rows)].max() / _GROWTH)
        state, fits = start.propagator.state_at(t0_s), list[Fit]()
        propagator: Propagator = Integrated.through(state, t0_s, track.frame.axes)
        for stage in stages(list(np.arange(len(track))[:, None]), apart_s, _GROWTH):
            index = thinned(np.flatnonzero(apart_s <= apart_s[stage[-1]]), _MOST_ROWS)
            found = fit(propagator, track.take(index), most_steps=_COARSE_STEPS, tick=tick)
            found = found and without_outliers(found, tick=tick)
            if found is None or found.reduced_chi2 > _LOST_CHI2:
                return []
            propagator, fits = found.propagator, [found]
        return fits

    def run(
        self,
        found: Starts,
        job: Job,
        grown: Callable[[Mixture[Orbits]], None] = lambda _mixture: None,
    ) -> tuple[list[Fit], Mixture[Orbits] | None]:
        """Return the fits, the best first, with the mixture of all that links the passes.

        `grown` is told of each stage of the linking.
        """
        track, tick, mixture = self.track, job.tick, None

        def on_stage(so_far: Mixture[Orbits], share: float) -> None:
            job.progress(_LINKING_SHARE * share)
            grown(so_far)

        coarse: list[Fit] = []
        if len(track.passes) == 1:
            own = [Start(self.known, track.row)] if self.known else found()
            coarse = single_arc_fits(own, track, tick)[:_MOST_HYPOTHESES]
        elif mixture := self._linked(found, tick, on_stage):
            coarse, mixture = self._coarse(mixture, tick)
        # The final fit is slowest where it gets nowhere.
        if self.is_sketch and coarse and coarse[0].reduced_chi2 > CONVINCING_CHI2:
            return coarse, mixture
        fits = self._finals(coarse, job)

        may_be_bent = track.regime.has_flybys and track.frame.full_forces and not self.is_sketch
        if may_be_bent and not _convinces(fits):
            nights = islice(starts_from_nights(track, tick), _MOST_PASSES_TRIED)
            for start in chain(nights, found()[:2]):
                if _convinces(better := self._finals(self._extended(start, tick), job)):
                    return better, None
        return fits, mixture
