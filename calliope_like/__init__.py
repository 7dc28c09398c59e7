"""Energy-system models from YAML math, on a sparse compiler.

The public names are imported on first use, so that `calliope-like --help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from calliope_like.compat import aliases

__version__ = "0.1.0"
__all__ = [
    "AttrDict",
    "BackendError",
    "Model",
    "ModelError",
    "ModelWarning",
    "open_sweep",
    "read",
    "read_dict",
    "read_netcdf",
    "read_yaml",
    "register_with_message_ix",
    "set_log_verbosity",
    "sweep",
]

aliases.install()

if TYPE_CHECKING:
    from calliope_like import backend as backend
    from calliope_like.compat import attrdict as attrdict
    from calliope_like.compat import examples as examples
    from calliope_like.compat import exceptions as exceptions
    from calliope_like.compat import io as io
    from calliope_like.compat import postprocess as postprocess
    from calliope_like.compat import schemas as schemas
    from calliope_like.compat import util as util
    from calliope_like.compat.attrdict import AttrDict
    from calliope_like.compat.util.logging import set_log_verbosity
    from calliope_like.errors import BackendError, ModelError, ModelWarning
    from calliope_like.formulations.message.scripting.registration import register_with_message_ix
    from calliope_like.model import Model, read, read_dict, read_netcdf, read_yaml
    from calliope_like.sweeps.opening import open_sweep
    from calliope_like.sweeps.running import sweep
else:
    # The same names again, for when the program runs: the module that defines each, and the modules themselves.
    _HOMES = {
        "AttrDict": "compat.attrdict",
        "BackendError": "errors",
        "Model": "model",
        "ModelError": "errors",
        "ModelWarning": "errors",
        "open_sweep": "sweeps.opening",
        "read": "model",
        "read_dict": "model",
        "read_netcdf": "model",
        "read_yaml": "model",
        "register_with_message_ix": "formulations.message.scripting.registration",
        "set_log_verbosity": "compat.util.logging",
        "sweep": "sweeps.running",
    }
    _MODULES = ("attrdict", "backend", "examples", "exceptions", "io", "postprocess", "schemas", "util")

    def __getattr__(name):
        if name in _MODULES:
            return import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, *_MODULES, "__version__"]
