"""Pick the command, and turn whatever it raises into a message and an exit status."""

import io
import os
import sys
from pathlib import Path

from ordet.cli import commands
from ordet.cli.options import options_of
from ordet.cli.parser import parse
from ordet.formats.json_result import json_line
from ordet.model.errors import OrDetError
from ordet.report.text import printable


def run(words: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(
            stream, io.TextIOWrapper
        ):  # a pipe on Windows would otherwise get a code page with no Greek
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    command, arguments = parse(words)
    try:
        if command:
            return getattr(commands, f"{command}_command")(arguments)
        from ordet.gui.app import open_window

        return open_window(
            arguments.file and Path(arguments.file),
            options_of(arguments),
            arguments.screenshot and Path(arguments.screenshot),
            arguments.tab,
        )
    except OrDetError as error:
        if command == "passes" and arguments.json:
            print(
                json_line(
                    {
                        "passes": [],
                        "under_way": None,
                        "warnings": [],
                        "error": {"code": error.code, "message": error.message},
                    }
                )
            )
        else:
            commands.tell(printable(f"ordet: {error.message}"))
        return commands.status_of(error)
    except BrokenPipeError:  # the reader has had enough, as head has after ten lines
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
