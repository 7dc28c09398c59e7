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
from calliope_like.files.yaml_errors import describe_missing_space, describe_yaml_error

MAX_NESTING = 100
MAX_COPIED_BY_ALIASES = 1_000_000

LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# The words that YAML 1.2 does not read as text.
SPECIAL_SCALARS: dict[str, Any] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys((".nan", ".NaN", ".NAN"), float("nan")),
    **{f"{sign}.{word}": float(f"{sign}inf") for sign in ("", "+", "-") for word in ("inf", "Inf", "INF")},
}
INTEGER = re.compile(r"[-+]?[0-9]{1,300}(_[0-9]+){0,20}")
FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(_[0-9]+)*(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
# `007` and `2030_01` are far more often labels than numbers. As text they can still be data, since that is cast.
LABEL_OF_DIGITS = re.compile(r"0[0-9_]+|(?![0-9]{1,3}(_[0-9]{3})+$)[0-9]+(_[0-9]+)+")
DIGITS_AFTER_COMMA = re.compile(r"[0-9]+(\.[0-9]+)?")
KEY_JOINED_TO_VALUE = re.compile(r"([A-Za-z_]\w*):([^\s/\\]\S*)")
YAML_SUFFIXES = (".yaml", ".yml")
CORE_TAG = "tag:yaml.org,2002:"


def plain_scalar(text: str) -> Any:
    """Return what unquoted `text` means in YAML 1.2: None, a boolean, a number, or the text itself."""
    if text in SPECIAL_SCALARS:
        return SPECIAL_SCALARS[text]
    if LABEL_OF_DIGITS.fullmatch(text):
        return text
    if INTEGER.fullmatch(text):
        return int(text)
    if FLOAT.fullmatch(text):
        return float(text)
    return text


def copied(tree: Any) -> Any:
    """Copy nested mappings and lists, keeping the places of their keys."""
    if isinstance(tree, dict):
        return {key: copied(value) for key, value in tree.items()}
    if isinstance(tree, list):
        return [copied(item) for item in tree]
    return tree


def plain(tree: Any) -> Any:
    """Copy a tree into built-in types alone, as YAML and JSON writers need."""
    if isinstance(tree, Mapping):
        return {str(key): plain(value) for key, value in tree.items()}
    if isinstance(tree, list | tuple | set):
        return [plain(item) for item in tree]
    if isinstance(tree, np.generic | np.ndarray):
        return plain(tree.tolist())
    if tree is None or type(tree) in (bool, int, float):
        return tree
    return str(tree)


class _TreeBuilder:
    """Builds a tree from the parser's events.

    It counts the values that aliases copy, so that a small file cannot expand to fill the memory.
    """

    def __init__(self, events: Iterator[Any], origin: str) -> None:
        self.events = events
        self.origin = origin
        self.anchors: dict[str, tuple[Any, int]] = {}  # the value of each anchor, and its number of nodes
        self.node_count = 0
        self.copied_count = 0  # of the nodes, those that aliases copied

    def place(self, event: Any) -> Place:
        return Place(self.origin, event.start_mark.line + 1)

    def fault(self, event: Any, cause: str) -> ModelError:
        return ModelError(located(self.place(event), cause))

    def read_documents(self) -> list[Any]:
        """Return the tree of each document that is not empty."""
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                documents.append(self.read_node(next(self.events)))
        return [document for document in documents if document is not None]

    def read_node(self, event: Any, depth: int = 0) -> Any:
        """Return the scalar, list or mapping that starts with `event`, taking the rest of its events."""
        if depth > MAX_NESTING:
            raise self.fault(event, f"it is nested more than {MAX_NESTING} levels deep.")
        if isinstance(event, yaml.AliasEvent):
            return self.copy_anchor(event)
        if event.tag and not event.tag.removeprefix(CORE_TAG).isalpha():
            raise self.fault(event, f"the tag `{event.tag}` is not supported.")
        count_before = self.node_count
        self.node_count += 1
        if isinstance(event, yaml.ScalarEvent):
            # A scalar has a style if it is in quotes or is a block.
            is_text = event.tag == CORE_TAG + "str" or (event.style and not event.tag)
            value = event.value if is_text else plain_scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.read_node(item, depth + 1) for item in self.events_until(yaml.SequenceEndEvent)]
        else:
            value = self.read_mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.node_count - count_before)
        return value

    def events_until(self, end: type) -> Iterator[Any]:
        """Yield events up to the next of the type `end`, which is taken but not yielded."""
        while not isinstance(event := next(self.events), end):
            yield event

    def copy_anchor(self, alias: Any) -> Any:
        """Return a copy of the value that the event `alias` refers to."""
        if alias.anchor not in self.anchors:
            raise self.fault(alias, f"the alias `*{alias.anchor}` has no complete anchor before it.")
        value, size = self.anchors[alias.anchor]
        self.node_count += size
        self.copied_count += size
        if self.copied_count > MAX_COPIED_BY_ALIASES:
            raise self.fault(alias, f"its aliases expand to more than {MAX_COPIED_BY_ALIASES:,} values.")
        return copied(value)

    def read_mapping(self, depth: int) -> dict[str, Any]:
        """Return the mapping that has just started. Its keys are text, and know their line."""
        mapping: dict[str, Any] = {}
        value_event = None
        for event in self.events_until(yaml.MappingEndEvent):
            name = event.value if isinstance(event, yaml.ScalarEvent) else self.read_node(event, depth + 1)
            if isinstance(name, dict | list):
                raise self.fault(event, "a key must be a plain name.")
            key = Key.at(str(name), self.place(event))
            if key in mapping:
                cause = f"the key `{key}` is repeated; it is first set at {place_of(mapping, key)}."
                if mapping[last := next(reversed(mapping))] is None and last != key:
                    cause += f" If `{last}` above it starts a new block, indent `{last}` less."
                raise self.fault(event, cause)
            event_before, value_event = value_event, next(self.events)
            mapping[key] = self.read_node(value_event, depth + 1)
            if mapping[key] is None and isinstance(event, yaml.ScalarEvent) and not event.style:
                self.refuse_stray_key(event, event_before, value_event)
            elif isinstance(mapping[key], str) and value_event.start_mark.line > event.start_mark.line:
                self.refuse_block_of_one_word(value_event)
        return _apply_merge_key(mapping)

    def refuse_block_of_one_word(self, value: Any) -> None:
        """Refuse `limit:5` alone under a key, which YAML takes for that key's text."""
        match = KEY_JOINED_TO_VALUE.fullmatch(getattr(value, "value", ""))
        if match and not value.style and not isinstance(plain_scalar(match[2]), str):
            raise self.fault(value, describe_missing_space(*match.groups()))

    def refuse_stray_key(self, key: Any, before: Any, value: Any) -> None:
        """Refuse a key without a value that a slip between `{` and `}` has made: `{a: 1,100}` or `{data:1}`."""
        follows_a_number = isinstance(before, yaml.ScalarEvent) and FLOAT.fullmatch(before.value)
        is_joined = follows_a_number and key.start_mark.index == before.end_mark.index + 1
        if is_joined and DIGITS_AFTER_COMMA.fullmatch(key.value):
            raise self.fault(
                key,
                f"`{before.value},{key.value}` has a comma, which ends a value here. "
                "Write numbers with a decimal point and without a thousands separator, as in 1100.5.",
            )
        has_no_colon_after = value.start_mark.index == key.end_mark.index
        if has_no_colon_after and (match := KEY_JOINED_TO_VALUE.fullmatch(key.value)):
            raise self.fault(key, describe_missing_space(*match.groups()))


