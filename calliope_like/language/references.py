"""The texts of each component, and the names that they mention. Nothing is parsed here."""

import re

from calliope_like.language.grammar import WORD
from calliope_like.language.math import Component, Math, Text

# The keys, other than those of equations, under which a component holds expressions.
PIECEWISE_KEYS = ("x_expression", "y_expression", "x_values", "y_values")
REPORT_KEYS = ("result", "per", "links", "colors", "ends", "coordinates", "parts")
EXPRESSION_KEYS = ("bounds", "show", "expression", *PIECEWISE_KEYS, *REPORT_KEYS)


def conditions_in(component: Component) -> list[Text]:
    """Return a component's own `where`, then that of each of its entries, and where it is `required`."""
    required = [component.required] if component.required else []
    return [component.where, *(entry.where for entry in component.entries), *required]


def expressions_in(component: Component) -> list[Text]:
    """Return every text of a component that is not a condition."""
    of_entries = [entry.expression for entry in component.entries]
    of_labels = [text for entry in component.computed_labels for text in entry.values()]
    return [*of_entries, *of_labels, *(text for key in EXPRESSION_KEYS for text in component.texts(key))]


def words_in(*texts: Text | str) -> set[str]:
    """Return the words of some texts. Any of them may be the name of a component."""
    return {word for text in texts for word in re.findall(WORD, text if isinstance(text, str) else text.source)}


def mentioned_by(component: Component) -> set[str]:
    """Return the words in all the texts of a component."""
    return words_in(*conditions_in(component), *expressions_in(component), str(component.choices))


def readers_of(name: str, math: Math) -> list[str]:
    """Return the names of the components, checks and functions that mention `name`."""
    parts = (item for item in math.parts if item.section != "report")
    return list(dict.fromkeys(item.name for item in parts if name in mentioned_by(item)))
