"""The colours of verdicts and of problems, in a light theme or a dark one."""

import numpy as np
from PySide6.QtGui import QColor, QPalette

from ordet.scene.columns import REFERENCE_COLOUR

RED = "#D6403A"
AMBER = "#D99000"
GREEN = "#2E9E5B"
GREY = "#808891"
_PROBLEM_STRENGTH = 0.3  # the share of red in a cell or a field that was refused


def wash(palette: QPalette, colour: str, strength: float = 0.22) -> QColor:
    """Return the fields' background colour, tinted with a little of `colour`."""
    base, tint = np.array([palette.base().color().getRgb(), QColor(colour).getRgb()])[:, :3]
    red, green, blue = np.rint(base + strength * (tint - base)).astype(int).tolist()
    return QColor(red, green, blue)


def ink_of(colour: str) -> str:
    """Return a column's colour for a pale background: grey for the reference orbit's white."""
    return GREY if colour == REFERENCE_COLOUR else colour


def problem_colour(palette: QPalette) -> QColor:
    return wash(palette, RED, _PROBLEM_STRENGTH)


def problem_style(palette: QPalette, problem: str) -> str:
    """Return a text field's style sheet, which is empty while the field has no problem."""
    return f"background: {problem_colour(palette).name()}" if problem else ""