def _apply_merge_key(mapping: dict[str, Any]) -> dict[str, Any]:
    """Replace the key `<<` by the entries of the mappings under it. Own keys win, and then those of earlier ones."""
    if "<<" not in mapping:
        return mapping
    place = place_of(mapping, "<<")
    bases = mapping.pop("<<")
    if not isinstance(bases, list):
        bases = [bases]
    for base in bases:
        if not isinstance(base, dict):
            raise ModelError(located(place, "`<<` must be followed by a mapping or a list of mappings."))
        inherited = {key: value for key, value in base.items() if key not in mapping}
        mapping = inherited | mapping
    return mapping


def parse_yaml(text: str, origin: str) -> Any:
    """Return the one document in `text` as written: dotted keys are not expanded. Dates stay text."""
    try:
        documents = _TreeBuilder(yaml.parse(text, Loader=LOADER), origin).read_documents()
    except yaml.MarkedYAMLError as error:
        raise ModelError(describe_yaml_error(error, text, origin)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise ModelError(f"{origin}: this is not valid YAML: {str(error).splitlines()[0]}.") from None
    if len(documents) > 1:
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
        if hasattr(tree, "tolist"):
            return undotted(tree.tolist(), origin, depth + 1)
        return tree
    result: dict[str, Any] = {}
    for key, value in tree.items():
        place = getattr(key, "place", None) or Place(origin)
        first, *rest = str(key).split(".")
        value = undotted(value, origin, depth + 1 + len(rest))
        for part in reversed(rest):
            value = {Key.at(part, place): value}
        _insert(result, Key.at(first, place), value, first)
    return result


def _insert(tree: dict[str, Any], key: Key, value: Any, path: str) -> None:
    """Set `tree[key]`, merging with the mapping that another dotted key may have put there. `path` is for messages."""
    existing = tree.get(key)
    if isinstance(existing, dict) and isinstance(value, dict | None):
        for inner_key, inner_value in (value or {}).items():
            _insert(existing, inner_key, inner_value, f"{path}.{inner_key}")
    elif existing is not None and (isinstance(existing, dict) or isinstance(value, dict)):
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


class _ImportLoader:
    """Gathers a file and all that it imports into `tree`. See `load_yaml` for the arguments."""

    def __init__(self, folder: Path, shown_as: str | None, overlay: Callable[[Any, Any], Any] | None) -> None:
        self.folder = folder
        self.shown_as = shown_as
        self.overlay = overlay
        self.tree: dict[str, Any] = {}
        self.faults = Faults()
        self._loaded: set[Path] = set()

    def load(
        self, file: Path, importers: tuple[Path, ...], place: Place | None, content: dict[str, Any] | None = None
    ) -> None:
        """Add the imports of `file` to the tree, and then its own keys. A file is added only once.

        `importers` is the chain of files that led here, and `place` is where the last of them names `file`.
        """
        real_path = file.resolve()
        if real_path in importers:
            circle = " -> ".join(item.name for item in (*importers[importers.index(real_path) :], real_path))
            raise ModelError(located(place, f"the imports go round in a circle: {circle}."))
        if len(importers) > MAX_NESTING:
            raise ModelError(located(place, f"imports are nested more than {MAX_NESTING} files deep."))
        if real_path in self._loaded:
            return
        self._loaded.add(real_path)

        own = self._read_mapping(file, place, content)
        import_place = place_of(own, "import")
        imports = own.pop("import", None) or []
        if not isinstance(imports, list) or not all(isinstance(item, str) for item in imports):
            raise ModelError(located(import_place, "`import` must be a list of file names."))
        for name in reversed(imports):
            with self.faults.caught():
                self.load(named_path(file.parent, name), (*importers, real_path), import_place)
        if self.overlay:
            self.tree.update(self.overlay(self.tree, own))
        else:
            join_disjoint(self.tree, own, self.faults)

    def _read_mapping(self, file: Path, place: Place | None, content: Any) -> dict[str, Any]:
        """Return what `file` holds, or `content` if that is given. Either must be a mapping, or empty."""
        origin = f"{self.shown_as}/{file.relative_to(self.folder).as_posix()}" if self.shown_as else str(file)
        if content is None:
            try:
                text = read_text(file)
            except ModelError as error:
                raise ModelError(located(place, f"import: {error}") if place else str(error)) from None
            content = undotted(parse_yaml(text, origin), origin)
        if not isinstance(content, dict | None):
            raise ModelError(f"{origin}: expected a mapping of names to values, but it holds {str(content)[:40]!r}.")
        return content or {}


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
    loader = _ImportLoader(path.parent, shown_as, overlay)
    loader.load(path, importers=(), place=None, content=content)
    loader.faults.raise_any()
    return loader.tree


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """Quotes text that YAML 1.2 would read as a number; PyYAML quotes only what 1.1 would."""


def _represent_text(dumper: Any, text: str) -> Any:
    style = None if isinstance(plain_scalar(text), str) else "'"
    return dumper.represent_scalar(CORE_TAG + "str", text, style=style)


_Dumper.add_representer(str, _represent_text)


def dump_yaml(tree: Any) -> str:
    """Return text from which `parse_yaml` gives the same tree."""
    return str(yaml.dump(plain(tree), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120))
