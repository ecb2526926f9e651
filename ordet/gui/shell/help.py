"""The manual and the About box, both from files that ship with the program."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QTextBrowser, QWidget

from ordet.assets import MANUAL, RESOURCES
from ordet.gui.parts.widgets import across, button, down, label
from ordet.version import __version__

_FIRST_PAGES = ("window", "classroom", "formats", "methods", "accuracy", "command-line", "python")


def _place_in_contents(page: Path) -> int:
    return _FIRST_PAGES.index(page.stem) if page.stem in _FIRST_PAGES else len(_FIRST_PAGES)


def _title(page: Path) -> str:
    first_line = page.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.lstrip("# ")


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("OrDet Manual")
        pages = sorted(MANUAL.glob("*.md"), key=_place_in_contents)
        urls = [QUrl.fromLocalFile(page) for page in pages]
        self.contents = QListWidget()
        self.page = QTextBrowser()
        self.contents.addItems([_title(page) for page in pages])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(lambda row: self.page.setSource(urls[row]))
        self.page.setOpenExternalLinks(True)
        self.page.document().setDocumentMargin(14)
        self.contents.setCurrentRow(0)
        self.setLayout(across(self.contents, self.page, margin=8))
        self.resize(1000, 640)


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About OrDet")
        licences = RESOURCES.glob("LICENCES.txt")  # an installer adds it
        files = [RESOURCES / "CREDITS.txt", *licences]
        text = "\n\n".join(file.read_text(encoding="utf-8") for file in files)
        self.text = QPlainTextEdit(text, readOnly=True)
        self.title = label(
            f"OrDet {__version__}: from observations to the orbit of a satellite or an asteroid."
        )
        buttons = across(None, button("Close", self.close))
        self.setLayout(down(self.title, self.text, buttons, margin=12))
        self.resize(760, 520)
