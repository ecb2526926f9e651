"""A batch is a named tuple of arrays, each with one line for every case."""

from typing import Any, TypeVar

Batch = TypeVar("Batch", bound=tuple[Any, ...])


def take(batch: Batch, index: Any) -> Batch:
    """Only these cases. An index of None makes a batch of one from a single case."""
    return type(batch)(*(field[index] for field in batch))
