"""Each limit in docs/limits.md, met as a user would meet it."""

import zipfile

import pytest
from yaml_models import write

import calliope_like as cl

MATH = """
dimensions: {a: {}, b: {}, c: {}}
variables.x: {foreach: [a, b, c], bounds.min: 0}
objectives.total: {sense: minimise, equations: [{expression: "sum(x, over=[a, b, c])"}]}
constraints.least.foreach: [a, b, c]
constraints.least.equations: [{expression: "%s >= 1"}]
"""


def chain(section, link, count, last):
    return "".join(f"{section}.n{at}: {link.replace('NEXT', f'n{at + 1}')}\n" for at in range(count)) + (
        f"{section}.n{count}: {last}\n"
    )


def built(model="", expression="x", math="", labels=1, scenario=None):
    write("math.yaml", MATH % expression + math)
    write("other.yaml", "import: [model.yaml]")
    dimensions = "".join(f"data_definitions.{dim}: {list(range(labels))}\n" for dim in "abc")
    write("model.yaml", f"config.init.math_paths.base: math.yaml\n{dimensions}{model}")
    model = cl.read("model.yaml", scenario=scenario)
    model.build()
    return model


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


ALIASES = "templates.n0: &n0 [1]\n" + "".join(
    f"templates.n{at + 1}: &n{at + 1} [{f'*n{at}, ' * 9}]\n" for at in range(12)
)
TWICE = "{left.template: NEXT, right.template: NEXT}"
LONG_LIST = f"{{values: {[1] * 5000}}}"
DOUBLING = chain("constraints.least.sub_expressions", "[{expression: $NEXT + $NEXT}]", 40, "[{expression: x}]")
BEYOND = {
    "length": ({"expression": "x" + " + x" * 30000}, "math.yaml, line 5.*longer than 100,000 characters"),
    "brackets": ({"expression": "(" * 51 + "x" + ")" * 51}, "brackets are nested more than 50 deep"),
    "depth": ({"expression": "-" * 2000 + "x"}, "operations are nested more than 250 deep"),
    "parts": ({"expression": "$n0", "math": DOUBLING}, "constraints.least: .* more than 100,000 parts"),
    "memory": ({"labels": 2000}, r"variables.x is too large: 8,000,000,000 entries over \[a, b, c\]"),
    "nesting": ({"model": "a" + ".a" * 200 + ": 1"}, "nested more than 100 levels"),
    "aliases": ({"model": ALIASES}, "aliases expand to more than 1,000,000 values"),
    "one template": ({"model": chain("templates", TWICE, 17, LONG_LIST)}, "expands to more than 10,000,000 values"),
    "many templates": (
        {"model": chain("templates", TWICE, 10, LONG_LIST) + chain("data_definitions", "{template: n0}", 9, "1")},
        "its templates expand to more than 10,000,000 values",
    ),
    "scenarios": ({"model": chain("scenarios", "[NEXT]", 150, "[]"), "scenario": "n0"}, "nested more than 100 deep"),
    "import circle": ({"model": "import: [other.yaml]"}, "circle: model.yaml -> other.yaml -> model.yaml"),
    "template circle": ({"model": "templates: {a.template: b, b.template: a}"}, "circle: a -> b -> a"),
    "scenario circle": ({"model": "scenarios: {a: [b], b: [a]}", "scenario": "a"}, "circle: a -> b -> a"),
}


@pytest.mark.parametrize(("arguments", "cause"), BEYOND.values(), ids=BEYOND)
def test_a_model_beyond_a_limit_is_refused_with_the_limit(arguments, cause):
    with pytest.raises(cl.ModelError, match=cause):
        built(**arguments)


def test_a_long_sum_in_deep_brackets_is_within_the_limits():
    model = built(expression="(" * 50 + "x" + " + x" * 499 + ")" * 50)
    model.solve()
    assert model.objective_value == pytest.approx(1 / 500)


def test_a_workbook_that_unpacks_too_far_says_so_before_its_format_is_known():
    with zipfile.ZipFile("book.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = 5 * 2**30
    with pytest.raises(cl.ModelError, match=r"unpacks to 5\.0 GiB, and the limit is 4 GiB"):
        cl.read("book.xlsx")
