"""Put ranked orbits and their diagnosis together as a `Comparison`."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from ordet.adapter.describe.notes import notes_on
from ordet.adapter.describe.odds import cloud_warnings, kinds
from ordet.adapter.describe.verdict import cloud_verdict, no_orbit, verdict
from ordet.adapter.prepare.track import Prepared
from ordet.adapter.rank.diagnose import (
    bug_warnings,
    misses_grossly,
    own_warnings,
    reason,
    shared_warnings,
)
from ordet.adapter.rank.encounters import encounter_warnings
from ordet.adapter.rank.impact import impact_of, impact_warning
from ordet.adapter.rank.likeliest import Likeliest
from ordet.adapter.schedule.results import Results
from ordet.adapter.solution import After, Comparison, Solution
from ordet.estimation.equations import considered_root
from ordet.measurements.track import Track
from ordet.methods.table import LIKELIEST
from ordet.model.elements import elements_of, vector
from ordet.model.errors import BadInputError, Notice
from ordet.model.phrase import joined
from ordet.model.propagator import STATE
from ordet.model.state_uncertainty import Gaussian, StateUncertainty
from ordet.propagation.integrated import Integrated
from ordet.propagation.kepler import Kepler
from ordet.twobody.anomaly import work_kepler
from ordet.twobody.kepler import carry

_TWINS = 1e-9  # a share of the state: the same orbit, but for rounding


def _afters(ranked: list[Solution], track: Track, seconds: float) -> list[After]:
    later = carry(np.array([one.state for one in ranked]), seconds, track.mu)
    if not np.isfinite(later).all():
        message = "The orbit cannot be followed for so long. Shorten the time of flight."
        raise BadInputError(message, "after_s")
    epoch, on_calendar = track.frame.epoch, abs(seconds) <= track.regime.tempo.forecast_s
    return [
        After(
            r_km=vector(state[:3]),
            v_km_s=vector(state[3:]),
            elements=elements,
            propagator=Kepler.through(state, seconds, track.mu),
            time=epoch.plus(seconds) if epoch and on_calendar else None,
            seconds=seconds,
            working=work_kepler(one.conic, seconds, track.mu),
        )
        for state, elements, one in zip(
            later, elements_of(later, track.regime), ranked, strict=True
        )
    ]


def _first_twin(one: Solution, ranked: list[Solution]) -> Solution:
    """The same orbit through the same measurements has the same errors, which are sampled once."""
    exact = (other for other in ranked if other.candidate.covariance is None)
    alike = (other for other in exact if other.candidate.basis is one.candidate.basis)
    limit = _TWINS * math.hypot(*one.state) * (one.candidate.covariance is None)
    return next((other for other in alike if math.dist(other.state, one.state) < limit), one)


def _forecast(one: Solution) -> StateUncertainty:
    """Return its uncertainty as views and exports follow it.

    A classic method finds a two-body orbit, but the real object feels the other forces too. So
    its state goes on under those, where they are asked for.
    """
    own, frame = one.state_uncertainty, one.candidate.basis.frame
    two_body = isinstance(own.propagator, Kepler) and not one.fit
    if (
        not (isinstance(own, Gaussian) and two_body and frame.full_forces)
        or one.elements.below_surface
    ):
        return own
    propagator = Integrated.through(own.state, 0.0, frame.axes)
    # The strengths of drag and of sunlight are unknown, and widen a prediction.
    of_forces = considered_root(propagator.parameters)
    of_state = propagator.parameters.columns[STATE]
    of_unknowns = of_forces @ of_forces.T
    of_unknowns[of_state, of_state] = own.covariance
    return replace(own, propagator=propagator, of_unknowns=of_unknowns)


def _diagnosed(ranked: list[Solution], prepared: Prepared) -> tuple[Solution, ...]:
    track, after_s, solutions = prepared.track, prepared.settings.after_s, []
    afters = [None] * len(ranked) if after_s is None else _afters(ranked, track, after_s)
    forecast_of = cache(_forecast)
    for one, after in zip(ranked, afters, strict=True):
        forecast = forecast_of(_first_twin(one, ranked))
        fits_nothing = one.poor_fit and misses_grossly(ranked[0])
        solution = replace(
            one,
            propagator=forecast.propagator,
            state_uncertainty=forecast,
            warnings=own_warnings(one, track, fits_nothing),
            after=after,
            accuracy_assumed=bool(prepared.assumed_accuracy),
            is_exercise=prepared.is_exercise,
            fits_nothing=fits_nothing,
            reason=reason(one, ranked[0], track),
        )
        solutions.append(solution)
    return tuple(solutions)


def _of_cloud(likeliest: Likeliest, prepared: Prepared, shared: list[Notice]) -> Solution:
    (solution,), cloud = _diagnosed([likeliest.solution], prepared), likeliest.cloud
    return replace(
        solution,
        propagator=cloud.propagator,
        state_uncertainty=cloud,
        covariance=cloud.sampled_covariance(),
        rows=prepared.track.take(solution.kept.all(axis=1)).numbers,
        warnings=cloud_warnings(likeliest, prepared.track, shared),
        reason="is the likeliest of all that fit",
        accuracy_assumed=False,
        is_exercise=False,
        working=kinds(likeliest, prepared.track.regime),
    )


def comparison_of(
    prepared: Prepared, results: Results, likeliest: Likeliest | None = None, waits: bool = False
) -> Comparison:
    """Put the comparison together. `waits` says that a cloud is still to come."""
    track, settings = prepared.track, prepared.settings
    ranked, failures, pending = results.ranked(), results.failures(), results.pending()
    enough_rows = results.tried_exact_method() or bool(pending)
    warnings = prepared.warnings + bug_warnings(failures)
    warnings += shared_warnings(ranked, track, results.notices(), enough_rows)

    solutions = _diagnosed(ranked, prepared) if ranked else ()
    notes = notes_on(track, ranked)
    of_cloud = likeliest and _of_cloud(likeliest, prepared, warnings)
    impact = None
    if (orbit := of_cloud or next(iter(solutions), None)) and not (pending or waits):
        if impact := impact_of(orbit, track, [*warnings, *orbit.warnings]):
            warnings.insert(0, impact_warning(impact))
        else:  # An impact says more than the close approach that leads to it.
            warnings += encounter_warnings(orbit, track.frame, track.t_s[0], track.t_s[-1])
    if likeliest and of_cloud:
        words = cloud_verdict(likeliest, [*warnings, *of_cloud.warnings], prepared)
    elif ranked:
        words = verdict(solutions, ranked[0], prepared, warnings)
    else:
        words = no_orbit(warnings, failures)
    return Comparison(
        solutions=solutions,
        warnings=tuple(warnings),
        failures=tuple(failures),
        assumptions=(*prepared.assumptions, *notes),
        verdict=joined(" ", [warnings[0].message, words]) if impact else words,
        impact=impact,
        observations=prepared.observations,
        settings=settings,
        track=track,
        likeliest=orbit,
        pending=(*pending, LIKELIEST.name) if waits else pending,
        seconds=results.seconds(),
    )
