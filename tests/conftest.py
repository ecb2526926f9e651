import logging
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from tests.support import SHARED

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=120,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


class _Bugs(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.met = []

    def emit(self, record):
        self.met.append(record.getMessage())


_BUGS = _Bugs()
logging.getLogger("ordet").addHandler(_BUGS)


@pytest.fixture(autouse=True)
def bugs():
    """The internal errors that a test meets. It fails on any that it does not take off the list."""
    yield _BUGS.met
    met, _BUGS.met[:] = list(_BUGS.met), []
    assert not met, "\n".join(met)


@pytest.fixture(autouse=True)
def own_saved_stations(tmp_path, monkeypatch):
    """No test reads or changes the stations that the user has saved."""
    path = tmp_path / "config" / "OrDet" / "stations.json"
    monkeypatch.setattr("ordet.formats.saved_stations.stations_file", lambda: path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))  # for other processes


@pytest.fixture
def workers_at_once(monkeypatch):
    monkeypatch.setattr("ordet.running.workers.WORTH_A_WORKER_S", 0.0)


@pytest.fixture
def cases():
    """The public sample files, which are not part of the project."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the shared sample files are absent")
    return SHARED / "cases"
