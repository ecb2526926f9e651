"""The comparison of the methods, on rows that are made here from a known orbit."""

import csv
import io
import json
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pypdf
import pytest
from numpy.linalg import norm
from PIL import Image

import ordet
from ordet.cli.main import run
from ordet.report.compared import scores_file
from ordet.report.html import html_page
from ordet.report.pdf import pdf_page
from ordet.report.worked import worked_solution
from ordet.running import workers
from ordet.running.job import CancelledError, Job
from ordet.tools.compare.drift import drift_of
from ordet.tools.compare.evidence import Evidence
from ordet.tools.compare.picking import pick
from ordet.tools.compare.reference_orbit import ReferenceOrbit
from ordet.tools.compare.run import Rules, compare_methods
from ordet.tools.compare.scores import Spacing
from ordet.tools.compare.sentence import sentence_for
from tests.construction import (
    LOW,
    POSITION,
    RADAR,
    RADEC,
    carried,
    east_north_up,
    in_the_sky,
    measured,
    on_conic,
    place,
    positions,
    row,
    sightings,
    site_km,
    solved,
)
from tests.methods.test_worked_examples import STATE
from tests.support import MU, TLE, skyfield_rows

MEDIUM = in_the_sky(6500, climb=0.0)
TIMES_S = 55.0 * np.arange(-32, 33)
GIBBSES = Rules(methods=("gibbs", "herrick-gibbs"))
CIRCLE = on_conic(7000, 0, 0)


@cache
def radar_rows():
    """Good to 3″ and 10 m."""
    noise = np.random.default_rng(1).normal(size=(len(TIMES_S), 3)) * [3 / 3600, 3 / 3600, 0.01]
    accuracy = {"sigma_arcsec": 3, "sigma_range_km": 0.01, **place()}
    return [
        row(t_s, RADAR, measured(MEDIUM, t_s, RADAR, light_time=False) + error, **accuracy)
        for t_s, error in zip(TIMES_S, noise, strict=True)
    ]


@cache
def radar_pass():
    comparison = solved(radar_rows(), light_time=False)
    return comparison, compare_methods(comparison, rules=GIBBSES)


def position_of(cells, t_s):
    az, el = np.radians([cells["az_deg"], cells["el_deg"]])
    local = np.array([np.cos(el) * np.sin(az), np.cos(el) * np.cos(az), np.sin(el)])
    return site_km(t_s) + cells["range_km"] * local @ east_north_up(t_s)


def gibbs(r1, r2, r3, _dt_s):
    """Curtis, algorithm 5.1."""
    n = norm(r1) * np.cross(r2, r3) + norm(r2) * np.cross(r3, r1) + norm(r3) * np.cross(r1, r2)
    d = np.cross(r1, r2) + np.cross(r2, r3) + np.cross(r3, r1)
    s = r1 * (norm(r2) - norm(r3)) + r2 * (norm(r3) - norm(r1)) + r3 * (norm(r1) - norm(r2))
    return np.sqrt(MU / (norm(n) * norm(d))) * (np.cross(d, r2) / norm(r2) + s)


def herrick_gibbs(r1, _r2, r3, dt_s):
    """Vallado, algorithm 55, for equal steps."""
    return (r3 - r1) / (2 * dt_s) + MU * dt_s / 12 * (r3 / norm(r3) ** 3 - r1 / norm(r1) ** 3)


def test_a_plain_loop_finds_the_same_medians_and_the_crossing():
    comparison, scores = radar_pass()
    r = [position_of(cells, t_s) for cells, t_s in zip(radar_rows(), TIMES_S, strict=True)]
    fit = [carried(comparison.best.state, t_s) for t_s in TIMES_S]
    assert (scores.reference, comparison.best.rejected_rows) == ("least-squares", ())
    assert [one.step for one in scores.rows] == 2 * [1, 2, 4, 8, 16, 32]

    medians, arcs = {}, {}
    for score in scores.rows:
        method, step = {"gibbs": gibbs, "herrick-gibbs": herrick_gibbs}[score.method], score.step
        m_s, km, angles = [], [], []
        for k in range(step, 65 - step):
            v2 = method(r[k - step], r[k], r[k + step], 55.0 * step)
            m_s.append(1000 * norm(v2 - fit[k][3:]))
            km.append(norm(r[k] - fit[k][:3]))
            first, last = fit[k - step][:3], fit[k + step][:3]
            angles.append(np.degrees(np.arccos(first @ last / norm(first) / norm(last))))
        assert score.runs == score.solved == len(m_s)
        assert score.velocity_m_s == pytest.approx(np.percentile(m_s, [50, 90]), rel=2e-3)
        assert score.position_km == pytest.approx(np.percentile(km, [50, 90]), rel=2e-3)
        assert score.arc_deg == pytest.approx(np.median(angles))
        medians[score.method, step], arcs[step] = np.median(m_s), np.median(angles)

    assert medians["herrick-gibbs", 4] < medians["gibbs", 4] / 2
    assert medians["gibbs", 16] < medians["herrick-gibbs", 16] / 2
    words = r"On this pass Herrick-Gibbs is best below about (\d+)° of arc, and Gibbs above\."
    assert arcs[4] < float(re.fullmatch(words, scores.sentence)[1]) < arcs[16]


