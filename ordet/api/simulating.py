"""Simulate observations of a reference orbit, and measure the methods against one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ordet.api import values
from ordet.api.shown import Shown
from ordet.api.solving import output_path
from ordet.api.values import File, Place, Time, if_given, is_list, job_of, named, refused
from ordet.earth.time import Instant
from ordet.formats.atomic import write_file
from ordet.formats.tables.csv_writer import observations_csv, records_csv
from ordet.formats.typed import truth_of
from ordet.measurements.observations import Observations
from ordet.model.errors import ArgumentError, BadInputError, MissingSiteError, Notice, Remedy
from ordet.report.page import Paragraph, Table
from ordet.report.text import Section
from ordet.running.job import Job
from ordet.tools.compare.study import STUDIES, StudyRow, run_study
from ordet.tools.simulate import simulator as simulation
from ordet.tools.simulate.truth import Truth

_KINDS = ("radec", "azel", "radar")


def _of_elements(elements: Any, epoch: Instant) -> Truth:
    if is_list(elements):
        elements = " ".join(repr(values.number(one)) for one in elements)
    if not isinstance(elements, str):
        raise refused(elements, "list of six elements")
    return truth_of(elements, epoch)


def _truth(tle: File | None, wanted: Any, elements: Any, epoch: Time | None) -> Truth:
    if (tle is None) == (elements is None):
        raise BadInputError("A simulation needs one orbit: either tle or elements.")
    if tle is not None:
        wanted = if_given("object", values.identifier, wanted)
        return Truth.of_tle(named("tle", values.element_set, tle, wanted, True))
    if epoch is None:
        raise ArgumentError("elements", "They need an epoch.", Remedy.by("epoch"))
    return named("elements", _of_elements, elements, named("epoch", values.time, epoch))


def simulate(
    *,
    site: Place | None = None,
    tle: File | None = None,
    object: str | int | None = None,
    elements: Iterable[float] | str | None = None,
    epoch: Time | None = None,
    kind: str = "radec",
    count: int = 3,
    step_s: float = 60.0,
    begin: Time | None = None,
    noise_arcsec: float = 0.0,
    noise_km: float = 0.0,
    seed: int = 0,
    output: File | None = None,
) -> Observations:
    """Simulate observations of a TLE, an OMM, or (a_km, e, i, Ω, ω, ν) in degrees at an epoch.

    The rows start at `begin`, or are centred on the next pass. `output` gets them as CSV.
    """
    if site is None:
        raise MissingSiteError("A simulation needs a site. Give one.", Remedy.by("site"))
    plan = simulation.Plan(
        site=named("site", values.site, site),
        kind=named("kind", values.one_of, kind, _KINDS),
        count=named("count", values.whole, count),
        step_s=named("step_s", values.number, step_s),
        begin=if_given("begin", values.time, begin),
        noise_arcsec=named("noise_arcsec", values.number, noise_arcsec),
        noise_km=named("noise_km", values.number, noise_km),
        seed=named("seed", values.whole, seed),
    )
    truth = _truth(tle, object, elements, epoch)
    observations = simulation.simulate(truth, plan)
    observations = replace(observations, warnings=observations.warnings + truth.warnings)
    if output is not None:
        write_file(output_path(output, None, tle), observations_csv(observations))
    return observations


def _cell(value: float | str | None) -> str:
    if value is None:
        return "–"
    return value if isinstance(value, str) else f"{value:.4g}"


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult(Shown):
    rows: tuple[StudyRow, ...]
    about: str
    x_label: str
    warnings: tuple[Notice, ...] = ()

    def _body(self) -> list[Section]:
        records = self._document()["rows"]
        header = [self.x_label if name == "x" else name for name in records[0]]
        cells = [[_cell(value) for value in record.values()] for record in records]
        return [[Paragraph(self.about)], [Table([header, *cells])]]

    def _document(self) -> dict[str, Any]:
        return {"rows": [row.record() for row in self.rows]}


def study(name: str, *, output: File | None = None, jobs: int | Job = 1) -> StudyResult:
    """Measure each method's error in a study of `ordet study`. `output` gets it as CSV."""
    chosen = STUDIES[named("name", values.one_of, name, STUDIES)]
    path = if_given("output", values.path, output)
    with job_of(jobs) as job:
        rows = tuple(run_study(chosen, job))
    if path:
        write_file(path, records_csv([row.record() for row in rows]))
    return StudyResult(rows, chosen.about, chosen.x_label)
