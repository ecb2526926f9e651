"""Where the shipped files are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE / "resources").is_dir()

RESOURCES = (_PACKAGE if _INSTALLED else _PACKAGE.parent) / "resources"
MANUAL = RESOURCES / "manual" if _INSTALLED else _PACKAGE.parent / "docs"
