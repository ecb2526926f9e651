"""Fields that are each tied to one setting."""

from collections.abc import Callable, Mapping
from typing import Any

from ordet.earth.time import Instant
from ordet.formats.documents.headers import column
from ordet.formats.spelling.numbers import parse_number
from ordet.formats.tables.cells import cell_reader
from ordet.gui.parts.fields import Choice, Field
from ordet.gui.state.session import Session


def spelled(value: float | Instant | None) -> str:
    if value is None:
        return ""
    return value.plain(6) if isinstance(value, Instant) else f"{value:.12g}"


def _follow(session: Session, name: str, show: Callable[[Any], None]) -> None:
    """Call `show` only when the setting changes, so that a typo stays in its field to be fixed."""
    shown: list[Any] = []

    def update() -> None:
        value = getattr(session.sheet.settings, name)
        if shown != [value]:
            shown[:] = [value]
            show(value)

    session.opened.connect(shown.clear)
    session.edited.connect(update)
    update()


def typed_reader(session: Session, name: str) -> Callable[[str], float]:
    """Return a reader of a field that takes what a cell of that column would."""
    return lambda text: cell_reader(column(name), session.sheet.style)(text)


def setting_field(
    session: Session,
    name: str,
    placeholder: str,
    about: str,
    read: Callable[[str], Any] = parse_number,
    characters: int = 7,
    also: Callable[[Any], Mapping[str, Any]] = lambda _value: {},
) -> Field:
    """Make the field of a setting. `also` gives the other settings that a value implies."""

    def accept(text: str) -> None:
        value = read(text) if text else None
        session.set(**{name: value}, **also(value))

    field = Field(accept, placeholder, characters, about)
    field.setObjectName(name)
    _follow(session, name, lambda value: field.show_value(spelled(value)))
    return field


def setting_choice(session: Session, name: str, options: Mapping[str, Any], about: str) -> Choice:
    choice = Choice(options, lambda value: session.set(**{name: value}), about)
    choice.setObjectName(name)
    _follow(session, name, choice.show_value)
    return choice
