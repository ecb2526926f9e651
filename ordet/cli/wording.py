"""Word notices for the command line, with the flags that remedy them."""

import sys
from dataclasses import replace
from typing import Any, TypeVar

from ordet.adapter.solution import Comparison
from ordet.cli.options import flag_of, flag_words
from ordet.model.errors import (
    INTERNAL_ERROR,
    OUT_OF_RESOURCES,
    ArgumentError,
    Failure,
    Notice,
    OrDetError,
    bug_message,
    shortage,
)
from ordet.running.bugs import report_bug

Said = TypeVar("Said", Notice, Failure)

FOUND, NO_ORBIT, REFUSED = 0, 1, 2  # exit statuses


def status_of(error: Notice) -> int:
    return REFUSED if error.code in ("bad-input", "missing-site", OUT_OF_RESOURCES) else NO_ORBIT


def tell(text: str) -> None:
    if text:
        print(text, file=sys.stderr)


def with_flags(said: Said) -> Said:
    if said.remedy is None:
        return said
    return replace(said, message=f"{said.message.removesuffix('.')} ({flag_words(said.remedy)}).")


def notice_of(error: Exception) -> Notice:
    """Turn an exception into a notice. One that nothing explains is logged as a bug."""
    if isinstance(error, ArgumentError):
        return with_flags(replace(error.notice, message=f"{flag_of(error.name)}: {error.reason}"))
    if isinstance(error, OrDetError):
        return with_flags(error.notice)
    if lacking := shortage(error):
        return lacking.notice
    report_bug(error)
    return Notice(INTERNAL_ERROR, bug_message(error))


def flagged_warnings(result: Any) -> Any:
    return replace(result, warnings=tuple(map(with_flags, result.warnings)))


def flagged_comparison(comparison: Comparison) -> Comparison:
    failures = tuple(map(with_flags, comparison.failures))
    return replace(flagged_warnings(comparison), failures=failures)
