"""Compare the methods' errors on a set of observations."""

from collections.abc import Iterable
from typing import Any, Unpack

from ordet.api import values
from ordet.api.options import Options
from ordet.api.shown import Shown
from ordet.api.solving import Solvable, files_among, known_orbit, object_wanted, output_path, solved
from ordet.api.values import File, if_given, is_list, job_of, named
from ordet.formats.atomic import write_file
from ordet.formats.json_result import compare_result
from ordet.report.compared import kind_of, scores_file
from ordet.report.page import Paragraph, Table
from ordet.report.scores import score_rows
from ordet.report.text import Section
from ordet.running.job import Job
from ordet.tools.compare import scores
from ordet.tools.compare.reference import reference_for, with_warnings_of
from ordet.tools.compare.run import Rules, compare_methods

_KEY = "Errors are medians, each with its 90th percentile. The sentence goes by velocity."


class Scores(Shown, scores.Scores):
    def _body(self) -> list[Section]:
        about = Paragraph(f"{self.about} {_KEY}")
        return [[about], [Table(score_rows(self))], [Paragraph(self.sentence)]]

    def _document(self) -> dict[str, Any]:
        return compare_result(self, self.warnings)


def compare(
    source: Solvable,
    *,
    reference: File | None = None,
    draws: int | None = None,
    seed: int = 0,
    output: File | Iterable[File] | None = None,
    jobs: int | Job = 1,
    **options: Unpack[Options],
) -> Scores:
    """Measure each method's errors against the fit to all rows, or a TLE or an ephemeris.

    Each `output` gets the table as .csv, or the plots as .png or .svg. Raises `OrDetError` where
    `solve` does, and for rows that are too few to compare on.
    """
    draws = if_given("draws", values.whole, draws)
    rules = Rules(draws=draws, seed=named("seed", values.whole, seed))
    outputs: Any = output if is_list(output) else [] if output is None else [output]
    paths = [output_path(one, source, reference, *files_among(options)) for one in outputs]
    kinds = {path: kind_of(path) for path in paths}
    truth = known_orbit(reference, object_wanted(source, options))
    with job_of(jobs) as job:
        comparison = with_warnings_of(truth, solved(source, job, options))
        known = reference_for(comparison, truth) if truth else None
        found = compare_methods(comparison, known, rules, job)
    for path, kind in kinds.items():
        write_file(path, scores_file(kind, found))
    return Scores._of(found)
