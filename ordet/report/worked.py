"""The worked solution: the verdict, the elements and a picture, then the inputs and steps."""

from collections.abc import Callable
from itertools import takewhile
from pathlib import Path

from ordet.adapter.solution import Comparison, Solution, candidates
from ordet.formats.documents.headers import header_of
from ordet.methods.table import METHODS
from ordet.model.errors import BadInputError
from ordet.model.phrase import Voice, said
from ordet.model.site import SITE
from ordet.report.compared import compared_blocks
from ordet.report.element_table import Line, View, as_rows, element_lines
from ordet.report.exercise import asked_for, verdict_of
from ordet.report.html import html_page
from ordet.report.page import Block, Folded, Heading, Paragraph, Table
from ordet.report.picture import orbit_picture
from ordet.report.steps.corrections import correction_steps
from ordet.report.steps.whole import input_steps, method_steps, orbit_steps, told_within
from ordet.report.text import candidate_words, epoch_words, folded_words, observation_rows
from ordet.report.units import Units
from ordet.scene.columns import THE_LIKELIEST, Column, chosen_of, clouded, columns_of, listing_of
from ordet.scene.making import entry_scene_of, scene_of
from ordet.tools.compare.reference import Reference

_MOST_ROWS = 60
_COLUMNS_A_TABLE = 4


def _inputs(comparison: Comparison, units: Units) -> list[Block]:
    """Return the inputs as a table, with what all rows share stated once above it."""
    given = dict(comparison.observations.numbered())
    numbers = sorted(comparison.track.numbers)
    site = comparison.settings.site
    shown = [(number, given[number]) for number in numbers[:_MOST_ROWS]]
    names, *rows = observation_rows(shown, units if comparison.observations.canonical else None)
    header = ["Row", *map(header_of, names[1:])]
    blocks: list[Block] = [Heading("Inputs")]
    if site and "lat_deg" not in names and not comparison.track.has["position"].all():
        parts = {name: getattr(site, name) for name in SITE}
        place = [f"{header_of(one)} = {x:.10g}" for one, x in parts.items() if x is not None]
        blocks.append(Paragraph(f"Site: {site.name} {', '.join(place)}."))
    if len(rows) == 1:
        upright = [[name, value] for name, value in zip(header[1:], rows[0][1:], strict=True)]
        return [*blocks, Table([["Quantity", "Value"], *upright])]
    varying = [k for k in range(len(header)) if len({row[k] for row in rows}) > 1]
    shared = [f"{name} = {rows[0][k]}" for k, name in enumerate(header) if k not in varying]
    if shared:
        blocks.append(Paragraph(f"In every row shown: {', '.join(shared)}."))
    blocks.append(Table([[row[k] for k in varying] for row in (header, *rows)]))
    if len(numbers) > _MOST_ROWS:
        blocks.append(Paragraph(f"These are the first {_MOST_ROWS} of {len(numbers):,} rows."))
    return blocks


def _leading(lines: list[Line]) -> list[Line]:
    """Return the first lines of the table of elements, which leave a page room for a picture."""
    return list(takewhile(lambda line: line.symbol not in ("rₚ", "Q"), lines))


def _tables(columns: list[Column], lines: list[Line]) -> list[Block]:
    rows = as_rows(columns, lines)
    tables: list[Block] = []
    for start in range(1, len(columns) + 1, _COLUMNS_A_TABLE):
        is_last = start + _COLUMNS_A_TABLE > len(columns)
        end = None if is_last else start + _COLUMNS_A_TABLE  # the last takes the spread too
        tables.append(Table([[row[0], *row[start:end]] for row in rows], header_rows=2))
    return tables


