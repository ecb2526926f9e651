"""A copy of unsaved work, kept on disk so that it can be offered again after a crash."""

import contextlib
import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer

from ordet.formats.atomic import write_file
from ordet.formats.documents.document import Document, document_bytes, parse_document
from ordet.formats.source import decode, load
from ordet.gui.state.session import Origin, Session
from ordet.model.errors import OrDetError

_DELAY_MS = 1000


def recovery_folder() -> Path:
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(location)) / "recovery"


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when the process that holds it is gone
    return lock


def _origin_file(copy: Path) -> Path:
    return copy.with_suffix(".origin")


def _origin_of(copy: Path) -> Origin:
    try:
        path, fingerprint, read_from, inputs = json.loads(_origin_file(copy).read_bytes())
        read = tuple(map(Path, inputs))
        return Origin(path and Path(path), fingerprint, read_from and Path(read_from), read)
    except (OSError, ValueError, TypeError):  # The work matters more than its name.
        return Origin()


def discard(copy: Path) -> None:
    with contextlib.suppress(OSError):
        copy.unlink(missing_ok=True)
        _origin_file(copy).unlink(missing_ok=True)


class Recovery(QObject):
    """The keeper of a window's recovery copy. A copy that is not locked was left by a crash."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.path = recovery_folder() / f"{uuid.uuid4().hex}.ordet"
        self._lock = _lock(self.path)
        self._writer = ThreadPoolExecutor(1)
        self._timer = QTimer(self, interval=_DELAY_MS, singleShot=True)
        self._timer.timeout.connect(self.keep)
        session.edited.connect(self._keep_soon)

    def _keep_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _write(self, document: Document | None, origin: Origin) -> None:
        # A full disk must not get in the way of the work itself.
        with contextlib.suppress(OSError, OrDetError, MemoryError):
            if document is None:
                discard(self.path)
                return
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_file(self.path, document_bytes(document))
            write_file(_origin_file(self.path), json.dumps(origin, default=str))

    def keep(self, wait: bool = False) -> None:
        unsaved = self.session.document if self.session.dirty else None
        writing = self._writer.submit(self._write, unsaved, self.session.origin)
        if wait:
            writing.result()

    def close(self) -> None:
        self._timer.stop()
        self._writer.submit(self._write, None, Origin()).result()
        self._lock.unlock()

    def orphan(self) -> Path | None:
        """Return the newest recovery copy that no running window has locked, if there is one."""
        with contextlib.suppress(OSError):  # The folder may be unreadable.
            copies = recovery_folder().glob("*.ordet")
            for copy in sorted(copies, key=lambda one: -one.stat().st_mtime):
                lock = _lock(copy)
                if lock.tryLock(0):
                    lock.unlock()
                    return copy
        return None

    def restore(self, copy: Path) -> None:
        """Open a crashed window's copy. It is removed only once this window has one of its own."""
        self.session.open(parse_document(decode(load(copy))), _origin_of(copy), unsaved=True)
        self._writer.submit(discard, self.path)
        self.keep(wait=True)
        if self.path.exists():
            discard(copy)
