"""Sentences that remember their lengths, so that they can be said again in other units."""

from collections.abc import Iterable
from typing import NamedTuple

from ordet.earth.constants import AU_KM
from ordet.model.digits import Cell, cell_of
from ordet.model.uncertainty import Uncertainty
from ordet.model.wording import decimals_for, distance_words, figures, fixed

_MOST_DECIMALS = 5


class Voice(NamedTuple):
    """The unit and the precision in which a sentence gives lengths."""

    unit: str = "km"
    unit_km: float = 1.0
    all_digits: bool = False


IN_KM = Voice()
IN_AU = Voice("au", AU_KM)
_LEAST_IN_AU_KM = 1e6


class Distance(NamedTuple):
    """A length that is written to two significant figures."""

    km: float

    def words(self, voice: Voice) -> str:
        if voice.unit == "km" or (voice.unit == "au" and self.km < _LEAST_IN_AU_KM):
            return distance_words(self.km)
        return f"{figures(self.km / voice.unit_km)} {voice.unit}"


class Axis(NamedTuple):
    """The semi-major axis or a similar length, written as the table of elements has it."""

    km: float
    spread: Uncertainty | None
    accuracy_assumed: bool

    def cell(self, voice: Voice) -> Cell:
        return cell_of(
            "a_km",
            self.km,
            self.spread,
            voice.unit_km,
            all_digits=voice.all_digits,
            accuracy_assumed=self.accuracy_assumed,
        )

    def words(self, voice: Voice) -> str:
        return f"{self.cell(voice)} {voice.unit}"


class Between(NamedTuple):
    """A range of lengths, written to the second significant figure of its width."""

    low_km: float
    high_km: float

    def words(self, voice: Voice) -> str:
        low, high = self.low_km / voice.unit_km, self.high_km / voice.unit_km
        decimals = decimals_for(high - low, _MOST_DECIMALS)
        return f"{fixed(low, decimals)} to {fixed(high, decimals)} {voice.unit}"


Part = str | Distance | Axis | Between


class Phrase(str):
    """A string whose lengths are in km, and which `said` can write again in other units."""

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> "Phrase":
        in_km = (part if isinstance(part, str) else part.words(IN_KM) for part in parts)
        phrase = super().__new__(cls, "".join(in_km))
        phrase.parts = parts
        return phrase


def said(part: Part, voice: Voice) -> str:
    if isinstance(part, Phrase):
        return "".join(said(one, voice) for one in part.parts)
    return part if isinstance(part, str) else part.words(voice)


def joined(separator: str, texts: Iterable[str]) -> Phrase:
    """Join texts as `str.join` does, but skip empty ones and keep the lengths convertible."""
    parts = [part for text in texts if text for part in (separator, text)]
    return Phrase(*parts[1:])
