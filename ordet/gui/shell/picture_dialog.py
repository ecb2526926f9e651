"""Ask how large a picture of the 3D view is to be."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QSpinBox, QWidget

from ordet.gui.parts.widgets import across, down, label, ok_or_cancel

_SIDES_PX = (64, 16000)  # the largest takes a gigabyte
_ENLARGED = 2  # the default enlargement, which is enough for a slide or a page


class PictureDialog(QDialog):
    def __init__(self, parent: QWidget, on_screen: QSize) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save the 3D View")
        self.across, self.down = QSpinBox(suffix=" px"), QSpinBox(suffix=" px")
        for box, side in ((self.across, on_screen.width()), (self.down, on_screen.height())):
            box.setRange(*_SIDES_PX)
            box.setValue(_ENLARGED * side)
        sizes = across(
            label("&Width", self.across), self.across, label("&Height", self.down), self.down
        )
        about = label("Lines and labels grow with the picture.")
        self.setLayout(down(sizes, about, ok_or_cancel(self), margin=12))
