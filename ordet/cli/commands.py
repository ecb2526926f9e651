"""What each command does. One that only some runs need imports its tools when it runs, to keep start-up short."""

import sys
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path

from ordet.adapter.run import solve
from ordet.adapter.selection import filtered
from ordet.api import load
from ordet.cli.options import flagged, options_of, site_of, tle_of
from ordet.formats.atomic import write_file
from ordet.formats.json_result import json_line, pass_fields, result
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.spelling.times import parse_time
from ordet.model.errors import BadInputError, MissingSiteError, OrDetError
from ordet.model.solution import Comparison, Solution
from ordet.report.text import (
    aligned,
    comparison_text,
    observations_text,
    paragraphs,
    pass_rows,
    printable,
    warning_lines,
)
from ordet.tools.passes import passes
from ordet.tools.reference import Reference, reference_for
from ordet.tools.simulate import Plan, Truth, simulate


def status_of(error: OrDetError) -> int:
    return 2 if error.code in ("bad-input", "missing-site") else 1


def tell(text: str) -> None:
    if text:
        print(text, file=sys.stderr)


def _put(text: str, output: str | None) -> None:
    if output:
        write_file(Path(output), text)
    else:
        sys.stdout.write(text)


def _reference(arguments: Namespace, comparison: Comparison) -> Reference | None:
    if not arguments.reference:
        return None
    return reference_for(
        comparison,
        Truth.of_tle(flagged("--reference", tle_of, arguments.reference, arguments.object)),
    )


def _one_file(arguments: Namespace, name: str, solving: bool) -> int:
    observations = None
    try:
        observations, settings = load(Path(name), options_of(arguments))
        if not solving:
            chosen = dict(filtered(observations, settings))
            if not chosen:
                raise BadInputError("No row is selected.")
            observations = replace(observations, rows=tuple(chosen.values()), numbers=tuple(chosen))
            print(
                json_line(result(observations))
                if arguments.json
                else observations_text(observations)
            )
            return 0
        comparison = solve(observations, settings)
        if arguments.json:
            print(json_line(result(observations, comparison)), flush=True)
        else:
            reference = _reference(arguments, comparison)
            print(
                comparison_text(
                    comparison,
                    every_method=arguments.all_methods,
                    canonical=arguments.canonical,
                    all_digits=arguments.all_digits,
                    reference=reference,
                )
            )
        return 0 if comparison.best else 1
    except OrDetError as error:
        if arguments.json:
            print(json_line(result(observations, error=error)), flush=True)
        else:
            tell(printable(f"ordet: {name}: {error.message}"))
        return status_of(error)


def _each_file(arguments: Namespace, solving: bool) -> int:
    status = 0
    for k, name in enumerate(arguments.files):
        if len(arguments.files) > 1 and not arguments.json:
            print("\n" * (k > 0) + printable(f"== {name}"), flush=True)
        status = max(status, _one_file(arguments, name, solving))
    return status


def _solved(arguments: Namespace) -> tuple[Comparison, Solution]:
    comparison = solve(*load(Path(arguments.files[0]), options_of(arguments)))
    if comparison.best is None:
        raise OrDetError(
            next((one.code for one in comparison.failures), "not-enough-data"), comparison.verdict
        )
    return comparison, comparison.best


def solve_command(arguments: Namespace) -> int:
    return _each_file(arguments, solving=True)


def read_command(arguments: Namespace) -> int:
    return _each_file(arguments, solving=False)


def export_command(arguments: Namespace) -> int:
    from ordet.formats.export import EXPORTS

    comparison, best = _solved(arguments)
    tell(warning_lines(comparison.doubts))
    exported = EXPORTS[arguments.format](comparison, best)
    _put(exported.text, arguments.output)
    tell(exported.remark)
    return 0


def passes_command(arguments: Namespace) -> int:
    begin = flagged("--begin", parse_time, arguments.begin) if arguments.begin else None
    comparison, best = _solved(arguments)
    found = passes(comparison, best, arguments.hours, begin=begin, min_el_deg=arguments.min_el)
    if arguments.json:
        document = {
            "passes": [pass_fields(one) for one in found if one.rise],
            "under_way": next((pass_fields(one) for one in found if not one.rise), None),
            "warnings": [asdict(one) for one in comparison.doubts],
            "error": None,
        }
        print(json_line(document))
    else:
        print(
            aligned(pass_rows(found))
            if found
            else f"No pass reaches {arguments.min_el:g}° in {arguments.hours:g} hours."
        )
        tell(warning_lines(comparison.doubts))
    return 0


def report_command(arguments: Namespace) -> int:
    from ordet.report.worked import report_writer, worked_solution

    write = report_writer(Path(arguments.output))
    comparison = solve(*load(Path(arguments.files[0]), options_of(arguments)))
    page = worked_solution(
        comparison,
        Path(arguments.files[0]).name,
        canonical=arguments.canonical or comparison.observations.canonical,
        every_method=arguments.all_methods,
        reference=_reference(arguments, comparison),
    )
    write_file(Path(arguments.output), write(page))
    tell(warning_lines(comparison.doubts))
    return 0 if comparison.best else 1


def _truth(arguments: Namespace) -> Truth:
    if arguments.tle:
        return Truth.of_tle(flagged("--tle", tle_of, arguments.tle))
    numbers = [flagged("--elements", parse_number, part) for part in arguments.elements.split(",")]
    if len(numbers) != 6 or not arguments.epoch:
        raise BadInputError(
            "--elements takes six numbers, A_KM,E,I,RAAN,ARGP,NU, and needs --epoch TIME."
        )
    return Truth.of_elements(flagged("--epoch", parse_time, arguments.epoch), *numbers)


def simulate_command(arguments: Namespace) -> int:
    from ordet.formats.tables.csv_writer import observations_csv

    if not arguments.site:
        raise MissingSiteError("A simulation needs a site. Give one (--site LAT,LON,HEIGHT_M).")
    plan = Plan(
        site=flagged("--site", site_of, arguments.site),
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
    return 0


def study_command(arguments: Namespace) -> int:
    from ordet.formats.tables.csv_writer import records_csv
    from ordet.tools.study import STUDIES, run_study

    study = STUDIES[arguments.study]
    rows = [row.record() for row in run_study(study)]
    if arguments.json or arguments.output:
        _put(
            json_line({"rows": rows}) + "\n" if arguments.json else records_csv(rows),
            arguments.output,
        )
    else:
        cells = [
            [
                "–" if value is None else value if isinstance(value, str) else f"{value:.4g}"
                for value in row.values()
            ]
            for row in rows
        ]
        print(
            paragraphs([study.about]),
            aligned([[study.x_label, *list(rows[0])[1:]], *cells]),
            sep="\n\n",
        )
    return 0
