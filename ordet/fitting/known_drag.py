"""A TLE that starts a fit has measured the drag already. Two passes alone can hardly do that."""

from dataclasses import replace

import numpy as np

from ordet.model.motion import Motion
from ordet.model.parameters import Role, Usually
from ordet.motion.forces.drag import Drag
from ordet.motion.integrated import Integrated
from ordet.motion.sgp4 import B_STAR, Sgp4, suits_sgp4

_CHANGES_BY = 0.5  # the share by which one satellite's drag differs from one week to the next
# A TLE's B* also takes up other errors, so a tiny one is no surer than this share of the usual.
_SUREST = 0.1


def like_drag_of(quick: Sgp4, motion: Integrated) -> float:
    """The C_D·A/m that shrinks the orbit as fast as the B* does. Zero, if there is no air."""
    unit_decay = motion.changed(Drag.name, value=np.ones(1)).decay_per_s
    return quick.decay_per_s / unit_decay if unit_decay else 0.0


def _expecting(motion: Motion, name: str, expected: float) -> Motion:
    block = motion.parameters[name]
    if not expected > 0 or not isinstance(block.prior, Usually):
        return motion
    sigma = max(_CHANGES_BY * expected, _SUREST * block.prior.sigma)
    value = block.value if block.role is Role.FITTED else np.array([expected])
    return motion.changed(name, value=value, prior=replace(block.prior, mean=expected, sigma=sigma))


def with_drag_of(known: Sgp4 | None, motion: Motion) -> Motion:
    """With the known orbit's drag as the prior of its own."""
    if known is None:
        return motion
    b_star = known.parameters[B_STAR].value
    if isinstance(motion, Sgp4):
        return _expecting(motion, B_STAR, float(b_star[0]))
    if isinstance(motion, Integrated) and suits_sgp4(motion.start):
        quick = Sgp4.through(motion.start, motion.t0_s, motion.axes, Role.FIXED)
        expected = like_drag_of(quick.changed(B_STAR, value=b_star), motion)
        return _expecting(motion, Drag.name, expected)
    return motion
