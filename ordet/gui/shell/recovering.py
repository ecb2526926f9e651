"""Offer to recover the unsaved work of a window that crashed."""

from PySide6.QtWidgets import QMessageBox, QWidget

from ordet.formats.documents.document import parse_document
from ordet.formats.source import decode, load
from ordet.gui.parts.widgets import message_box
from ordet.gui.state.recovery import Recovery
from ordet.gui.state.session import Session
from ordet.model.errors import OrDetError

Button = QMessageBox.StandardButton


def offer_recovery(window: QWidget, session: Session, recovery: Recovery) -> None:
    copy = recovery.orphan()
    if copy is None:
        return
    question = "OrDet ended with work that was not saved. Open it again?"
    box = message_box(window, question, QMessageBox.Icon.Question)
    box.setStandardButtons(Button.Open | Button.Discard | Button.Ignore)
    box.button(Button.Ignore).setText("Later")
    box.setEscapeButton(Button.Ignore)

    def answered(answer: int) -> None:
        try:
            if answer == Button.Open:
                session.open(parse_document(decode(load(copy))), unsaved=True)
                recovery.keep(wait=True)
            kept_anew = answer == Button.Open and recovery.path.exists()
            if kept_anew or answer == Button.Discard:
                copy.unlink(missing_ok=True)
        except OrDetError as error:
            message_box(window, f"{error.message} The copy is {copy}.").open()

    box.finished.connect(answered)
    box.open()
