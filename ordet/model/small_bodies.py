"""The a priori distribution of the orbits of asteroids and comets."""

import math

import numpy as np

from ordet.earth.constants import AU_KM, OBLIQUITY_RAD
from ordet.model.population import Population, Shape
from ordet.twobody.vectors import Array, tilted

# A telescope sees smaller objects nearby, and those are more numerous: their number goes about as
# the inverse square of the range. Farnocchia, Chesley and Micheli, Icarus 258 (2015), use the same.
DIMMING = 2.0
COMET_E = 0.9  # beyond this e, the perihelion distance describes an orbit better than a
_WIDEST_AU = 100.0


def _group(
    kind: str,
    share: float,
    a_au: float,
    a_sigma: float,
    *,
    e_sigma: float = 0.0,
    q_au: tuple[float, float] = (0.0, 0.0),
    i_deg: tuple[float, float] = (0.0, math.inf),
    in_sight: float = 1.0,
) -> Population:
    """Build a population. `share` is of a survey's detections, and a pair is a mean with its σ.

    `in_sight` is the share of its period for which one is near enough to be seen.
    """
    usual_range_au = a_au if e_sigma else 2 * q_au[0]  # a comet is seen only near the Sun
    return Population(
        kind=kind,
        share=share / in_sight * usual_range_au**DIMMING,  # as if all were seen from 1 au
        share_seen=share,
        a_km=a_au * AU_KM,
        a_sigma=a_sigma,
        e_sigma=e_sigma,
        perigee_km=q_au[0] * AU_KM,
        perigee_sigma_km=q_au[1] * AU_KM,
        i_deg=i_deg[0],
        i_sigma_deg=i_deg[1],
        plane_tilt_rad=OBLIQUITY_RAD,
        widest_km=_WIDEST_AU * AU_KM,
    )


_BELT, _COMET = "a main-belt asteroid", "a comet"
# The sizes follow from the resonances with Jupiter. The rest are round figures for the Minor Planet
# Center's catalogue. The broad background comes last.
SMALL_BODIES = (
    # The belt runs from 2.1 to 3.3 au. Kirkwood's gaps at 2.50 and 2.82 au cut it in three.
    _group(_BELT, 0.28, 2.34, 0.045, e_sigma=0.11, i_deg=(0, 4.5)),
    _group(_BELT, 0.34, 2.66, 0.035, e_sigma=0.115, i_deg=(0, 8)),
    _group(_BELT, 0.31, 3.08, 0.04, e_sigma=0.10, i_deg=(0, 9)),
    # The Phocaeas, the Cybeles, those that cross the orbit of Mars, and other strays.
    _group(_BELT, 0.03, 2.6, 0.15, e_sigma=0.18, i_deg=(0, 16)),
    _group("a Hungaria asteroid", 0.015, 1.92, 0.03, e_sigma=0.06, i_deg=(21, 3.5)),
    # The Hildas and the Trojans are in 3:2 and 1:1 resonance with Jupiter.
    _group("a Hilda asteroid", 0.004, 3.96, 0.012, e_sigma=0.15, i_deg=(0, 7)),
    _group("a Jupiter Trojan", 0.01, 5.2, 0.015, e_sigma=0.06, i_deg=(0, 12)),
    _group("a near-Earth object", 0.006, 1.8, 0.35, q_au=(0.9, 0.28), i_deg=(0, 14)),
    _group("a trans-Neptunian object", 0.001, 44, 0.15, e_sigma=0.13, i_deg=(0, 11)),
    # Jupiter-family comets come first, and then long-period comets, which arrive on any plane.
    _group(_COMET, 0.0005, 4.0, 0.3, q_au=(2.0, 0.8), i_deg=(0, 11), in_sight=0.3),
    _group(_COMET, 0.0005, 200, 0.6, q_au=(2.5, 2.0), in_sight=0.002),
    _group("an orbit of no common kind", 0.001, 3.0, 1.2, e_sigma=0.45),
)

_JUPITER_AU = 5.203


@np.errstate(all="ignore")
def classes_of(shape: Shape) -> Array:
    """Return each orbit's conventional class, by the first of the rules that holds."""
    a, q, e = 1 / (shape.inverse_a * AU_KM), shape.periapsis_km / AU_KM, shape.e
    cos_i = tilted(shape.pole, OBLIQUITY_RAD)[..., 2]
    # Tisserand's parameter. Under 3 an orbit can meet Jupiter, as those of comets do.
    tisserand = _JUPITER_AU / a + 2 * cos_i * np.sqrt(q * (1 + e) / _JUPITER_AU)
    rules = {
        "an interstellar object": (a < 0) & (a > -20),  # it leaves at over 7 km/s
        _COMET: (a < 0) | ((q < _JUPITER_AU) & (a > _JUPITER_AU) & (e > 0.3)),
        "a trans-Neptunian object": a > 30.1,
        "a near-Earth object": q < 1.3,
        "a Jupiter Trojan": (a > 5.05) & (a < 5.35) & (e < 0.3),
        "a Centaur": a > 5.5,
        "a Hilda asteroid": (a > 3.7) & (a < 4.2) & (e < 0.33),
        "a comet of Jupiter's family": (tisserand < 3) & (e > 0.4),
        "a Mars-crossing asteroid": q < 1.666,
        "a Hungaria asteroid": a < 2.0,
        _BELT: a < 3.7,
    }
    return np.select(list(rules.values()), list(rules), SMALL_BODIES[-1].kind)
