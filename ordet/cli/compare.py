"""`ordet compare`: how each method does on a file's rows."""

from argparse import Namespace
from pathlib import Path

from ordet.cli.options import truth_to_compare
from ordet.cli.solving import solved
from ordet.cli.wording import FOUND, NO_ORBIT, tell, with_flags
from ordet.formats.atomic import write_file
from ordet.formats.json_result import compare_result, json_line
from ordet.report.compared import kind_of, scores_file
from ordet.report.scores import score_rows
from ordet.report.text import aligned, paragraphs, warning_lines
from ordet.running.job import Job
from ordet.tools.compare.run import Rules, compare_methods
from ordet.tools.reference import reference_for

_KEY = "Errors are medians, each with its 90th percentile. The sentence goes by velocity."


def print_scores(arguments: Namespace, job: Job) -> int:
    rules = Rules(draws=arguments.draws, seed=arguments.seed)
    kinds = {Path(name): kind_of(Path(name)) for name in arguments.output}
    truth = truth_to_compare(arguments)
    comparison = solved(arguments, job)
    known = reference_for(comparison, truth) if truth else None
    scores = compare_methods(comparison, known, rules, job)
    for path, kind in kinds.items():
        write_file(path, scores_file(kind, scores))

    warnings = [with_flags(one) for one in scores.warnings]
    if arguments.json:
        print(json_line(compare_result(scores, warnings)))
    else:
        about, table = paragraphs([f"{scores.about} {_KEY}"]), aligned(score_rows(scores))
        print(about, table, paragraphs([scores.sentence]), sep="\n\n")
        tell(warning_lines(warnings))
    return FOUND if any(score.solved for score in scores.rows) else NO_ORBIT
