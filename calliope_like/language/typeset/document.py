"""What a page of math holds, whatever its format: an entry for each component, and the links between them."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import yaml

from calliope_like.errors import Faults
from calliope_like.language import tree
from calliope_like.language.grammar import parse
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Math, Text
from calliope_like.language.printer import number_text
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.notation import Notation
from calliope_like.language.typeset.statements import notation_of, typeset_component

HEADINGS = {
    "objectives": "Objectives",
    "constraints": "Constraints",
    "piecewise_constraints": "Piecewise constraints",
    "global_expressions": "Expressions",
    "variables": "Variables",
    "postprocessed": "Postprocessed results",
    "derived": "Derived inputs",
    "parameters": "Parameters",
    "lookups": "Lookups",
    "sets": "Sets",
    "dimensions": "Dimensions",
    "functions": "Functions",
    "checks": "Checks",
}
NOTATION = (
    "Variables, and what is made from them, are bold; inputs are upright; labels are in typewriter type.",
    "An input without indices has whatever dimensions its data has, and shows only an index that is changed. "
    "A sum over a dimension that its summand lacks is the summand itself.",
    "`given(p)`: the input has a finite value of its own, even 0. `exists(x)`: there is such a variable or expression. "
    "Where a name has no value, its default stands in.",
    "`pos(t)` counts labels from 0. `t ⊖ 1` is the label before `t`, wrapping round. `prev(t)` and `next(t)` do not "
    "wrap, and a name indexed beyond either end is 0 or false. `t - 1` is the label with that value.",
    "A condition in square brackets is 1 or 0. The first case that holds applies; if none does, there is no value.",
)
CODE_SPAN = re.compile(r"`([^`\s](?:[^`]*[^`\s])?)`")


@dataclass(slots=True, eq=False)
class Entry:
    """One component on a page: its formula, what is said about it, and its links to other entries.

    `facts` and `description` are users' text, in which backticks mark code.
    """

    component: Component
    anchor: str
    formula: layout.Formula | None
    description: str
    facts: dict[str, str]
    uses: list["Entry"] = field(default_factory=list)
    used_in: list["Entry"] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The name of the component."""
        return self.component.name

    @property
    def group(self) -> str:
        """The key in `HEADINGS` of the heading that it stands under."""
        return "derived" if self.component.is_derived else self.component.section

    @property
    def links(self) -> dict[str, list["Entry"]]:
        """The entries that it "Uses" and is "Used in", under those titles. An empty list is left out."""
        links = {"Uses": self.uses, "Used in": self.used_in}
        return {title: others for title, others in links.items() if others}

    @property
    def source(self) -> str:
        """The component as YAML, with every layer merged."""
        plain = json.loads(json.dumps({self.name: self.component.raw}, default=str))
        return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100, default_flow_style=None).rstrip()


@dataclass(frozen=True, slots=True)
class Document:
    """A title, notes on how to read the math, and the entries."""

    title: str
    notes: tuple[str, ...]
    entries: tuple[Entry, ...]


class Span(NamedTuple):
    """A stretch of text that is either all code or all prose."""

    text: str
    is_code: bool


