"""Light and dark: the system's choice, unless the user makes one."""

from typing import NamedTuple

from PySide6.QtCore import QSettings
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("system", "light", "dark")
_FAINT_TEXT = "#858C96"
_BOX_OUTLINE = "#C4CAD4"
_WITH_BOXES = ("QCheckBox", "QRadioButton", "QMenu")


class _Colours(NamedTuple):
    window: str
    button: str
    field: str
    stripe: str  # every other row
    text: str


_COLOURS = {
    "light": _Colours(
        window="#EFF1F4",
        button="#F3F4F6",
        field="#FFFFFF",
        stripe="#F5F7FA",
        text="#1B1F24",
    ),
    "dark": _Colours(
        window="#262A31",
        button="#353A44",
        field="#1A1D23",
        stripe="#22262D",
        text="#E6E9EE",
    ),
}


def _palette(theme: str) -> QPalette:
    colours = _COLOURS[theme]
    palette = QPalette(QColor(colours.button), QColor(colours.window))
    role = QPalette.ColorRole
    by_role = {
        role.Base: colours.field,
        role.AlternateBase: colours.stripe,
        role.Highlight: "#2F6FD0",
        role.HighlightedText: "#FFFFFF",
        role.PlaceholderText: _FAINT_TEXT,
        role.Link: "#4C8FE8",
        role.ToolTipBase: colours.field,
        role.ToolTipText: colours.text,
    }
    for part, colour in by_role.items():
        palette.setColor(part, QColor(colour))
    for part in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(part, QColor(colours.text))
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(_FAINT_TEXT))
    return palette


def for_boxes(palette: QPalette) -> QPalette:
    """Return a palette in which check boxes keep a visible outline on a dark background."""
    is_dark = palette.base().color().lightness() < palette.text().color().lightness()
    outlined = QPalette(palette)
    if is_dark:
        outlined.setColor(QPalette.ColorRole.Window, QColor(_BOX_OUTLINE))
    return outlined


def current_theme() -> str:
    theme = str(QSettings().value("theme", "system"))
    return theme if theme in THEMES else "system"


def apply_theme(theme: str) -> None:
    QApplication.setPalette(QPalette() if theme == "system" else _palette(theme))
    palette = QApplication.palette()
    for kind in _WITH_BOXES:
        QApplication.setPalette(for_boxes(palette), kind)  # type: ignore[arg-type]


def choose_theme(theme: str) -> None:
    QSettings().setValue("theme", theme)
    apply_theme(theme)
