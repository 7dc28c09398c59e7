"""Reads a Calliope 0.6 model to run it. Called by the formulation's `complete` and `rewrite`."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from calliope_like.errors import Key, ModelError, place_of
from calliope_like.files.yaml import load_yaml
from calliope_like.formulations.calliope.v06 import extra_math
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.notes import Names, Notes
from calliope_like.formulations.calliope.v06.series import Sheets
from calliope_like.formulations.calliope.v06.settings import MODES
from calliope_like.formulations.calliope.v06.translation import NEWER_SECTIONS, math_names, shared_math, translate
from calliope_like.language.schema import validate
from calliope_like.readers.definition import Tree, branch, listed, merged
from calliope_like.readers.formulation import Rewritten
from calliope_like.readers.math_files import ON_TOP

FRAMES = "timeseries_dataframes"  # the keyword of 0.6 for `data_table_dfs`


def with_defaults(definition: Tree, folder: Path) -> Tree:
    """Return a model as its overrides find it: over the defaults of 0.6, and with what the overrides import."""
    completed: Tree = merged(words.DEFAULTS, definition, quiet=True)
    overrides = dict(branch(completed, "overrides"))
    for name, override in overrides.items():
        if isinstance(override, dict) and "import" in override:
            for start in (folder, Path()):  # Calliope 0.6 looks in the working directory, usually the model's own
                with suppress(ModelError):  # the `import` then stays, and is refused if this override is used
                    overrides[name] = load_yaml(start / "<override>", content=dict(override))
                    break
    return completed | {"overrides": overrides} if overrides else completed


def split_newer_settings(definition: Tree) -> tuple[Tree, Tree]:
    """Split a model into its sections of 0.6 and those of 0.7, such as come from keywords or the command line.

    The mode, and the subset and resampling of the timesteps, move to their keys of 0.6, since other inputs depend on
    them.
    """
    newer = merged({}, {key: value for key, value in definition.items() if key in NEWER_SECTIONS})
    init = branch(newer, "config", "init")
    changes: Tree = {"model": {}, "run": {}}
    if (mode := init.get("mode")) in MODES.values():
        older = next(older for older, name in MODES.items() if name == mode)
        changes["run"][Key.at("mode", place_of(init, "mode"))] = older
    if "timesteps" in (subset := branch(init, "subset")):
        changes["model"][Key.at("subset_time", place_of(subset, "timesteps"))] = subset.pop("timesteps")
    if "timesteps" in (resample := branch(init, "resample")):
        key, rule = Key.at("resolution", place_of(resample, "timesteps")), resample.pop("timesteps")
        changes["model"]["time"] = {"function": "resample" if rule else None, "function_options": {key: rule}}
    if mode == "operate":
        operate = {"window": 24, "horizon": 48} | branch(definition, "run", "operation")
        changes["run"]["operation"] = operate
    return merged(definition, changes, quiet=True), newer


def _flattened(frames: Tree, prefix: str = "") -> Tree:
    """Return data frames by name. Keywords are read as YAML is, so a name with a dot in it has been taken apart."""
    found: Tree = {}
    for name, frame in frames.items():
        found |= _flattened(frame, f"{prefix}{name}.") if isinstance(frame, dict) else {prefix + name: frame}
    return found


def rewrite(written: Tree, folder: Path, origin: str, frames: Mapping[str, Any]) -> Rewritten:
    """Return a 0.6 model, whose overrides have been applied, as one of 0.7.0."""
    definition, newer = split_newer_settings(written)
    notes, init = Notes(), branch(newer, "config", "init")
    frames = {**frames, **_flattened(notes.mapping(init, FRAMES))}
    init.pop(FRAMES, None)
    translation = translate(definition, folder, origin, Sheets(frames), Names(strict=False), notes, keep_inactive=False)
    validate(merged({"config": translation.definition["config"]}, newer, quiet=True), "model", origin)
    notes.warn_of_surprises()

    math = {name: extra_math.part(name) for name in translation.switches if name in extra_math.SWITCHES}
    if shared := shared_math([translation]):
        math[extra_math.NAME] = shared
    planning = [*translation.groups.planning, *branch(extra_math.part("reserve"), "constraints")]
    if idle := [name for name in planning if name in branch(shared, "constraints")]:  # for `Model.to_operate`
        math["operate" + ON_TOP] = {"constraints": {name: {"active": False} for name in idle}}
    result = merged(translation.definition, newer, quiet=True)
    own = listed(init.get("extra_math"))
    result["config"]["init"]["extra_math"] = list(
        dict.fromkeys(math_names(translation, [translation], bool(shared)) + own)
    )
    return Rewritten(result, translation.frames, math)
