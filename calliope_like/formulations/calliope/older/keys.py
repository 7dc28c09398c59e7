"""Rewrites the keys of an older model's definition as those of Calliope 0.7.0. Each keeps its file and line."""

import csv
import re
from pathlib import Path
from typing import Any

from calliope_like.errors import Faults, Key, ModelError, Place, located, nearest, place_of, warn
from calliope_like.files.text import read_text
from calliope_like.files.yaml import copied
from calliope_like.formulations.calliope.names import MATH_NAMES
from calliope_like.formulations.calliope.older.groups import write_out_groups
from calliope_like.formulations.calliope.older.releases import (
    CURRENT,
    DEV4,
    DEV5,
    DEV6,
    FORMER,
    SETTING,
    entries,
    table_dims,
)
from calliope_like.readers.config import DEFAULTS
from calliope_like.readers.data_tables import NAMES
from calliope_like.readers.definition import Tree, branch, listed, merged

FORMER_NAMES = "parameters"
ENDS = {"from": "link_from", "to": "link_to"}
DAYS = "representative_days"
# A setting of `config.build` that only the user's math reads becomes an input, with this before its name.
SETTING_INPUT = "config_"
# With `ignore_mode_math`, `extra_math` starts with this, and the shipped math declares inputs but nothing else.
OWN_MATH_ONLY = "ignore_mode_math"


def _pop_key(definition: Tree, dotted: str) -> tuple[Any, Place | None]:
    """Remove a key, and return its value and place."""
    *path, key = dotted.split(".")
    owner = branch(definition, *path)
    place = place_of(owner, key)
    return owner.pop(key, None), place


def _put_key(definition: Tree, dotted: str, value: Any, place: Place | None) -> None:
    """Set a key underneath whatever is there already, which is in the newer spelling and so the later change."""
    *path, last = dotted.split(".")
    for key in path:
        if definition.get(key) is None:
            definition[Key.at(key, place)] = {}
        definition = definition[key]
        if not isinstance(definition, dict):
            return  # validation refuses it
    if last in definition:
        value = merged(value, definition[last], quiet=True)
    definition[Key.at(last, place)] = value


def rename_key(tree: Tree, old: str, new: str) -> None:
    """Rename a key in place. If the new name is there already, its value stays."""
    if old in tree:
        place = place_of(tree, old)
        value = tree.pop(old)
        tree[Key.at(new, place)] = tree.get(new, value)


def upgrade_table(table: Tree, path: str) -> None:
    """Rewrite one entry of `data_tables` in place. `path` names it in an error."""
    for key in ("source", "data"):
        rename_key(table, key, "table")
    rename_key(table, "add_dimensions", "add_dims")
    if FORMER_NAMES not in (dims := table_dims(table)):
        return
    if NAMES in dims:
        cause = f"{path}: a dimension cannot be called `{NAMES}`, which is Calliope 0.7.0's word for `{FORMER_NAMES}`."
        raise ModelError(located(place_of(table, "table"), cause))

    def renamed(dim: Any) -> Any:
        return NAMES if dim == FORMER_NAMES else dim

    if FORMER_NAMES not in branch(table, "add_dims") and isinstance(table.get("rename_dims"), dict | None):
        renames = {old: renamed(new) for old, new in branch(table, "rename_dims").items()}
        table["rename_dims"] = {FORMER_NAMES: NAMES} | renames  # the file's own header may say it too
    for key in ("rows", "columns", "drop"):
        if table.get(key):
            table[key] = list(map(renamed, listed(table[key])))
    for key in ("select", "add_dims"):
        rename_key(branch(table, key), FORMER_NAMES, NAMES)


def _add_math_path(definition: Tree, path: str, folder: Path, place: Place | None, faults: Faults) -> str:
    """Put a math file under `math_paths`, with a name that is free, and return that name."""
    file = folder / path
    if not file.is_file():
        hint = nearest(file.name, (other.name for other in file.parent.glob("*")))
        faults.add(f"add_math: there is no file {file}.{hint}", place)
    taken = (*MATH_NAMES, "plan", OWN_MATH_ONLY, *branch(definition, "config", "init", "math_paths"))
    name = re.sub(r"\W", "_", file.stem)
    while name in taken or not name[:1].isalpha():
        name = f"own_{name}"
    _put_key(definition, f"config.init.math_paths.{name}", path, place)
    return name