def test_a_typical_triple_has_the_median_error():
    _, scores = radar_pass()
    spacing = scores.spacings[2]
    first, middle, last = spacing.typical_triple("gibbs")
    assert (middle - first, last - middle) == (4, 4)
    assert spacing.velocity_m_s("gibbs")[first - 1] == spacing.score("gibbs").velocity_m_s.median


def test_draws_scatter_as_theory_says_and_follow_the_seed():
    """Herrick-Gibbs is then (r₃ - r₁) / 2Δt, and the median of χ with three degrees is 1.538."""
    comparison = solved(positions(LOW, (-10, 0, 10), sigma_range_km=0.05))

    def score(seed, draws):
        rules = Rules(methods=("herrick-gibbs",), draws=draws, seed=seed)
        return compare_methods(comparison, rules=rules).rows[0]

    many = score(1, 600)
    assert (many.step, many.runs) == (1, 600)
    assert many.position_km.median == pytest.approx(1.538 * 0.05, rel=0.07)
    assert many.velocity_m_s.median == pytest.approx(1.538 * 50 * 2**0.5 / 20, rel=0.07)
    assert score(2, 5).position_km == score(2, 5).position_km != score(3, 5).position_km


@pytest.mark.slow
def test_draws_of_a_radar_have_its_angles_and_its_clock():
    """The median of χ is 1.177 with two degrees, and 0.674 with one."""

    def median_km(**accuracy):
        rows = sightings(LOW, (-60, 0, 60), RADAR, sigma_range_km=1e-4, **accuracy)
        rules = Rules(methods=("gibbs",), draws=500)
        return compare_methods(solved(rows), rules=rules).rows[0].position_km.median

    over_ground = norm(LOW[3:] - np.cross([0, 0, 7.292e-5], LOW[:3]))
    assert median_km(sigma_arcsec=20) == pytest.approx(1.177 * 1500 * 20 / 206265, rel=0.1)
    late = median_km(sigma_arcsec=0.01, sigma_time_s=0.1)
    assert late == pytest.approx(0.674 * 0.1 * over_ground, rel=0.15)


def spacing_of(arc_deg, errors_m_s, with_distance=("gibbs", "herrick-gibbs", "lambert")):
    """Runs on a circle, whose velocities are off by so much along the track."""
    runs = len(next(iter(errors_m_s.values())))
    along = np.append(np.zeros(3), CIRCLE[3:] / norm(CIRCLE[3:]))
    return Spacing(
        step=1,
        arc_deg=arc_deg,
        triples=np.zeros((runs, 3)),
        independent=runs,
        true_states=np.tile(CIRCLE, (runs, 1)),
        states={name: CIRCLE + np.outer(m_s, along) / 1000 for name, m_s in errors_m_s.items()},
        ms={},
        with_distance=frozenset(with_distance),
    )


def told(by_arc, runs=30, error_m_s=0.0):
    spacings = [
        spacing_of(arc, {name: np.full(runs, m_s) for name, m_s in errors.items()})
        for arc, errors in by_arc.items()
    ]
    reference = ReferenceOrbit(
        name="", title="", row_states=None, error_m_s=error_m_s, warnings=(), in_doubt=False
    )
    return sentence_for(list(spacings[0].states), spacings, reference, "Here")


CROSSING = {
    2: {"gibbs": 8, "herrick-gibbs": 4, "gauss": 160, "gooding": 160},
    16: {"gibbs": 1, "herrick-gibbs": 4, "gauss": 10, "gooding": 10},
}


def test_the_sentence_has_the_crossing_and_names_ties_together():
    """The ratio goes from 2 to 1/4, so it is 1 a third of the way from 2° to 16°."""
    assert told(CROSSING) == (
        "Here Herrick-Gibbs is best below about 4.0° of arc, and Gibbs above. From angles alone, "
        "Gauss and Gooding are 40 times worse at 2.0°, and 10 times worse at 16°."
    )
    same = {"gauss": 3, "gibbs": 3}
    assert told({2: same, 4: same}) == "Here Gauss and Gibbs give the same orbit."


