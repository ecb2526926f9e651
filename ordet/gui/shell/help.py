"""The manual and the About box, both from files that ship with the program."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QTextBrowser, QWidget

from ordet.assets import MANUAL, RESOURCES
from ordet.gui.parts.widgets import across, button, down, label
from ordet.version import __version__

_FIRST_PAGES = ("window", "classroom", "formats", "methods", "accuracy", "command-line", "python")


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("OrDet Manual")
        pages = sorted(
            MANUAL.glob("*.md"), key=lambda page: (*_FIRST_PAGES, page.stem).index(page.stem)
        )
        self.contents = QListWidget()
        self.page = QTextBrowser()
        self.contents.addItems(
            [page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for page in pages]
        )
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(
            lambda row: self.page.setSource(QUrl.fromLocalFile(pages[row]))
        )
        self.page.setOpenExternalLinks(True)
        self.page.document().setDocumentMargin(14)
        self.contents.setCurrentRow(0)
        self.setLayout(across(self.contents, self.page, margin=8))
        self.resize(1000, 640)


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About OrDet")
        files = [
            RESOURCES / "CREDITS.txt",
            *RESOURCES.glob("LICENCES.txt"),
        ]  # an installer adds the second
        self.text = QPlainTextEdit(
            "\n\n".join(file.read_text(encoding="utf-8") for file in files), readOnly=True
        )
        self.title = label(f"OrDet {__version__}: from observations of a satellite to its orbit.")
        self.setLayout(
            down(self.title, self.text, across(None, button("Close", self.close)), margin=12)
        )
        self.resize(760, 520)