def group_by_heading(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Return the entries under their headings, in the order of `HEADINGS`."""
    groups: dict[str, list[Entry]] = {heading: [] for heading in HEADINGS.values()}
    for entry in entries:
        groups[HEADINGS[entry.group]].append(entry)
    return {heading: members for heading, members in groups.items() if members}


def list_table_columns(entries: list[Entry]) -> tuple[list[str], list[str]]:
    """Return the titles of the facts, and those of the links, that any of the entries has."""
    fact_titles = dict.fromkeys(title for entry in entries for title in entry.facts)
    link_titles = dict.fromkeys(title for entry in entries for title in entry.links)
    return list(fact_titles), list(link_titles)


def replace_unprintable(text: str) -> str:
    """Return text with a space for each character that cannot be printed."""
    return "".join(character if character.isprintable() else " " for character in text)


def split_code_spans(text: str) -> list[Span]:
    """Put text on one line, and split it into prose and the code between backticks."""
    line = " ".join(replace_unprintable(text).split())
    parts = CODE_SPAN.split(line)  # prose and code by turns
    return [Span(part, is_code=position % 2 == 1) for position, part in enumerate(parts) if part]


def _format_as_code(value: Any) -> str:
    """Return a value as it would be written in math, between backticks."""
    if isinstance(value, bool):
        return f"`{str(value).lower()}`"
    if isinstance(value, float):
        return f"`{number_text(value)}`"
    return f"`{value!s}`"


def _describe_dimension(dimension: Component, notation: Notation) -> dict[str, str]:
    """Return the facts about a dimension: its index and its kind of labels."""
    index = notation.get_iterator(dimension.name)
    if dimension.labels_of is not None:
        labels = f"those of `{dimension.labels_of}`"
    elif dimension.is_ordered:
        labels = f"{dimension.dtype}, ordered"
    else:
        labels = dimension.dtype
    return {"Index": f"`{index.letter}^{index.role}`" if index.role else f"`{index.letter}`", "Labels": labels}


def _states_default(component: Component) -> bool:
    """Return whether the math gives a default other than NaN. `Component.default` is filled in even if not."""
    default = component.raw.get("default")
    is_nan = default != default
    return default is not None and not is_nan


def _collect_facts(component: Component, notation: Notation) -> dict[str, str]:
    """Return the short facts about a component, such as its unit, by their titles."""
    facts = {}
    if component.section == "dimensions":
        facts = _describe_dimension(component, notation)
    elif component.section == "functions":
        facts["Call"] = f"`{component.name}({', '.join(component.arguments)})`"
        facts["Stands for"] = f"`{component.text('expression').source.strip()}`"
    elif component.section == "checks":
        outcome = "an error" if component.stops_build else "a warning"
        stage = "after the solve" if component.checks_solution else "before the solve"
        if component.explains_infeasibility:
            stage = "when the model is infeasible"
        facts["If this holds"] = f"{outcome} {stage}"
    elif component.is_input and not component.is_derived:
        dims = notation.get_dims(component.name)
        if dims:
            facts["Dimensions"] = ", ".join(dims)
    if component.unit:
        facts["Unit"] = component.unit
    if _states_default(component):
        facts["Default"] = _format_as_code(component.default)
    if component.allowed_values:
        facts["One of"] = ", ".join(map(_format_as_code, component.allowed_values))
    return facts


def _list_linked_texts(component: Component) -> list[Text]:
    """Return the texts whose calls of functions become links. A check's `show` and a curve's points are not."""
    texts = [component.where]
    for entry in component.entries:
        texts += [entry.expression, entry.where]
    for key in ("bounds", "expression", "x_expression", "y_expression"):
        texts += component.texts(key)
    return texts


def _find_used_paths(entry: Entry, math: Math) -> list[str]:
    """Return the paths of the components in an entry's formula, and of the functions that it calls."""
    component = entry.component
    nodes = [node for text in _list_linked_texts(component) for node in tree.walk(parse(text, component.path))]
    names = []
    if component.section == "functions":
        names = [node.name for node in nodes if isinstance(node, tree.Name) and node.name not in component.arguments]
    elif entry.formula:
        with deep_stack():
            names = [symbol.component for symbol in layout.symbols(entry.formula) if symbol.component]
    called = [node.name for node in nodes if isinstance(node, tree.Call)]
    used = [math.components[name] for name in names if name in math.components]
    used += [math.functions[name] for name in called if name in math.functions]
    paths = [item.path for item in used if item.section != "dimensions" and item.path != component.path]
    return list(dict.fromkeys(paths))


def _write_description(component: Component) -> str:
    """Return a component's title, its description and a check's message as one paragraph."""
    title = component.title.strip()
    description = component.description.strip()
    if title and description and title[-1].isalnum():
        title += "."
    return " ".join(text for text in (title, description, component.message) if text)


def build_entry(component: Component, notation: Notation, anchor: str = "") -> Entry:
    """Typeset one component, without links to others."""
    formula = typeset_component(component, notation)
    return Entry(component, anchor, formula, _write_description(component), _collect_facts(component, notation))


def _choose_anchors(components: list[Component]) -> list[str]:
    """Return a distinct anchor for each component.

    Some viewers ignore the case of an anchor, and a check may have the name of a variable, so repeats are numbered.
    """
    counts: Counter[str] = Counter()
    anchors = []
    for component in components:
        anchor = "math-" + re.sub(r"[^a-z0-9_]", "x", component.name.lower())
        counts[anchor] += 1
        anchors.append(anchor if counts[anchor] == 1 else f"{anchor}-{counts[anchor]}")
    return anchors


def _drop_unused(
    entries: dict[str, Entry], uses: Mapping[str, list[str]], only_if_used: Collection[str]
) -> dict[str, Entry]:
    """Return the entries, by path, without those of `only_if_used` that no kept entry uses."""
    kept: set[str] = set()
    newly_kept = {path for path in entries if path not in only_if_used}
    while newly_kept:
        kept |= newly_kept
        newly_kept = {used for path in newly_kept for used in uses[path] if used in entries} - kept
    return {path: entry for path, entry in entries.items() if path in kept}


def _link_entries(entries: dict[str, Entry], uses: Mapping[str, list[str]]) -> None:
    """Fill in the `uses` and `used_in` of each entry."""
    for path, entry in entries.items():
        used_entries = [entries[used] for used in uses[path] if used in entries]
        entry.uses = sorted(used_entries, key=lambda used: used.name.lower())
        for used_entry in entry.uses:
            used_entry.used_in.append(entry)


def build_document(
    math: Math,
    title: str,
    shown: Iterable[Component] | None = None,
    dims: Mapping[str, tuple[str, ...]] | None = None,
    only_if_used: Collection[str] = (),
) -> Document:
    """Typeset `shown`, or else all of `math`, and report every fault in it together.

    `dims` has the dimensions of inputs that declare none. A component whose path is in `only_if_used` is left out
    unless another one needs it.
    """
    notation = notation_of(math, dims)
    components = every_component(math) if shown is None else list(shown)
    entries: dict[str, Entry] = {}
    uses: dict[str, list[str]] = {}
    faults = Faults()
    for component, anchor in zip(components, _choose_anchors(components), strict=True):
        with faults.caught():
            entry = build_entry(component, notation, anchor)
            uses[component.path] = _find_used_paths(entry, math)
            entries[component.path] = entry
    faults.raise_any()

    entries = _drop_unused(entries, uses, only_if_used)
    _link_entries(entries, uses)
    notes = list(NOTATION)
    if math.settings.get("mask") is not None:
        notes.append(f"Variables, expressions and constraints exist only where `{math.mask.source}` holds.")
    for dim in math.added_dimensions:
        notes.append(f"The dimension `{dim}` is added to the components of all layers, with a few exceptions.")
    return Document(title, tuple(notes), tuple(entries.values()))


def _find_origin(component: Component, math: Math) -> tuple[int, str]:
    """Return the number of the layer, and the file, that first defined a component."""
    file = component.places[0].file if component.places else ""
    for number, layer in enumerate(math.layers):
        if component.name in (layer.content.get(component.section) or ()):
            return number, file
    return 0, file


def _sort_by_origin(components: Iterable[Component], math: Math) -> list[Component]:
    """Sort one section by layer. A layer holds its last import first, so the order of its files is reversed."""
    files_by_layer: dict[int, list[list[Component]]] = {}
    for (layer, _), members in groupby(components, lambda component: _find_origin(component, math)):
        files_by_layer.setdefault(layer, []).append(list(members))
    ordered = []
    for layer in sorted(files_by_layer):
        for file in reversed(files_by_layer[layer]):
            ordered += file
    return ordered


def every_component(math: Math) -> list[Component]:
    """Return the components, functions and checks in reading order: by section, then by layer and file."""
    components = (*math.components.values(), *math.functions.values(), *math.checks.values())
    ordered = []
    for _, members in groupby(components, attrgetter("section")):
        ordered += _sort_by_origin(members, math)
    return ordered
