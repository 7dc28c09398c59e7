"""Hands a `Problem` to a solver and brings back a `Solution`. The only code that imports linopy or highspy."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """Import `helper_functions` on first use, since scripts for Calliope reach it without importing it."""
    if name != "helper_functions":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
