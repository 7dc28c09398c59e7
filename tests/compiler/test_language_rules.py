"""One small, hand-worked case for each rule on the language page."""

import math

import pytest
import toy

from calliope_like.errors import ModelError, ModelWarning

MATH = """
dimensions:
  t: {dtype: integer, ordered: true}
  u: {labels_of: t}
  k: {}
  g: {}
parameters:
  p: {}
  q: {default: 0}
  three: {default: 3}
  size: {default: .inf}
lookups:
  group: {}
  on: {dtype: bool, default: false}
"""
DATA = {
    "p": ("t", {1: 10, 2: 20, 4: 40, 5: 50}),
    "q": ("k t", {("a", 1): 2, ("a", 3): 0, ("b", 2): 7}),
    "size": ("k", {"a": 0, "b": math.inf, "c": 5}),
    "group": ("k", {"a": "left", "b": "left", "c": "right"}),
    "on": ("k", {"a": True, "b": False}),
    "unused": ("g", {"left": 1, "right": 1, "empty": 1}),
}
ARRAY_RULES = "settings.array_rules: true"


def values(expression, dims="", where="True", *layers):
    derived = f'parameters.out: {{dims: [{dims}], where: "{where}", equations: [{{expression: "{expression}"}}]}}'
    compiler = toy.compiler(MATH, derived, *layers, **DATA)
    return toy.as_dict(compiler.input_table(compiler.math.components["out"]), compiler.labels)


@pytest.mark.parametrize(
    ("where", "labels"),
    [
        ("size", "ac"),  # 0 is true, infinity is not
        ("size == inf", "b"),
        ("size != 0", "bc"),
        ("on", "a"),
        ("NOT on", "bc"),
        ("three", ""),  # a default plays no part
        ("three > 2", "abc"),
        ("group == left", "ab"),
        ("group != 'left'", "c"),
        ("[c, nowhere] in k", "c"),
        ("q", "ab"),  # at some t
        ("NOT q", "abc"),  # missing at some t
        ("NOT any(q, over=t)", "c"),
        ("all(q < 5, over=t)", "ac"),
        ("q AND p > 15", "b"),  # at one and the same t
        ("size < three", "a"),
    ],
)
def test_conditions(where, labels):
    assert "".join(values("1", "k", where)) == labels


@pytest.mark.parametrize(
    ("expression", "dims", "expected"),
    [
        ("-2 ** 2 + 2 ** 3 ** 2", "", {(): 68}),
        ("sum(p, over=t)", "", {(): 120}),
        ("sum(three, over=t)", "", {(): 3}),
        ("sum(three, over=t, where=t > 0)", "", {(): 15}),
        ("sum(p[t=u], over=u, where=u < t AND t - u <= 2)", "t", {1: 0, 2: 10, 3: 30, 4: 20, 5: 40}),
        ("sum(where(p, t == 3), over=t)", "", {}),
        ("sum(q * p, over=t)", "k", {"a": 20, "b": 140, "c": 0}),
        ("prod(t, over=t, where=t > 2)", "", {(): 60}),
        ("max(q, over=t)", "k", {"a": 2, "b": 7, "c": 0}),
        ("min(size, three, 4)", "k", {"a": 0, "b": 3, "c": 3}),
        ("roll(p, t=1)", "t", {1: 50, 2: 10, 3: 20, 5: 40}),
        ("shift(p, t=-1, fill=9)", "t", {1: 20, 3: 40, 4: 50, 5: 9}),
        ("q[k=a, t=t - 1]", "t", {1: 0, 2: 2, 3: 0, 4: 0, 5: 0}),
        ("p[t=[1, 5]]", "t", {1: 10, 5: 50}),
        ("sum(size[k=(on)] + 1, over=k)", "", {(): 1}),
        ("p[t=get_val_at_index(t=-1)]", "", {(): 50}),
        ("(p + t)[t=2]", "", {(): 22}),
        ("sum_next_n(p, t, 2)", "t", {1: 30, 2: 20, 3: 40, 4: 90, 5: 50}),
        ("group_sum(sum(q, over=t), group, g)", "g", {"left": 9, "right": 0}),
        ("if(t < 2, 1, t < 4, 2, 3)", "t", {1: 1, 2: 2, 3: 2, 4: 3, 5: 3}),
        ("if(on, three)", "k", {"a": 3, "b": 0, "c": 0}),
        ("default_if_empty(p, -1)[t=3] + position(k)[k=c]", "", {(): 1}),
        ("round(sqrt(2), 2) + abs(-1) + floor(1.5) + ceil(1.5) + log(exp(2))", "", {(): 1.41 + 1 + 1 + 2 + 2}),
    ],
)
def test_values(expression, dims, expected):
    assert values(expression, dims) == pytest.approx(expected)


