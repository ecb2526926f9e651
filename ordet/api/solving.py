"""Every orbit that fits some rows."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from ordet.adapter import run, solution
from ordet.api import values
from ordet.api.options import Options, settings_given
from ordet.api.reading import Rows, load
from ordet.api.shown import Shown
from ordet.api.values import File, if_given, job_of, named
from ordet.formats.atomic import refuse_inputs
from ordet.formats.json_result import result
from ordet.formats.references import read_reference
from ordet.measurements.observations import Observations
from ordet.model.element_sets import ElementSet
from ordet.model.errors import ArgumentError
from ordet.model.settings import Settings
from ordet.report.text import Section, comparison_sections, comparison_text
from ordet.running.job import Job
from ordet.tools.compare.reference import reference_for, with_warnings_of
from ordet.tools.simulate.truth import Truth
from ordet.tools.slips.search import with_slips

_HOW_TO_UNFOLD = "table(all_methods=True) lists every orbit."


class Comparison(Shown, solution.Comparison):
    """Every orbit that any method found, best first. It prints as the table of `ordet solve`."""

    def table(
        self,
        *,
        all_methods: bool = False,
        all_digits: bool = False,
        canonical: bool = False,
        reference: File | None = None,
    ) -> str:
        """Return the table as `ordet solve` prints it. `reference` is a TLE or an ephemeris."""
        truth = known_orbit(reference, self.settings.object)
        return comparison_text(
            with_warnings_of(truth, self),
            every_method=all_methods,
            canonical=canonical,
            all_digits=all_digits,
            reference=reference_for(self, truth) if truth else None,
            how_to_unfold=_HOW_TO_UNFOLD,
        )

    def _body(self) -> list[Section]:
        return comparison_sections(self, how_to_unfold=_HOW_TO_UNFOLD)

    def _sections(self) -> list[Section]:
        return self._body()  # its warnings stand above its table

    def _document(self) -> dict[str, Any]:
        return result(self.observations, self)


Solvable = solution.Comparison | Rows


def known_orbit(reference: File | None, wanted: Any) -> Truth | None:
    if reference is None:
        return None
    wanted = if_given("object", values.identifier, wanted)
    if isinstance(reference, ElementSet):
        return Truth.of_tle(reference)
    return named("reference", read_reference, named("reference", values.path, reference), wanted)


def object_wanted(source: Solvable, options: Options) -> Any:
    if isinstance(source, solution.Comparison):
        return source.settings.object
    return options.get("object")


def output_path(output: File, source: Solvable | None, *others: Any) -> Path:
    """Read the name of an output, and refuse it if it is the source's file or one of the others."""
    path = named("output", values.path, output)
    rows = source.observations if isinstance(source, solution.Comparison) else source
    given = (rows.file if isinstance(rows, Observations) else rows, *others)
    refuse_inputs(path, [Path(one) for one in given if isinstance(one, str | os.PathLike)])
    return path


def files_among(options: Options) -> tuple[Any, ...]:
    """Return the options that may name a file."""
    return options.get("start"), options.get("stations")


def solve_loaded(observations: Observations, settings: Settings, job: Job) -> Comparison:
    return Comparison._of(with_slips(run.solve(observations, settings, job=job), job))


def solve(source: Rows, *, jobs: int | Job = 1, **options: Unpack[Options]) -> Comparison:
    """Find every orbit that fits a file, `Observations` or a list of rows, as `ordet solve` does.

    Raises `OrDetError` for bad input or a missing site. Rows that give no orbit give a comparison
    with no solutions. With `jobs` over 1, a long fit starts worker processes, which import the main
    module again: so a script must then call this under `if __name__ == "__main__":`.
    """
    with job_of(jobs) as job:
        return solve_loaded(*load(source, settings_given(options)), job)


def solved(source: Solvable, jobs: int | Job, options: Mapping[str, Any]) -> solution.Comparison:
    """Return a comparison as it is, or else solve the source for one."""
    if not isinstance(source, solution.Comparison):
        return solve(source, jobs=jobs, **options)
    for name in settings_given(options):
        raise ArgumentError(name, "The comparison is solved already. Give it to solve.")
    return source
