"""Pick the command, and turn whatever it raises into a message and an exit status."""

import io
import os
import sys
from argparse import Namespace
from pathlib import Path

from ordet.cli import commands
from ordet.cli.options import jobs_of, options_of
from ordet.cli.parser import parse
from ordet.cli.wording import FOUND, REFUSED, notice_of, status_of, tell
from ordet.formats.atomic import refuse_inputs
from ordet.formats.json_result import compare_result, json_line, passes_result, predict_result
from ordet.model.errors import shortage
from ordet.report.text import printable
from ordet.running.job import Job


def _window(arguments: Namespace, inputs: list[Path]) -> int:
    from ordet.gui.app import Launch, open_window

    launch = Launch(
        path=arguments.file and Path(arguments.file),
        options=options_of(arguments),
        screenshot=arguments.screenshot and Path(arguments.screenshot),
        size=arguments.size,
        tab=arguments.tab,
        camera=arguments.camera,
        jobs=jobs_of(arguments),
        inputs=inputs,
    )
    return open_window(launch)


def _paths(arguments: Namespace, *names: str) -> list[Path]:
    given = (getattr(arguments, name, None) or [] for name in names)
    return [Path(one) for value in given for one in ([value] if isinstance(value, str) else value)]


def _carry_out(command: str | None, arguments: Namespace) -> int:
    inputs = _paths(arguments, "file", "files", "stations", "start", "reference", "tle")
    for output in _paths(arguments, "output", "screenshot"):
        refuse_inputs(output, inputs)
    if command is None:
        return _window(arguments, inputs)
    with Job(jobs_of(arguments)) as job:
        return getattr(commands, f"{command}_command")(arguments, job)


def _answer(command: str | None, arguments: Namespace) -> int:
    """Carry the command out, or else say why not in the form that was asked for."""
    try:
        return _carry_out(command, arguments)
    except Exception as error:
        if _is_of_output(error):
            raise
        notice = notice_of(error)
    if command == "passes" and arguments.json:
        print(json_line(passes_result([], (), notice)))
    elif command == "predict" and arguments.json:
        print(json_line(predict_result([], (), notice)))
    elif command == "compare" and arguments.json:
        print(json_line(compare_result(None, (), notice)))
    else:
        tell(printable(f"ordet: {notice.message}"))
    return status_of(notice)


def _is_of_output(error: Exception) -> bool:
    """Say whether standard output can take no more, as on a closed pipe or a full disk."""
    return isinstance(error, BrokenPipeError) or bool(
        isinstance(error, OSError) and shortage(error)
    )


def run(words: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows would otherwise get a code page with no Greek.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        status = _answer(*parse(words))
        print(end="", flush=True)  # A full disk may show only now.
    except OSError as error:
        # Python would try to write the rest again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # The reader has had enough, as `head` does.
            return FOUND
        tell(f"ordet: {notice_of(error).message}")
        return REFUSED
    return status
