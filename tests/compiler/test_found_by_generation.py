"""Faults that generated models brought to light, each cut down to its cause."""

import math

import toy

HEAD = """
dimensions: {d: {labels: [a, b]}, e: {labels: [i, j]}, f: {labels: [k, l, m]}}
parameters:
  p: {dims: [d], default: 0}
  gappy: {dims: [d]}
  q: {dims: [e], default: 0}
  r: {dims: [f], default: 0}
"""


def derived(expression, dims="d", **data):
    text = f"parameters.answer: {{dims: [{dims}], equations: [{{expression: '{expression}'}}]}}"
    compiled = toy.compiler(HEAD, text, **data)
    return toy.as_dict(compiled.input_table(compiled.math.components["answer"]), compiled.labels)


def test_a_number_applies_once_beside_a_name_that_stands_twice():
    p = "d", {"a": 3, "b": 5}
    assert derived("-(p * p)", p=p) == {"a": -9, "b": -25}
    assert derived("p + p + 1", p=p) == {"a": 7, "b": 11}


def test_a_zero_has_no_sign():
    assert derived("1 / -p + (-p) ** -1", p=("d", {"a": 2})) == {"a": -1, "b": math.inf}


def test_a_power_with_a_missing_number_is_missing():
    assert derived("gappy ** 0", gappy=("d", {"a": 2})) == derived("1 ** gappy", gappy=("d", {"a": 2})) == {"a": 1}


def test_a_sum_over_two_dimensions_keeps_every_pair_when_one_factor_is_a_sum_of_tables():
    data = {"p": ("d", {"a": 1}), "q": ("e", {"i": 10, "j": 20}), "r": ("f", {"k": 2, "l": 3})}
    assert derived("sum((p + q) * r, over=[d, e, f])", dims="", **data) == {(): (11 + 21 + 10 + 20) * (2 + 3)}


def test_a_factor_that_is_1_everywhere_does_not_open_up_a_sum_over_its_dimension():
    data = {"p": ("d", {"a": 1, "b": 1}), "gappy": ("d", {"a": 3, "b": 5}), "q": ("e", {"i": 10})}
    answer = derived("p * sum(gappy + q, over=d)", dims="d, e", **data)
    assert answer == {("a", "i"): 28, ("a", "j"): 8, ("b", "i"): 28, ("b", "j"): 8}


def test_a_shifted_condition_is_filled_with_the_number_given():
    assert derived("shift(p > 0, d=1, fill=2)", p=("d", {"a": 3})) == {"a": 2, "b": 1}
