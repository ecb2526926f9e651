"""Log bugs, so that one neither stops other work nor passes unseen."""

import logging
import traceback

# With no handler of a program's own, Python prints these records to standard error.
LOG = logging.getLogger("ordet")


def report_bug(error: BaseException) -> str:
    """Log an exception that nothing expected, and give its traceback for the user to copy."""
    text = "".join(traceback.format_exception(error))
    LOG.error("OrDet has a bug. Please report this, with the input:\n%s", text)
    return text
