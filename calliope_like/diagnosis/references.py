"""Which names the text of each component mentions, without parsing it."""

import re
from collections.abc import Iterator

from calliope_like.language.grammar import WORD
from calliope_like.language.layering import text_at
from calliope_like.language.math import Component, Math, Text

PIECEWISE = ("x_expression", "y_expression", "x_values", "y_values")
DRAWN = ("result", "links", "colors", "ends", "coordinates", "parts")


def conditions_in(component: Component) -> Iterator[Text]:
    yield component.where
    for entries in (component.equations, *component.sub_expressions.values(), *component.slices.values()):
        yield from (entry.where for entry in entries)


def expressions_in(component: Component) -> Iterator[Text]:
    for entries in (component.equations, *component.sub_expressions.values(), *component.slices.values()):
        yield from (entry.expression for entry in entries)
    for key in ("bounds", "show", "expression", *PIECEWISE, *DRAWN):
        if isinstance(value := component.raw.get(key), dict | list):
            steps = [
                step for step in (value if isinstance(value, dict) else range(len(value))) if value[step] is not None
            ]
            yield from (text_at(component.raw, key, step) for step in steps)
        elif value is not None:
            yield text_at(component.raw, key)


def every_part(math: Math) -> list[Component]:
    return [*math.components.values(), *math.checks.values(), *math.functions.values(), *math.report.values()]


def words_in(*texts: Text | str) -> set[str]:
    return {word for text in texts for word in re.findall(WORD, text if isinstance(text, str) else text.source)}


def mentioned_by(component: Component) -> set[str]:
    return words_in(*conditions_in(component), *expressions_in(component), str(component.raw.get("choices", "")))


def readers_of(name: str, math: Math) -> list[str]:
    parts = (item for item in every_part(math) if item.section != "report")
    return list(dict.fromkeys(item.name for item in parts if name in mentioned_by(item)))
