"""The About box, from files that ship with the program."""

from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from ordet.assets import RESOURCES
from ordet.gui.parts.widgets import across, button, down, label
from ordet.version import __version__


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
