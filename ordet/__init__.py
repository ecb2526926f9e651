"""OrDet turns observations of a satellite into its orbit. `docs/python.md` describes these names.

They load on first use, so that the command line can set the process up before numpy is imported.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ordet.version import __version__

if TYPE_CHECKING:
    from ordet.api import compare, from_rows, predict, read, solve
    from ordet.model.elements import Elements
    from ordet.model.errors import Failure, Notice, OrDetError
    from ordet.model.observations import Observations, Site
    from ordet.model.solution import Comparison, Solution
else:
    _HOMES = ("model.errors", "model.elements", "model.observations", "model.solution", "api")

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'ordet' has no attribute {name!r}")
        homes = (import_module(f"ordet.{home}") for home in _HOMES)
        return next(getattr(home, name) for home in homes if hasattr(home, name))

    def __dir__() -> list[str]:
        return sorted(__all__)


__all__ = [
    "Comparison",
    "Elements",
    "Failure",
    "Notice",
    "Observations",
    "OrDetError",
    "Site",
    "Solution",
    "__version__",
    "compare",
    "from_rows",
    "predict",
    "read",
    "solve",
]
