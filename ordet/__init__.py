"""OrDet turns observations of a satellite into its orbit. `docs/python.md` describes these names.

They load on first use, so that the command line can set the process up before numpy is imported.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ordet.version import __version__

if TYPE_CHECKING:
    from ordet.adapter.solution import Solution
    from ordet.api.comparing import compare
    from ordet.api.predicting import passes, predict, state_at
    from ordet.api.reading import from_rows, read
    from ordet.api.simulating import simulate, study
    from ordet.api.solving import Comparison, solve
    from ordet.api.textbook.positions import gibbs, herrick_gibbs, lambert
    from ordet.api.textbook.sightings import gauss
    from ordet.api.textbook.states import elements_from_state, propagate, state_from_elements
    from ordet.api.writing import export, write_report
    from ordet.measurements.observations import Observations
    from ordet.model.elements import Elements
    from ordet.model.errors import Failure, Notice, OrDetError
    from ordet.model.site import Site
else:
    _HOMES = {
        "api.comparing": ("compare",),
        "api.predicting": ("passes", "predict", "state_at"),
        "api.reading": ("from_rows", "read"),
        "api.simulating": ("simulate", "study"),
        "api.solving": ("Comparison", "solve"),
        "api.textbook.positions": ("gibbs", "herrick_gibbs", "lambert"),
        "api.textbook.sightings": ("gauss",),
        "api.textbook.states": ("elements_from_state", "propagate", "state_from_elements"),
        "api.writing": ("export", "write_report"),
        "model.elements": ("Elements",),
        "model.errors": ("Failure", "Notice", "OrDetError"),
        "measurements.observations": ("Observations",),
        "model.site": ("Site",),
        "adapter.solution": ("Solution",),
    }

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"ordet.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'ordet' has no attribute {name!r}")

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
    "elements_from_state",
    "export",
    "from_rows",
    "gauss",
    "gibbs",
    "herrick_gibbs",
    "lambert",
    "passes",
    "predict",
    "propagate",
    "read",
    "simulate",
    "solve",
    "state_at",
    "state_from_elements",
    "study",
    "write_report",
]