def test_array_rules_broadcast_operands_to_the_mask():
    assert values("sum(three, over=k)", "k", "size", ARRAY_RULES) == {"a": 3, "c": 3}
    assert values("sum(three * 1, over=k)", "k", "size", ARRAY_RULES) == {"a": 6, "c": 6}
    assert values("sum(three * 1, over=k)", "k", "size") == {"a": 3, "c": 3}


def test_array_rules_read_a_word_after_equals_as_a_label_and_warn():
    with pytest.warns(ModelWarning, match=r"write `three == \(three\)`"):
        assert values("1", "", "three == three", ARRAY_RULES) == {}
    assert values("1", "", "three == (three)", ARRAY_RULES) == {(): 1}


def test_and_after_or_gives_the_left_to_right_answer_and_warns():
    with pytest.warns(ModelWarning, match="read from left to right"):
        assert values("1", "", "True OR False AND False") == {}


def test_given_data_wins_over_a_derivation():
    assert values("1", "k", "True", "parameters.size: {dims: [k]}") == {"a": 1, "b": 1, "c": 1}
    compiler = toy.compiler(MATH, "parameters.p: {dims: [t], equations: [{expression: t}]}", **DATA)
    assert toy.as_dict(compiler.input_table(compiler.math.components["p"]), compiler.labels)[3] == 3
    assert toy.as_dict(compiler.input_table(compiler.math.components["p"]), compiler.labels)[4] == 40


MODEL = """
variables:
  x: {foreach: [k], where: size, bounds: {min: 0, max: 4}, default: 5}
  y: {foreach: [t], bounds: {min: 0}}
objectives:
  most: {sense: maximise, equations: [{expression: "sum(x, over=k)"}]}
"""


def with_constraint(expression, dims=""):
    layer = f'constraints.c:\n  foreach: [{dims}]\n  equations:\n    - expression: "{expression}"'
    return toy.solve(MATH, MODEL, layer, **DATA)


def test_an_absent_variable_counts_as_its_default():
    assert toy.solve(MATH, MODEL, **DATA)[0].objective == 4 + 5 + 4


def test_an_infinite_limit_gives_no_row_and_duals_follow_the_side_with_variables():
    solution, result = with_constraint("size / 5 >= x", "k")
    assert solution.objective == 0 + 5 + 1
    assert result("shadow_price_c").keys() == {"a", "c"}
    assert result("shadow_price_c")["c"] == 1


