"""Hands a `Problem` to a solver and brings back a `Solution`. The only code that imports linopy or highspy."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """Calliope's users reach `backend.helper_functions` without importing it."""
    if name != "helper_functions":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
