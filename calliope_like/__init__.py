"""Energy-system models from YAML math, on a sparse compiler.

The public names are imported on first use, so that `calliope-like --help` is instant.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "AttrDict": "attrdict",
    "BackendError": "errors",
    "Model": "model",
    "ModelError": "errors",
    "ModelWarning": "errors",
    "open_sweep": "sweeps.opening",
    "read": "model",
    "read_dict": "model",
    "read_netcdf": "model",
    "read_yaml": "model",
    "set_log_verbosity": "util.logging",
    "sweep": "sweeps.running",
}
_MODULES = ("attrdict", "backend", "examples", "exceptions", "io", "postprocess", "schemas", "util")
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
