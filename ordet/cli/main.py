"""Pick the command, and turn whatever it raises into a message and an exit status."""

import io
import os
import sys
from argparse import Namespace
from pathlib import Path

from ordet.cli import commands
from ordet.cli.options import jobs_of, options_of
from ordet.cli.parser import parse
from ordet.cli.wording import FOUND, notice_of, status_of, tell
from ordet.formats.json_result import compare_result, json_line, passes_result, predict_result
from ordet.report.text import printable
from ordet.running.job import Job

_INTERRUPTED = 130  # as shells report Ctrl+C


def _window(arguments: Namespace) -> int:
    from ordet.gui.app import Launch, open_window

    launch = Launch(
        path=arguments.file and Path(arguments.file),
        options=options_of(arguments),
        screenshot=arguments.screenshot and Path(arguments.screenshot),
        size=arguments.size,
        tab=arguments.tab,
        camera=arguments.camera,
        jobs=jobs_of(arguments),
    )
    return open_window(launch)


def run(words: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows would otherwise get a code page with no Greek.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    command, arguments = parse(words)
    try:
        if command is None:
            return _window(arguments)
        with Job(jobs_of(arguments)) as job:
            return getattr(commands, f"{command}_command")(arguments, job)
    except BrokenPipeError:  # the reader has closed the pipe, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FOUND
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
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
