"""Methods run side by side, and whatever one does stops no other."""

import itertools
import json
import multiprocessing
import pickle
import subprocess
import sys
import threading
from collections import deque

import pytest

import ordet
from ordet.adapter.prepare.track import prepare
from ordet.adapter.run import solve
from ordet.adapter.schedule.inputs import Inputs
from ordet.adapter.schedule.plan import plan_for, ready
from ordet.adapter.schedule.task import Task
from ordet.cli.main import run
from ordet.formats.json_result import json_line, result
from ordet.methods.base import Given
from ordet.methods.table import METHODS, Need
from ordet.model.settings import Settings
from ordet.running.job import CancelledError, Job
from ordet.running.workers import _Share
from tests.construction import in_the_sky, sightings
from tests.methods.test_worked_examples import CURTIS_5_11
from tests.support import codes, of, read_text, skyfield_rows, solve_text

PATIENCE_S = 30
ON_SIGHTS = ("gauss", "gauss-series", "gooding", "double-r", "laplace")
ON_FIXES = ("gibbs", "lambert", "herrick-gibbs")


def hold(monkeypatch, name, before):
    """Make a method call something before it starts."""
    method = METHODS[name]

    def held(given):
        before()
        return method.solve(given)

    monkeypatch.setitem(METHODS, name, method._replace(solve=held))


def radar_rows():
    rows = sightings(in_the_sky(1500), (-60, 0, 60), ("az_deg", "el_deg", "range_km"))
    return ordet.from_rows(rows)


def inputs_of(observations):
    return Inputs(Given(prepare(observations, Settings()).track, Settings()))


def methods_in(comparison):
    return {one.method for one in comparison.solutions}


def test_with_ranges_every_method_of_three_rows_runs_at_once(monkeypatch):
    names = ON_SIGHTS + ON_FIXES
    barrier = threading.Barrier(len(names), timeout=PATIENCE_S)
    for name in names:
        hold(monkeypatch, name, barrier.wait)
    assert methods_in(solve(radar_rows())) >= set(names)


@pytest.mark.parametrize("names", [ON_SIGHTS, ON_FIXES])
def test_from_angles_methods_that_do_not_wait_for_each_other_run_at_once(monkeypatch, names):
    barrier = threading.Barrier(len(names), timeout=PATIENCE_S)
    for name in names:
        hold(monkeypatch, name, barrier.wait)
    assert methods_in(solve_text(CURTIS_5_11)) >= set(names)


@pytest.mark.parametrize("slow", ON_SIGHTS + ON_FIXES)
def test_a_slow_method_holds_up_no_other(monkeypatch, slow):
    others, shown = set(ON_SIGHTS + ON_FIXES) - {slow}, threading.Event()
    waited = []
    hold(monkeypatch, slow, lambda: waited.append(shown.wait(PATIENCE_S)))

    def early(comparison):
        if methods_in(comparison) >= others and slow in comparison.pending:
            shown.set()

    assert slow in methods_in(solve(radar_rows(), early=early))
    assert waited == [True]


def test_the_result_does_not_depend_on_which_method_ends_first(monkeypatch):
    rows = ordet.from_rows(skyfield_rows([1], 6, 40, noise_arcsec=5))
    expected = json_line(result(rows, solve(rows)))
    for slow in ("gauss", "lambert", "gooding", "laplace"):
        with monkeypatch.context() as patch:
            hold(patch, slow, lambda: threading.Event().wait(0.15))
            assert json_line(result(rows, solve(rows, early=lambda _so_far: None))) == expected


def test_who_waits_for_whom_from_angles():
    waiting = plan_for(METHODS.values(), inputs_of(ordet.from_rows(skyfield_rows([1], 5))))
    waves = []
    while turns := ready(waiting, running=[]):
        waves.append({turn.method.name for turn in turns})
        waiting = [turn for turn in waiting if turn not in turns]
    assert waves == [set(ON_SIGHTS), set(ON_FIXES), {"circular"}, {"least-squares"}]


