"""What each command does. Each imports its own tools when it runs, to keep start-up short."""

import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

from ordet.cli.many_files import each_file
from ordet.cli.options import flagged, site_or_station, tle_of, truth_to_compare
from ordet.cli.solving import solved
from ordet.cli.wording import FOUND, NO_ORBIT, flagged_comparison, tell, with_flags
from ordet.formats.atomic import write_file
from ordet.formats.json_result import json_line, passes_result
from ordet.formats.spelling.times import parse_time
from ordet.formats.typed import truth_of
from ordet.model.errors import BadInputError, MissingSiteError, Notice, Remedy
from ordet.model.solution import Comparison, Solution
from ordet.report.text import aligned, every_doubt, paragraphs, pass_rows, warning_lines
from ordet.running.job import Job
from ordet.tools.passes import passes
from ordet.tools.prediction import likeliest_orbit
from ordet.tools.reference import reference_for
from ordet.tools.truth import Truth


def _put(text: str, output: str | None) -> None:
    if output:
        write_file(Path(output), text)
    else:
        sys.stdout.write(text)


def _doubts(comparison: Comparison, solution: Solution) -> list[Notice]:
    return [with_flags(one) for one in comparison.doubts_of(solution)]


def solve_command(arguments: Namespace, job: Job) -> int:
    return each_file(arguments, job, solving=True)


def read_command(arguments: Namespace, job: Job) -> int:
    return each_file(arguments, job, solving=False)


def export_command(arguments: Namespace, job: Job) -> int:
    from ordet.formats.export import EXPORTS, FOR_PREDICTING

    comparison = solved(arguments, job)
    orbit = likeliest_orbit(comparison)
    if comparison.best and arguments.format not in FOR_PREDICTING:
        orbit = comparison.best
    tell(warning_lines(_doubts(comparison, orbit)))
    exported = EXPORTS[arguments.format](comparison, orbit)
    _put(exported.text, arguments.output)
    tell(exported.remark)
    return FOUND


def passes_command(arguments: Namespace, job: Job) -> int:
    hours, min_el_deg = arguments.hours, arguments.min_el
    begin = flagged("--begin", parse_time, arguments.begin) if arguments.begin else None
    comparison = solved(arguments, job)
    orbit = likeliest_orbit(comparison)
    found = passes(comparison, orbit, hours, begin=begin, min_el_deg=min_el_deg)
    if arguments.json:
        print(json_line(passes_result(found, _doubts(comparison, orbit))))
        return FOUND
    none = f"No pass reaches {min_el_deg:g}° in {hours:g} hours."
    print(aligned(pass_rows(found)) if found else none)
    tell(warning_lines(_doubts(comparison, orbit)))
    return FOUND


def predict_command(arguments: Namespace, job: Job) -> int:
    from ordet.cli.predict import print_predictions

    return print_predictions(arguments, job)


def compare_command(arguments: Namespace, job: Job) -> int:
    from ordet.cli.compare import print_scores

    return print_scores(arguments, job)


def report_command(arguments: Namespace, job: Job) -> int:
    from ordet.report.worked import report_writer, worked_solution

    write = report_writer(Path(arguments.output))
    comparison, truth = solved(arguments, job), truth_to_compare(arguments)
    page = worked_solution(
        comparison,
        Path(arguments.files[0]).name,
        canonical=arguments.canonical or comparison.observations.canonical,
        every_method=arguments.all_methods,
        reference=reference_for(comparison, truth) if truth else None,
    )
    write_file(Path(arguments.output), write(page))
    tell(warning_lines(every_doubt(flagged_comparison(comparison))))
    return FOUND if comparison.likeliest else NO_ORBIT


def _truth(arguments: Namespace) -> Truth:
    if arguments.tle:
        pick = partial(tle_of, must_match=True)
        return Truth.of_tle(flagged("--tle", pick, arguments.tle, arguments.object))
    if not arguments.epoch:
        raise BadInputError("--elements needs --epoch TIME.")
    epoch = flagged("--epoch", parse_time, arguments.epoch)
    return flagged("--elements", truth_of, arguments.elements, epoch)


def simulate_command(arguments: Namespace, _job: Job) -> int:
    from ordet.formats.tables.csv_writer import observations_csv
    from ordet.tools.simulate import Plan, simulate

    if not arguments.site:
        raise MissingSiteError("A simulation needs a site. Give one.", Remedy.by("site"))
    plan = Plan(
        site=flagged("--site", site_or_station, arguments.site),
        kind=arguments.kind,
        count=arguments.count,
        step_s=arguments.step,
        begin=flagged("--from", parse_time, arguments.begin) if arguments.begin else None,
        noise_arcsec=arguments.noise_arcsec,
        noise_km=arguments.noise_km,
        seed=arguments.seed,
    )
    observations = simulate(_truth(arguments), plan)
    _put(observations_csv(observations), arguments.output)
    tell(warning_lines(observations.warnings))
    return FOUND


def _cell(value: float | str | None) -> str:
    if value is None:
        return "–"
    return value if isinstance(value, str) else f"{value:.4g}"


def study_command(arguments: Namespace, job: Job) -> int:
    from ordet.formats.tables.csv_writer import records_csv
    from ordet.tools.study import STUDIES, run_study

    study = STUDIES[arguments.study]
    rows = [row.record() for row in run_study(study, job)]
    if arguments.json:
        _put(json_line({"rows": rows}) + "\n", arguments.output)
    elif arguments.output:
        _put(records_csv(rows), arguments.output)
    else:
        header = [study.x_label if name == "x" else name for name in rows[0]]
        cells = [[_cell(value) for value in row.values()] for row in rows]
        print(paragraphs([study.about]), aligned([header, *cells]), sep="\n\n")
    return FOUND
