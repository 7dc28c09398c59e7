"""Rewrites the expressions and conditions of older math, and finds the names in them. Used by `overlays`."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

from calliope_like.errors import Key, ModelError, Place, located, warn
from calliope_like.formulations.calliope.cleaning import STRUCTURE
from calliope_like.formulations.calliope.older.keys import SETTING_INPUT
from calliope_like.language import tree
from calliope_like.language.grammar import ParseError, parse_source
from calliope_like.language.printer import printed
from calliope_like.readers.config import DEFAULTS
from calliope_like.readers.definition import key_place

TEXT_KEYS = ("where", "expression", "min", "max", "x_expression", "y_expression", "x_values", "y_values", "show")
TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[<>=!]=|\$?\w[\w.]*\(?|\S""")
GONE_CALL = re.compile(r"\b(defined|inheritance)\([^()]*\)")
FILL_CALL = re.compile(r"\bdefault_if_empty\(\s*(\w+(?:\[[^][]*\])?)\s*,[^(),]*\)")
CARRIER_SUM = re.compile(r"\breduce_carrier_dim\(\s*(\w+).*?,\s*(?:flow_direction\s*=\s*)?(in|out)\s*\)", re.DOTALL)
# For `techs` and `nodes`, the templates that each takes its keys from.
Lineage = Mapping[str, Mapping[str, list[str]]]
Change = Callable[[str, Key], str]


def map_texts(content: Any, change: Change, key: Any = None) -> Any:
    """Return math with `change` applied to each expression and condition, along with the key that it is under."""
    if isinstance(content, dict):
        return {name: map_texts(value, change, name) for name, value in content.items()}
    if isinstance(content, list):
        return [map_texts(item, change, key) for item in content]
    return change(content, key) if isinstance(content, str) and key in TEXT_KEYS else content


def respell(text: str, names: Mapping[str, str], is_condition: bool = False) -> str:
    """Return `text` with components renamed by `names` and, in a condition, `=` as `==` and `config.mode` as an input.

    An `=` inside a call or a slice names an argument. A word in square brackets, or after `==`, is a label.
    """
    opened: list[str] = []  # the brackets and calls that are open; `(` stands for a bracket that only groups
    previous = ""

    def changed(match: re.Match[str]) -> str:
        nonlocal previous
        token = match[0]
        if token == "[" or token.endswith("("):
            opened.append("(" if token.lower() in ("and(", "or(", "not(") else token)
        elif token in ")]":
            del opened[-1:]
        elif token == "=" and is_condition and set(opened) <= {"("}:
            token = "=="
        elif token.startswith("config.") and is_condition:
            if (setting := token.removeprefix("config.")) not in DEFAULTS["build"]:
                token = SETTING_INPUT + setting
        elif "[" not in opened and not (is_condition and previous == "=="):
            token = names.get(token, token)
        previous = token
        return token

    return TOKEN.sub(changed, text)


def _argument_labels(node: tree.Node) -> list[str]:
    """Return the labels in an argument, which is one label or a list."""
    return list(map(printed, node.items if isinstance(node, tree.Items) else [node]))


def _expand_defined(given: dict[str, list[str]]) -> str | None:
    """Return the condition that `defined(...)` with these arguments stands for, or None if they make no sense."""
    within, how = given.pop("within", []), given.pop("how", [])
    if how not in (["all"], ["any"]) or len(within) != 1 or not given or {*given, *within} - {*STRUCTURE}:
        return None
    over = ", ".join(dim for dim in STRUCTURE if dim not in within)
    tests = (
        " AND ".join(f"[{label}] in {dim}" for dim, label in zip(given, labels, strict=True))
        for labels in product(*given.values())
    )
    joint = " AND " if how == ["all"] else " OR "
    return "(" + joint.join(f"any(definition_matrix AND {test}, over=[{over}])" for test in tests) + ")"


