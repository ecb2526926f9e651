"""The ordinary slips that spoil many rows alike. A new one is a function and a line in `SLIPS`.

Each function is given the rows that may be at fault, and yields the ways in which they could have
its slip: none, where they cannot.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ordet.earth.time import Instant
from ordet.measurements.observations import Observation
from ordet.model.settings import Settings
from ordet.tools.slips.mend import Changes, Guess, Mend, Place, place_of
from ordet.tools.slips.typing_errors import swapped_digits

MISTYPED_CELL = "mistyped-cell"

_HOUR_S = 3600
# Hours ahead of UTC that clocks keep somewhere, in summer or in winter.
_WHOLE_ZONES = (*range(-12, 0), *range(1, 15))
_ODD_ZONES = (-9.5, -4.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75)
_NEAR_ZONE_H = 3.0  # the most from local solar time, though a remote user may be anywhere
_UNUSUAL = 4.0  # a rarity: odds of 7 to 1 against
_OTHER_PLACE_DEG = 0.5  # a site that is mistyped by less cannot be told from a wrong clock
_OF_DATE = ("date", "mean-of-date", "teme")


@dataclass(frozen=True)
class Suspects:
    rows: list[Observation]
    settings: Settings
    usual_axes: str  # the frame of RA/Dec in a row that names none
    is_earth_fixed: bool  # the whole track has only az/el and ranges
    site: Place | None = None  # given if these are the rows of one site among several

    def have(self, name: str) -> bool:
        return any(getattr(row, name) is not None for row in self.rows)

    @property
    def places(self) -> list[Place]:
        return list(filter(None, dict.fromkeys(place_of(row, self.settings) for row in self.rows)))

    @property
    def axes(self) -> set[str]:
        return {row.frame or self.usual_axes for row in self.rows if row.ra_deg is not None}

    @property
    def show_the_turn(self) -> bool:
        """Return whether a wrong longitude or clock could show. Az/el fit a turned Earth too."""
        return not self.is_earth_fixed or self.site is not None

    def edited(self, edit: Callable[[Observation], Changes], **settings: object) -> Mend:
        """Return a `Mend` of these rows. It changes settings only if it covers every site."""
        return Mend(edit, self.site, settings={} if self.site else settings)


def latitude_words(lat_deg: float) -> str:
    return f"{abs(lat_deg):.6g}° {'S' if lat_deg < 0 else 'N'}"


def longitude_words(lon_deg: float) -> str:
    east_deg = lon_deg if abs(lon_deg) <= 180 else round((lon_deg + 180) % 360 - 180, 10)
    return f"{abs(east_deg):.6g}° {'W' if east_deg < 0 else 'E'}"


def _other_side(words: str, was: str) -> str:
    return f"{words}, not {was[-1]}"


def longitude_sign(rows: Suspects) -> Iterator[Guess]:
    moves = {one: Place(one.lat_deg, -one.lon_deg) for one in rows.places if one.lon_deg}
    if len(moves) > 1:
        condition = "the longitudes were counted to the west"
        yield Guess(condition, "Reverse the Longitudes", Mend(moves=moves))
    elif len(rows.places) == 1 and rows.show_the_turn and (lon_deg := rows.places[0].lon_deg):
        (place,), west = rows.places, longitude_words(-lon_deg)
        condition = f"the longitude is {_other_side(west, longitude_words(lon_deg))}"
        yield Guess(condition, f"Use {west}", Mend(moves=moves))
        if place.lat_deg > 0 and lon_deg > 0:  # south and west, typed with no letters
            south, both = latitude_words(-place.lat_deg), Place(-place.lat_deg, -lon_deg)
            condition += f", and the latitude {south}, not N"
            yield Guess(condition, f"Use {south}, {west}", Mend(moves={place: both}), _UNUSUAL)


def latitude_sign(rows: Suspects) -> Iterator[Guess]:
    if len(rows.places) == 1:
        (place,) = rows.places
        words = latitude_words(-place.lat_deg)
        condition = f"the latitude is {_other_side(words, latitude_words(place.lat_deg))}"
        moves = {place: place._replace(lat_deg=-place.lat_deg)}
        yield Guess(condition, f"Use {words}", Mend(moves=moves))
    elif rows.places:
        moves = {one: one._replace(lat_deg=-one.lat_deg) for one in rows.places}
        yield Guess("the latitudes have the other sign", "Reverse the Latitudes", Mend(moves=moves))


def lat_lon_swapped(rows: Suspects) -> Iterator[Guess]:
    moves = {
        one: Place(one.lon_deg, one.lat_deg)
        for one in rows.places
        if one.lon_deg is not None and abs(one.lon_deg) <= 90
    }
    if moves and len(moves) == len(rows.places):
        condition, (lat_deg, lon_deg) = "latitude and longitude are swapped", moves[rows.places[0]]
        if len(moves) == 1:
            condition += f": the site is at {latitude_words(lat_deg)}, "
            condition += longitude_words(lon_deg or 0.0)
        yield Guess(condition, "Swap Latitude and Longitude", Mend(moves=moves))


def mistyped_site(rows: Suspects) -> Iterator[Guess]:
    if len(rows.places) != 1:
        return
    (place,) = rows.places
    for name, title, words, limit_deg in (
        ("lat_deg", "latitude", latitude_words, 90),
        ("lon_deg", "longitude", longitude_words, 360),
    ):
        was = getattr(place, name) if name == "lat_deg" or rows.show_the_turn else 0.0
        for meant in swapped_digits(was) if was else ():
            if abs(meant - was) > _OTHER_PLACE_DEG and abs(meant) <= limit_deg:
                condition = f"the {title} is {words(meant)}, not {words(was)}: two digits swapped"
                mend = Mend(moves={place: place._replace(**{name: meant})})
                yield Guess(condition, f"Use {words(meant)}", mend, _UNUSUAL)


def _earlier(seconds: float, time: Instant) -> Instant:
    """Move a time back as a wall clock would, ignoring leap seconds."""
    return Instant.on_clock(time.mjd, time.second - seconds)


def _first_time(rows: Suspects) -> Instant | None:
    """Return the first row's time, or None if a wrong clock would make no difference."""
    by_hand = rows.have("lst_deg") or rows.settings.gst_deg is not None
    if by_hand or not (rows.places and rows.show_the_turn):
        return None
    return rows.rows[0].time or (None if rows.site else rows.settings.epoch)


