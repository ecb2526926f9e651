"""A TLE that starts a fit has measured the drag already. Two passes alone can hardly do that."""

from dataclasses import replace

import numpy as np

from ordet.model.parameters import Role, Usually
from ordet.model.propagator import Propagator
from ordet.propagation.forces.drag import Drag
from ordet.propagation.integrated import Integrated
from ordet.propagation.sgp4 import B_STAR, Sgp4, suits_sgp4

_CHANGES_BY = 0.5  # the share by which one satellite's drag differs from one week to the next
# A TLE's B* also takes up other errors, so a tiny one is no surer than this share of the usual.
_SUREST = 0.1


def like_drag_of(quick: Sgp4, propagator: Integrated) -> float:
    """The C_D·A/m that shrinks the orbit as fast as the B* does. Zero, if there is no air."""
    unit_decay = propagator.changed(Drag.name, value=np.ones(1)).decay_per_s
    return quick.decay_per_s / unit_decay if unit_decay else 0.0


def _expecting(propagator: Propagator, name: str, expected: float) -> Propagator:
    block = propagator.parameters[name]
    if not expected > 0 or not isinstance(block.prior, Usually):
        return propagator
    sigma = max(_CHANGES_BY * expected, _SUREST * block.prior.sigma)
    value = block.value if block.role is Role.FITTED else np.array([expected])
    return propagator.changed(
        name, value=value, prior=replace(block.prior, mean=expected, sigma=sigma)
    )


def with_drag_of(known: Sgp4 | None, propagator: Propagator) -> Propagator:
    """With the known orbit's drag as the prior of its own."""
    if known is None:
        return propagator
    b_star = known.parameters[B_STAR].value
    if isinstance(propagator, Sgp4):
        return _expecting(propagator, B_STAR, float(b_star[0]))
    if isinstance(propagator, Integrated) and suits_sgp4(propagator.start):
        quick = Sgp4.through(propagator.start, propagator.t0_s, propagator.axes, Role.FIXED)
        expected = like_drag_of(quick.changed(B_STAR, value=b_star), propagator)
        return _expecting(propagator, Drag.name, expected)
    return propagator
