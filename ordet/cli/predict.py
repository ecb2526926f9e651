"""`ordet predict`."""

from argparse import Namespace
from pathlib import Path

from ordet.cli.loading import observer_named
from ordet.cli.options import flagged
from ordet.cli.solving import solved
from ordet.cli.wording import FOUND, tell, with_flags
from ordet.formats.atomic import write_file
from ordet.formats.json_result import json_line, predict_result
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.csv_writer import records_csv
from ordet.report.predictions import prediction_rows, search_words
from ordet.report.text import aligned, paragraphs, warning_lines
from ordet.running.job import Job
from ordet.tools.predict import predict, times_from
from ordet.tools.prediction import likeliest_orbit


def print_predictions(arguments: Namespace, job: Job) -> int:
    times = times_from(flagged("--at", parse_time, arguments.at), arguments.count, arguments.step)
    comparison, site = solved(arguments, job), None
    if arguments.observer:
        site = flagged("--observer", observer_named, arguments.observer, comparison.settings)
    found = predict(comparison, likeliest_orbit(comparison), times, site, job.tick)
    warnings = [with_flags(one) for one in found.warnings]
    if arguments.output:
        write_file(Path(arguments.output), records_csv(found.records()))
    if arguments.json:
        print(json_line(predict_result(found.predictions, warnings)))
        return FOUND
    if not arguments.output:
        print(aligned(prediction_rows(found.predictions)))
        print(f"\n{paragraphs([search_words(found.predictions[0])])}")
    tell(warning_lines(warnings))
    return FOUND