def time_zone(rows: Suspects) -> Iterator[Guess]:
    if _first_time(rows) is None:
        return
    solar_h = [(one.lon_deg or 0.0) / 15 for one in rows.places]
    for ahead_h in (*_WHOLE_ZONES, *_ODD_ZONES):
        hours, minutes = divmod(round(60 * abs(ahead_h)), 60)
        size = f"{hours} h {minutes} min" if minutes else f"{hours} h"
        zone = f"UTC{'+' if ahead_h > 0 else '-'}{hours:02d}:{minutes:02d}"
        way = "ahead of" if ahead_h > 0 else "behind"
        apart_h = min(abs((ahead_h - one + 12) % 24 - 12) for one in solar_h)
        yield Guess(
            f"the times are local, {size} {way} UTC ({zone})",
            f"Convert the Times from {zone}",
            Mend(site=rows.site, to_utc=partial(_earlier, ahead_h * _HOUR_S)),
            _UNUSUAL * (min(apart_h / _NEAR_ZONE_H, 1) ** 2 + bool(minutes) / 2),
        )


def gps_time(rows: Suspects) -> Iterator[Guess]:
    to_utc, time = partial(Instant.from_scale, scale="GPS"), _first_time(rows)
    if time and (ahead_s := time.since(to_utc(time))) > 0:
        condition = f"the times are GPS time, {ahead_s:.0f} s ahead of UTC"
        yield Guess(condition, "Convert the Times from GPS", Mend(site=rows.site, to_utc=to_utc))


def _scale(names: tuple[str, ...], factor: float, row: Observation) -> Changes:
    return {name: value * factor for name, value in row.values().items() if name in names}


def _from_hours(row: Observation) -> Changes:
    return {"ra_deg": 15 * row.ra_deg} if row.ra_deg and abs(row.ra_deg) <= 24 else {}


