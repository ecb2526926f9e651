"""The operations that let a formula be written once, for one case or for a batch.

numpy spends most of a microsecond on an operation however small, and Python a fortieth of that on
one with plain floats. So a kernel takes `m`, which is the module `floats` or the module `arrays`.
They have the same names. Arithmetic, comparisons, `&` and `|` need neither; `~` is not for floats.

Where numpy gives NaN or infinity, floats raise one of `NO_VALUE`, which the kernel's caller meets.
"""

from types import ModuleType
from typing import Any

Maths = ModuleType
Number = Any  # a float, or an array with one for each case
Vector = Any  # three floats, or an array (..., 3)

NO_VALUE = (ArithmeticError, ValueError)
