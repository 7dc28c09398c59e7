"""Reads the model of one run, and takes its fingerprint, by which a finished run is known again."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like import __version__
from calliope_like.errors import ModelError
from calliope_like.files.yaml import plain, undotted
from calliope_like.model import read
from calliope_like.readers.config import Config
from calliope_like.readers.definition import REPLACE, branch, merged
from calliope_like.readers.registry import available_modes, formulation_of
from calliope_like.readers.source import Source
from calliope_like.results.attrs import attrs_of
from calliope_like.runs.single import with_solve_settings
from calliope_like.sweeps.plan import Run
from calliope_like.tables import Array


def _array_bytes(array: Array) -> bytes:
    content = json.dumps(array.tolist(), default=repr).encode() if array.dtype == object else array.tobytes()
    return f"{array.dtype}{array.shape}".encode() + content


def fingerprint(source: Source) -> str:
    """Return a digest of the data, the math, the settings and this package's version."""
    described = {key: tree for key, tree in attrs_of(source).items() if key != "runtime"}
    digest = hashlib.sha256(json.dumps([__version__, plain(described)]).encode())
    for dim, labels in sorted(source.inputs.labels.items()):
        digest.update(repr(str(dim)).encode() + _array_bytes(np.asarray(labels)))
    for name, table in sorted(source.inputs.tables.items()):
        digest.update(repr([name, *table.dims, table.domain.shape]).encode())
        for array in (*table.domain.columns.values(), table.values):
            digest.update(_array_bytes(array))
    return digest.hexdigest()


def _join_overrides(common: Any, own: Any) -> Any:
    """Return one override in which a run's `own` values win. Unlike `merged`, this leaves `_REPLACE_` to be applied."""
    if not (isinstance(common, dict) and isinstance(own, dict)) or REPLACE in own:
        return own
    if REPLACE in common:
        return common | {REPLACE: _join_overrides(common[REPLACE], own)}
    return common | {key: _join_overrides(common.get(key), value) for key, value in own.items()}


@dataclass(frozen=True, slots=True)
class Reader:
    """What all runs have in common."""

    path: Path
    options: dict[str, Any]  # keywords of `read`
    override_dict: Mapping[str, Any]
    solver: str | None
    solver_options: Mapping[str, Any]

    def __post_init__(self) -> None:
        for name in ("override_dict", "solver_options"):
            if not isinstance(getattr(self, name), Mapping):
                raise ModelError(f"{name} must be a mapping, but is {getattr(self, name)!r}.")

    def _config(self, source: Source, own_settings: dict[str, Any], subfolder: str) -> Config:
        """Return the settings of one run, with its own `subfolder` wherever runs would write over one another.

        `own_settings` are those of `config.solve` that the run varies. They win over the sweep's solver and options.
        """
        solver = own_settings.get("solver") or self.solver
        config = with_solve_settings(source.config, {"solver": solver} if solver else {})
        common_options = config["solve"]["solver_options"] | plain(self.solver_options)
        config["solve"]["solver_options"] = plain(merged(common_options, own_settings.get("solver_options")))
        folder_settings = ["save_logs"]
        for mode in available_modes(formulation_of(source)).values():
            folder_settings += mode.folder_settings
        for dotted in dict.fromkeys(folder_settings):
            *path, key = dotted.split(".")
            settings = branch(config["solve"], *path)
            if settings.get(key):
                settings[key] = f"{settings[key]}/{subfolder}"
        return config

    def source(self, run: Run, subfolder: str) -> Source:
        """Return the model of `run`. Its `runtime.sweep`, which is saved with it, says which run it is."""
        common = {key: value for key, value in self.override_dict.items() if key not in run.parameters}
        own = undotted(run.parameters, "override_dict")
        overrides = _join_overrides(undotted(common, "override_dict"), own) or None
        source = read(self.path, scenario=run.scenario, override_dict=overrides, **self.options)._source
        source = replace(source, config=self._config(source, branch(own, "config", "solve"), subfolder))
        mark = {"name": run.name, "parameters": run.parameters, "fingerprint": fingerprint(source)}
        return replace(source, runtime=source.runtime | {"sweep": mark})
