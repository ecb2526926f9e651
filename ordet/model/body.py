"""Central bodies and their canonical units."""

import math
from dataclasses import dataclass

from ordet.earth.constants import AU_KM, MU_EARTH, MU_MOON, MU_SUN, RADIUS_KM
from ordet.model.errors import BadInputError, quoted


@dataclass(frozen=True)
class Body:
    name: str
    mu: float
    radius_km: float | None  # None: a point mass, with no surface to hit

    @property
    def du_km(self) -> float:
        """The canonical unit of distance: the radius, or the astronomical unit for the Sun."""
        return AU_KM if self.name == "sun" else self.radius_km or RADIUS_KM

    @property
    def tu_s(self) -> float:
        return math.sqrt(self.du_km**3 / self.mu)

    @property
    def apsis(self) -> str:
        """What follows peri- and apo-."""
        return "gee" if self.name == "earth" else "apsis"

    @property
    def title(self) -> str:
        special = {
            "earth": "the Earth",
            "sun": "the Sun",
            "moon": "the Moon",
            "other": "the central body",
        }
        return special.get(self.name, self.name.title())


# Planets: GM from JPL's DE430 and its satellite ephemerides; equatorial radii from the IAU's 2015 report.
BODIES = {
    body.name: body
    for body in (
        Body("earth", MU_EARTH, RADIUS_KM),
        Body("moon", MU_MOON, 1737.4),
        Body("sun", MU_SUN, 695700.0),
        Body("mercury", 22031.78, 2440.53),
        Body("venus", 324858.592, 6051.8),
        Body("mars", 42828.37, 3396.19),
        Body("jupiter", 126686534.0, 71492.0),
        Body("saturn", 37931207.0, 60268.0),
        Body("uranus", 5793951.0, 25559.0),
        Body("neptune", 6835100.0, 24764.0),
    )
}
EARTH = BODIES["earth"]


def choose_body(name: str | None, mu: float | None, radius_km: float | None) -> Body:
    """A named body, with its constants replaced where they are given. μ alone makes a point mass."""
    if name is None and mu is not None:
        return Body("other", mu, radius_km)
    known = BODIES.get((name or "earth").lower())
    if known is None:
        if mu is not None:
            return Body("other", mu, radius_km)
        raise BadInputError(
            f"{quoted(name or '')} is no known body. Use one of {', '.join(BODIES)}, or give its μ (--mu)."
        )
    return Body(known.name, mu or known.mu, radius_km or known.radius_km)
