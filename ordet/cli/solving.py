"""What the commands that go on from one file's orbit share."""

from argparse import Namespace
from pathlib import Path

from ordet.adapter.run import solve
from ordet.cli.loading import load
from ordet.cli.options import options_of
from ordet.model.solution import Comparison
from ordet.running.job import Job
from ordet.tools.slips.search import with_slips


def solved(arguments: Namespace, job: Job) -> Comparison:
    (name,) = arguments.files
    return with_slips(solve(*load(Path(name), options_of(arguments)), job=job), job)
