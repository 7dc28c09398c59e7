"""Reads YAML 1.2 into nested dictionaries whose keys know their line, with dotted keys and imports resolved.

PyYAML only tokenises here: its own scalars follow YAML 1.1, in which `NO` is false and `1e6` is text.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from calliope_like.errors import Faults, Key, ModelError, Place, located, place_of
from calliope_like.files.text import named_path, read_text

MAX_NESTING = 100
MAX_COPIED_BY_ALIASES = 1_000_000

LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
WORDS: dict[str, Any] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys((".nan", ".NaN", ".NAN"), float("nan")),
    **{f"{sign}.{word}": float(f"{sign}inf") for sign in ("", "+", "-") for word in ("inf", "Inf", "INF")},
}
INTEGER = re.compile(r"[-+]?[0-9]{1,300}(_[0-9]+){0,20}")
FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(_[0-9]+)*(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
# `007` and `2030_01` are far more often labels than numbers. As text they can still be data, since that is cast.
CODE = re.compile(r"0[0-9_]+|(?![0-9]{1,3}(_[0-9]{3})+$)[0-9]+(_[0-9]+)+")
UNSEEN = {"\t": "a tab", "\xa0": "a no-break space"}
CORE_TAG = "tag:yaml.org,2002:"


def plain_scalar(text: str) -> Any:
    if text in WORDS:
        return WORDS[text]
    if CODE.fullmatch(text):
        return text
    if INTEGER.fullmatch(text):
        return int(text)
    return float(text) if FLOAT.fullmatch(text) else text


def copied(tree: Any) -> Any:
    """Copy nested mappings and lists, keeping the places of their keys."""
    if isinstance(tree, dict):
        return {key: copied(value) for key, value in tree.items()}
    return [copied(item) for item in tree] if isinstance(tree, list) else tree


def plain(tree: Any) -> Any:
    """Copy a tree into built-in types alone, as YAML and JSON writers need."""
    if isinstance(tree, Mapping):
        return {str(key): plain(value) for key, value in tree.items()}
    if isinstance(tree, list | tuple | set):
        return [plain(item) for item in tree]
    if isinstance(tree, np.generic | np.ndarray):
        return plain(tree.tolist())
    return tree if tree is None or type(tree) in (bool, int, float) else str(tree)


class _Composer:
    """Builds the tree from the parser's events, counting what aliases copy."""

    def __init__(self, events: Iterator[Any], origin: str) -> None:
        self.events, self.origin = events, origin
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.nodes = self.aliased = 0

    def place(self, event: Any) -> Place:
        return Place(self.origin, event.start_mark.line + 1)

    def fault(self, event: Any, cause: str) -> ModelError:
        return ModelError(located(self.place(event), cause))

    def node(self, event: Any, depth: int = 0) -> Any:
        if depth > MAX_NESTING:
            raise self.fault(event, f"it is nested more than {MAX_NESTING} levels deep.")
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        if event.tag and not event.tag.removeprefix(CORE_TAG).isalpha():
            raise self.fault(event, f"the tag `{event.tag}` is not supported.")
        before, self.nodes = self.nodes, self.nodes + 1
        if isinstance(event, yaml.ScalarEvent):
            is_text = event.tag == CORE_TAG + "str" or (event.style and not event.tag)
            value = event.value if is_text else plain_scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.node(item, depth + 1) for item in self.until(yaml.SequenceEndEvent)]
        else:
            value = self.mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = value, self.nodes - before
        return value

    def until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self.events), end):
            yield event

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self.fault(event, f"the alias `*{event.anchor}` has no complete anchor before it.")
        value, size = self.anchors[event.anchor]
        self.nodes, self.aliased = self.nodes + size, self.aliased + size
        if self.aliased > MAX_COPIED_BY_ALIASES:
            raise self.fault(event, f"its aliases expand to more than {MAX_COPIED_BY_ALIASES:,} values.")
        return copied(value)

    def mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for event in self.until(yaml.MappingEndEvent):
            name = event.value if isinstance(event, yaml.ScalarEvent) else self.node(event, depth + 1)
            if isinstance(name, dict | list):
                raise self.fault(event, "a key must be a plain name.")
            key = Key.at(str(name), self.place(event))
            if key in own:
                raise self.fault(event, f"the key `{key}` is repeated; it is first set at {place_of(own, key)}.")
            own[key] = self.node(next(self.events), depth + 1)
        if "<<" not in own:
            return own
        place, bases = place_of(own, "<<"), own.pop("<<")
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                raise ModelError(located(place, "`<<` must be followed by a mapping or a list of mappings."))
            own = {key: value for key, value in base.items() if key not in own} | own
        return own


def _unseen(text: str, line: int | None) -> str:
    """Point out what looks like a space, and is none, in a faulty line or the one before it."""
    lines = text.split("\n")
    for number in (line, line - 1) if line else ():
        for mark, name in UNSEEN.items():
            if 0 < number <= len(lines) and mark in lines[number - 1]:
                return f" Line {number} has {name}; YAML needs plain spaces."
    return ""


