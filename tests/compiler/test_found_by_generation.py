"""Faults that generated models brought to light, each cut down to its cause."""

import math

import toy

HEAD = """
dimensions: {d: {labels: [a, b]}, e: {labels: [i, j]}}
parameters:
  p: {dims: [d], default: 0}
  gappy: {dims: [d]}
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