def _upgrade_add_math(definition: Tree, folder: Path) -> None:
    """Turn `add_math`, which mixes names and paths, into `math_paths` and `extra_math`."""
    ignored, place = _pop_key(definition, "config.build.ignore_mode_math")
    names: list[Any] = []
    faults = Faults()
    for section in ("init", "build"):
        items, written = _pop_key(definition, f"config.{section}.add_math")
        place = written or place
        for item in listed(items):
            if isinstance(item, str) and item.endswith((".yaml", ".yml")):
                item = _add_math_path(definition, item, folder, place, faults)
            names.append(item)
    faults.raise_any()
    if ignored is True and "plan" not in names and "operate" not in names:  # `operate` brought `plan` with it
        names.insert(0, OWN_MATH_ONLY)
    if names := [name for name in names if name != "plan"]:
        later = listed(_pop_key(definition, "config.init.extra_math")[0])
        _put_key(definition, "config.init.extra_math", names + [name for name in later if name not in names], place)


def _upgrade_clustering(definition: Tree, folder: Path) -> None:
    """Turn the file of representative days into a data table. Its headers can be anything."""
    init = branch(definition, "config", "init")
    path, place = init.get("time_cluster"), place_of(init, "time_cluster")
    if not isinstance(path, str) or not Path(path).suffix:
        return
    try:
        header = next(csv.reader(read_text(folder / path).splitlines()[:1]), [])
    except (ModelError, csv.Error) as error:
        raise ModelError(located(place, f"config.init.time_cluster: {error}")) from None
    table = {"table": path, "rows": "datesteps", "columns": "header", "drop": "header", "add_dims": {NAMES: DAYS}}
    table["rename_dims"] = {header[0].strip(): "datesteps"} if header else {}
    _put_key(definition, f"data_tables.{DAYS}", {Key.at(key, place): value for key, value in table.items()}, place)
    init["time_cluster"] = DAYS
    if isinstance(pattern := init.get("datetime_format"), str) and "%H" in pattern:
        _put_key(definition, "config.init.date_format", pattern.partition("%H")[0].rstrip(" T"), place)


def _drop_removed_settings(definition: Tree) -> None:
    """Remove the settings that 0.7.0 has nothing for, with a warning or an error if they would have mattered."""
    mode = branch(definition, "config", "init").get("mode")
    for dotted, (_, _, modern) in FORMER.items():
        if modern is not None:
            continue
        value, place = _pop_key(definition, dotted)
        if value and dotted.endswith("use_cap_results") and mode == "operate":
            cause = (
                f"`{dotted}` takes capacities from results, and a model that has just been read has none. Solve it in "
                "plan mode and call `Model.to_operate()`, or give the capacities as data."
            )
            raise ModelError(located(place, cause))
        if value and "spores" in dotted and mode == "spores":
            warn(
                located(place, f"`{dotted}` has no effect: SPORES run as in 0.7.0.dev6, where the mode first worked."),
                name="setting_unused",
            )


def _move_own_settings(definition: Tree) -> None:
    """Turn unknown keys of `config.build` into inputs. Up to dev5 it took any key, for the user's math to read."""
    for key, value in list(branch(definition, "config", "build").items()):
        if key not in DEFAULTS["build"] and isinstance(value, str | int | float):
            _put_key(definition, f"data_definitions.{SETTING_INPUT}{key}", *_pop_key(definition, f"config.build.{key}"))


def upgrade_keys(written: Tree, release: int, folder: Path, origin: str) -> Tree:
    """Return the definition in the spelling of 0.7.0, stating its release. Any older release's spelling is taken."""
    definition: Tree = copied(written)
    write_out_groups(definition, release, origin)
    respell_keys(definition, release, folder)
    return definition


def respell_keys(definition: Tree, release: int, folder: Path) -> None:
    """Give a definition that has no `tech_groups` or `node_groups` the spelling of 0.7.0, in place."""
    _upgrade_add_math(definition, folder)
    for dotted, (_, _, modern) in FORMER.items():
        if modern is None:
            continue
        value, place = _pop_key(definition, dotted)
        if value is not None:
            _put_key(definition, modern, value, place)
    _put_key(definition, f"config.init.{SETTING}", None, None)
    init = branch(definition, "config", "init")
    if release < CURRENT:
        init[SETTING] = f"dev{release}"
    if init.get("mode") == "plan":
        init["mode"] = "base"
    if release <= DEV4:
        _put_key(definition, "config.init.broadcast_input_data", True, None)
    _drop_removed_settings(definition)
    if release <= DEV6:
        _move_own_settings(definition)

    for name, table in entries(definition, "data_tables").items():
        upgrade_table(table, f"data_tables.{name}")
    _upgrade_clustering(definition, folder)
    for tech in entries(definition, "techs").values():
        if tech.get("base_tech") in ("transmission", None) and (release <= DEV5 or "link_from" not in tech):
            for old, new in ENDS.items():
                rename_key(tech, old, new)
