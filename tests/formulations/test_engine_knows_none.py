"""Outside `formulations/` and `compat/`, no code holds the name of a formulation or of one of its components.

The import contracts in `pyproject.toml` keep the engine from importing a formulation. This keeps it from naming one.
"""

import ast
import re
from pathlib import Path

import calliope_like
from calliope_like.readers import registry
from calliope_like.readers.config import fill_defaults
from calliope_like.readers.math_files import merge_model_math

PACKAGE = Path(calliope_like.__file__).parent
# Names that are also ordinary words of the math language, of flags, of the engine's messages or of Plotly's figures.
ORDINARY_WORDS = {"Uses", "active", "costs", "input", "message", "mode", "output", "time"}


def formulation_words():
    """Return the names of the shipped formulations, of their math files and modes, and of all their components."""
    words = set()
    for formulation in registry.shipped_formulations():
        words |= {formulation.name, *formulation.modes, *formulation.math.keys() - {"base"}}
        for name in formulation.math:
            math = merge_model_math(formulation, fill_defaults({"init": {"extra_math": [name]}}), {})
            words |= math.components.keys()
    return words


def engine_modules():
    for file in PACKAGE.rglob("*.py"):
        path = file.relative_to(PACKAGE)
        if path.parts[0] not in ("formulations", "compat"):
            yield path.as_posix(), file.read_text(encoding="utf-8")


def texts_in(source):
    return {node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant)}


def test_the_search_would_find_a_formulation_or_a_component():
    source = 'if source.formulation == "energyrt": table = tables["flow_cap"], labels["YEAR"], "other"'
    assert texts_in(source) & formulation_words() == {"energyrt", "flow_cap", "YEAR"}


def test_no_module_of_the_engine_names_a_formulation_or_its_components():
    words = formulation_words() - ORDINARY_WORDS
    found = {path: texts_in(source) & words for path, source in engine_modules()}
    found["readers/registry.py"] -= registry.SHIPPED.keys()
    assert {path: names for path, names in found.items() if names} == {}


def test_no_module_of_the_engine_compares_the_formulation_with_a_name():
    """This also catches a name that is an ordinary word."""
    comparison = re.compile(r"""formulation(\.name)?\s*(==|!=|(not )?in|\.startswith)\s*[(\[{]?["']""")
    assert comparison.search('if source.formulation != "message":')
    assert [path for path, source in engine_modules() if comparison.search(source)] == []
