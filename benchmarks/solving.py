"""Start-up, reading, the fit, and whether a pool of threads pays."""

import resource
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import ordet
from benchmarks.timing import process_seconds, row, seconds
from ordet.adapter.run import solve
from ordet.api import load
from ordet.assets import RESOURCES
from ordet.earth.mean_elements import tle_lines
from ordet.formats.tables.csv_writer import observations_csv
from ordet.model.observations import Observations, Tle
from ordet.tools.simulate import Plan, Truth, over_site, simulate
from ordet.tools.study import CAIRO, EPOCH

ELEMENTS = over_site(CAIRO, EPOCH, 900, 0.01, 60)
TRUTH = Truth.of_tle(Tle(*tle_lines(EPOCH, ELEMENTS.at(EPOCH), 1e-4, 99999, "")))


def one_pass(count: int, truth: Truth = TRUTH) -> Observations:
    return simulate(
        truth,
        Plan(
            site=CAIRO,
            count=count,
            step_s=round(400 / count, 3),
            begin=EPOCH.plus(-200),
            noise_arcsec=30,
        ),
    )


def start_up(folder: Path) -> None:
    (folder / "three.csv").write_text(observations_csv(one_pass(3)))
    bare = process_seconds("-c", "import numpy, erfa")
    whole = process_seconds("-m", "ordet", "solve", str(folder / "three.csv"))
    row(
        "`ordet solve` on three sightings, whole process",
        f"{whole * 1e3:.0f} ms against {bare * 1e3:.0f} ms: {whole / bare:.1f}×",
        "3× importing numpy and erfa",
        whole <= 3 * bare,
    )


def reading(folder: Path) -> None:
    taken = []
    for count in (10_000, 100_000):
        (path := folder / f"{count}.csv").write_text(observations_csv(one_pass(count, ELEMENTS)))
        taken.append(seconds(partial(ordet.read, path), 3, warm=False))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row(
        "Reading 100,000 rows",
        f"{taken[1]:.1f} s, at most {peak_mb:.0f} MB",
        "5 s, 500 MB",
        taken[1] < 5 and peak_mb < 500,
    )
    row(
        "Reading ten times the rows",
        f"{taken[1] / taken[0]:.1f}×",
        "12×",
        taken[1] <= 12 * taken[0],
    )


def fitting() -> None:
    taken = {count: seconds(partial(solve, one_pass(count)), 3) for count in (100, 1000, 10_000)}
    next_night = Truth(EPOCH.plus(82_000), TRUTH.motion)
    nights = Observations(
        one_pass(20).rows
        + simulate(next_night, Plan(site=CAIRO, count=20, step_s=15, noise_arcsec=30, seed=1)).rows
    )
    two_nights = seconds(partial(solve, nights), 3, warm=False)
    row("Fitting a pass of 100 rows", f"{taken[100]:.2f} s", "1 s", taken[100] < 1)
    row("Fitting two nights of a low orbit", f"{two_nights:.1f} s", "10 s", two_nights < 10)
    row("Fitting 10,000 rows", f"{taken[10_000]:.1f} s", "30 s", taken[10_000] < 30)
    row(
        "Fitting ten times the rows",
        f"{taken[10_000] / taken[1000]:.1f}×",
        "12×",
        taken[10_000] <= 12 * taken[1000],
    )


def arrangements() -> None:
    examples = [load(path, {}) for path in sorted((RESOURCES / "examples").glob("*.ordet"))]
    in_turn = seconds(lambda: [solve(*example) for example in examples])
    with ThreadPoolExecutor(4) as pool:
        pooled = seconds(lambda: [solve(*example, mapper=pool.map) for example in examples])
    row(
        "All the examples: a stage's methods in turn, and on a pool of threads",
        f"{in_turn * 1e3:.0f} ms and {pooled * 1e3:.0f} ms",
    )


with tempfile.TemporaryDirectory() as temporary:
    start_up(Path(temporary))
    reading(Path(temporary))
fitting()
arrangements()
