"""A cloud in words: what kind of orbit it probably is, and what else the rows allow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ordet.adapter.rank.likeliest import Likeliest
from ordet.measurements.track import Track
from ordet.model.errors import Notice
from ordet.model.phrase import Between, Phrase, joined
from ordet.model.population import shape_of
from ordet.model.regime import Regime
from ordet.model.state_uncertainty import middle_of
from ordet.model.wording import figures, listed
from ordet.twobody.vectors import Array

_PROBABLY = 0.6
_ALL_BUT_SURE = 0.95
_WORTH_NAMING = 0.02
_MUCH_WORSE = 1.5  # times the stated accuracy
_REAL_DOUBT = 0.05  # the chance of another revolution count
_WIDEST_SPAN = 5  # a factor. A comet whose a is more open is told by its perihelion.
_COUNTS = ("", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Kind(NamedTuple):
    words: str
    chance: float
    a_km: Between
    periapsis_km: Between


def kinds(likeliest: Likeliest, regime: Regime) -> list[Kind]:
    """Return that of the likeliest orbit first, and then the others by their chances."""
    cloud = likeliest.cloud
    states = np.vstack([cloud.state, cloud.samples()])
    names = regime.kinds_of(states)
    shape = shape_of(states, regime.mu)
    sizes_km = 1 / shape.inverse_a, shape.periapsis_km
    found = [
        Kind(
            name,
            float(np.mean(names == name)),
            *(Between(*middle_of(km[names == name])) for km in sizes_km),
        )
        for name in dict.fromkeys(names.tolist())
    ]
    return [found[0], *sorted(found[1:], key=lambda one: -one.chance)]


def _a_km(mu: float, states: Array) -> Array:
    return 1 / shape_of(states, mu).inverse_a


def _rows_words(track: Track) -> str:
    count = _COUNTS[len(track)] if len(track) < len(_COUNTS) else f"{len(track):,}"
    return f"These {count} {'rows' if track.has_fix.any() else 'sightings'}"


def lead(likeliest: Likeliest, track: Track, is_ambiguous: bool) -> str:
    """Return nothing where the prior cannot choose among separate orbits."""
    first, *others = kinds(likeliest, track.regime)
    if first.words == track.regime.populations[-1].kind:
        a_km = Between(*middle_of(_a_km(track.mu, likeliest.cloud.samples())))
        opening = Phrase(f"{_rows_words(track)} leave the orbit open: a is probably ", a_km, ".")
        return "" if is_ambiguous else opening
    how_sure = "Probably" if first.chance >= _PROBABLY else "Perhaps"
    chance = f" ({first.chance:.0%})" if first.chance < _ALL_BUT_SURE else ""
    size = Phrase("a is ", first.a_km)
    is_bounded = 0 < first.a_km.low_km <= first.a_km.high_km < _WIDEST_SPAN * first.a_km.low_km
    if track.regime.near_parabolic_e < 1 and not is_bounded:
        size = Phrase("q is ", first.periapsis_km)
    sentences = [Phrase(f"{how_sure} {first.words}{chance}: ", size, ".")]
    if named := [one.words for one in others if one.chance >= _WORTH_NAMING]:
        also = listed([_as_noun(words) for words in named[:2]]).replace(" and ", " or ")
        sentences.append(Phrase(f"{_rows_words(track)} also allow {also}."))
    if likeliest.with_prior:
        sentences.append(
            Phrase(
                f"This estimate assumes an orbit that is typical of {track.regime.words.members}."
            )
        )
    return joined(" ", list(sentences))


def _as_noun(words: str) -> str:
    return words if words.startswith(("a ", "an ")) else f"a {words} orbit"


def cloud_warnings(likeliest: Likeliest, track: Track, shared: list[Notice]) -> tuple[Notice, ...]:
    cloud, members = likeliest.cloud, track.regime.words.members
    weighed = f"its fit and by where {members} usually are" if likeliest.with_prior else "its fit"
    message = (
        "The rows do not fix one orbit. This is the likeliest of all that are bound and clear "
        f"the surface, each weighted by {weighed}."
    )
    warnings = [Notice("poorly-determined", message)]
    if cloud.other_counts >= _REAL_DOUBT:
        message = (
            "Other counts of revolutions between the passes fit too, with a chance of "
            f"{cloud.other_counts:.0%} in all. Add a pass."
        )
        warnings.append(Notice("ambiguous", message))
    elif likeliest.has_separate_orbits:
        caveat = " This one is the commonest kind, and its error bars may not reach the others."
        ambiguous = (one for one in shared if one.code == "ambiguous")
        warnings += [replace(one, message=one.message + caveat) for one in ambiguous]
    if likeliest.solution.poor_fit:
        times = np.sqrt(cloud.least_chi2 / max(track.spare(likeliest.solution.kept), 1))
        fault = "The likeliest orbit misses some rows by far more than their accuracy."
        if times > _MUCH_WORSE:
            fault = (
                f"No bound orbit fits unless the errors are {figures(times)} times the accuracy."
            )
        message = f"{fault} Check the rows, the site and the accuracy."
        warnings.append(Notice("poor-fit", message))
    return tuple(warnings)
