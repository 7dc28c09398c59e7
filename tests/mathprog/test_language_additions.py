"""The parts of the math language that translated model files rely on, written directly in YAML."""

import math

import pytest

import calliope_like as cl

BASE = """
dimensions:
  step: {dtype: integer, ordered: true}
  plant: {labels: [a, b]}
parameters:
  count: {default: 4}
variables:
  x: {bounds: {min: 0}}
objectives:
  least: {sense: minimise, equations: [{expression: x}]}
"""
STEPS = "dimensions.step.computed_labels: [{from: 1, to: count}]\n"


@pytest.fixture
def least(write):
    """Returns the value of an expression under some more math and data."""

    def solve(expression, more_math="", data=""):
        write("base.yaml", BASE)
        write("more.yaml", f'constraints.c.equations: [{{expression: "x >= {expression}"}}]\n{more_math}')
        definition = "config.init: {math_paths: {base: base.yaml, more: more.yaml}, extra_math: [more]}\n"
        model = cl.read(write("model.yaml", definition + data))
        model.build()
        model.solve()
        return model.objective_value

    return solve


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("mod(-7, 3)", 2),
        ("10 + trunc(-2.7)", 8),
        ("log10(1000)", 3),
        ("sin(1) + cos(1) + tan(1) + atan(1)", math.sin(1) + math.cos(1) + math.tan(1) + math.pi / 4),
        ("sum(is_label(step, step + 2), over=step)", 2),
        ("sum(label(step), over=step)", 10),
    ],
)
def test_a_function_has_its_value(least, expression, expected):
    assert least(expression, STEPS) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["mod", "trunc", "log10", "sin", "cos", "tan", "atan", "label", "is_label"])
def test_math_may_have_a_function_or_a_parameter_of_the_same_name(least, name):
    assert least(f"{name}(3)", f"functions.{name}: {{arguments: [a], expression: 7 * a}}") == 21
    assert least(name, f"parameters.{name}: {{default: 5}}") == 5


def test_computed_labels_follow_the_data(least):
    assert least("sum(step, over=step)", STEPS, "data_definitions.count: 6") == 21
    some = "dimensions.step.computed_labels: [{from: 10, to: 1, step: -4}, {values: count * 25}]"
    assert least("sum(step, over=step)", some) == 10 + 6 + 2 + 100


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ("{from: 1, to: 1e9}", "at most 10,000,000"),
        ("{from: 1, to: 5, step: 0}", "other than 0"),
        ("{from: 1, to: 2}, {values: step + 1}", "keep growing"),
    ],
)
def test_labels_without_an_end_are_refused(least, labels, cause):
    with pytest.raises(cl.ModelError, match=f"more.yaml, line 2.*{cause}"):
        least("1", f"dimensions.step.computed_labels: [{labels}]")


def recursive(expression, flag="true"):
    return STEPS + f"parameters.f: {{dims: [step], recursive: {flag}, equations: [{{expression: '{expression}'}}]}}"


def test_only_a_recursive_parameter_may_read_itself(least):
    factorial = "if(step == 1, 1, step * f[step=step - 1])"
    assert least("f[step=4]", recursive(factorial)) == 24
    with pytest.raises(cl.ModelError, match=r"itself|circle"):
        least("f[step=4]", recursive(factorial, "false"))
    with pytest.raises(cl.ModelError, match="do not settle"):
        least("f[step=4]", recursive("default_if_empty(f, 0) + 1"))


def test_a_fallback_is_derived_only_if_the_data_has_none_of_it(least):
    more = "parameters.p: {dims: [plant], default: 0, fallback: true, equations: [{expression: 10}]}"
    data = "data_definitions.p: {data: 1, index: a, dims: plant}"
    assert least("sum(p, over=plant)", more) == 20
    assert least("sum(p, over=plant)", more, data) == 1
    assert least("sum(p, over=plant)", more.replace("true", "false"), data) == 11


def test_a_required_value_that_is_missing_gets_a_warning(least):
    data = "data_definitions.p: {data: 1, index: a, dims: plant}"
    assert least("sum(p, over=plant)", "parameters.p: {dims: [plant], required: plant == a}", data) == 1
    with pytest.warns(cl.ModelWarning, match="parameters.p has no value at plant=b"):
        least("sum(p, over=plant)", "parameters.p: {dims: [plant], required: true}", data)


def test_a_lookup_may_be_derived(least):
    more = "lookups.pick: {equations: [{expression: \"if(count > 3, 'b', 'a')\"}]}\nparameters.p.dims: [plant]"
    assert least("p[plant=(pick)]", more, "data_definitions.p: {data: [1, 2], index: [a, b], dims: plant}") == 2


def test_exact_division_rounds_once(least):
    assert 49 * (1 / 49) < 1
    assert least("floor(49 / 49)") == 0
    assert least("floor(49 / 49)", "settings.exact_division: true") == 1
