"""Functions for worker processes, which import them by name."""

import os
import time
from multiprocessing import parent_process
from pathlib import Path

from ordet.model.errors import MissingSiteError, Remedy
from ordet.running.bugs import report_bug

PATIENCE_S = 60


def wait_for(holds):
    deadline = time.monotonic() + PATIENCE_S
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def in_worker(folder):
    """This process waits until a worker has begun an item, so that a worker surely gets one."""
    sign = Path(folder, "worker")
    if parent_process():
        sign.with_suffix(".new").write_text(str(os.getpid()))
        sign.with_suffix(".new").replace(sign)
        return True
    wait_for(sign.exists)
    return False


def square(folder, number, _job):
    return number**2, in_worker(folder)


def die(folder, number, _job):
    if in_worker(folder) and number == 1:
        os._exit(3)
    return number


def refuse(folder, _number, _job):
    if in_worker(folder):
        raise MissingSiteError("No site.", Remedy.by("site"), ("0433",))


def meet_a_bug(folder, _number, _job):
    if in_worker(folder):
        report_bug(ZeroDivisionError("in a worker"))


def never_end(folder, _number, job):
    if in_worker(folder):
        time.sleep(10 * PATIENCE_S)
    job.cancel()


def never_end_anywhere(folder, _number, _job):
    in_worker(folder)
    time.sleep(10 * PATIENCE_S)


def after_a_worker(folder, function, item, job):
    in_worker(folder)
    return function(item, job)
