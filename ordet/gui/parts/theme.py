"""Light and dark: the system's choice, unless the user makes one."""

from PySide6.QtCore import QSettings
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("system", "light", "dark")
_FAINT_TEXT = "#858C96"
_BOX_OUTLINE = "#C4CAD4"
_WITH_BOXES = ("QCheckBox", "QRadioButton", "QMenu")


_Role = QPalette.ColorRole
# Each pair is a colour in the light theme and in the dark one.
_WINDOW = "#EFF1F4", "#262A31"
_BUTTON = "#F3F4F6", "#353A44"
_FIELD = "#FFFFFF", "#1A1D23"
_TEXT = "#1B1F24", "#E6E9EE"
_COLOURS = {
    _Role.Base: _FIELD,
    _Role.AlternateBase: ("#F5F7FA", "#22262D"),
    _Role.Highlight: ("#2F6FD0", "#2F6FD0"),
    _Role.HighlightedText: ("#FFFFFF", "#FFFFFF"),
    _Role.PlaceholderText: (_FAINT_TEXT, _FAINT_TEXT),
    _Role.Link: ("#4C8FE8", "#4C8FE8"),
    _Role.ToolTipBase: _FIELD,
    _Role.ToolTipText: _TEXT,
}


def _palette(theme: str) -> QPalette:
    shade = ("light", "dark").index(theme)
    palette = QPalette(QColor(_BUTTON[shade]), QColor(_WINDOW[shade]))
    for role, colours in _COLOURS.items():
        palette.setColor(role, QColor(colours[shade]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(role, QColor(_TEXT[shade]))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_FAINT_TEXT))
    return palette


def for_boxes(palette: QPalette) -> QPalette:
    """Return a palette in which check boxes keep a visible outline on a dark background."""
    is_dark = palette.base().color().lightness() < palette.text().color().lightness()
    outlined = QPalette(palette)
    if is_dark:
        outlined.setColor(_Role.Window, QColor(_BOX_OUTLINE))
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
