"""How far OrDet's planets are from JPL's DE421, 1950 to 2050. `write` makes the giants’ offsets."""

import sys

import de421
import erfa
import numpy as np
from jplephem import Ephemeris

from ordet.earth.constants import AU_KM, DAY_S
from ordet.earth.planets import GIANTS, OFFSETS_FILE, PLANETS, planet_states
from ordet.earth.time import MJD_ZERO_JD, Instant
from ordet.twobody.vectors import Array, norm

_NAMES = ("mercury", "venus", "earthmoon", "mars", "jupiter", "saturn", "uranus", "neptune")
_HEADER = """\
JPL's DE421 (Folkner, Williams and Boggs, 2008) minus ERFA's plan94, made by benchmarks/planets.py.
MJD, then x, y and z of Jupiter and of Saturn from the Sun, in units of 1000 km."""


def _jpl_km(jd: Array) -> Array:
    """In the order of `PLANETS`."""
    jpl = Ephemeris(de421)
    places = [(jpl.position(name, jd) - jpl.position("sun", jd)).T for name in _NAMES]
    moon_km = jpl.position("moon", jd).T
    places[2] = places[2] - jpl.earth_share * moon_km
    return np.array([*places, places[2] + moon_km])


def write() -> None:
    mjd = np.arange(15020, 124600, 200.0)
    jpl_km = _jpl_km(MJD_ZERO_JD + mjd)
    offsets = [jpl_km[k] - erfa.plan94(MJD_ZERO_JD, mjd, k + 1)["p"] * AU_KM for k in GIANTS]
    table = np.column_stack([mjd, np.hstack(offsets) / 1000]).round().astype(int)
    np.savetxt(OFFSETS_FILE, table, "%d", header=_HEADER)


def measure() -> None:
    epoch, t_s = Instant(33282, 0.0), np.linspace(0, 36525 * DAY_S, 4000)
    jpl_km = _jpl_km(np.add(*epoch.tdb_jd(t_s)))
    for planet, off_km in zip(PLANETS, planet_states(epoch, t_s)[..., :3] - jpl_km, strict=True):
        rms_km, most_km = np.sqrt(np.mean(norm(off_km) ** 2)), norm(off_km).max()
        print(f"| {planet.title} | {rms_km:,.0f} km rms, {most_km:,.0f} at most | | |")


if __name__ == "__main__":
    write() if sys.argv[1:] == ["write"] else measure()
