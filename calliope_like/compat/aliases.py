"""Serves the modules of `compat` at the import paths that Calliope has them, such as `calliope_like.io`.

A module is imported only when it is asked for, and both of its paths give the very same object. Type checkers cannot
follow this, so the wheel also holds a stub for each path; they are kept in `stubs/`.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# From each public path to the module that serves it, both under `calliope_like`.
ALIASES = {
    "attrdict": "compat.attrdict",
    "backend.helper_functions": "compat.helper_functions",
    "examples": "compat.examples",
    "exceptions": "compat.exceptions",
    "io": "compat.io",
    "postprocess": "compat.postprocess",
    "postprocess.math_documentation": "compat.postprocess.math_documentation",
    "schemas": "compat.schemas",
    "schemas.math_schema": "compat.schemas.math_schema",
    "util": "compat.util",
    "util.logging": "compat.util.logging",
}
PREFIX = "calliope_like."


class AliasImporter:
    """The finder and loader, for Python's import system, of the paths in `ALIASES`."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        """Claim `name` if it is an alias, and leave any other module to the usual finders."""
        if name.startswith(PREFIX) and name.removeprefix(PREFIX) in ALIASES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which `exec_module` then replaces."""

    def exec_module(self, module: ModuleType) -> None:
        """Put the real module in the place of the empty one. An import returns whatever it finds there."""
        sys.modules[module.__name__] = import_module(PREFIX + ALIASES[module.__name__.removeprefix(PREFIX)])


def install() -> None:
    """Make the aliases importable. This comes before the usual finders, which would load a submodule a second time."""
    sys.meta_path.insert(0, AliasImporter())
