"""Results as plain text, for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ordet.adapter.solution import Comparison, Solution, candidates
from ordet.earth.time import Instant
from ordet.formats.json_result import observation_fields
from ordet.formats.tables.csv_writer import records_table
from ordet.measurements.observations import Observation, Observations
from ordet.methods.table import LIKELIEST, METHODS
from ordet.model.errors import Notice
from ordet.model.phrase import IN_KM, Phrase, Voice, said
from ordet.report.element_table import View, as_rows, element_lines, element_value
from ordet.report.exercise import asked_for, verdict_of
from ordet.report.page import Paragraph, Table
from ordet.report.predictions import seconds_words
from ordet.report.units import LENGTH, SPEED, Units
from ordet.scene.columns import Column, Listing, clouded, columns_of, listing_of
from ordet.tools.compare.reference import Reference
from ordet.tools.predict.passes import Pass

_WIDTH = 110

Section = list[Paragraph | Table]  # in text, a blank line parts one from the next


def printable(text: str) -> str:
    """Blank out the control characters by which a file's text could steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(len(row[k]) for row in rows) for k in range(len(rows[0]))]

    def line(row: Sequence[str]) -> str:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        return printable("   ".join(cells)).rstrip()

    return "\n".join(map(line, rows))


def sections_text(sections: Iterable[Section]) -> str:
    def shown(block: Paragraph | Table) -> str:
        if isinstance(block, Table):
            return aligned(block.rows)
        return textwrap.fill(printable(block.text), _WIDTH, subsequent_indent="  ")

    return "\n\n".join("\n".join(map(shown, section)) for section in sections if section)


def warning_section(warnings: Iterable[Notice], voice: Voice = IN_KM) -> Section:
    texts = (f"Warning ({one.code}): {said(one.message, voice)}" for one in warnings)
    return [Paragraph(text, warning=True) for text in texts]


def warning_lines(warnings: Iterable[Notice]) -> str:
    return sections_text([warning_section(warnings)])


def epoch_words(comparison: Comparison) -> str:
    frame = comparison.track.frame
    track = comparison.track
    if frame.epoch:
        return f"{frame.epoch.plain()} UTC"
    if frame.epoch_t_s is None:
        return f"row {track.row[(len(track) - 1) // 2]}"
    return f"t = {frame.epoch_t_s:.10g} s"


def candidate_words(solution: Solution, units: Units, all_digits: bool = False) -> str:
    """Describe a solution in one line, for the list of orbits."""
    a, e, i = (element_value(solution, key, units, all_digits) for key in ("a_km", "e", "i_deg"))
    size = "parabola" if solution.elements.a_km is None else f"a = {a} {units.name(*LENGTH)}"
    if solution.elements.is_comet_like:
        q = element_value(solution, "periapsis_km", units, all_digits)
        size = f"q = {q} {units.name(*LENGTH)}"
    is_telling = solution.label and not solution.label.startswith("root")
    label = f" ({solution.label})" if is_telling else ""
    if solution.method == LIKELIEST.name:
        return f"{LIKELIEST.title}: {size}, e = {e}, i = {i}°"
    reason = said(solution.reason, units.voice(all_digits))
    return f"{solution.orbit}. {size}, e = {e}, i = {i}°{label}: {reason}"


def folded_words(folded: Sequence[Solution]) -> str:
    orbits = "orbit passes" if len(folded) == 1 else "orbits pass"
    return f"{len(folded)} other {orbits} through {folded[0].regime.title}"


def _orbit_lines(listing: Listing, units: Units, all_digits: bool, how_to_unfold: str) -> Section:
    shown, folded = listing
    lines = []
    if len(shown) > 1:
        lines.append("Orbits found, best first:")
        lines += [candidate_words(one, units, all_digits) for one in shown]
    if folded:
        lines.append(f"{folded_words(folded)}. {how_to_unfold}")
    return [*map(Paragraph, lines)]


def _in_units(name: str, value: Any, units: Units | None) -> tuple[str, Any]:
    if units and units.canonical:
        if name.endswith("_km"):
            return name.removesuffix("_km") + "_du", value / units.size(*LENGTH)
        if name.endswith("_km_s"):
            return name.removesuffix("_km_s") + "_du_tu", value / units.size(*SPEED)
    return name, value


