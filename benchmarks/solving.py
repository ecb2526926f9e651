"""Start-up, reading, the fit, and what worker processes gain."""

import resource
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import ordet
from benchmarks.timing import process_seconds, require, row, seconds
from ordet.adapter.run import solve
from ordet.api import load
from ordet.assets import RESOURCES
from ordet.formats.tables.csv_writer import observations_csv
from ordet.model.observations import Observations
from ordet.motion.tle_lines import as_tle, omm_of
from ordet.tools.simulate import Plan, simulate
from ordet.tools.study import CAIRO, EPOCH
from ordet.tools.truth import Truth, over_site

ELEMENTS = over_site(CAIRO, EPOCH, 900, 0.01, 60)
TRUTH = Truth.of_tle(as_tle(omm_of(EPOCH, ELEMENTS.at(EPOCH), 1e-4, "", "")))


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


def two_nights(seed: int) -> Observations:
    next_night = Truth(EPOCH.plus(82_000), TRUTH.orbit)
    plan = Plan(site=CAIRO, count=20, step_s=15, noise_arcsec=30, seed=seed)
    return Observations(one_pass(20).rows + simulate(next_night, plan).rows)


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
    nights_s = seconds(partial(solve, two_nights(seed=1)), 3, warm=False)
    row("Fitting a pass of 100 rows", f"{taken[100]:.2f} s", "1 s", taken[100] < 1)
    row("Fitting two nights of a low orbit", f"{nights_s:.2f} s", "10 s", nights_s < 10)
    row("Fitting 10,000 rows", f"{taken[10_000]:.1f} s", "30 s", taken[10_000] < 30)
    row(
        "Fitting ten times the rows",
        f"{taken[10_000] / taken[1000]:.1f}×",
        "12×",
        taken[10_000] <= 12 * taken[1000],
    )


def comparing() -> None:
    plan = Plan(site=CAIRO, kind="radar", count=65, step_s=8, noise_arcsec=36, noise_km=0.03)
    rows = simulate(TRUTH, replace(plan, begin=EPOCH.plus(-256)))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "radar.csv").write_text(observations_csv(rows))
        command = [sys.executable, "-m", "ordet", "compare", "--json", str(path)]
        taken = seconds(partial(subprocess.run, command, check=True, capture_output=True), 3)
    row("`ordet compare` on 65 radar rows, whole process", f"{taken:.1f} s", "5 s", taken < 5)


def examples() -> None:
    every = [load(path, {}) for path in sorted((RESOURCES / "examples").glob("*.ordet"))]
    row("All the examples", f"{seconds(lambda: [solve(*one) for one in every]) * 1e3:.0f} ms")


def many_files(folder: Path) -> None:
    """Sixty noisy tracks: one pass or two nights of a low orbit."""
    paths = [folder / f"track-{seed}.csv" for seed in range(60)]
    for seed, path in enumerate(paths):
        path.write_text(observations_csv(two_nights(seed) if seed % 2 else one_pass(20 + seed)))
    command = [sys.executable, "-m", "ordet", "solve", "--json", *map(str, paths)]
    printed = set()

    def run(jobs: int) -> None:
        done = subprocess.run([*command, f"--jobs={jobs}"], check=True, capture_output=True)
        printed.add(done.stdout)

    one, two = (seconds(partial(run, jobs), 3, warm=False) for jobs in (1, 2))
    require(len(printed) == 1, "one process and two")
    measured = f"{two:.1f} s against {one:.1f} s: {one / two:.2f}×"
    row("Sixty files on two cores, beside one", measured, "1.6×", one >= 1.6 * two)


with tempfile.TemporaryDirectory() as temporary:
    start_up(Path(temporary))
    reading(Path(temporary))
    fitting()
    comparing()
    examples()
    many_files(Path(temporary))
