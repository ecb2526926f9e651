"""The user's choice of rows for the methods that take only two or three."""

from ordet.gui.state.session import Session
from ordet.scene.columns import CLASSIC_ROWS

_HOW = "Select three rows for the three-row methods, two for Lambert, or one to swap it in."


def _swapped_in(session: Session, number: int) -> list[int]:
    """Return the triple with this row in place of the member that is nearest to it in time."""
    triple, track = session.triple, session.comparison and session.comparison.track
    if not (triple and track and number in track.numbers):
        return []
    t_s = dict(zip(track.numbers, track.t_s, strict=True))
    nearest = min(triple, key=lambda one: abs(t_s[one] - t_s[number]))
    return sorted({*triple} - {nearest} | {number})


def give_rows(session: Session, numbers: list[int]) -> str:
    """Assign rows to the classic methods as one undo step, and return a status message."""
    rows = _swapped_in(session, numbers[0]) if len(numbers) == 1 else numbers
    named = ", ".join(map(str, rows))
    if len(rows) == CLASSIC_ROWS:
        session.edit(session.sheet.with_settings(triple=tuple(rows), pair=None))
        return f"The three-row methods have rows {named}. The fit keeps all the rows."
    if len(rows) == CLASSIC_ROWS - 1:
        session.edit(session.sheet.with_settings(pair=tuple(rows)))
        return f"Lambert has rows {named}."
    return _HOW
