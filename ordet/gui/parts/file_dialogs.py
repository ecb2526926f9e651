"""The dialogs that ask for a file to open or to write."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QSettings
from PySide6.QtGui import QImage, QImageWriter
from PySide6.QtWidgets import QFileDialog, QWidget

from ordet.formats.atomic import refuse_inputs, write_file
from ordet.gui.parts.widgets import message_box
from ordet.model.errors import OrDetError


def _folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.home()))))


def _remembered(name: str) -> Path | None:
    if name:
        QSettings().setValue("folder", str(Path(name).parent))
    return Path(name) if name else None


def ask_open_path(parent: QWidget, title: str) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, str(_folder()))[0])


def ask_save_path(parent: QWidget, suggestion: str) -> Path | None:
    ending = Path(suggestion).suffix
    kind = f"{ending[1:].upper()} (*{ending})"
    dialog = QFileDialog(parent, "Save", str(_folder() / suggestion), kind)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(ending[1:])
    return _remembered(dialog.selectedFiles()[0] if dialog.exec() else "")


def write_or_say(parent: QWidget, path: Path, content: str | bytes, inputs: Iterable[Path]) -> bool:
    """Write a file that is none of the inputs, or else tell the user why not."""
    try:
        refuse_inputs(path, inputs)
        write_file(path, content)
    except OrDetError as error:
        message_box(parent, error.message).open()
        return False
    return True


def png_of(shown: QWidget | QImage) -> bytes:
    buffer = QBuffer()
    image = shown if isinstance(shown, QImage) else shown.grab().toImage()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
