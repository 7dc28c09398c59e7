"""Applies overrides, scenarios and templates to a model's YAML, giving the one definition that is then read."""

from collections.abc import Iterator, Mapping
from typing import Any

from calliope_like.errors import Faults, ModelError, Place, located, nearest, option, place_of, warn
from calliope_like.files.yaml import MAX_NESTING, copied, join_disjoint, undotted

REPLACE = "_REPLACE_"
MAX_COPIED_BY_TEMPLATES = 10_000_000
Tree = dict[str, Any]


def listed(value: Any) -> list[Any]:
    """Return what may be written as nothing, one item or a list, as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def branch(tree: Any, *path: str) -> Tree:
    """Return the mapping at `path` of a definition that is not validated yet, or else an empty one."""
    for key in path:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree if isinstance(tree, dict) else {}


def words_within(tree: Any) -> Iterator[str]:
    """Yield every key and every text in nested mappings and lists."""
    if isinstance(tree, dict):
        yield from tree
    if isinstance(tree, dict | list):
        for item in tree.values() if isinstance(tree, dict) else tree:
            yield from words_within(item)
    elif isinstance(tree, str):
        yield tree


def key_place(key: str) -> Place | None:
    """Return where a key was written, if it came from a file."""
    place: Place | None = getattr(key, "place", None)
    return place


def merged(lower: Any, upper: Any, path: tuple[str, ...] = (), *, quiet: bool = False) -> Any:
    """Lay `upper` over `lower`, leaf by leaf, changing neither.

    A list is one leaf. Null clears a leaf but leaves a mapping alone. `_REPLACE_` discards what was there.
    """
    if upper is None and isinstance(lower, dict):
        is_meant_to_clear = "data" in lower or path[-2:] in (("init", "subset"), ("init", "resample"))
        if is_meant_to_clear and any(value is not None for value in lower.values()) and not quiet:
            cause = f"null leaves the mapping `{'.'.join(path)}` as it is. To clear it, set its own keys to null."
            warn(located(key_place(path[-1]), cause), name="override_effect")
        return lower
    if not isinstance(upper, dict):
        return upper
    if path[:1] == ("overrides",) and lower is None:  # a new override keeps its `_REPLACE_` until it is applied
        return upper
    if REPLACE in upper:
        if len(upper) > 1 and not quiet:
            others = ", ".join(f"`{key}`" for key in upper if key != REPLACE)
            warn(
                located(place_of(upper, REPLACE), f"`{REPLACE}` also discards {others}, set beside it."),
                name="override_effect",
            )
        return merged(None, upper[REPLACE], path, quiet=quiet)
    if not isinstance(lower, dict):
        if not upper and lower is not None:
            return lower
        lower = {}
    latest = {key: key for key in upper}  # equal text, but the later key knows the later place
    result = {}
    for key in lower | upper:
        if key in upper:
            result[latest[key]] = merged(lower.get(key), upper[key], (*path, latest[key]), quiet=quiet)
        else:
            result[key] = lower[key]
    return result


def section(definition: Tree, name: str) -> Tree:
    """Return a top-level section of a definition that is not validated yet. It must be a mapping, or empty."""
    content = definition.get(name)
    if not isinstance(content, dict | None):
        raise ModelError(located(place_of(definition, name), f"`{name}` must be a mapping of names to definitions."))
    return content or {}


def override_names(scenario: str, definition: Tree, origin: str) -> list[str]:
    """Return the overrides that a scenario, or a comma-separated list of scenarios and overrides, stands for."""
    scenarios, overrides = section(definition, "scenarios"), section(definition, "overrides")
    found: dict[str, None] = {}
    done: set[str] = set()
    faults = Faults()

    def visit(text: Any, trail: tuple[str, ...]) -> None:
        place = place_of(scenarios, trail[-1]) if trail else origin
        if isinstance(text, dict | list):
            faults.add(f"`scenarios.{trail[-1]}` must be a list of the names of overrides or scenarios.", place)
            return
        whole = str(text)
        is_one_name = whole in scenarios or whole in overrides  # a name may itself hold a comma
        names = [whole] if is_one_name else [name.strip() for name in whole.split(",")]
        for name in names:
            if name in scenarios and name not in trail and len(trail) < MAX_NESTING:
                if name not in done:
                    for part in listed(scenarios[name]):
                        visit(part, (*trail, name))
                done.add(name)
            elif name in overrides:
                found[name] = None
            elif name in scenarios and name not in trail:
                faults.add(f"scenarios are nested more than {MAX_NESTING} deep.", place)
            elif name in scenarios:
                faults.add(f"the scenarios go round in a circle: {' -> '.join((*trail, name))}.", place)
            else:
                known = [*scenarios, *overrides]
                hint = nearest(name, known) or f" The model has {', '.join(known[:30]) or 'none'}."
                faults.add(f"there is no scenario or override `{name}`.{hint}", place)

    visit(scenario, ())
    faults.raise_any()
    return list(found)


def _combine_overrides(names: list[str], overrides: Tree) -> Tree:
    """Join overrides into one. No two of them may set the same key."""
    result: Tree = {}
    faults = Faults()
    for name in names:
        override = overrides[name]
        if not isinstance(override, dict | None):
            faults.add(f"`overrides.{name}` must be a mapping.", place_of(overrides, name))
            continue
        for key in {"import", "overrides", "scenarios"} & set(override or ()):
            faults.add(f"`{key}` is not allowed inside the override `{name}`.", place_of(override, key))
        clashes = Faults()
        join_disjoint(result, override or {}, clashes)
        for clash in clashes.messages:
            faults.add(f"{clash} `{name}` cannot be applied together with an override that sets the same key.")
    faults.raise_any()
    return result


def _without(tree: Tree, *keys: str) -> Tree:
    return {key: value for key, value in tree.items() if key not in keys}


def apply_overrides(definition: Tree, scenario: str | None, override_dict: Any, origin: str) -> tuple[Tree, list[str]]:
    """Return the definition with a scenario and then `override_dict` applied, and the names of the overrides."""
    if not isinstance(override_dict, Mapping | None):
        raise ModelError(f"override_dict must be a mapping of keys to values, but is {str(override_dict)[:60]!r}.")
    extra = undotted(override_dict or {}, "override_dict")
    if "import" in extra:
        raise ModelError(f"{option('override_dict')}: `import` is not allowed here. Import the file in the model.")
    # It is applied before the scenario as well, so that it can add or edit overrides and scenarios.
    definition = merged(definition, extra, quiet=True)
    names = override_names(scenario, definition, origin) if scenario else []
    definition = merged(definition, _combine_overrides(names, section(definition, "overrides")))
    definition = merged(definition, _without(extra, "overrides", "scenarios"))
    return _without(definition, "overrides", "scenarios"), names


def _count_values(tree: Any, known: dict[int, int]) -> int:
    """Count the values that a copy would have. `known` spares counting a shared part again."""
    if not isinstance(tree, dict | list):
        return 1
    if id(tree) not in known:
        items = tree.values() if isinstance(tree, dict) else tree
        known[id(tree)] = 1 + sum(_count_values(item, known) for item in items)
    return known[id(tree)]


class _Templates:
    """Writes templates out, each of them once, and collects the faults that it meets."""

    def __init__(self, templates: Tree) -> None:
        self.templates = templates
        self.resolved: dict[str, Tree] = {}
        self.faults = Faults()

    def resolve(self, name: Any, place: Place | None, trail: tuple[str, ...]) -> Tree:
        """Return a template with its own template written out. `trail` has the templates that have led here."""
        if isinstance(name, dict | list):
            self.faults.add("`template` takes one name. To use several, let one template name the next.", place)
        elif (name := str(name)) not in self.templates:
            self.faults.add(f"there is no template `{name}`.{nearest(name, self.templates)}", place)
        elif name in trail:
            circle = " -> ".join((*trail[trail.index(name) :], name))
            self.faults.add(f"the templates go round in a circle: {circle}.", place)
        elif not isinstance(self.templates[name], dict | None):
            self.faults.add(f"`templates.{name}` must be a mapping.", place_of(self.templates, name))
        else:
            if name not in self.resolved:
                self.resolved[name] = self.write_out(self.templates[name] or {}, ("templates", name), (*trail, name))
                if _count_values(self.resolved[name], {}) > MAX_COPIED_BY_TEMPLATES:
                    cause = f"`{name}` expands to more than {MAX_COPIED_BY_TEMPLATES:,} values."
                    raise ModelError(located(place, cause))
            return self.resolved[name]
        return {}

    def write_out(self, tree: Tree, path: tuple[str, ...], trail: tuple[str, ...]) -> Tree:
        """Return the mapping at `path` with every `template` in it written out."""
        own = {
            key: self.write_out(value, (*path, key), trail) if isinstance(value, dict) else value
            for key, value in tree.items()
            if key != "template"
        }
        if "templates" in own:
            self.faults.add("`templates` belongs at the top level of a file.", place_of(tree, "templates"))
        if tree.get("template") is None:
            return own
        result: Tree = merged(self.resolve(tree["template"], place_of(tree, "template"), trail), own, path)
        return result


def apply_templates(definition: Tree, origin: str) -> Tree:
    """Return the definition with every `template` written out, and without the `templates` section."""
    templates = _Templates(section(definition, "templates"))
    try:
        for name in templates.templates:
            templates.resolve(name, key_place(name), ())
        applied = templates.write_out(_without(definition, "templates"), (), ())
        if templates.resolved and _count_values(applied, {}) - _count_values(definition, {}) > MAX_COPIED_BY_TEMPLATES:
            raise ModelError(f"{origin}: its templates expand to more than {MAX_COPIED_BY_TEMPLATES:,} values.")
        result: Tree = copied(applied)
    except RecursionError:
        raise ModelError(f"{origin}: its templates are nested too deeply.") from None
    templates.faults.raise_any()
    return result
