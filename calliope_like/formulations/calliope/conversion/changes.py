"""Finds the override that turns one definition of Calliope 0.7.0 into another."""

from typing import Any

from calliope_like.errors import ModelError
from calliope_like.readers.definition import REPLACE, Tree, apply_overrides, apply_templates, branch, merged

KeyPath = tuple[str, ...]


def _is_block(value: Any) -> bool:
    return isinstance(value, dict) and "data" in value


def _without_nulls(tree: Any) -> Any:
    """Return a tree without what is as good as absent: nulls, blocks without data, and empty mappings."""
    if not isinstance(tree, dict):
        return tree
    if _is_block(tree) and tree["data"] is None:
        return None
    cleaned = {key: _without_nulls(value) for key, value in tree.items()}
    return {key: value for key, value in cleaned.items() if value is not None and value != {}}


def meaning(definition: Tree) -> Tree:
    """Return what a definition comes to, in a form that is equal for two that only say it in different ways."""
    full = apply_templates(definition, "")
    techs = {name: {"active": True} | (own or {}) for name, own in branch(full, "techs").items()}
    nodes = {}
    for name, node in branch(full, "nodes").items():
        placed = {tech: merged(techs.get(tech), own or {}, quiet=True) for tech, own in branch(node, "techs").items()}
        placed = {tech: {"active": True} | own for tech, own in placed.items() if own.get("active") is not False}
        nodes[name] = {"active": True} | (node or {}) | {"techs": placed}
    for entries, key in ((techs, "techs"), (nodes, "nodes")):
        full[key] = {name: entry for name, entry in entries.items() if entry["active"] is not False}
    result: Tree = _without_nulls(full)
    return result


def _is_entry(path: KeyPath) -> bool:
    """Return whether a path leads to a technology, a node, or a technology at a node."""
    return (len(path) == 2 and path[0] in ("techs", "nodes")) or (len(path) == 4 and path[::2] == ("nodes", "techs"))


class _Differ:
    """Works out the changes that lead to the definition `new`."""

    def __init__(self, new: Tree) -> None:
        templates = {name: {"template": name} for name in branch(new, "templates")}
        self.full = apply_templates(new | {"written_out": templates}, "")
        self.full["templates"] = self.full.pop("written_out")

    def _inherited(self, path: KeyPath) -> Any:
        """Return the value that holds at a path where the new definition states none."""
        *owner, key = path
        value = branch(self.full, *owner).get(key)
        if value is None and len(owner) == 4 and _is_entry(tuple(owner)):
            return branch(self.full, "techs", owner[-1]).get(key)
        return value

    def _removal(self, old: Any, path: KeyPath) -> Any:
        """Return what undoes `old`. An override cannot remove a key, so that is switched off, or set to null."""
        if _is_entry(path):
            return {"active": False}
        if len(path) == 2 and path[0] in ("templates", "data_tables"):
            return {REPLACE: None} if path[0] == "data_tables" else {}
        if (inherited := self._inherited(path)) is not None:
            return inherited
        if _is_block(old):
            return {"data": None}
        if isinstance(old, dict):
            return self.between(old, {}, path)
        return True if path[-1] == "active" else None

    def between(self, old: Tree, new: Tree, path: KeyPath = ()) -> Tree:
        """Return the changes from one mapping to another."""
        is_whole = path[-1:] == ("solver_options",) or (len(path) == 3 and path[0] == "data_tables")
        if (is_whole or path[:-1] == ("data_tables",)) and old.keys() - new.keys():
            return {REPLACE: new}
        changes = {}
        for key in old | new:
            before, after = old.get(key), new.get(key)
            if key not in old:
                changes[key] = after
            elif key not in new or (after is None and before is not None and not _is_entry((*path, key))):
                if (removal := self._removal(before, (*path, key))) != {}:
                    changes[key] = removal
            elif isinstance(before, dict) and isinstance(after, dict | None):
                if inner := self.between(before, after or {}, (*path, key)):
                    changes[key] = inner
            elif before != after:
                changes[key] = after
        return changes


def leads_to(base: Tree, overrides: Tree, names: list[str], wanted: Tree) -> bool:
    """Return whether some overrides can be applied together, and then make of `base` what `wanted` means."""
    try:
        numbered = {str(number): overrides[name] for number, name in enumerate(names)}
        found, _ = apply_overrides(base | {"overrides": numbered}, ",".join(numbered), None, "")
        return meaning(found) == meaning(wanted)
    except ModelError:
        return False


def override_between(old: Tree, new: Tree) -> Tree:
    """Return an override that makes of one definition what the other means. It sets as few keys as it can."""
    changes = _Differ(new).between(old, new)
    if leads_to(old, {"changes": changes}, ["changes"], new):
        return changes
    return {key: {REPLACE: new.get(key)} for key in old | new if old.get(key) != new.get(key)}
