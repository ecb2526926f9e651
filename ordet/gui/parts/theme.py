"""Light and dark: the system's choice, unless the user makes one."""

from PySide6.QtCore import QSettings
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("system", "light", "dark")
# The window, a button, a field, every other row, and text.
_COLOURS = {
    "light": ("#EFF1F4", "#F3F4F6", "#FFFFFF", "#F5F7FA", "#1B1F24"),
    "dark": ("#262A31", "#353A44", "#1A1D23", "#22262D", "#E6E9EE"),
}


def _palette(theme: str) -> QPalette:
    window, button, base, stripe, text = map(QColor, _COLOURS[theme])
    palette = QPalette(button, window)
    role = QPalette.ColorRole
    colours = {
        role.Base: base,
        role.AlternateBase: stripe,
        role.Highlight: QColor("#2F6FD0"),
        role.HighlightedText: QColor("#FFFFFF"),
    }
    colours |= {
        role.PlaceholderText: QColor("#858C96"),
        role.Link: QColor("#4C8FE8"),
        role.ToolTipBase: base,
        role.ToolTipText: text,
    }
    for part, colour in colours.items():
        palette.setColor(part, colour)
    for part in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(part, text)
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor("#858C96"))
    return palette


def current_theme() -> str:
    return theme if (theme := str(QSettings().value("theme", "system"))) in THEMES else "system"


def apply_theme(theme: str) -> None:
    QApplication.setPalette(QPalette() if theme == "system" else _palette(theme))


def choose_theme(theme: str) -> None:
    QSettings().setValue("theme", theme)
    apply_theme(theme)
