"""Links from warnings to their places in the manual."""

import html
from collections.abc import Iterable
from urllib.parse import quote

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ordet.gui.state.session import Session


def place_of(code: str) -> str:
    return f"warnings.md#{quote(code, safe='')}"


def _link(code: str) -> str:
    """Return a link to a warning's page. The code is escaped, as it may come from a file."""
    return f'<a href="{place_of(code)}">{html.escape(code).replace("-", "&nbsp;")}</a>'


class WarningLinks(QLabel):
    """A line of links, kept apart so that messages, which quote the user, stay plain text."""

    def __init__(self, session: Session) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.codes: list[str] = []
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.linkActivated.connect(session.manual_wanted)
        self.hide()

    def show_codes(self, codes: Iterable[str]) -> None:
        self.codes = list(dict.fromkeys(codes))
        self.setText(f"What to do about: {', '.join(map(_link, self.codes))}")
        self.setVisible(bool(self.codes))
