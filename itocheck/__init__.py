"""Check theorems about stochastic population models.

Only the names in `__all__` are public. They load on first use, so that importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from itocheck.api.example import Example
    from itocheck.api.model import Model
    from itocheck.api.paper import Paper, load, loads, write_report
    from itocheck.api.results import Result, Results
    from itocheck.api.strategies import breaking, satisfying
    from symbolic.errors import ItocheckError
    from theorems.results import Verdict

__all__ = [
    "Example",
    "ItocheckError",
    "Model",
    "Paper",
    "Result",
    "Results",
    "Verdict",
    "breaking",
    "load",
    "loads",
    "satisfying",
    "write_report",
]

_HOMES = {
    "itocheck.api.example": ("Example",),
    "itocheck.api.model": ("Model",),
    "itocheck.api.paper": ("Paper", "load", "loads", "write_report"),
    "itocheck.api.results": ("Result", "Results"),
    "itocheck.api.strategies": ("breaking", "satisfying"),
    "symbolic.errors": ("ItocheckError",),
    "theorems.results": ("Verdict",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module 'itocheck' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
