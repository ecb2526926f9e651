"""`solve` and `read`. Each file is a piece of work of its own, and may go to a worker process."""

from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ordet.api.reading import chosen_rows, load
from ordet.api.solving import known_orbit, solve_loaded
from ordet.cli.options import options_of
from ordet.cli.wording import (
    FOUND,
    NO_ORBIT,
    flagged_comparison,
    flagged_warnings,
    notice_of,
    status_of,
    tell,
)
from ordet.formats.json_result import json_line, result
from ordet.measurements.observations import Observations
from ordet.model.errors import Notice, OrDetError
from ordet.model.settings import Settings
from ordet.report.text import comparison_text, observations_text, printable
from ordet.running.job import CancelledError, Job
from ordet.tools.compare.reference import reference_for, with_warnings_of
from ordet.tools.simulate.truth import Truth

_OWN_TO_A_PROCESS = ("/dev/", "/proc/")  # such as /dev/stdin, which a worker could not open


class Printed(NamedTuple):
    output: str
    complaint: str
    status: int


@dataclass(frozen=True)
class _Request:
    arguments: Namespace
    solving: bool
    options: dict[str, Any]
    truth: Truth | None

    def answer(self, name: str, job: Job) -> Printed:
        observations = None
        try:
            observations, settings = load(Path(name), self.options)
            if self.solving:
                return self._solved(observations, settings, job)
            return self._read(observations, settings)
        except CancelledError:
            raise
        except Exception as error:
            return _refused(self.arguments, name, notice_of(error), observations)

    def lost(self, name: str, error: Exception) -> Printed:
        return _refused(self.arguments, name, notice_of(error))

    def _read(self, observations: Observations, settings: Settings) -> Printed:
        shown = flagged_warnings(chosen_rows(observations, settings))
        text = json_line(result(shown)) if self.arguments.json else observations_text(shown)
        return Printed(text, "", FOUND)

    def _solved(self, observations: Observations, settings: Settings, job: Job) -> Printed:
        comparison = flagged_comparison(solve_loaded(observations, settings, job))
        status = FOUND if comparison.likeliest else NO_ORBIT
        if self.arguments.json:
            return Printed(json_line(result(observations, comparison)), "", status)
        text = comparison_text(
            with_warnings_of(self.truth, comparison),
            every_method=self.arguments.all_methods,
            how_to_unfold="--all-methods lists every orbit.",
            canonical=self.arguments.canonical,
            all_digits=self.arguments.all_digits,
            reference=reference_for(comparison, self.truth) if self.truth else None,
        )
        return Printed(text, "", status)


def _refused(
    arguments: Namespace, name: str, error: Notice, read: Observations | None = None
) -> Printed:
    if arguments.json:
        document = result(read and flagged_warnings(read), error=error)
        return Printed(json_line(document), "", status_of(error))
    return Printed("", printable(f"ordet: {name}: {error.message}"), status_of(error))


def each_file(arguments: Namespace, job: Job, solving: bool) -> int:
    """Read or solve each file, print the results in order, and return the highest exit status."""
    names = arguments.files
    try:
        compares = solving and not arguments.json
        truth = known_orbit(arguments.reference, arguments.object) if compares else None
        request = _Request(arguments, solving, options_of(arguments), truth)
    except OrDetError as error:  # a script still gets its line for each file
        answers = iter([_refused(arguments, name, notice_of(error)) for name in names])
    else:
        if any(name.startswith(_OWN_TO_A_PROCESS) for name in names):
            answers = (request.answer(name, job) for name in names)
        else:
            answers = job.map(request.answer, names, if_lost=request.lost)

    highest = FOUND
    for number, (name, printed) in enumerate(zip(names, answers, strict=True)):
        if len(names) > 1 and not arguments.json:
            gap = "\n" if number else ""
            print(f"{gap}== {printable(name)}", flush=True)
        if printed.output:
            print(printed.output, flush=True)
        tell(printed.complaint)
        highest = max(highest, printed.status)
    return highest