def _expand_inheritance(given: dict[str, list[str]], lineage: Lineage, place: Place | None) -> str | None:
    """Return the condition that `inheritance(...)` with these arguments stands for, or None if they make no sense."""
    if not given or any(dim not in lineage or len(names) != 1 for dim, names in given.items()):
        return None
    tests = []
    for dim, (wanted,) in given.items():
        alike = {name for names in lineage[dim].values() for name in names if name.endswith(wanted)}
        if others := sorted(alike - {wanted}):
            cause = f"`inheritance({dim}={wanted})` also holds for `{others[0]}`: Calliope matches the end of a name."
            warn(located(place, cause), name="older_behaviour")
        heirs = [f"'{heir}'" for heir, names in lineage[dim].items() if alike.intersection(names)]
        tests.append(f"[{', '.join(heirs)}] in {dim}" if heirs else "False")
    return "(" + " AND ".join(tests) + ")"


def warn_of_ignored_direction(text: str, key: Key) -> None:
    """Warn of a `reduce_carrier_dim` of something that carriers of the other direction have too."""
    for name, direction in CARRIER_SUM.findall(text):
        if not name.startswith(f"flow_{direction}"):
            cause = f"up to dev6, `reduce_carrier_dim` sums over all carriers, not only those that go `{direction}`."
            warn(located(key_place(key), cause), name="older_behaviour")


def warn_of_flags_in_any(text: str, key: Key, is_flag: Callable[[str], bool]) -> str:
    """Warn of `any` of a boolean lookup, which dev7 takes to hold even where that is false. Return the text."""
    for name in filter(is_flag, re.findall(r"\bany\(\s*(\w+)\s*,", text)):
        cause = f"`any({name}, ...)` holds where `{name}` is true. In dev7 it holds where it is false too"
        warn(located(key_place(key), f"{cause}, so Calliope can give another number."), name="differs_from_upstream")
    return text


def without_gone_functions(text: str, key: Key, lineage: Lineage) -> str:
    """Return a condition with its calls of `defined` and `inheritance`, which 0.7.0 lacks, written out."""
    place = key_place(key)

    def written_out(match: re.Match[str]) -> str:
        try:
            call = parse_source(match[0])
        except ParseError:
            return match[0]  # it is reported with the rest of the text
        assert isinstance(call, tree.Call)
        given = {keyword.name: _argument_labels(keyword.value) for keyword in call.keywords}
        if match[1] == "inheritance" and not lineage:
            cause = f"`{match[0]}` needs the model's templates. Read the model from its YAML with this math."
            raise ModelError(located(place, cause))
        if match[1] == "defined":
            result, usage = _expand_defined(given), "techs=[a, b], within=nodes, how=all"
        else:
            result, usage = _expand_inheritance(given, lineage, place), "techs=template"
        if result is None or call.arguments:
            raise ModelError(located(place, f"cannot read `{match[0]}`. It is written as `{match[1]}({usage})`."))
        return result

    return GONE_CALL.sub(written_out, text)


def without_idle_fills(text: str, has_default: Callable[[str], bool]) -> str:
    """Remove `default_if_empty` round a component that has a default, which Calliope had filled in before the call."""
    return FILL_CALL.sub(lambda match: match[1] if has_default(match[1].partition("[")[0]) else match[0], text)


def _references(node: tree.Node) -> Iterator[tuple[str, bool]]:
    match node:
        case tree.Name(name):
            yield name, False
        case tree.Member(_, dimension):
            yield dimension.name, True
        case tree.Compare("==", left, tree.Name()):
            yield from _references(left)
        case tree.Slice(operand, by):
            yield from _references(operand)
            yield from ((keyword.name, True) for keyword in by)
        case tree.Call("reduce_carrier_dim", arguments):
            yield from (found for argument in arguments[:1] for found in _references(argument))
        case tree.Keyword("over", value):
            yield from ((name, True) for name, _ in _references(value))
        case _:
            yield from (found for child in tree.children(node) for found in _references(child))


def references(text: str) -> list[tuple[str, bool]]:
    """Return the names in `text` that are not labels, each with whether it stands where only a dimension can."""
    try:
        return list(_references(parse_source(text)))
    except (ParseError, RecursionError):
        return []  # the compiler reports it, if the text is ever used
