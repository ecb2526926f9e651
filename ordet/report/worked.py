"""The worked solution: inputs, assumptions, verdict, elements, a picture and the steps."""

from collections.abc import Callable
from pathlib import Path

from ordet.methods.table import METHODS
from ordet.model.errors import BadInputError
from ordet.model.solution import Comparison
from ordet.report.element_table import View, as_rows, element_lines
from ordet.report.html import html_page
from ordet.report.page import Block, Heading, Paragraph, Table
from ordet.report.picture import orbit_picture
from ordet.report.steps.whole import input_steps, method_steps, orbit_steps
from ordet.report.text import candidate_words, epoch_words, observation_rows
from ordet.report.units import Units
from ordet.scene.columns import Column, candidates, columns_of
from ordet.scene.scene import Scene
from ordet.tools.reference import Reference

_MOST_ROWS = 60
_COLUMNS_A_TABLE = 4


def _inputs(comparison: Comparison, units: Units) -> list[Block]:
    """What all rows share is said once, above the table. A lone row stands upright."""
    given = dict(comparison.observations.numbered())
    numbers = sorted(comparison.track.numbers)
    site = comparison.settings.site
    header, *rows = observation_rows(
        [(number, given[number]) for number in numbers[:_MOST_ROWS]],
        units if comparison.observations.canonical else None,
    )
    blocks: list[Block] = [Heading("Inputs")]
    if site and "lat_deg" not in header and not comparison.track.has["r_km"].all():
        blocks.append(
            Paragraph(
                f"Site: {site.name} lat_deg = {site.lat_deg:.10g}, lon_deg = {site.lon_deg:.10g}, height_m = "
                f"{site.height_m:g}."
            )
        )
    if len(rows) == 1:
        return [
            *blocks,
            Table([["Quantity", "Value"], *map(list, zip(header[1:], rows[0][1:], strict=True))]),
        ]
    varying = [k for k in range(len(header)) if len({row[k] for row in rows}) > 1]
    if shared := [f"{name} = {rows[0][k]}" for k, name in enumerate(header) if k not in varying]:
        blocks.append(Paragraph(f"In every row shown: {', '.join(shared)}."))
    blocks.append(Table([[row[k] for k in varying] for row in (header, *rows)]))
    return blocks + (
        [Paragraph(f"These are the first {_MOST_ROWS} of {len(numbers):,} rows.")]
        if len(numbers) > _MOST_ROWS
        else []
    )


def _tables(columns: list[Column], units: Units, view: View) -> list[Block]:
    rows = as_rows(columns, element_lines(columns, units, view))
    count = len(columns)
    cuts = [
        (k, k + _COLUMNS_A_TABLE if k + _COLUMNS_A_TABLE <= count else None)
        for k in range(1, count + 1, _COLUMNS_A_TABLE)
    ]
    return [Table([[row[0], *row[start:end]] for row in rows], 2) for start, end in cuts]


def worked_solution(
    comparison: Comparison,
    title: str,
    *,
    orbit: int = 1,
    canonical: bool = False,
    every_method: bool = False,
    reference: Reference | None = None,
) -> list[Block]:
    units = Units(comparison.track.frame.body, canonical)
    orbits = candidates(comparison)
    chosen = next((one for one in orbits if one.orbit == orbit), None)
    columns = [
        one
        for one in columns_of(comparison, orbit, every_method=every_method, reference=reference)
        if one.orbit
    ]
    blocks: list[Block] = [
        Heading(f"Orbit determination: {title}", 1),
        Paragraph(comparison.verdict, bool(comparison.doubts)),
    ]
    blocks += [
        Paragraph(one.message, True)
        for one in comparison.doubts
        if one.message not in comparison.verdict
    ]
    if chosen and orbit != 1:
        blocks += [
            Paragraph(
                f"The verdict is on orbit 1. This report works through orbit {orbit}, which {chosen.reason}.",
                True,
            )
        ]
    blocks += [
        *_inputs(comparison, units),
        Heading("Assumptions"),
        *map(Paragraph, comparison.assumptions),
    ]
    blocks += [
        Paragraph(f"{METHODS[one.method].title} gave no orbit. {one.message}")
        for one in comparison.failures
        if every_method or METHODS[one.method].prominent
    ]
    if chosen is None:
        return blocks
    blocks.append(
        orbit_picture(
            Scene(comparison, columns, chosen, [one for one in orbits if one is not chosen])
        )
    )
    if len(orbits) > 1:
        blocks += [
            Heading("Orbits found"),
            *(Paragraph(f"{one.orbit}. {candidate_words(one)}") for one in orbits),
        ]
    blocks += [
        Heading(f"Elements at {epoch_words(comparison)}, with 1σ"),
        *_tables(columns, units, View(all_digits=True)),
    ]
    if chosen.after:
        blocks += [
            Heading(f"Elements {chosen.after.seconds:g} s later"),
            *_tables(columns, units, View(after=True)),
        ]
    solutions = [column.solution for column in columns if column.solution]
    iterated = any(
        one.method == "gauss" for one in solutions
    )  # its steps include those of the series
    worked = [one for one in solutions if not (iterated and one.method == "gauss-series")]
    blocks += input_steps(comparison, solutions[0], units)
    return (
        blocks
        + [block for one in worked for block in method_steps(one, units)]
        + orbit_steps(comparison, chosen, units)
    )


def report_writer(path: Path) -> Callable[[list[Block]], bytes]:
    if path.suffix.lower() == ".pdf":
        from ordet.report.pdf import pdf_page

        return pdf_page
    if path.suffix.lower() not in (".html", ".htm"):
        raise BadInputError(f"{path.name} must end in .html or .pdf, which says what to write.")
    return html_page
