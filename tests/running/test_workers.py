import os
import subprocess
import sys
from functools import partial
from multiprocessing import active_children
from pathlib import Path

import pytest

import ordet
from ordet.cli.main import run
from ordet.model.errors import MissingSiteError
from ordet.running.job import CancelledError, Job
from ordet.running.worker import WorkerDiedError
from tests.methods.test_worked_examples import CURTIS_5_11
from tests.running import work
from tests.support import ROOT, skyfield_rows

pytestmark = pytest.mark.usefixtures("workers_at_once")


def shared_out(function, folder, count=2, **more):
    with Job(2) as job:
        return list(job.map(partial(function, folder), range(count), **more))


def test_results_come_in_order_from_both_processes_and_no_worker_is_left(tmp_path):
    squares, by_worker = zip(*shared_out(work.square, tmp_path, 20), strict=True)
    assert squares == tuple(number**2 for number in range(20))
    assert set(by_worker) == {True, False}
    assert not active_children()


def test_short_work_starts_no_worker(monkeypatch):
    monkeypatch.setattr("ordet.running.workers.WORTH_A_WORKER_S", 60.0)
    with Job(4) as job:
        assert list(job.map(lambda _item, _job: active_children(), range(5))) == [[]] * 5


def test_a_worker_that_dies_fails_its_own_item_alone(tmp_path):
    results = shared_out(work.die, tmp_path, 6, if_lost=lambda _item, error: str(error))
    assert results == [0, "A worker process ended with status 3.", 2, 3, 4, 5]


def test_a_death_is_raised_where_nothing_stands_in_for_the_result(tmp_path):
    with pytest.raises(WorkerDiedError):
        shared_out(work.die, tmp_path)


def test_a_refusal_comes_back_whole(tmp_path):
    with pytest.raises(MissingSiteError, match="No site") as raised:
        shared_out(work.refuse, tmp_path)
    error = raised.value
    assert (error.code, error.stations, error.remedy.settings) == (
        "missing-site",
        ("0433",),
        ("site",),
    )


def test_a_bug_that_a_worker_goes_on_from_is_heard_here(tmp_path, bugs):
    shared_out(work.meet_a_bug, tmp_path)
    assert "in a worker" in bugs.pop()


def test_cancelling_ends_a_busy_worker(tmp_path):
    with pytest.raises(CancelledError):
        shared_out(work.never_end, tmp_path)
    assert not active_children()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
def test_a_worker_ends_when_its_parent_is_killed(tmp_path):
    script = (
        "from tests.running.test_workers import shared_out, work\n"
        f"shared_out(work.never_end_anywhere, {str(tmp_path)!r})"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT) as parent:
        try:
            work.wait_for((tmp_path / "worker").exists)
            pid = int((tmp_path / "worker").read_text())
            assert is_running(pid)
        finally:
            parent.kill()
    work.wait_for(lambda: not is_running(pid))


@pytest.fixture
def surely_shared(monkeypatch, tmp_path):
    """The first shared list waits for a worker, however quick its items are."""
    plain_map = Job.map

    def patient_map(job, function, items, if_lost=None):
        if len(items) > 1 and job._processes > 1:
            function = partial(work.after_a_worker, tmp_path, function)
        return plain_map(job, function, items, if_lost)

    monkeypatch.setattr(Job, "map", patient_map)
    yield
    assert (tmp_path / "worker").exists()


@pytest.mark.usefixtures("surely_shared")
@pytest.mark.slow
def test_many_files_print_the_same_with_any_number_of_jobs(tmp_path, capsys):
    texts = [CURTIS_5_11, "no rows", CURTIS_5_11.replace("43.537", "43.54")] * 2
    names = [str(tmp_path / f"{number}.csv") for number in range(len(texts))]
    for name, text in zip(names, texts, strict=True):
        Path(name).write_text(text)
    for flags in ([], ["--json"]):
        alone = run(["solve", *names, *flags, "--jobs", "1"]), capsys.readouterr()
        assert (run(["solve", *names, *flags, "--jobs", "3"]), capsys.readouterr()) == alone
        assert "Gauss" in alone[1].out.title()


@pytest.mark.usefixtures("surely_shared")
def test_a_link_is_the_same_with_any_number_of_jobs():
    """Passes so short leave several counts of revolutions to share out."""
    rows = ordet.from_rows(skyfield_rows((1, 15), 3, 4, noise_arcsec=30))
    alone, shared = (ordet.solve(rows, sigma_arcsec=60.0, jobs=jobs).best for jobs in (1, 2))
    assert (alone.method, alone.r_km, alone.v_km_s) == ("least-squares", shared.r_km, shared.v_km_s)
    assert (alone.covariance == shared.covariance).all()


def test_a_script_with_no_main_guard_starts_no_process(tmp_path):
    (tmp_path / "script.py").write_text(
        "import sys, ordet\n"
        "from tests.support import skyfield_rows\n"
        "rows = ordet.from_rows(skyfield_rows((1, 15), 3, 4, noise_arcsec=30))\n"
        "print(ordet.solve(rows, sigma_arcsec=60.0).best.method)\n"
        "print('ordet.running.workers' in sys.modules)\n"
    )
    command, environment = [sys.executable, tmp_path / "script.py"], {"PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output(command, env=os.environ | environment, text=True)
    assert printed.split() == ["least-squares", "False"]


@pytest.mark.parametrize("jobs", [0, -1, 1.5])
def test_a_bad_number_of_jobs_is_refused(jobs):
    with pytest.raises(ordet.OrDetError, match="jobs: It must be a whole number"):
        ordet.solve(ordet.from_rows(skyfield_rows([1], 3)), jobs=jobs)
