"""The corrections, in the order that they act on the light. A new one is a file and a line here."""

from collections.abc import Callable

from ordet.measuring.aberration import Aberration
from ordet.measuring.light_time import LightTime
from ordet.model.correction import Correction
from ordet.model.settings import Settings

# Each correction, and whether it applies under an Earth model and the user's settings.
CORRECTIONS: dict[Correction, Callable[[str, Settings], bool]] = {
    LightTime(): lambda model, settings: model == "precise" and settings.light_time,
    Aberration(): lambda model, settings: model == "precise" and settings.angles == "astrometric",
}


def corrections_for(model: str, settings: Settings) -> tuple[Correction, ...]:
    return tuple(one for one, applies in CORRECTIONS.items() if applies(model, settings))


def corrections_in_words(applied: tuple[Correction, ...]) -> str:
    return " ".join(
        f"{one.title} is {'allowed for' if one in applied else 'left out'}." for one in CORRECTIONS
    )
