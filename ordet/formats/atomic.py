"""Write a file so that nothing is lost: not to a kill or a full disk, and not by a wrong name."""

import contextlib
import os
import shutil
import stat
from collections.abc import Iterable
from pathlib import Path

from ordet.model.errors import BadInputError

_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def is_same_file(one: Path, other: Path) -> bool:
    """Say whether two names lead to one ordinary file, whatever links lie on the way."""
    try:
        return one.is_file() and one.samefile(other)
    except OSError:
        return False


def refuse_inputs(output: Path, inputs: Iterable[Path]) -> None:
    """Raise `BadInputError` if writing the output would destroy one of the inputs."""
    if any(is_same_file(output, one) for one in inputs):
        raise BadInputError(f"{output} is an input, so it is left as it is. Choose another name.")


def fingerprint(path: Path) -> str:
    """Return a digest that changes with a file's content. It is empty if there is no such file."""
    import hashlib  # Only the window needs it.

    try:
        if not path.is_file():  # A pipe can be read only once.
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _replace(path: Path, data: bytes) -> None:
    # Renaming needs only the folder's permission, so the file's own is checked here.
    if path.exists() and not (path.stat().st_mode & _WRITABLE and os.access(path, os.W_OK)):
        raise PermissionError("it is read-only")
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        # There may be no old file, and not every disk keeps permissions.
        with contextlib.suppress(OSError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device cannot be replaced
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        why = error.strerror or error
        raise BadInputError(f"{path} could not be written, and is as it was: {why}.") from error
