"""Declares the inputs and dimensions of a model from before dev7, when any name could be used without."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from calliope_like.errors import Key, Place, located, nearest, warn
from calliope_like.formulations.calliope.older.releases import entries
from calliope_like.formulations.calliope.older.texts import map_texts, references
from calliope_like.language.math import INPUT_SECTIONS, Layer, Math
from calliope_like.readers.data_tables import NAMES, Matrix
from calliope_like.readers.definition import Tree, branch, key_place, listed
from calliope_like.tables import TableSet

NUMBER = {"resample_method": "mean"}  # true and false are numbers too: as a condition, either counts as given


@dataclass(slots=True)
class Survey:
    """The names in a model's data: where each input is first given, which hold text, and each dimension's labels."""

    places: dict[str, Place | None] = field(default_factory=dict)
    texts: set[str] = field(default_factory=set)
    labels: dict[str, list[Any]] = field(default_factory=dict)

    def note(self, name: str, place: Place | None, values: Iterable[Any]) -> None:
        """Record an input, where it is given, and whether any of its `values` is text."""
        self.places.setdefault(str(name), place)
        if not all(_is_number(value) for value in values if isinstance(value, str)):
            self.texts.add(name)


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _survey_table(survey: Survey, matrix: Matrix) -> None:
    for dim, labels in (matrix.rows | matrix.columns).items():
        if dim != NAMES:
            survey.labels.setdefault(str(dim), []).extend(labels.dropna().unique())
    for name, part in matrix.inputs():
        has_text = part.text is not None or part.values.dtype == object
        values = pd.unique(part.cells(None).ravel()) if has_text else ()
        place = part.origin(0)
        survey.note(name, place if isinstance(place, Place) else Place(place), values)


def _survey_entry(survey: Survey, name: str, value: Any) -> None:
    block = value if isinstance(value, dict) else {"data": value}
    survey.note(name, key_place(name), listed(block.get("data")))
    for index in listed(block.get("index")):
        for dim, label in zip(listed(block.get("dims")), listed(index), strict=False):
            survey.labels.setdefault(dim, []).append(label)


def survey_definition(definition: Tree, matrices: list[Matrix]) -> Survey:
    """Return the names in a model's data tables and YAML."""
    survey = Survey()
    for matrix in matrices:
        _survey_table(survey, matrix)
    nodes = entries(definition, "nodes").values()
    owners = [*entries(definition, "techs").values(), branch(definition, "data_definitions")]
    owners += [{key: value for key, value in node.items() if key != "techs"} for node in nodes]
    owners += [tech for node in nodes for tech in entries(node, "techs").values()]
    for owner in owners:
        for name, value in owner.items():
            if value is not None:
                _survey_entry(survey, name, value)
    return survey


def survey_inputs(inputs: TableSet) -> Survey:
    """Return the names in inputs that have been read already."""
    texts = {name for name, table in inputs.tables.items() if table.values.dtype == object}
    return Survey(dict.fromkeys(inputs.tables), texts, {dim: list(index) for dim, index in inputs.labels.items()})


def is_time(dim: str) -> bool:
    """Return whether Calliope took a dimension's labels for times, which went by its name."""
    return dim.endswith("steps")


def _declare_dimension(dim: str, labels: list[Any]) -> Tree:
    """Return the entry for a dimension, with the type that its name or labels suggest."""
    if is_time(dim):
        return {"dtype": "datetime", "ordered": True}
    if labels and all(map(_is_number, labels)):
        return {"dtype": "integer" if all(float(label).is_integer() for label in labels) else "float"}
    return {"dtype": "string"}


@dataclass(slots=True)
class Usage:
    """What users' math mentions: every word, and with their places the names that must be values or dimensions."""

    words: set[str] = field(default_factory=set)
    values: dict[str, Place | None] = field(default_factory=dict)
    dims: dict[str, Place | None] = field(default_factory=dict)


def find_usage(layers: Iterable[Layer]) -> Usage:
    """Return the words and names that some layers of math mention."""
    usage = Usage()

    def note_words(text: str, _: Key) -> str:
        usage.words.update(re.findall(r"\w+", text))
        return text

    def note_names(text: str, key: Key) -> str:
        for name, is_dimension in references(text):
            places = usage.dims if is_dimension else usage.values
            places.setdefault(name, key_place(key))
        return text

    for layer in layers:
        map_texts(layer.content, note_words)
        for section in layer.content.keys() - {"functions"}:
            for name, entry in entries(layer.content, section).items():
                # A word that is all of a slice may be a label.
                map_texts({key: value for key, value in entry.items() if key != "slices"}, note_names)
                usage.dims |= {str(dim): key_place(name) for dim in listed(entry.get("foreach"))}
    return usage


def declare_missing(
    math: Math, survey: Survey, usage: Usage, others: Mapping[str, tuple[str, Tree]], expected: Collection[Any]
) -> Tree:
    """Return math that declares what the data or the users' math has and `math` lacks.

    `others` holds the section and entry of each input of shipped math that is not applied. No notice is given for
    the `expected` inputs, which are not meant for the math.
    """
    found: Tree = {section: {} for section in ("dimensions", *INPUT_SECTIONS)}
    taken = {name for name, entry in math.components.items() if entry.section != "postprocessed" or not entry.shipped}
    for dim in dict.fromkeys([*survey.labels, *usage.dims]):
        if dim not in taken and dim not in survey.places:
            found["dimensions"][Key.at(dim, usage.dims.get(dim))] = _declare_dimension(dim, survey.labels.get(dim, []))
    taken |= found["dimensions"].keys()
    known = [*math.components, *survey.places]
    for name, place in (usage.values | survey.places).items():
        has_data = name in survey.places
        is_used = name in usage.words
        if name in taken or (not is_used and (name in others or name in expected)):
            continue
        if not has_data and (name in math.inactive or name in math.components):
            continue
        if name in others:
            section, entry = others[name]
        elif name in survey.texts:
            section, entry = "lookups", {"dtype": "string"}
        else:
            section, entry = "parameters", NUMBER
        found[section][Key.at(name, place)] = dict(entry)
        if not is_used and place:
            warn(
                located(place, f"`{name}` is not used by the math, so it has no effect.{nearest(name, math.inputs)}"),
                name="unknown_input",
            )
        elif not has_data and name not in others and (close := difflib.get_close_matches(name, known, 1, 0.9)):
            warn(
                located(place, f"there is no data for `{name}`, so it is missing. Did you mean `{close[0]}`?"),
                name="misspelt_input",
            )
    return found