def test_the_classic_three_come_first_and_the_rest_can_be_cancelled(monkeypatch):
    job, early, cancelled = Job(), [], threading.Event()
    hold(monkeypatch, "gooding", lambda: cancelled.wait(PATIENCE_S))

    def show(comparison):
        if methods_in(comparison) >= {"gauss", "gibbs", "lambert"}:
            early.append(comparison)
            job.cancel()
            cancelled.set()

    with pytest.raises(CancelledError):
        solve(read_text(CURTIS_5_11), early=show, job=job)
    assert "gooding" in early[0].pending


def test_a_bug_stops_no_other_method_and_is_called_a_bug(monkeypatch, bugs):
    hold(monkeypatch, "gauss", lambda: 1 / 0)
    comparison = solve_text(CURTIS_5_11)
    (failure,) = comparison.failures
    assert (failure.method, failure.code) == ("gauss", "internal-error")
    assert "ZeroDivisionError" in failure.traceback
    assert "in held" in failure.traceback
    assert "internal-error" in codes(comparison)
    assert of(comparison, "gibbs")[0].source == "gooding"
    assert failure.traceback in bugs.pop()


def test_a_bug_in_one_file_costs_no_other_its_line(monkeypatch, tmp_path, capsys, bugs):
    calls = itertools.count()
    monkeypatch.setattr("ordet.adapter.run.solve", lambda *a, **k: 1 / next(calls) and solve(*a))
    (tmp_path / "rows.csv").write_text(CURTIS_5_11)
    assert run(["solve", *[str(tmp_path / "rows.csv")] * 2, "--json", "--jobs", "1"]) == 1
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert (first["error"]["code"], second["error"]) == ("internal-error", None)
    assert "Traceback" in bugs.pop()


def test_a_task_and_a_whole_comparison_can_be_pickled():
    rows = ordet.from_rows(skyfield_rows([1], 5, 40))
    task = Task(METHODS["gauss"], tuple(inputs_of(rows).from_rows(Need.CLOSING_SIGHTS)))
    assert pickle.loads(pickle.dumps(task)).run(Job()).candidates
    comparison = solve(rows)
    copy = pickle.loads(pickle.dumps(comparison)).best
    assert copy.uncertainty == comparison.best.uncertainty
    assert (copy.propagator.state_at(600.0) == comparison.best.propagator.state_at(600.0)).all()


def test_a_bug_between_the_methods_leaves_the_job_fit_for_the_next_file(monkeypatch):
    job, rows = Job(), read_text(CURTIS_5_11)
    with monkeypatch.context() as broken:
        broken.setattr("ordet.adapter.schedule.task_inputs.fixes_along", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            solve(rows, job=job)
    assert "gibbs" in methods_in(solve(rows, job=job))


def test_a_column_that_has_been_shown_is_not_emptied_when_an_outlier_is_rejected(monkeypatch):
    monkeypatch.setattr("ordet.adapter.run._GATHERING_S", 0.0)
    rows = sightings(in_the_sky(1500), range(-120, 121, 30))
    rows[0]["dec_deg"] += 0.2
    pending = []
    whole = solve(ordet.from_rows(rows), early=lambda one: pending.append(set(one.pending)))
    assert whole.best.rejected_rows == (1,)
    assert all(later <= sooner for sooner, later in itertools.pairwise(pending))


def test_a_thread_that_outlives_the_main_one_can_still_solve(tmp_path):
    (tmp_path / "rows.csv").write_text(CURTIS_5_11)
    script = """import threading, ordet
ordet.solve("rows.csv")
def late():
    threading.main_thread().join()
    print(ordet.solve("rows.csv").best.method)
threading.Thread(target=late).start()"""
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert said == "gauss\n"


def test_inside_a_pools_worker_no_process_is_started(monkeypatch):
    monkeypatch.setattr("ordet.running.workers.WORTH_A_WORKER_S", 0.0)
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    with Job(processes=2) as job:
        assert list(job.map(lambda item, _job: -item, [1, 2, 3])) == [-1, -2, -3]
        assert job._workers._hire(_Share(abs, deque([1]), 1)) is None
