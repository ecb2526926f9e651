"""Predict an orbit's state at other times, its place in the sky, and its passes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from ordet.adapter.solution import Comparison, Solution
from ordet.api import values
from ordet.api.options import Options
from ordet.api.shown import Shown
from ordet.api.solving import Solvable, files_among, output_path, solved
from ordet.api.textbook.states import State
from ordet.api.values import File, Place, Time, if_given, is_list, named, refused
from ordet.formats.atomic import write_file
from ordet.formats.json_result import passes_result, predict_result
from ordet.formats.tables.csv_writer import records_csv
from ordet.model.errors import ArgumentError, BadInputError, Notice, OrDetError
from ordet.model.settings import LONGEST_AFTER_S
from ordet.report.page import Paragraph, Table
from ordet.report.predictions import prediction_rows, search_words
from ordet.report.text import Section, pass_rows
from ordet.running.job import Job
from ordet.tools.predict import passes as passing
from ordet.tools.predict import places as pointing
from ordet.tools.predict.observing import likeliest_orbit


def _seconds_from_epoch(time: Any, solution: Solution) -> float:
    if values.is_number(time):
        if not abs(time) <= LONGEST_AFTER_S:
            raise BadInputError(f"The seconds must be within {LONGEST_AFTER_S:g}.")
        return float(time)
    instant = values.time(time)
    if solution.epoch is None:
        raise BadInputError("The rows have no date. Give seconds from the middle row.")
    return instant.since(values.time(solution.epoch))


def state_at(orbit: Solution | Comparison, time: Time | float | Iterable[Time | float]) -> State:
    """Propagate an orbit to one or more times, in the frame of `r_km`, with its own forces.

    A number is seconds from the solution's epoch. A comparison stands for its likeliest orbit.
    """
    solution = likeliest_orbit(orbit) if isinstance(orbit, Comparison) else orbit
    if not isinstance(solution, Solution):
        raise ArgumentError("orbit", refused(solution, "Solution or Comparison").message)
    times: Any = time if is_list(time) else [time]
    t_s = np.array([named("time", _seconds_from_epoch, one, solution) for one in times])
    states = solution.propagator.states(t_s) if t_s.size else np.empty((0, 6))
    if (lost_s := t_s[~np.isfinite(states).all(axis=1)]).size:
        message = f"The orbit cannot be followed to {lost_s[0]:.10g} s from its epoch."
        raise OrDetError("not-converged", f"{message} It comes down, or that is too far off.")
    states = states if is_list(time) else states[0]
    return State(states[..., :3], states[..., 3:])


class Predictions(Shown, pointing.Predictions):
    def _body(self) -> list[Section]:
        words = search_words(self.predictions[0])
        return [[Table(prediction_rows(self.predictions))], [Paragraph(words)]]

    def _document(self) -> dict[str, Any]:
        return predict_result(self.predictions, self.warnings)


def predict(
    source: Solvable,
    at: Time,
    *,
    observer: Place | None = None,
    count: int = 1,
    step_s: float = 60.0,
    output: File | None = None,
    jobs: int | Job = 1,
    **options: Unpack[Options],
) -> Predictions:
    """Predict the likeliest orbit's place in the sky at `at`, or at `count` times from then.

    The observer is by default at the last row's site. `output` gets the table as CSV.
    """
    first, count = named("at", values.time, at), named("count", values.whole, count)
    times = pointing.times_from(first, count, named("step_s", values.number, step_s))
    path = None if output is None else output_path(output, source, *files_among(options))
    comparison = solved(source, jobs, options)
    site = if_given("observer", values.site, observer, comparison.settings.stations)
    found = pointing.predict(comparison, likeliest_orbit(comparison), times, site)
    if path:
        write_file(path, records_csv(found.records()))
    return Predictions._of(found)


@dataclass(frozen=True, eq=False, repr=False)
class Passes(Shown):
    passes: tuple[passing.Pass, ...]  # the passes that rise within `hours`
    under_way: passing.Pass | None  # the pass in progress at the start, if any
    warnings: tuple[Notice, ...]  # every warning that bears on the orbit used
    hours: float
    min_el_deg: float

    def _every(self) -> list[passing.Pass]:
        return [*filter(None, [self.under_way]), *self.passes]

    def _body(self) -> list[Section]:
        none = f"No pass reaches {self.min_el_deg:g}° in {self.hours:g} hours."
        return [[Table(pass_rows(self._every())) if self._every() else Paragraph(none)]]

    def _document(self) -> dict[str, Any]:
        return passes_result(self._every(), self.warnings)


def passes(
    source: Solvable,
    hours: float = 24.0,
    *,
    begin: Time | None = None,
    min_el_deg: float = 10.0,
    observer: Place | None = None,
    jobs: int | Job = 1,
    **options: Unpack[Options],
) -> Passes:
    """Predict the likeliest orbit's passes over `observer`, or else over the rows' site.

    The search starts at `begin`, or else at the last row.
    """
    hours = named("hours", values.number, hours)
    min_el_deg = named("min_el_deg", values.number, min_el_deg)
    first = if_given("begin", values.time, begin)
    comparison = solved(source, jobs, options)
    orbit = likeliest_orbit(comparison)
    site = if_given("observer", values.site, observer, comparison.settings.stations)
    found = passing.passes(comparison, orbit, hours, begin=first, min_el_deg=min_el_deg, site=site)
    rising = tuple(one for one in found if one.rise)
    under_way = next((one for one in found if not one.rise), None)
    return Passes(rising, under_way, comparison.doubts_of(orbit), hours, min_el_deg)
