"""Fields that are each tied to one setting."""

from collections.abc import Callable, Mapping
from typing import Any

from ordet.earth.time import Instant
from ordet.formats.spelling.numbers import parse_number
from ordet.gui.parts.widgets import Choice, Field
from ordet.gui.state.session import Session


def spelled(value: float | Instant | None) -> str:
    return (
        "" if value is None else value.plain(6) if isinstance(value, Instant) else f"{value:.12g}"
    )


def _follow(session: Session, name: str, show: Callable[[Any], None]) -> None:
    """Show the setting when it changes, and only then, so that a slip stays in its field to be mended."""
    shown: list[Any] = []

    def update() -> None:
        if shown != [value := getattr(session.sheet.settings, name)]:
            shown[:] = [value]
            show(value)

    session.opened.connect(shown.clear)
    session.edited.connect(update)
    update()


def setting_field(
    session: Session,
    name: str,
    placeholder: str,
    about: str,
    read: Callable[[str], Any] = parse_number,
    characters: int = 7,
) -> Field:
    field = Field(
        lambda text: session.set(**{name: read(text) if text else None}),
        placeholder,
        characters,
        about,
    )
    field.setObjectName(name)
    _follow(session, name, lambda value: field.show_value(spelled(value)))
    return field


def setting_choice(
    session: Session, name: str, options: Mapping[str, Any], about: str, characters: int = 0
) -> Choice:
    choice = Choice(options, lambda value: session.set(**{name: value}), about, characters)
    choice.setObjectName(name)
    _follow(session, name, choice.show_value)
    return choice
