"""An orbit for other programs, and the worked solution for people."""

import os
from typing import NamedTuple, Unpack

from ordet.adapter.solution import Comparison
from ordet.api import values
from ordet.api.options import Options
from ordet.api.solving import Solvable, files_among, known_orbit, object_wanted, output_path, solved
from ordet.api.values import File, Time, if_given, named
from ordet.formats.atomic import write_file
from ordet.formats.exports.choices import OUT_FRAMES, Choices
from ordet.formats.exports.table import EXPORTS
from ordet.model.errors import Notice
from ordet.running.job import Job
from ordet.tools.compare.reference import reference_for, with_warnings_of
from ordet.tools.predict.observing import likeliest_orbit


class Export(NamedTuple):
    text: str
    remark: str  # for the user, such as how well a TLE fits
    warnings: tuple[Notice, ...]  # all that bear on the orbit written


def export(
    source: Solvable,
    format: str,
    output: File | None = None,
    *,
    out_epoch: Time | None = None,
    out_frame: str | None = None,
    out_from: Time | None = None,
    out_to: Time | None = None,
    out_step_s: float | None = None,
    covariance: bool = True,
    jobs: int | Job = 1,
    **options: Unpack[Options],
) -> Export:
    """Write the best orbit in a format of `ordet export`, or the likeliest for predicting.

    The arguments that begin with `out_` describe the output, as `frame` and `epoch` do the input.
    """
    choices = Choices(
        out_epoch=if_given("out_epoch", values.time, out_epoch),
        out_frame=if_given("out_frame", values.one_of, out_frame, OUT_FRAMES),
        out_from=if_given("out_from", values.time, out_from),
        out_to=if_given("out_to", values.time, out_to),
        out_step_s=if_given("out_step_s", values.number, out_step_s),
        covariance=named("covariance", values.switch, covariance),
    )
    format = named("format", values.one_of, format, EXPORTS)
    path = None if output is None else output_path(output, source, *files_among(options))
    comparison = solved(source, jobs, options)
    orbit = likeliest_orbit(comparison)
    if comparison.best and not EXPORTS[format].is_for_predicting:
        orbit = comparison.best
    exported = EXPORTS[format](comparison, orbit, choices)
    if path:
        write_file(path, exported.text)
    return Export(exported.text, exported.remark, comparison.doubts_of(orbit))


def write_report(
    source: Solvable,
    output: File,
    *,
    title: str | None = None,
    all_methods: bool = False,
    canonical: bool = False,
    reference: File | None = None,
    jobs: int | Job = 1,
    **options: Unpack[Options],
) -> Comparison:
    """Write the worked solution as HTML or PDF, by the name's ending. Return the comparison."""
    from ordet.report.worked import report_writer, worked_solution  # an export needs no pictures

    path = output_path(output, source, reference, *files_among(options))
    write, truth = report_writer(path), known_orbit(reference, object_wanted(source, options))
    if title is None:
        title = values.path(source).name if isinstance(source, str | os.PathLike) else path.stem
    comparison = with_warnings_of(truth, solved(source, jobs, options))
    page = worked_solution(
        comparison,
        named("title", values.text, title),
        canonical=canonical or comparison.observations.canonical,
        every_method=all_methods,
        reference=reference_for(comparison, truth) if truth else None,
    )
    write_file(path, write(page))
    return comparison
