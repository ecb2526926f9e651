"""The Help menu's dialogs: the manual's Markdown pages, and the About box."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QTextBrowser, QWidget

from ordet.assets import MANUAL, RESOURCES
from ordet.gui.parts.widgets import across, button, down, label
from ordet.version import __version__

# These are the users' pages, in order. The others are for contributors.
_PAGES = (
    *("first-orbit", "observations", "window", "menus", "warnings", "slips", "classroom", "sun"),
    *("formats", "methods", "accuracy", "command-line", "python"),
)
_MARGIN_PX = 14


def _title(page: Path) -> str:
    first_line = page.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.lstrip("# ")


def anchor_of(heading: str) -> str:
    """Return a heading's anchor as GitHub makes it, so that one link works in both places."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Page(QTextBrowser):
    """A Markdown page. It adds the anchors that Qt omits, and shrinks wide pictures to fit."""

    def __init__(self) -> None:
        super().__init__(openExternalLinks=True)
        self._pictures: dict[str, QImage] = {}
        self._fitted_px = 0
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # keeps the width
        self.document().setDocumentMargin(_MARGIN_PX)
        self.sourceChanged.connect(self._arrived)

    def blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def doSetSource(self, url: QUrl | str, *kind: Any) -> None:
        url = self.source().resolved(QUrl(url))  # so that Back knows a bare anchor's page
        super().doSetSource(url, *kind)

    def _arrived(self, url: QUrl) -> None:
        """Prepare a page that was reached by a link or by Back, which skips `doSetSource`."""
        self._dress()
        self._fit_pictures()
        if anchor := url.fragment():
            self.scrollToAnchor(anchor)

    def _dress(self) -> None:
        """Give each heading an anchor, and margins above and below it."""
        line = self.fontMetrics().height()
        for block in self.blocks():
            cursor, shape = QTextCursor(block), block.blockFormat()
            if shape.headingLevel():
                shape.setTopMargin(1.2 * line)
                shape.setBottomMargin(0.4 * line)
                cursor.setBlockFormat(shape)
                cursor.movePosition(cursor.MoveOperation.Right, cursor.MoveMode.KeepAnchor)
                mark = cursor.charFormat()
                mark.setAnchor(True)
                mark.setAnchorNames([anchor_of(block.text())])
                cursor.setCharFormat(mark)

    def _fit_pictures(self) -> None:
        room_px = self._fitted_px = self.viewport().width()
        document, ratio = self.document(), self.devicePixelRatioF()
        names = {one.toImageFormat().name() for one in document.allFormats() if one.isImageFormat()}
        for name in names:
            if name not in self._pictures:
                self._pictures[name] = QImage(str(MANUAL / name))
            whole = self._pictures[name]
            if whole.isNull():
                continue
            width_px = min(whole.width(), max(room_px - 2 * _MARGIN_PX - 2, 1))
            smoothly = Qt.TransformationMode.SmoothTransformation
            fitted = whole.scaledToWidth(round(width_px * ratio), smoothly)
            fitted.setDevicePixelRatio(ratio)
            url = document.baseUrl().resolved(QUrl(name))
            document.addResource(QTextDocument.ResourceType.ImageResource, url, fitted)
        if names:
            document.markContentsDirty(0, document.characterCount())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.viewport().width() != self._fitted_px:
            self._fit_pictures()
        super().resizeEvent(event)


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        # The manual is a window in its own right, so it can go behind the one that it describes.
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("OrDet Manual")
        pages = [MANUAL / f"{name}.md" for name in _PAGES]
        self._names = [page.name for page in pages]
        self.page = Page()
        self.contents = QListWidget()
        self.contents.addItems([_title(page) for page in pages])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(lambda row: self.turn_to(self._names[row]))
        self.back = button("Back", self.page.backward)
        QShortcut(QKeySequence.StandardKey.Back, self, self.page.backward)
        self.page.backwardAvailable.connect(self.back.setEnabled)
        self.page.sourceChanged.connect(self._mark_in_contents)
        self.setLayout(across(down(self.contents, self.back), self.page, margin=8))
        self.resize(1040, 660)
        self.contents.setCurrentRow(0)

    def turn_to(self, place: str) -> None:
        """Show a page, or a heading on it, such as `warnings.md#poor-fit`."""
        name, _, anchor = place.partition("#")
        url = QUrl.fromLocalFile(MANUAL / name)
        if anchor:
            url.setFragment(anchor)
        self.page.setSource(url)

    def _mark_in_contents(self, url: QUrl) -> None:
        if url.fileName() in self._names:
            with QSignalBlocker(self.contents):
                self.contents.setCurrentRow(self._names.index(url.fileName()))


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About OrDet")
        licences = RESOURCES.glob("LICENCES.txt")  # an installer adds it
        files = [RESOURCES / "CREDITS.txt", *licences]
        text = "\n\n".join(file.read_text(encoding="utf-8") for file in files)
        self.text = QPlainTextEdit(text, readOnly=True)
        purpose = "from observations to the orbit of a satellite or an asteroid"
        self.title = label(f"OrDet {__version__}: {purpose}.")
        buttons = across(None, button("Close", self.close))
        self.setLayout(down(self.title, self.text, buttons, margin=12))
        self.resize(760, 520)
