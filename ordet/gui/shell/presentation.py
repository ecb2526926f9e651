"""How large the type is in a presentation."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QFontMetrics

_LARGEST_TYPE = 1.8  # times the usual size
# The window needs this much room when a line of type is this high.
_NEEDED_PX = QSize(1080, 600)
_LINE_PX = 15


def presentation_font(plain: QFont, screen: QSize) -> QFont:
    """Return the largest presentation font for which the screen has room."""
    stretch = min(screen.width() / _NEEDED_PX.width(), screen.height() / _NEEDED_PX.height())
    room = stretch * _LINE_PX / QFontMetrics(plain).height()
    font = QFont(plain)
    font.setPointSizeF(plain.pointSizeF() * max(1.0, min(room, _LARGEST_TYPE)))
    return font