def _record(number: int, row: Observation, units: Units | None) -> dict[str, str]:
    record = {"row": str(number) if row.used else f"{number} (left out)"}
    for field in observation_fields(row).items():
        name, value = _in_units(*field, units)
        record[name] = f"{value:.11g}" if isinstance(value, float) else value
    return record


def observation_rows(
    numbered: Sequence[tuple[int, Observation]], units: Units | None = None
) -> list[list[str]]:
    return records_table([_record(number, row, units) for number, row in numbered])


def observations_text(observations: Observations) -> str:
    count = len(observations.rows)
    parts = [
        aligned(observation_rows(observations.numbered())),
        f"{count} {'row' if count == 1 else 'rows'} read from the {observations.format}.",
    ]
    return "\n".join(filter(None, [*parts, warning_lines(observations.warnings)]))


def _views(comparison: Comparison, all_digits: bool, known: Column | None) -> dict[str, View]:
    doubt = "" if comparison.is_exercise else ", with 1σ"
    views = {f"Elements at {epoch_words(comparison)}{doubt}:": View(all_digits)}
    after_s = comparison.settings.after_s
    if after_s is not None:
        views[f"{after_s:g} s later, by two-body motion:"] = View(after=True)
    if known:
        views["Differences from the known orbit:"] = View(all_digits, against=known)
    return views


def _failure_lines(comparison: Comparison, every_method: bool) -> Section:
    lines = []
    for failure in comparison.failures:
        method = METHODS[failure.method]
        if every_method or method.prominent or not comparison.best:
            lines.append(f"{method.title} gave no orbit ({failure.code}): {failure.message}")
    return [*map(Paragraph, lines)]


def every_doubt(comparison: Comparison) -> list[Notice]:
    """Return all the warnings. One that does not apply to the likeliest orbit names its method."""
    likeliest, best = clouded(comparison), comparison.best
    if likeliest is None:
        return list(comparison.doubts)
    own = comparison.doubts_of(likeliest)
    whose = f"For {METHODS[best.method].title}, and not the likeliest: " if best else ""
    others = [one for one in comparison.doubts if best and one not in own]
    return [*own, *(replace(one, message=Phrase(whose, one.message)) for one in others)]


def comparison_sections(
    comparison: Comparison,
    *,
    every_method: bool = False,
    canonical: bool = False,
    all_digits: bool = False,
    reference: Reference | None = None,
    how_to_unfold: str = "",
) -> list[Section]:
    units = Units(comparison.track.frame.regime, canonical)
    voice = units.voice(all_digits)
    words = verdict_of(comparison, units, all_digits=all_digits)
    verdict: Section = [*map(Paragraph, words.splitlines())]
    parts = [verdict, warning_section(every_doubt(comparison), voice)]
    columns = columns_of(comparison, every_method=every_method, reference=reference)
    columns = [column for column in columns if column.orbit]
    if comparison.likeliest:
        known = next((column for column in columns if column.is_known), None)
        for title, view in _views(comparison, all_digits, known).items():
            rows = as_rows(
                columns, element_lines(columns, units, replace(view, first=asked_for(comparison)))
            )
            parts.append([Paragraph(title), Table(rows)])
    listing = Listing(candidates(comparison), []) if every_method else listing_of(comparison)
    parts.append(_orbit_lines(listing, units, all_digits, how_to_unfold))
    parts.append(_failure_lines(comparison, every_method))
    parts.append([Paragraph(said(one, voice)) for one in comparison.assumptions])
    return parts


def comparison_text(comparison: Comparison, **view: Any) -> str:
    return sections_text(comparison_sections(comparison, **view))


def _light_words(one: Pass) -> str:
    if one.visible:
        return f"{_time_of_day(one.visible.first)} to {_time_of_day(one.visible.last)}"
    return "no: in shadow" if one.dark_sky else "no: bright sky"


def _time_of_day(instant: Instant) -> str:
    return instant.plain(0)[len("2000-01-01 ") :]


def pass_rows(found: list[Pass]) -> list[list[str]]:
    rows = [["Rise (UTC)", "Culmination", "Set", "Highest", "Visible", "Time ± 1σ"]]
    for one in found:
        light = _light_words(one)
        sigma = seconds_words(one.sigma_time_s)
        times = [
            one.rise.plain(0) if one.rise else "already up",
            _time_of_day(one.culmination),
            _time_of_day(one.set) if one.set else "stays up",
        ]
        rows.append([*times, f"{one.max_el_deg:.1f}°", light, sigma])
    return rows
