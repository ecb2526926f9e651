"""What each command does. Each imports its part of the API when it runs, to keep start-up short."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from ordet.api import values
from ordet.api.shown import Shown
from ordet.api.values import named
from ordet.cli.many_files import each_file
from ordet.cli.options import options_of, site_of
from ordet.cli.wording import (
    FOUND,
    NO_ORBIT,
    flagged_comparison,
    flagged_warnings,
    tell,
    with_flags,
)
from ordet.formats.atomic import write_file
from ordet.report.text import every_doubt, warning_lines
from ordet.running.job import Job


def _passed_on(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Return the named arguments as keywords, for options that the API spells the same."""
    return {name: getattr(arguments, name) for name in names}


def _solving(arguments: Namespace, job: Job, *names: str) -> dict[str, Any]:
    (source,) = arguments.files
    return {"source": source, "jobs": job} | options_of(arguments) | _passed_on(arguments, *names)


def _print(result: Shown, as_json: bool, with_table: bool = True) -> None:
    result = flagged_warnings(result)
    if as_json:
        print(result.to_json())
        return
    if with_table:
        print(result.without_warnings())
    tell(warning_lines(result.warnings))


def solve_command(arguments: Namespace, job: Job) -> int:
    return each_file(arguments, job, solving=True)


def read_command(arguments: Namespace, job: Job) -> int:
    return each_file(arguments, job, solving=False)


def export_command(arguments: Namespace, job: Job) -> int:
    from ordet.api.writing import export

    chosen = "out_epoch", "out_frame", "out_from", "out_to", "out_step_s", "covariance"
    exported = export(**_solving(arguments, job, "format", "output", *chosen))
    tell(warning_lines(map(with_flags, exported.warnings)))
    if arguments.output is None:
        sys.stdout.write(exported.text)
    tell(exported.remark)
    return FOUND


def passes_command(arguments: Namespace, job: Job) -> int:
    from ordet.api.predicting import passes

    _print(passes(**_solving(arguments, job, "hours", "begin", "min_el_deg")), arguments.json)
    return FOUND


def predict_command(arguments: Namespace, job: Job) -> int:
    from ordet.api.predicting import predict

    found = predict(**_solving(arguments, job, "at", "observer", "count", "step_s", "output"))
    _print(found, arguments.json, with_table=arguments.output is None)
    return FOUND


def compare_command(arguments: Namespace, job: Job) -> int:
    from ordet.api.comparing import compare

    scores = compare(**_solving(arguments, job, "reference", "draws", "seed", "output"))
    _print(scores, arguments.json)
    return FOUND if any(score.solved for score in scores.rows) else NO_ORBIT


def report_command(arguments: Namespace, job: Job) -> int:
    from ordet.api.writing import write_report

    own = "output", "all_methods", "canonical", "reference"
    comparison = write_report(**_solving(arguments, job, *own))
    tell(warning_lines(every_doubt(flagged_comparison(comparison))))
    return FOUND if comparison.likeliest else NO_ORBIT


def simulate_command(arguments: Namespace, _job: Job) -> int:
    from ordet.api.simulating import simulate
    from ordet.formats.tables.csv_writer import observations_csv

    observations = simulate(
        site=site_of(arguments),
        begin=arguments.begin and named("from_time", values.time, arguments.begin),
        **_passed_on(arguments, "tle", "object", "elements", "epoch", "kind", "count", "step_s"),
        **_passed_on(arguments, "noise_arcsec", "noise_km", "seed", "output"),
    )
    if arguments.output is None:
        sys.stdout.write(observations_csv(observations))
    tell(warning_lines(observations.warnings))
    return FOUND


def study_command(arguments: Namespace, job: Job) -> int:
    from ordet.api.simulating import study

    found = study(arguments.study, output=None if arguments.json else arguments.output, jobs=job)
    if arguments.output is None:
        _print(found, arguments.json)
    elif arguments.json:
        write_file(Path(arguments.output), f"{found.to_json()}\n")
    return FOUND