def ra_in_hours(rows: Suspects) -> Iterator[Guess]:
    if rows.have("ra_deg") and all(abs(row.ra_deg or 0.0) <= 24 for row in rows.rows):
        condition = "the right ascensions are in hours, not degrees"
        yield Guess(condition, "Convert RA from Hours", rows.edited(_from_hours))


def _reframe(frame: str, always: bool, row: Observation) -> Changes:
    """Change an RA/Dec row's frame. Unless `always`, one that names none follows the setting."""
    return {"frame": frame} if row.ra_deg is not None and (always or row.frame) else {}


def _on_axes(rows: Suspects, frame: str, words: str, title: str) -> Guess:
    mend = rows.edited(partial(_reframe, frame, rows.site is not None), frame=frame)
    return Guess(f"RA/Dec are on {words}", f"Use {title}", mend)


def axes_of_date(rows: Suspects) -> Iterator[Guess]:
    if rows.axes == {"j2000"}:
        yield _on_axes(rows, "date", "the axes of date (JNow), not J2000", "Axes of Date")
    elif rows.axes and rows.axes.issubset(_OF_DATE):
        yield _on_axes(rows, "j2000", "J2000 axes, not those of date", "J2000 Axes")


def axes_b1950(rows: Suspects) -> Iterator[Guess]:
    if rows.axes == {"b1950"}:
        yield _on_axes(rows, "j2000", "J2000 axes, not B1950", "J2000 Axes")
    elif rows.axes:
        yield _on_axes(rows, "b1950", "B1950 axes", "B1950 Axes")


def _from_south(row: Observation) -> Changes:
    return {} if row.az_deg is None else {"az_deg": (row.az_deg + 180) % 360}


def azimuth_from_south(rows: Suspects) -> Iterator[Guess]:
    if rows.have("az_deg"):
        condition = "the azimuths count from south, not north"
        yield Guess(condition, "Turn the Azimuths by 180°", rows.edited(_from_south))


def two_way_range(rows: Suspects) -> Iterator[Guess]:
    if rows.have("range_km"):
        halve = partial(_scale, ("range_km", "range_rate_km_s"), 0.5)
        condition = "the ranges are there and back, twice the distance"
        yield Guess(condition, "Halve the Ranges", rows.edited(halve))


def range_in_metres(rows: Suspects) -> Iterator[Guess]:
    if not rows.have("range_km"):
        return
    action, condition = "Convert the Ranges from Metres", "the ranges are in metres, not km"
    yield Guess(condition, action, rows.edited(partial(_scale, ("range_km",), 1e-3)))
    if rows.have("range_rate_km_s"):
        both = partial(_scale, ("range_km", "range_rate_km_s"), 1e-3)
        yield Guess(f"{condition}, and their rates in m/s", action, rows.edited(both))


def _rename(old: str, new: str, row: Observation) -> Changes:
    value = getattr(row, old)
    return {} if value is None else {old: None, new: value}


def refraction(rows: Suspects) -> Iterator[Guess]:
    if rows.have("el_deg"):
        mend = rows.edited(partial(_rename, "el_deg", "el_apparent_deg"))
        condition = "the elevations are as seen through the air (el_apparent_deg)"
        yield Guess(condition, "Allow for Refraction", mend)
    elif rows.have("el_apparent_deg"):
        mend = rows.edited(partial(_rename, "el_apparent_deg", "el_deg"))
        condition = "the elevations are already free of refraction (el_deg)"
        yield Guess(condition, "Leave Refraction Out", mend)


SLIPS: dict[str, Callable[[Suspects], Iterator[Guess]]] = {
    "longitude-sign": longitude_sign,
    "latitude-sign": latitude_sign,
    "lat-lon-swapped": lat_lon_swapped,
    "gps-time": gps_time,
    "ra-in-hours": ra_in_hours,
    "axes-of-date": axes_of_date,
    "axes-b1950": axes_b1950,
    "azimuth-from-south": azimuth_from_south,
    "two-way-range": two_way_range,
    "range-in-metres": range_in_metres,
    "refraction": refraction,
    "time-zone": time_zone,
    MISTYPED_CELL: mistyped_site,
}
