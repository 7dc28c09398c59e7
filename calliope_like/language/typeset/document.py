"""What a page of math holds, whatever its format: an entry for each component, and the links between them."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any

import yaml

from calliope_like.errors import Faults
from calliope_like.language import tree
from calliope_like.language.grammar import parse
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Math, Text, text_at
from calliope_like.language.printer import number_text
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.notation import Notation
from calliope_like.language.typeset.statements import notation_of, statement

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


@dataclass(slots=True, eq=False)
class Entry:
    """`facts` and `description` are users' text, in which backticks mark code."""

    component: Component
    anchor: str
    formula: layout.Formula | None
    description: str
    facts: dict[str, str]
    uses: list["Entry"] = field(default_factory=list)
    used_in: list["Entry"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.component.name

    @property
    def group(self) -> str:
        return "derived" if self.component.is_derived else self.component.section

    @property
    def links(self) -> dict[str, list["Entry"]]:
        return {title: others for title, others in (("Uses", self.uses), ("Used in", self.used_in)) if others}

    @property
    def source(self) -> str:
        """The component as YAML, with every layer merged."""
        plain = json.loads(json.dumps({self.name: self.component.raw}, default=str))
        return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100, default_flow_style=None).rstrip()


@dataclass(frozen=True, slots=True)
class Document:
    title: str
    notes: tuple[str, ...]
    entries: tuple[Entry, ...]


def grouped(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Return the entries under their headings."""
    groups: dict[str, list[Entry]] = {heading: [] for heading in HEADINGS.values()}
    for entry in entries:
        groups[HEADINGS[entry.group]].append(entry)
    return {heading: members for heading, members in groups.items() if members}


def spans(text: str) -> list[tuple[str, bool]]:
    """Split text, as one line, into spans, each with whether it is code."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return [(span, bool(count % 2)) for count, span in enumerate(re.split(r"`([^`\s](?:[^`]*[^`\s])?)`", line)) if span]


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return number_text(value) if isinstance(value, float) else str(value)


def _facts(component: Component, notation: Notation) -> dict[str, str]:
    raw, facts = component.raw, {}
    if component.section == "dimensions":
        index = notation.letter(component.name)
        facts["Index"] = f"`{index.letter}^{index.role}`" if index.role else f"`{index.letter}`"
        kind = f"those of `{raw['labels_of']}`" if "labels_of" in raw else component.dtype
        facts["Labels"] = kind + ", ordered" * bool(raw.get("ordered") and "labels_of" not in raw)
    if component.section == "functions":
        facts["Call"] = f"`{component.name}({', '.join(raw.get('arguments', ()))})`"
        facts["Stands for"] = f"`{str(raw['expression']).strip()}`"
    if component.section == "checks":
        stage = "after the solve" if raw.get("when") == "solved" else "before the solve"
        is_warning = raw.get("errors") == "warn" or raw.get("when") == "solved"
        facts["If this holds"] = f"{'a warning' if is_warning else 'an error'} {stage}"
    if component.is_input and not component.is_derived and (dims := notation.dims_of(component.name)):
        facts["Dimensions"] = ", ".join(dims)
    if raw.get("unit") not in (None, ""):
        facts["Unit"] = str(raw["unit"])
    if raw.get("default") is not None and raw["default"] == raw["default"]:
        facts["Default"] = f"`{_shown(component.default)}`"
    if raw.get("one_of"):
        facts["One of"] = ", ".join(f"`{_shown(choice)}`" for choice in raw["one_of"])
    return facts


def _texts(component: Component) -> list[Text]:
    groups = (component.equations, *component.sub_expressions.values(), *component.slices.values())
    paths = (("bounds", "min"), ("bounds", "max"), ("expression",), ("x_expression",), ("y_expression",))
    written = [text for group in groups for item in group for text in (item.expression, item.where)]
    return [component.where, *written, *(text_at(component.raw, *path) for path in paths)]


def _used(entry: Entry, math: Math) -> list[str]:
    """Return the paths of the components in an entry's formula, and of the functions that it calls."""
    component = entry.component
    nodes = [node for text in _texts(component) for node in tree.walk(parse(text, component.path))]
    with deep_stack():
        names = [symbol.component or "" for symbol in layout.symbols(entry.formula)] if entry.formula else []
    if component.section == "functions":
        arguments = component.raw.get("arguments", ())
        names = [node.name for node in nodes if isinstance(node, tree.Name) and node.name not in arguments]
    found = [math.components[name] for name in names if name in math.components]
    found += [
        math.functions[node.name] for node in nodes if isinstance(node, tree.Call) and node.name in math.functions
    ]
    return list(
        dict.fromkeys(item.path for item in found if item.section != "dimensions" and item.path != component.path)
    )


def entry_of(component: Component, notation: Notation, anchor: str = "") -> Entry:
    title, description = (str(component.raw.get(key) or "").strip() for key in ("title", "description"))
    sentences = (title + "." if title and description and title[-1].isalnum() else title, description)
    text = " ".join(filter(None, (*sentences, str(component.raw.get("message", "")))))
    return Entry(component, anchor, statement(component, notation), text, _facts(component, notation))


def document_of(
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
    notation, faults, counts = notation_of(math, dims), Faults(), Counter[str]()
    entries: dict[str, Entry] = {}
    uses: dict[str, list[str]] = {}
    for component in every_component(math) if shown is None else shown:
        # Some viewers ignore the case of an anchor, and a check may have the name of a variable.
        counts[anchor := re.sub(r"[^a-z0-9_]", "x", component.name.lower())] += 1
        with faults.caught():
            entry = entry_of(component, notation, f"math-{anchor}" + f"-{counts[anchor]}" * (counts[anchor] > 1))
            uses[component.path], entries[component.path] = _used(entry, math), entry
    faults.raise_any()

    kept = {path for path in entries if path not in only_if_used}
    while more := {other for path in kept for other in uses[path] if other in entries} - kept:
        kept |= more
    entries = {path: entry for path, entry in entries.items() if path in kept}
    for path, entry in entries.items():
        entry.uses = sorted(
            (entries[other] for other in uses[path] if other in kept), key=lambda item: item.name.lower()
        )
        for other in entry.uses:
            other.used_in.append(entry)
    mask = math.settings.get("mask")
    masked = [f"Variables, expressions and constraints exist only where `{mask}` holds."] if mask is not None else []
    return Document(title, (*NOTATION, *masked), tuple(entries.values()))


def every_component(math: Math) -> list[Component]:
    """Return them layer by layer and, since a layer holds its last import first, with its files turned round."""

    def origin(item: Component) -> tuple[int, str]:
        layers = (
            count for count, layer in enumerate(math.layers) if item.name in (layer.content.get(item.section) or ())
        )
        return next(layers, 0), item.places[0].file if item.places else ""

    found = []
    for _, items in groupby(
        (*math.components.values(), *math.functions.values(), *math.checks.values()), attrgetter("section")
    ):
        files = [(layer, list(members)) for (layer, _), members in groupby(items, origin)]
        files.reverse()
        found += [item for _, members in sorted(files, key=itemgetter(0)) for item in members]
    return found
