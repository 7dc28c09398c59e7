"""The table of built-in functions, and the passes that read it."""

import inspect
import re
from pathlib import Path

import pytest

from calliope_like.compiler.functions import LOWERINGS
from calliope_like.language.builtins import BUILTINS

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("name", BUILTINS)
def test_each_parameter_has_a_role(name):
    assert len(BUILTINS[name].roles) == len(BUILTINS[name].signature.parameters)


@pytest.mark.parametrize("name", BUILTINS)
def test_a_function_is_either_elementwise_or_lowered(name):
    assert (BUILTINS[name].elementwise is None) == (name in LOWERINGS)


@pytest.mark.parametrize("name", LOWERINGS)
def test_a_lowering_takes_the_keywords_that_the_table_allows(name):
    def keywords(signature):
        by_name = (inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        return {item.name for item in signature.parameters.values() if item.kind in by_name}

    assert keywords(inspect.signature(LOWERINGS[name])) == keywords(BUILTINS[name].signature)


def test_the_manual_names_every_function():
    words = set(re.findall(r"`(\w+)[(`]", (DOCS / "math-language.md").read_text(encoding="utf-8")))
    assert set(BUILTINS) <= words
