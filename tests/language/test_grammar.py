import pytest

from calliope_like.errors import ModelError, Place
from calliope_like.language import tree
from calliope_like.language.grammar import parse, parse_source
from calliope_like.language.math import Text

A, B, C = map(tree.Name, "abc")


def test_and_and_or_share_one_level_and_group_from_the_left():
    assert parse_source("a or b And c") == tree.Logic("AND", (tree.Logic("OR", (A, B)), C))


def test_a_sign_binds_tighter_than_a_power_and_powers_group_from_the_left():
    assert parse_source("-a**b**c") == tree.Binary("**", tree.Binary("**", tree.Signed("-", A), B), C)


def test_not_covers_a_whole_comparison():
    assert parse_source("NOT a > b") == tree.Not(tree.Compare(">", A, B))


@pytest.mark.parametrize("word", ["notes", "order", "android", "information", "true_cost", "_REGION", "Zürich", "in"])
def test_a_name_may_begin_like_a_keyword(word):
    assert parse_source(word) == tree.Name(word)


@pytest.mark.parametrize(("text", "value"), [("1e3", 1000), (".5", 0.5), ("2.", 2), (".inf", float("inf"))])
def test_numbers(text, value):
    assert parse_source(text) == tree.Number(value)


def test_a_syntax_error_has_file_line_component_and_caret():
    with pytest.raises(ModelError) as caught:
        parse(Text("kind = supply", Place("my.yaml", 4)), "constraints.cap")
    assert str(caught.value).splitlines() == [
        "my.yaml, line 4: constraints.cap: cannot read this: a comparison is written `==`.",
        "    kind = supply",
        "         ^",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(" * 51 + "a" + ")" * 51, "nested more than 50"),
        ("a*" * 300 + "a", "nested more than 250"),
        ("-" * 5000 + "a", "nested more than 250"),
        ("a+" * 50_000 + "a", "longer than 100,000"),
    ],
    ids=["brackets", "product", "signs", "length"],
)
def test_an_expression_beyond_the_limits_is_refused(text, cause):
    with pytest.raises(ModelError, match=cause):
        parse(Text(text), "c")


def test_an_expression_at_the_limits_parses():
    assert isinstance(parse_source("f(" * 50 + "a" + ")" * 50), tree.Call)
    assert len(parse_source("a+" * 2000 + "a").operands) == 2001