@pytest.mark.parametrize(
    ("expression", "dims", "message"),
    [
        ("sum(p * y, over=t) <= 1", "", r"coefficient is missing or infinite. Look at `p` at t=3"),
        ("y <= p", "t", r"at t=3: a constant is missing. Look at `p`"),
        ("x / size <= 1", "k", r"at k=a: a variable's coefficient is missing or infinite. Look at `size`"),
        ("x >= size", "k", r"at k=b: no value can meet an infinite limit"),
        ("x * x <= 1", "k", r"at k=a: variables are multiplied"),
        ("1 / x <= 1", "k", r"line 4: constraints.c: `x` holds variables"),
        ("y <= 1", "k", r"`y` has the dimension t, but the component is over \[k\]"),
        ("x <= sise", "k", r"`sise` is not declared. Did you mean `size`\?\n    x <= sise\n         \^"),
        ("x <= unused", "k", "in the data, but not declared"),
        ("x[k=aa] <= 1", "", r"`aa` is not a label of k. Did you mean `a`"),
        ("x[t=1] <= 1", "k", r"`x` is over \[k\], not `t`"),
        ("summ(x, over=k) <= 1", "", "no function `summ`. Did you mean `sum`"),
        ("sum(x, k) <= 1", "", "the arguments do not fit"),
        ("x < 1", "k", "must be two sides joined by"),
        ("x <= group", "k", "`group` is text"),
        ("x <= dual(c)", "k", "only after the solve"),
    ],
)
def test_faults_name_the_component_the_index_and_the_cause(expression, dims, message):
    with pytest.raises(ModelError, match=message):
        with_constraint(expression, dims)


def test_overlapping_equations_name_the_shared_index():
    layer = "constraints.c: {foreach: [k], equations: [{where: size, expression: x<=1}, {where: on, expression: x<=2}]}"
    with pytest.raises(ModelError, match="at k=a: equation 1 and equation 2 both apply"):
        toy.solve(MATH, MODEL, layer, **DATA)


def test_a_circle_of_components_is_named():
    layer = "global_expressions: {e.equations: [{expression: f}], f.equations: [{expression: e + 1}]}"
    with pytest.raises(ModelError, match="in a circle: e -> f -> e"):
        toy.solve(MATH, MODEL, layer, **DATA)


def test_a_check_lists_every_index_with_its_values():
    layer = "checks.big: {where: p > 30, message: Too much., show: [p, p - 30]}"
    with pytest.raises(ModelError, match=r"Too much.*\n  t=4: p = 40, p - 30 = 10\n  t=5: p = 50, p - 30 = 20$"):
        toy.solve(MATH, MODEL, layer, **DATA)


def test_a_fault_in_postprocessing_warns_and_keeps_the_other_results():
    layer = """
    postprocessed:
      broken.equations: [{expression: x}]
      squared: {foreach: [k], where: x > 4.5 OR on, equations: [{expression: x * x + dual(x)}]}
    """
    _, result = toy.solve(MATH, MODEL, layer, **DATA)
    with pytest.warns(ModelWarning, match="`broken` is left empty"):
        assert result("broken") == {}
    assert result("squared") == {"a": 4 * 4 + 1, "b": 5 * 5}


@pytest.mark.parametrize(("labels", "expected"), [(["10", 2], [2, 10]), (["007", 2], ["007", "2"])])
def test_auto_labels_are_integers_only_if_all_are(labels, expected):
    compiler = toy.compiler("dimensions.m.dtype: auto", p=("m", dict.fromkeys(labels, 1)))
    assert compiler.inputs.frame("p")["m"].tolist() == expected


@pytest.mark.parametrize("where", ["on OR link", "size AND (link OR on)", "any(link OR on, over=none)"])
def test_a_dimension_without_labels_spoils_only_its_own_branch_of_an_or(where):
    empty = "{dimensions.none: {}, parameters.link.dims: [k, none]}"
    assert values("1", "k", where, empty) == {"a": 1}
    assert values("sum(1, over=none, where=on OR link)", "k", "on", empty) == {"a": 0}


def test_an_input_that_is_the_same_everywhere_has_its_default_at_a_label_that_does_not_exist():
    math = "parameters.out: {dims: [t], equations: [{expression: 'three[t=t - 1]'}]}"
    compiler = toy.compiler(MATH, math, three=("t", {1: 7, 2: 7}))
    assert toy.as_dict(compiler.input_table(compiler.math.components["out"]), compiler.labels) == {1: 3, 2: 7}
    assert values("(three + t)[t=t + 4]", "t") == {1: 3 + 5}
