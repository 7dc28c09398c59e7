"""Outside `formulations/` and `compat/`, no code holds the name of a formulation or of one of its components.

The import contracts in `pyproject.toml` keep the engine from importing a formulation. This keeps it from naming one.
"""

import ast
from pathlib import Path

import calliope_like
from calliope_like.readers import registry
from calliope_like.readers.config import fill_defaults
from calliope_like.readers.math_files import merge_model_math

PACKAGE = Path(calliope_like.__file__).parent
# Names that are also ordinary words of the math language, of the engine's own records or of Plotly's figures.
ORDINARY_WORDS = {"active", "color", "costs", "message", "mode", "name"}


def formulation_words():
    """Return the names of the shipped formulations, of their math files and modes, and of all their components."""
    words = set()
    for formulation in registry.shipped_formulations():
        words |= {formulation.name, *formulation.modes, *formulation.math.keys() - {"base"}}
        for name in formulation.math:
            math = merge_model_math(formulation, fill_defaults({"init": {"extra_math": [name]}}), {})
            words |= math.components.keys()
    return words


def texts_in(source):
    return {node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant)}


def test_the_search_would_find_a_formulation_or_a_component():
    source = 'if source.formulation == "energyrt": table = tables["flow_cap"], labels["YEAR"], "other"'
    assert texts_in(source) & formulation_words() == {"energyrt", "flow_cap", "YEAR"}


def test_no_module_of_the_engine_names_a_formulation_or_its_components():
    words = formulation_words() - ORDINARY_WORDS
    found = {}
    for file in PACKAGE.rglob("*.py"):
        path = file.relative_to(PACKAGE)
        if path.parts[0] not in ("formulations", "compat"):
            found[path.as_posix()] = texts_in(file.read_text(encoding="utf-8")) & words
    found["readers/registry.py"] -= registry.SHIPPED.keys()
    assert {path: names for path, names in found.items() if names} == {}
