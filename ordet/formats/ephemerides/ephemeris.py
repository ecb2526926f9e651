"""An ephemeris as it is being read: what its head has said so far, and the states under that."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ordet.earth.frames import FRAMES, NEEDS_DATE
from ordet.earth.time import Instant
from ordet.formats.collect import Collector
from ordet.formats.spelling.numbers import parse_number
from ordet.measurements.observations import POSITION, VELOCITY, Observation, Observations
from ordet.model.errors import BadInputError, quoted

# The distance of each planet from its system's barycentre, in km. The Earth's 4,700 km is too much
# to ignore in an orbit about it, so the Earth is not in this list.
_FROM_BARYCENTRE_KM = {
    "mercury": 0,
    "venus": 0,
    "mars": 0,
    "jupiter": 230,
    "saturn": 310,
    "uranus": 50,
    "neptune": 80,
}


def centre_named(text: str, found: Collector) -> str:
    """Return the central body's name. A barycentre close to its planet counts as the planet."""
    name = " ".join(text.lower().replace("_", " ").split())
    planet = name.removesuffix(" barycenter").removesuffix(" barycentre")
    if planet == name or planet not in _FROM_BARYCENTRE_KM:
        return name
    if apart_km := _FROM_BARYCENTRE_KM[planet]:
        message = f"{planet.title()} is taken to be at its barycentre, up to {apart_km} km off."
        found.say("assumed", message)
    return planet


@dataclass
class Ephemeris:
    found: Collector
    name: str = ""
    body: str = "earth"
    frame: str = "itrf"
    unit_km: float = 1.0
    unit_km_s: float = 1.0
    _bodies: set[str] = field(default_factory=set)

    def in_km(self, numbers: Sequence[str]) -> list[float]:
        """Read a position, with or without a velocity, in the file's units."""
        if len(numbers) not in (len(POSITION), len(POSITION + VELOCITY)):
            raise BadInputError(f"It has {len(numbers)} numbers, and a state has three or six.")
        units = [self.unit_km] * len(POSITION) + [self.unit_km_s] * len(VELOCITY)
        return [parse_number(text) * unit for text, unit in zip(numbers, units, strict=False)]

    def add(self, line: int, time: Instant | float, state: Sequence[float]) -> None:
        """Add a state. One that repeats the last position with a velocity completes that."""
        if self.frame in NEEDS_DATE and self.body != "earth":
            raise BadInputError(
                f"The axes {FRAMES[self.frame]} are known only about the Earth, and the centre "
                f"is {quoted(self.body)}. Use J2000 or ICRF."
            )
        when = {"time" if isinstance(time, Instant) else "t_s": time}
        values = dict(zip(POSITION + VELOCITY, state, strict=False))
        labels = {"object": self.name, "frame": self.frame}
        self.found.add(Observation.of(when | values | labels), line)
        self._bodies.add(self.body)

    def finish(self, **more: Any) -> Observations:
        if len(self._bodies) > 1:
            raise BadInputError("The states have different centres. Split the file.")
        return self.found.finish(body=next(iter(self._bodies), None), **more)
