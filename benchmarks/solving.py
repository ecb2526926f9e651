"""Start-up, reading, the fit, and what worker processes gain."""

import resource
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import ordet
from benchmarks.rows import ELEMENTS, TRUTH, nights, one_pass, radar, two_nights
from benchmarks.timing import process_seconds, require, row, seconds
from ordet.adapter.run import solve
from ordet.api.reading import load
from ordet.assets import RESOURCES
from ordet.formats.tables.csv_writer import observations_csv
from ordet.tools.compare.study import CAIRO, EPOCH
from ordet.tools.simulate.simulator import Plan, simulate


def start_up(folder: Path) -> None:
    (folder / "three.csv").write_text(observations_csv(one_pass(3)))
    command = ["-m", "ordet", "solve", str(folder / "three.csv")]
    bare, whole = process_seconds(["-c", "import numpy, erfa"], command)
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


def long_arcs() -> None:
    for work, rows, target_s in (
        ("Fitting a month of a geosynchronous orbit", nights(35786, 31, days=30), 15),
        ("Fitting five days of a low orbit", nights(450, 60, days=5), 15),
    ):
        taken = seconds(partial(solve, rows), 3, warm=False)
        row(work, f"{taken:.1f} s", f"{target_s} s", taken < target_s)
    for kind, height_km, i_deg in (("geosynchronous", 35786, 31), ("low", 450, 60)):
        short, long = (seconds(partial(solve, nights(height_km, i_deg, n)), 3) for n in (3, 30))
        work = f"Fitting 30 days of a {kind} orbit, beside 3"
        row(work, f"{long / short:.1f}×", "12×", long <= 12 * short)


def radar_passes(folder: Path) -> None:
    """Each file is solved in a process of its own, which then prints its peak memory."""
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    for days, words, target_s in ((1.25, "A day", 2), (4, "Four days", 4)):
        (path := folder / "radar.csv").write_text(observations_csv(rows := radar(days)))
        taken = seconds(partial(ordet.solve, path), 3, warm=False)
        command = [sys.executable, "-c", f"import ordet; ordet.solve({str(path)!r}); {peak}"]
        peak_mb = int(subprocess.run(command, check=True, capture_output=True).stdout) / 1024
        work, holds = (
            f"{words} of radar, {len(rows.rows):,} rows",
            taken < target_s and peak_mb < 300,
        )
        row(work, f"{taken:.1f} s, {peak_mb:.0f} MB", f"{target_s} s, 300 MB", holds)


def cloud() -> None:
    rows = simulate(TRUTH, Plan(site=CAIRO, step_s=5, begin=EPOCH, noise_arcsec=30))
    require(solve(rows).cloud is not None, "whether three close sightings fix an orbit")
    taken = seconds(partial(solve, rows))
    row("Three sightings, with their cloud", f"{taken:.2f} s", "0.5 s", taken < 0.5)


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
    printed = set()

    def run(jobs: int, count: int | None = None) -> None:
        files = map(str, paths[:count])
        command = [sys.executable, "-m", "ordet", "solve", "--json", f"--jobs={jobs}", *files]
        printed.add(subprocess.run(command, check=True, capture_output=True).stdout)

    one, two = (seconds(partial(run, jobs), 3, warm=False) for jobs in (1, 2))
    require(len(printed) == 1, "one process and two")
    measured = f"{two:.1f} s against {one:.1f} s: {one / two:.2f}×"
    row("Sixty files on two cores, beside one", measured, "1.6×", one >= 1.6 * two)
    tenth = seconds(partial(run, 1, len(paths) // 10), 3, warm=False)
    row("Sixty files, beside six", f"{one / tenth:.1f}×", "12×", one <= 12 * tenth)


with tempfile.TemporaryDirectory() as temporary:
    start_up(Path(temporary))
    reading(Path(temporary))
    fitting()
    long_arcs()
    radar_passes(Path(temporary))
    cloud()
    comparing()
    examples()
    many_files(Path(temporary))