def _verdict(comparison: Comparison, chosen: Solution | None, units: Units) -> list[Block]:
    likeliest, voice = chosen_of(comparison, THE_LIKELIEST), units.voice()
    words = verdict_of(comparison, units)
    doubts = comparison.doubts_of(likeliest) if likeliest else comparison.warnings
    warnings = [one.message for one in doubts if said(one.message, voice) not in words]
    if chosen and chosen is not likeliest:
        judged = "the likeliest orbit" if clouded(comparison) else "orbit 1"
        which = f"orbit {chosen.orbit}, which {said(chosen.reason, voice)}"
        warnings.append(f"The verdict is on {judged}. This report works through {which}.")
    verdict = [Paragraph(line, warning=bool(doubts)) for line in words.splitlines()]
    return [*verdict, *(Paragraph(said(text, voice), warning=True) for text in warnings)]


def _assumptions(comparison: Comparison, every_method: bool, voice: Voice) -> list[Block]:
    blocks: list[Block] = [Heading("Assumptions")]
    blocks += [Paragraph(said(one, voice)) for one in comparison.assumptions]
    for failure in comparison.failures:
        method = METHODS[failure.method]
        if every_method or method.prominent:
            blocks.append(Paragraph(f"{method.title} gave no orbit. {failure.message}"))
    return blocks


def _orbits(comparison: Comparison, chosen: Solution, units: Units, unfold: bool) -> list[Block]:
    shown, folded = listing_of(comparison)
    if unfold or chosen in folded:
        shown, folded = candidates(comparison), []
    blocks: list[Block] = [Heading("Orbits found")]
    blocks += [Paragraph(candidate_words(one, units)) for one in shown]
    if folded:
        lines = [candidate_words(one, units) for one in folded]
        blocks.append(Folded(f"{folded_words(folded)}.", lines))
    return blocks


def _working(
    comparison: Comparison, columns: list[Column], chosen: Solution, units: Units
) -> list[Block]:
    solutions = [column.solution for column in columns if column.solution]
    blocks = correction_steps(comparison, chosen) + input_steps(comparison, solutions[0], units)
    for solution in solutions:
        if not any(told_within(solution, other) for other in solutions):
            blocks += method_steps(comparison, solution, units)
    return blocks


def worked_solution(
    comparison: Comparison,
    title: str,
    *,
    orbit: int = THE_LIKELIEST,
    canonical: bool = False,
    every_method: bool = False,
    reference: Reference | None = None,
) -> list[Block]:
    units = Units(comparison.track.frame.regime, canonical)
    chosen = chosen_of(comparison, orbit)
    columns = columns_of(comparison, orbit, every_method=every_method, reference=reference)
    columns = [column for column in columns if column.orbit]
    blocks: list[Block] = [Heading(f"Orbit determination: {title}", level=1)]
    blocks += _verdict(comparison, chosen, units)
    given = _inputs(comparison, units) + _assumptions(comparison, every_method, units.voice())
    if chosen is None:
        return blocks + given
    doubt = "" if comparison.is_exercise else ", with 1σ"
    blocks.append(Heading(f"Elements at {epoch_words(comparison)}{doubt}"))
    view = View(first=asked_for(comparison))
    blocks += _tables(columns, _leading(element_lines(columns, units, view)))
    scenes = scene_of(comparison, columns, chosen), entry_scene_of(comparison)
    blocks += [orbit_picture(scene) for scene in scenes if scene]
    if len(candidates(comparison)) > 1:
        blocks += _orbits(comparison, chosen, units, unfold=every_method)
    blocks += compared_blocks(comparison, reference)
    blocks += given
    blocks.append(Heading("Every element, with all digits"))
    blocks += _tables(columns, element_lines(columns, units, View(all_digits=True)))
    if chosen.after:
        blocks.append(Heading(f"Elements {chosen.after.seconds:g} s later"))
        blocks += _tables(columns, element_lines(columns, units, View(after=True)))
    blocks += _working(comparison, columns, chosen, units)
    return blocks + orbit_steps(comparison, chosen, units)


def report_writer(path: Path) -> Callable[[list[Block]], bytes]:
    if path.suffix.lower() == ".pdf":
        from ordet.report.pdf import pdf_page

        return pdf_page
    if path.suffix.lower() not in (".html", ".htm"):
        raise BadInputError(f"{path.name} must end in .html or .pdf, which says what to write.")
    return html_page