def test_the_sentence_claims_no_more_than_the_runs_and_the_reference_can_show():
    assert "no method is plainly best" in told(CROSSING, runs=1)
    assert "below" not in told(CROSSING, error_m_s=5.0)
    rough = {2: {"gibbs": 90, "lambert": 1}, 4: {"gibbs": 1, "lambert": 9}}
    assert "Lambert is best, or level with the best, at 2.0° of arc." in told(rough, runs=1)


def test_a_method_that_gives_no_orbit_loses():
    failing = {2: {"gibbs": 9, "herrick-gibbs": 1}, 8: {"gibbs": 9, "herrick-gibbs": np.nan}}
    assert "Herrick-Gibbs is best below about 4.0° of arc, and Gibbs above" in told(failing)


def test_of_methods_that_give_the_same_orbit_one_that_often_gives_none_is_named():
    same = {2: {"gauss": 3, "gooding": 3}, 8: {"gauss": np.nan, "gooding": 3}}
    assert told(same).endswith("the same orbit. But Gauss gave no orbit in 50% of runs.")


def test_noise_alone_makes_no_crossing():
    random, crossings = np.random.default_rng(0), 0
    for _ in range(200):
        spacings = [
            spacing_of(2**k, dict(zip("ab", random.normal(size=(2, runs)), strict=True)))
            for k, runs in enumerate((21, 20, 19, 16, 11, 1))
        ]
        crossings += Evidence(spacings).crossing("a", "b") is not None
    assert crossings == 0


def test_an_error_along_the_track_drifts_as_hill_says():
    """By 3·Δv·t after whole revolutions."""
    drift = drift_of(["gibbs"], spacing_of(5, {"gibbs": [0.1, 1.0, 30.0]}), MU)
    period_s = 2 * np.pi * np.sqrt(7000**3 / MU)
    at_whole = np.interp([1, 3], drift.after, drift.distance_km["gibbs"])
    assert at_whole == pytest.approx(3e-3 * period_s * np.array([1, 3]), rel=0.01)


def test_an_arc_goes_on_past_half_a_turn():
    period_s = 2 * np.pi * np.sqrt(7000**3 / MU)
    comparison = solved(positions(CIRCLE, np.arange(33) * period_s * 14 / 360))
    scores = compare_methods(comparison, rules=Rules(methods=("gibbs",), most_runs=2))
    assert [one.arc_deg for one in scores.rows] == pytest.approx([28, 56, 112, 224, 448])


def test_triples_keep_to_one_pass_and_one_site_and_avoid_rejected_rows():
    rows = sightings(LOW, [0, 20, 40, 60, 80], RADAR)
    rows += sightings(LOW, [10, 30, 50], RADAR, site=(47.0, 9.0, 0.0))
    rows += sightings(LOW, [86400, 86420], RADAR)
    track = solved(rows).track
    picked = pick(track, rejected=(2,))
    triples = {step: sorted(track.row[index].tolist()) for step, index in picked.by_step.items()}
    assert triples == {1: [[3, 4, 5], [6, 7, 8]], 2: [[1, 3, 5]]}
    assert re.search("rejects row 2.*rows 9 and 10", str(picked.warnings))


def test_an_outlier_is_in_no_triple():
    rows = [dict(cells) for cells in radar_rows()[:17]]
    rows[8]["range_km"] += 50
    scores = compare_methods(solved(rows, light_time=False), rules=GIBBSES)
    assert [one.runs for one in scores.rows if one.method == "gibbs"] == [12, 10, 6]


def test_many_rows_give_200_triples_a_step_evenly_spread():
    track = radar_pass()[0].track.take(np.zeros(10_000, dtype=int))
    by_step = pick(replace(track, t_s=np.arange(10_000) / 20), ()).by_step
    assert list(by_step) == [2**k for k in range(13)]
    assert by_step[4].shape == (200, 3)
    assert by_step[4][[0, -1]].tolist() == [[0, 4, 8], [9991, 9995, 9999]]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (positions(LOW, (0, 100)), "takes three"),
        (sightings(LOW, (0, 100)), "takes three"),
        ([{name: one[name] for name in POSITION} for one in positions(LOW, (0, 99, 200))], "times"),
    ],
)
def test_too_few_rows_are_refused(rows, words):
    with pytest.raises(ordet.OrDetError, match=words):
        ordet.compare(ordet.from_rows(rows))