def parse_yaml(text: str, origin: str) -> Any:
    """Return the one document in `text` as written: dotted keys are not expanded. Dates stay text."""
    try:
        composer = _Composer(yaml.parse(text, Loader=LOADER), origin)
        documents = [
            composer.node(next(composer.events))
            for event in composer.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        context = f" ({error.context}, from line {error.context_mark.line + 1})" if error.context_mark else ""
        cause = f"this is not valid YAML: {error.problem}{context}.{_unseen(text, line)}"
        raise ModelError(located(Place(origin, line), cause)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise ModelError(f"{origin}: this is not valid YAML: {str(error).splitlines()[0]}.") from None
    if len(documents := [document for document in documents if document is not None]) > 1:
        raise ModelError(f"{origin}: it holds {len(documents)} YAML documents, separated by `---`; one is expected.")
    return documents[0] if documents else None


def undotted(tree: Any, origin: str, depth: int = 0) -> Any:
    """Copy a tree, turning `a.b: 1` into `a: {b: 1}`. Keys that have no place yet get `origin`."""
    if depth > MAX_NESTING:
        raise ModelError(f"{origin}: it is nested more than {MAX_NESTING} levels deep.")
    if tree is None or type(tree) in (str, bool, int, float):
        return tree
    if isinstance(tree, list | tuple | range):
        return [undotted(item, origin, depth + 1) for item in tree]
    if isinstance(tree, date | PathLike | np.datetime64):  # from Python callers, as are arrays
        return str(tree)
    if isinstance(tree, np.ndarray) and tree.dtype.kind == "M":
        return tree.astype(str).tolist()
    if not isinstance(tree, Mapping):
        return undotted(tree.tolist(), origin, depth + 1) if hasattr(tree, "tolist") else tree
    result: dict[str, Any] = {}
    for key, value in tree.items():
        place = getattr(key, "place", None) or Place(origin)
        first, *rest = str(key).split(".")
        value = undotted(value, origin, depth + 1 + len(rest))
        for part in reversed(rest):
            value = {Key.at(part, place): value}
        _graft(result, Key.at(first, place), value, first)
    return result


def _graft(tree: dict[str, Any], key: Key, value: Any, path: str) -> None:
    held = tree.get(key)
    if isinstance(held, dict) and isinstance(value, dict | None):
        for inner, item in (value or {}).items():
            _graft(held, inner, item, f"{path}.{inner}")
    elif held is not None and (isinstance(held, dict) or isinstance(value, dict)):
        cause = f"`{path}` is both a value and a mapping; the other spelling is at {place_of(tree, key)}."
        raise ModelError(located(key.place, cause))
    else:
        tree[key] = value


def join_disjoint(tree: dict[str, Any], other: dict[str, Any], faults: Faults, path: str = "") -> None:
    """Add `other` to `tree`, recording a fault for each leaf that both set."""
    for key, value in other.items():
        if key not in tree or (tree[key] is None and isinstance(value, dict)):
            tree[key] = copied(value)
        elif isinstance(tree[key], dict) and isinstance(value, dict | None):
            join_disjoint(tree[key], value or {}, faults, f"{path}{key}.")
        else:
            faults.add(f"`{path}{key}` is also set at {place_of(tree, key)}.", getattr(key, "place", None))


def load_yaml(
    path: Path,
    *,
    shown_as: str | None = None,
    content: dict[str, Any] | None = None,
    overlay: Callable[[Any, Any], Any] | None = None,
) -> dict[str, Any]:
    """Read a mapping from a file and all it imports. Keys come in the order: last import, ..., first, own.

    With `shown_as`, places name files as `<shown_as>/<path from the first file>` instead of by their path.
    `content`, if given, stands in for what the file holds.
    With `overlay`, a key may be set in several files, and each file is laid over those before it by that function.
    """
    result: dict[str, Any] = {}
    faults, seen = Faults(), set[Path]()

    def load(file: Path, trail: tuple[Path, ...], place: Place | None) -> None:
        if (real := file.resolve()) in trail:
            circle = " -> ".join(item.name for item in (*trail[trail.index(real) :], real))
            raise ModelError(located(place, f"the imports go round in a circle: {circle}."))
        if len(trail) > MAX_NESTING:
            raise ModelError(located(place, f"imports are nested more than {MAX_NESTING} files deep."))
        if real in seen:
            return
        seen.add(real)
        origin = f"{shown_as}/{file.relative_to(path.parent).as_posix()}" if shown_as else str(file)
        own = content
        if trail or content is None:
            try:
                text = read_text(file)
            except ModelError as error:
                raise ModelError(located(place, f"import: {error}") if place else str(error)) from None
            own = undotted(parse_yaml(text, origin), origin)
        if not isinstance(own, dict | None):
            raise ModelError(f"{origin}: expected a mapping of names to values, but it holds {str(own)[:40]!r}.")
        here, imports = place_of(own, "import"), (own or {}).pop("import", None) or []
        if not isinstance(imports, list) or not all(isinstance(item, str) for item in imports):
            raise ModelError(located(here, "`import` must be a list of file names."))
        for name in reversed(imports):
            with faults.caught():
                load(named_path(file.parent, name), (*trail, real), here)
        if overlay:
            result.update(overlay(result, own or {}))
        else:
            join_disjoint(result, own or {}, faults)

    load(path, (), None)
    faults.raise_any()
    return result


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """Quotes text that YAML 1.2 would read as a number; PyYAML quotes only what 1.1 would."""


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        CORE_TAG + "str", text, style=None if isinstance(plain_scalar(text), str) else "'"
    ),
)


def dump_yaml(tree: Any) -> str:
    """Return text from which `parse_yaml` gives the same tree."""
    return str(yaml.dump(plain(tree), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120))
