"""Printing a tree and parsing the text gives the same tree."""

import math

from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

from calliope_like.language import tree
from calliope_like.language.grammar import ParseError, parse_source
from calliope_like.language.printer import printed

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
# Most of these begin like a keyword or a number.
WORDS = st.sampled_from(["x", "android", "order", "notes", "info", "inner", "trueish", "config", "e3", "Zürich", "_a"])
LEVELS = {tree.Logic: 0, tree.Not: 1, tree.Compare: 2, tree.Terms: 3, tree.Signed: 6}
LEAVES = st.one_of(
    WORDS.map(tree.Name),
    (st.floats(min_value=0.0) | st.just(math.inf)).map(tree.Number),
    st.booleans().map(tree.Boolean),
    (st.text("a '(,\t\\", max_size=4) | st.text('a "]', max_size=4)).map(tree.Quoted),
    WORDS.map(tree.Config),
    WORDS.map(tree.Placeholder),
)


def at_least(level, node):
    """Put `node` in brackets if it binds less tightly than `level`."""
    own = (5 if node.operator == "**" else 4) if isinstance(node, tree.Binary) else LEVELS.get(type(node), 7)
    return node if own >= level else tree.Group(node)


def binary(operator, left, right):
    level = 5 if operator == "**" else 4
    return tree.Binary(operator, at_least(level, left), at_least(level + 1, right))


def terms(first, rest):
    operands = (first, *(operand for _, operand in rest))
    return tree.Terms(("+", *(sign for sign, _ in rest)), tuple(at_least(4, operand) for operand in operands))


def branches(nodes):
    def several(least):
        return st.lists(nodes, min_size=least, max_size=3).map(tuple)

    def keywords(least):
        named = st.dictionaries(WORDS, nodes, min_size=least, max_size=2)
        return named.map(lambda values: tuple(tree.Keyword(*item) for item in values.items()))

    def tight(level):
        return nodes.map(lambda node: at_least(level, node))

    signs, items = st.sampled_from("+-"), several(1).map(tree.Items)
    return st.one_of(
        st.builds(binary, st.sampled_from(["*", "/", "**"]), nodes, nodes),
        st.builds(terms, nodes, st.lists(st.tuples(signs, nodes), min_size=1, max_size=3)),
        st.builds(tree.Signed, signs, tight(6)),
        st.builds(tree.Compare, st.sampled_from(["==", "!=", "<", "<=", ">", ">="]), tight(3), tight(3)),
        st.builds(tree.Logic, st.sampled_from(["AND", "OR"]), st.lists(tight(1), min_size=2, max_size=3).map(tuple)),
        st.builds(tree.Not, tight(1)),
        st.builds(tree.Group, nodes),
        st.builds(tree.Slice, tight(7), keywords(1)),
        st.builds(tree.Call, WORDS, several(0), keywords(0)),
        st.builds(tree.Member, items, WORDS.map(tree.Name)),
        items,
    )


@settings(SEEDED, max_examples=300)
@given(st.recursive(LEAVES, branches, max_leaves=12))
def test_any_tree_is_parsed_back_from_its_text(node):
    assert parse_source(printed(node)) == node


OPERANDS = st.sampled_from(
    ["x", "-x", "1.e3", ".5", ".inf", "TRUE", "f (x,d = 1)", "x [d=a]", "[a]in d", "not x", "$s"]
)
OPERATORS = st.sampled_from(["+", "-", " * ", "/", "**", " and ", " Or ", "\nAND\n", " OR ", "<=", " != "])


@settings(SEEDED, max_examples=150)
@given(OPERANDS, st.lists(st.tuples(OPERATORS, OPERANDS), max_size=5))
def test_printing_keeps_the_meaning_of_text_without_brackets(first, rest):
    try:
        node = parse_source(first + "".join(map("".join, rest)))
    except ParseError:
        reject()
    assert parse_source(printed(node)) == node
