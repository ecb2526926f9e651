"""The unknowns of a fit, as named blocks. Nothing finds an unknown by its index."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ordet.twobody.vectors import Array

Values = dict[str, Array]  # each block's value by its name, with any leading axes


class Role(Enum):
    FITTED = "fitted"
    CONSIDERED = "considered"  # left at its value, while its prior widens the covariance
    FIXED = "fixed"


class Prior(Protocol):
    """The a priori information: what is known of a block before the rows are looked at."""

    def residuals(self, values: Array) -> Array:
        """Return how far values (k, n) are from what is expected, in σ: shape (k, m)."""


@dataclass(frozen=True)
class Normal:
    sigma: float
    mean: float = 0.0

    def residuals(self, values: Array) -> Array:
        return (values - self.mean) / self.sigma


@dataclass(frozen=True)
class Usually:
    """Normal about `mean`, but it gives way upward: a hundred times `sigma` counts as only 5σ.

    A sheet of foil has a hundred times a satellite's area for its mass, and the rows must say so.
    """

    sigma: float
    mean: float = 0.0

    def residuals(self, values: Array) -> Array:
        above = (values - self.mean) / self.sigma
        return np.where(above > 0, np.arcsinh(above), above)


@dataclass(frozen=True, eq=False, kw_only=True)
class Block(ABC):
    """Numbers that belong together. A step of it has one component for each unknown."""

    name: str
    value: Array
    role: Role = Role.FITTED
    prior: Prior | None = None

    @property
    @abstractmethod
    def scale(self) -> Array:
        """Return the natural size of each component of a step."""

    def moved(self, steps: Array) -> Array:
        """Return the value after each of the steps (..., unknowns)."""
        return self.value + steps

    def prior_residuals(self, steps: Array) -> Array:
        return self.prior.residuals(self.moved(steps)) if self.prior else steps[..., :0]


@dataclass(frozen=True, eq=False, kw_only=True)
class Coefficient(Block):
    """One number, such as the strength of a force."""

    size: float

    @classmethod
    def near_zero(cls, name: str, sigma: float, role: Role) -> "Coefficient":
        # The model is all but linear in a coefficient, so a step may be many σ long.
        return cls(name=name, value=np.zeros(1), role=role, prior=Normal(sigma), size=100 * sigma)

    @classmethod
    def usually_within(cls, name: str, sigma: float, role: Role) -> "Coefficient":
        return replace(cls.near_zero(name, sigma, role), prior=Usually(sigma))

    @property
    def scale(self) -> Array:
        return np.array([self.size])


@dataclass(frozen=True, eq=False)
class Parameters:
    """Steps, partial derivatives and covariances have a column for each unknown: each component
    of a block that is not fixed. `columns` says which are whose."""

    blocks: tuple[Block, ...]

    def __getitem__(self, name: str) -> Block:
        return {block.name: block for block in self.blocks}[name]

    @property
    def values(self) -> Values:
        return {block.name: block.value for block in self.blocks}

    @cached_property
    def unknown(self) -> tuple[Block, ...]:
        return tuple(block for block in self.blocks if block.role is not Role.FIXED)

    @cached_property
    def _scales(self) -> Values:
        return {block.name: block.scale for block in self.unknown}

    @cached_property
    def scale(self) -> Array:
        return np.concatenate(list(self._scales.values()))

    @cached_property
    def columns(self) -> dict[str, slice]:
        columns, start = {}, 0
        for name, scale in self._scales.items():
            columns[name] = slice(start, start + len(scale))
            start += len(scale)
        return columns

    @cached_property
    def fitted(self) -> Array:
        """Say which of the unknowns are fitted. The others are considered."""
        roles = [block.role for block in self.unknown for _ in self._scales[block.name]]
        return np.array([role is Role.FITTED for role in roles])

    def values_after(self, steps: Array) -> Values:
        """Return every block's values (k, n) after each of the steps (k, unknowns)."""
        values = {}
        for block in self.blocks:
            if block.role is Role.FIXED:
                values[block.name] = np.tile(block.value, (len(steps), 1))
            else:
                values[block.name] = block.moved(steps[:, self.columns[block.name]])
        return values

    def offset_from(self, other: "Parameters") -> Array:
        """Return the step from parameters with the same unknowns, to first order."""
        return np.concatenate([one.value - other[one.name].value for one in self.unknown])

    def stepped(self, step: Array) -> "Parameters":
        values = self.values_after(step[None])
        return Parameters(tuple(replace(one, value=values[one.name][0]) for one in self.blocks))

    def changed(self, name: str, **changes: Any) -> "Parameters":
        """Return the parameters with another value, role or prior for one block."""
        old = self[name]
        new = replace(old, **changes)
        return Parameters(tuple(new if block is old else block for block in self.blocks))