def test_a_doubtful_reference_is_owned_up_to(tmp_path):
    scores = ordet.compare(ordet.from_rows(sightings(LOW, (-1, 0, 1))), draws=2)
    assert "poorly-determined" in [one.code for one in scores.warnings]
    assert scores.sentence.endswith("The reference is in doubt, and so is this.")

    (tle := tmp_path / "known.tle").write_text("\n".join(TLE))
    own, other = skyfield_rows([0], count=4, step_s=60), sightings(LOW, (0, 50, 100, 150))
    right, wrong = (ordet.compare(ordet.from_rows(rows), reference=tle) for rows in (own, other))
    assert (right.reference, right.warnings) == ("tle", ())
    assert right.rows[0].position_km.median < 5
    assert wrong.warnings[0].code == "poor-fit"


def test_from_angles_gibbs_differs_only_on_the_series_positions():
    def medians(**options):
        rows = ordet.from_rows(sightings(LOW, (-150, 0, 150), RADEC, sigma_arcsec=0.1))
        scores = ordet.compare(rows, draws=2, forces="two-body", **options)
        return {one.method: one.velocity_m_s.median for one in scores.rows if one.solved}

    exact, series = medians(), medians(positions_from="gauss-series")
    assert exact["gibbs"] == pytest.approx(exact["gauss"], rel=1e-3)
    assert series["gibbs"] > 10 * series["gauss"]


def test_workers_change_nothing_and_the_job_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(workers, "WORTH_A_WORKER_S", 0.0)
    comparison, alone = radar_pass()
    with Job(2) as job:
        shared = compare_methods(comparison, rules=GIBBSES, job=job)
        job.cancel()
        with pytest.raises(CancelledError):
            compare_methods(comparison, job=job)
    assert [replace(one, ms=0) for one in shared.rows] == [replace(one, ms=0) for one in alone.rows]


@pytest.mark.slow
def test_the_files_and_the_report_hold_the_figures():
    _, scores = radar_pass()
    table = list(csv.DictReader(io.StringIO(scores_file("csv", scores))))
    assert [float(one["velocity_m_s_p90"]) for one in table] == [
        one.velocity_m_s.p90 for one in scores.rows
    ]
    assert "Herrick-Gibbs" in ElementTree.fromstring(scores_file("svg", scores)).itertext()
    picture = Image.open(io.BytesIO(scores_file("png", scores)))
    assert (0x56, 0xB4, 0xE9) in [colour for _, colour in picture.getcolors(10**6)]  # Gibbs's

    page = worked_solution(solved(radar_rows()[::8], light_time=False), "pass")
    pdf = " ".join(one.extract_text() for one in pypdf.PdfReader(io.BytesIO(pdf_page(page))).pages)
    for text in (pdf, html_page(page).decode()):
        assert all(words in text for words in ("The methods compared", "On this pass", "7 of 7"))


@pytest.mark.slow
def test_the_command_its_json_and_its_statuses(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = radar_rows()[::16]
    lines = [rows[0], *(cells.values() for cells in rows)]
    (tmp_path / "pass.csv").write_text("\n".join(",".join(map(str, one)) for one in lines))
    (tmp_path / "state.csv").write_text(STATE + "7000,0,0,0,7.5,0")

    script = "import sys; from ordet.cli.main import run; run(sys.argv[1:]); print(*sys.modules)"
    words = ["compare", "pass.csv", "--json", "--forces", "two-body", "-o", "plots.png"]
    printed = subprocess.check_output([sys.executable, "-c", script, *words], text=True)
    line, modules = printed.splitlines()
    found = json.loads(line)
    assert "PySide6" not in modules
    assert (found["reference"], found["error"]) == ("least-squares", None)
    keys = ["method", "step", "arc_deg", "runs", "solved", "ms", "position_km", "velocity_m_s"]
    assert list(found["rows"][0]) == keys
    assert list(found["rows"][0]["position_km"]) == ["median", "p90"]

    assert run(["compare", "pass.csv", "--triple", "1,2,3"]) == 0
    assert re.search(r"Herrick-Gibbs .* 3 of 3", capsys.readouterr().out)
    for words, status, code in (
        (["state.csv"], 1, "not-enough-data"),
        (["absent.csv"], 2, "bad-input"),
        (["pass.csv", "--draws", "0"], 2, "bad-input"),
        (["pass.csv", "--seed", "-1"], 2, "bad-input"),
        (["pass.csv", "-o", "plots.jpg"], 2, "bad-input"),
    ):
        assert run(["compare", *words, "--json"]) == status
        refusal = json.loads(capsys.readouterr().out)
        assert (refusal["rows"], refusal["error"]["code"]) == ([], code)
