"""Run each method on many triples, and measure its errors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from ordet.adapter.solution import Comparison
from ordet.measurements.track import Track
from ordet.methods.table import METHODS, Stage
from ordet.model.errors import BadInputError, Notice
from ordet.model.settings import Settings
from ordet.running.job import Job
from ordet.tools.compare.answers import Answer, answers_on
from ordet.tools.compare.picking import MOST_RUNS, Picked, pick
from ordet.tools.compare.reference import Reference
from ordet.tools.compare.reference_orbit import ReferenceOrbit, reference_orbit_for
from ordet.tools.compare.scores import Scores, Spacing, states_of
from ordet.tools.compare.sentence import sentence_for
from ordet.twobody.elements import conic_of
from ordet.twobody.vectors import TAU, Array, angle_between, cross, dot, norm, perpendiculars, unit

DRAWS = 100
_MOST_DRAWS = 10_000
_RIVALS = tuple(name for name, method in METHODS.items() if method.stage is not Stage.FIT)
_NO_DRAWS = Notice(
    "dropped", "Noise is drawn only where there are three rows. These runs are of the rows as read."
)


@dataclass(frozen=True, kw_only=True)
class Rules:
    draws: int | None = None
    seed: int = 0
    methods: tuple[str, ...] = _RIVALS
    most_runs: int = MOST_RUNS

    def __post_init__(self) -> None:
        draws = DRAWS if self.draws is None else self.draws
        if not (isinstance(draws, int) and 1 <= draws <= _MOST_DRAWS):
            raise BadInputError(f"The draws must be a whole number from 1 to {_MOST_DRAWS:,}.")
        if not (isinstance(self.seed, int) and self.seed >= 0):
            raise BadInputError("The seed must be a whole number, and cannot be negative.")


# These rules answer within a second or two. They omit the searches, which take 80% of the time.
QUICK = Rules(
    methods=tuple(name for name in _RIVALS if METHODS[name].stage is Stage.CLASSIC), most_runs=32
)


def without_picks(settings: Settings) -> Settings:
    """Clear the triple and the pair that the user picked, which have no bearing on the runs."""
    return replace(settings, triple=None, pair=None)


def _redrawn(triple: Track, true_states: Array, random: np.random.Generator) -> Track:
    """Return what the reference would read, with noise of each row's accuracy, and no rates."""
    r_km, v_km_s, noise = true_states[:, :3], true_states[:, 3:], triple.noise
    late, to_east, to_north, in_range = random.standard_normal((4, 3, 1))
    late_s = late * noise.time_s[:, None]
    sigma_rad, sigma_km = noise.of("angles")[:, None], noise.of("range")[:, None]

    # A row whose time is off saw the object further along its track.
    moving = triple.moving_km_s(r_km, v_km_s)
    line_km = triple.view_of(r_km, v_km_s).line_km + moving * late_s

    east, north = perpendiculars(unit(line_km))
    drawn = {
        "angles": unit(unit(line_km) + sigma_rad * (to_east * east + to_north * north)),
        "range": norm(line_km)[:, None] + sigma_km * in_range,
        "position": r_km + v_km_s * late_s + sigma_km * random.standard_normal((3, 3)),
    }
    own = {name: np.where(triple.has[name][:, None], new, np.nan) for name, new in drawn.items()}
    return triple.only().observing(**own)


def _arcs_deg(first: Array, last: Array, flight_s: Array, mu: float) -> Array:
    """Return the central angle between each pair of states, which may exceed 180°."""
    orbit = conic_of(first[:, :3], first[:, 3:], mu)
    angle = angle_between(first[:, :3], last[:, :3])
    is_long_way = dot(cross(first[:, :3], last[:, :3]), orbit.h_km2_s) < 0
    revolutions = flight_s * np.sqrt(mu * np.maximum(orbit.inverse_a, 0) ** 3) // TAU
    return np.degrees(np.where(is_long_way, TAU - angle, angle) + TAU * revolutions)


def _spacing(
    step: int, triples: Array, answers: Sequence[dict[str, Answer]], track: Track, states: Array
) -> Spacing:
    first, middle, last = triples.T
    arcs_deg = _arcs_deg(states[first], states[last], track.t_s[last] - track.t_s[first], track.mu)
    own = {name: [one[name] for one in answers if name in one] for name in _RIVALS}
    are_draws = len(np.unique(triples)) == 3
    return Spacing(
        step=step,
        arc_deg=float(np.median(arcs_deg)),
        triples=track.row[triples],
        independent=len(triples) if are_draws else min(len(triples), len(np.unique(triples)) / 3),
        true_states=states[middle],
        states={name: states_of(name, answers) for name in own},
        ms={name: float(np.median([one.ms for one in own[name]] or 0.0)) for name in own},
        with_distance=frozenset(
            name for name in own if any(one.with_distance for one in own[name])
        ),
    )


def _about(runs: int, picked: Picked, reference: ReferenceOrbit) -> str:
    if picked.is_one_triple:
        return (
            f"Each method ran on {runs:,} draws of the three rows, as {reference.title} gives "
            "them with noise of their accuracy."
        )
    return (
        f"Each method ran on {runs:,} triples of rows, and is measured against {reference.title}."
    )


def compare_methods(
    comparison: Comparison,
    known: Reference | None = None,
    rules: Rules | None = None,
    job: Job | None = None,
) -> Scores:
    """Score against the known orbit, or else the best one. Raise `OrDetError` for too few rows."""
    rules, job, track = rules or Rules(), job or Job(), comparison.track
    rejected = comparison.best.rejected_rows if comparison.best else None
    picked = pick(track, rejected or (), rules.most_runs)
    reference = reference_orbit_for(comparison, known)
    states, by_step, warnings = reference.row_states, picked.by_step, picked.warnings

    if picked.is_one_triple:
        ((step, (index,)),) = by_step.items()
        by_step = {step: np.tile(index, (rules.draws or DRAWS, 1))}
        random = np.random.default_rng(rules.seed)
        runs = [_redrawn(track.take(index), states[index], random) for _ in by_step[step]]
        reference = replace(reference, error_m_s=0.0)  # The draws have this orbit as truth.
    else:
        runs = [track.take(index) for triples in by_step.values() for index in triples]
        warnings = [*warnings, _NO_DRAWS] if rules.draws else warnings

    answers = []
    run_methods = partial(answers_on, rules.methods, without_picks(comparison.settings))
    for one in job.map(run_methods, runs):
        answers.append(one)
        job.progress(len(answers) / len(runs))

    in_order = iter(answers)
    spacings = tuple(
        _spacing(step, triples, list(islice(in_order, len(triples))), track, states)
        for step, triples in by_step.items()
    )
    methods = tuple(name for name in rules.methods if any(name in one for one in answers))
    where = "On these three rows" if picked.is_one_triple else picked.where
    return Scores(
        reference=reference.name,
        about=_about(len(runs), picked, reference),
        sentence=sentence_for(methods, spacings, reference, where),
        warnings=(*reference.warnings, *warnings),
        methods=methods,
        spacings=spacings,
        mu=track.mu,
    )
