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


@pytest.fixture
def cases():
    """The public sample files, which are not part of the project."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the shared sample files are absent")
    return SHARED / "cases"
