"""The options of everything that solves, and their meaning as settings."""

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from typing import Any, TypedDict

from ordet.api import values
from ordet.api.values import File, Place, Time, named
from ordet.model.errors import ArgumentError
from ordet.model.settings import CHOICES, Settings

Rows = Iterable[int] | str


class Options(TypedDict, total=False):
    """The fields of `Settings`, as a caller may give them. None is as good as absent."""

    site: Place | None
    stations: Mapping[str, Place] | File | None
    model: str | None
    light_time: bool | None
    forces: str | None
    frame: str | None
    angles: str | None
    body: str | None
    mu: float | None
    radius_km: float | None
    after_s: float | None
    direction: str | None
    epoch: Time | None
    gst_deg: float | None
    sigma_arcsec: float | None
    sigma_time_s: float | None
    sigma_range_km: float | None
    sigma_range_rate_km_s: float | None
    object: str | int | None
    from_time: Time | float | None
    to_time: Time | float | None
    rows: Rows | None
    keep_rows: Rows | None
    triple: Rows | None
    pair: Rows | None
    positions_from: str | None
    start: File | None
    prior: bool | None
    range_path: str | None
    date_order: str | None
    ra_unit: str | None
    encoding: str | None


_SIGMAS = ("sigma_arcsec", "sigma_time_s", "sigma_range_km", "sigma_range_rate_km_s")
_NUMBERS = ("mu", "radius_km", "after_s", *_SIGMAS)
# In the order of reading: a site may be one of the stations, and a start one object's.
_READERS: dict[str, Callable[..., Any]] = {
    "stations": values.stations,
    "site": values.site,
    "object": values.identifier,
    "start": values.element_set,
    **dict.fromkeys((*CHOICES, "body"), values.word),
    **dict.fromkeys(_NUMBERS, values.number),
    **dict.fromkeys(("light_time", "prior"), values.switch),
    **dict.fromkeys(("from_time", "to_time"), values.time_or_seconds),
    **dict.fromkeys(("rows", "keep_rows", "triple", "pair"), values.row_numbers),
    "epoch": values.time,
    "gst_deg": values.sidereal_deg,
    "encoding": values.text,
}
_RESTS_ON = {"site": "stations", "start": "object"}
_AS_FLAGGED = {"sites": "stations", "from": "from_time", "to": "to_time", "keep": "keep_rows"}


def _unknown(name: str) -> ArgumentError:
    meant = _AS_FLAGGED.get(name) or next(iter(get_close_matches(name, _READERS)), None)
    hint = f"Is it {meant}?" if meant else f"They are {', '.join(sorted(_READERS))}."
    return ArgumentError(name, f"There is no such option. {hint}")


def _checked(name: str, *arguments: Any) -> Any:
    value = _READERS[name](*arguments)
    if name != "body":  # an unknown body may yet get its μ
        Settings(**{name: value})
    return value


def settings_given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return only the settings that were given, so that a document's own show through."""
    for name in options:
        if name not in _READERS:
            raise _unknown(name)
    given: dict[str, Any] = {}
    for name in _READERS:
        if (value := options.get(name)) is not None:
            others = [given.get(_RESTS_ON[name])] if name in _RESTS_ON else []
            given[name] = named(name, _checked, name, value, *others)
    return given
