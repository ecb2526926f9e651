"""Results as plain text, for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from ordet.formats.json_result import observation_fields
from ordet.methods.table import METHODS
from ordet.model.errors import Notice
from ordet.model.observations import Observation, Observations
from ordet.model.solution import Comparison, Solution
from ordet.model.wording import duration_words, figures, fixed
from ordet.report.element_table import View, as_rows, element_lines
from ordet.report.units import Units
from ordet.scene.columns import candidates, columns_of
from ordet.tools.passes import Pass
from ordet.tools.reference import Reference

_WIDTH = 110


def printable(text: str) -> str:
    """Without the control characters by which a file's text could steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(len(row[k]) for row in rows) for k in range(len(rows[0]))]
    return "\n".join(
        printable(
            "   ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def paragraphs(texts: Iterable[str]) -> str:
    return "\n".join(
        textwrap.fill(printable(text), _WIDTH, subsequent_indent="  ") for text in texts
    )


def warning_lines(warnings: Iterable[Notice]) -> str:
    return paragraphs(f"Warning ({one.code}): {one.message}" for one in warnings)


def epoch_words(comparison: Comparison) -> str:
    frame = comparison.track.frame
    track = comparison.track
    if frame.epoch:
        return f"{frame.epoch.plain()} UTC"
    return (
        f"row {track.row[(len(track) - 1) // 2]}"
        if frame.epoch_t_s is None
        else f"t = {frame.epoch_t_s:.10g} s"
    )


def candidate_words(solution: Solution) -> str:
    elements = solution.elements
    size = "parabola" if elements.a_km is None else f"a = {fixed(elements.a_km, 0)} km"
    label = (
        f" ({solution.label})" if solution.label and not solution.label.startswith("root") else ""
    )
    return f"{size}, e = {elements.e:.3f}, i = {elements.i_deg:.1f}°{label}: {solution.reason}"


def _in_units(name: str, value: Any, units: Units | None) -> tuple[str, Any]:
    for ending, canonical, powers in (("_km", "_du", (1, 0)), ("_km_s", "_du_tu", (1, -1))):
        if units and units.canonical and name.endswith(ending):
            return name.removesuffix(ending) + canonical, value / units.size(*powers)
    return name, value


def observation_rows(
    numbered: Sequence[tuple[int, Observation]], units: Units | None = None
) -> list[list[str]]:
    records = [
        {"row": f"{number}{'' if row.used else ' (left out)'}"}
        | dict(_in_units(*pair, units) for pair in observation_fields(row).items())
        for number, row in numbered
    ]
    names = list(dict.fromkeys(name for record in records for name in record))
    return [
        names,
        *(
            [f"{v:.11g}" if isinstance(v := record.get(name, ""), float) else v for name in names]
            for record in records
        ),
    ]


def observations_text(observations: Observations) -> str:
    count = len(observations.rows)
    parts = [
        aligned(observation_rows(observations.numbered())),
        f"{count} row{'s' * (count != 1)} read from the {observations.format}.",
    ]
    return "\n".join(filter(None, [*parts, warning_lines(observations.warnings)]))


def comparison_text(
    comparison: Comparison,
    *,
    every_method: bool,
    canonical: bool,
    all_digits: bool,
    reference: Reference | None = None,
) -> str:
    parts = [paragraphs([comparison.verdict]), warning_lines(comparison.doubts)]
    columns = [
        column
        for column in columns_of(comparison, every_method=every_method, reference=reference)
        if column.orbit
    ]
    units = Units(comparison.track.frame.body, canonical)
    after_s = comparison.settings.after_s
    if comparison.best:
        views = {f"Elements at {epoch_words(comparison)}, with 1σ:": View(all_digits)}
        views |= (
            {}
            if after_s is None
            else {f"{after_s:g} s later, by two-body motion:": View(after=True)}
        )
        views |= (
            {"Differences from the known orbit:": View(all_digits, differences=True)}
            if reference
            else {}
        )
        parts += [
            f"{title}\n{aligned(as_rows(columns, element_lines(columns, units, view)))}"
            for title, view in views.items()
        ]
    if len(orbits := candidates(comparison)) > 1:
        parts.append(
            paragraphs(
                [
                    "Orbits found, best first:",
                    *(f"{one.orbit}. {candidate_words(one)}" for one in orbits),
                ]
            )
        )
    shown = [
        one
        for one in comparison.failures
        if every_method or METHODS[one.method].prominent or not comparison.best
    ]
    parts.append(
        paragraphs(
            f"{METHODS[one.method].title} gave no orbit ({one.code}): {one.message}"
            for one in shown
        )
    )
    return "\n\n".join(filter(None, [*parts, paragraphs(comparison.assumptions)]))


def pass_rows(found: list[Pass]) -> list[list[str]]:
    rows = [["Rise (UTC)", "Culmination", "Set", "Highest", "Light", "Time ± 1σ"]]
    for one in found:
        light = (
            "in shadow"
            if not one.sunlit
            else "sunlit, dark sky"
            if one.dark_sky
            else "sunlit, bright sky"
        )
        sigma = (
            f"{figures(one.sigma_time_s)} s"
            if 0.01 < one.sigma_time_s < 90
            else "under 0.01 s"
            if one.sigma_time_s < 1
            else duration_words(one.sigma_time_s)
        )
        times = [
            one.rise.plain(0) if one.rise else "already up",
            one.culmination.plain(0)[11:],
            one.set.plain(0)[11:] if one.set else "stays up",
        ]
        rows.append([*times, f"{one.max_el_deg:.1f}°", light, sigma])
    return rows
