import pytest
import toy

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer
from calliope_like.tables import TableSet

BASE = """
variables:
  x: {bounds: {min: 1, max: 9}}
constraints:
  c:
    equations: [{expression: x >= $a + $b}]
    sub_expressions: {a: [{expression: 1}], b: [{expression: 2}]}
objectives:
  o: {sense: minimise, equations: [{expression: x}]}
"""


def optimum(*layers, **data):
    return toy.solve(BASE, *layers, **data)[0].objective


def test_sub_expressions_are_replaced_name_by_name():
    assert optimum("constraints.c.sub_expressions.a: [{expression: 4}]") == 4 + 2


def test_bounds_are_replaced_key_by_key():
    assert optimum("variables.x.bounds.min: 0", "objectives.o.sense: maximise") == 9


def test_a_component_stays_off_until_it_is_switched_on():
    off, changed = "constraints.c.active: false", "constraints.c.equations: [{expression: x >= 5}]"
    assert optimum(off, changed) == 1
    assert optimum(off, changed, "constraints.c.active: true") == 5
    assert optimum("constraints.never_defined.active: false") == 3


def test_a_switched_off_name_is_free_for_another_section():
    assert optimum("{variables.x.active: false, parameters.x: {}}", x=4) == 4


def test_all_faults_of_a_file_come_together_with_lines_and_nearest_keys():
    with pytest.raises(ModelError) as caught:
        optimum("constraint: {}\nvariables:\n  x:\n    bound: {}\n    domain: integre\n  2x: {}")
    message = str(caught.value)
    assert "math.yaml, line 1: `constraint` is not a known key. Did you mean `constraints`?" in message
    assert "line 4: `variables.x.bound` is not a known key. Did you mean `bounds`?" in message
    assert "line 5: `variables.x.domain` must be one of real, integer" in message
    assert "line 6: `variables.2x` is not allowed" in message


@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        ("parameters.x: {}", "the name is taken"),
        ("constraints.cc.where: x", "constraints.cc: it needs `equations`"),
        ("dimensions.v.labels_of: year", "`year` is not a dimension"),
        ("constraints.c.sub_expressions.a: [{expression: $a}]", r"`\$a` refers to itself"),
        ("constraints.c.equations: [{expression: x >= $aa}]", r"`\$aa` is neither"),
        ("{functions.f.expression: f(), constraints.c.equations: [{expression: x >= f()}]}", "`f` refers to itself"),
    ],
)
def test_faulty_layers_are_refused_by_name(layer, cause):
    with pytest.raises(ModelError, match=cause):
        optimum(layer)


def test_functions_that_double_at_each_level_are_stopped():
    levels = "\n".join(f"functions.f{n + 1}: {{arguments: [v], expression: f{n}(v + v)}}" for n in range(40))
    uses = "constraints.c.equations: [{expression: x >= f40(1)}]"
    with pytest.raises(ModelError, match="more than 100,000 parts"):
        optimum("functions.f0: {arguments: [v], expression: v}", levels, uses)


def test_rename_replaces_whole_words_in_its_own_layer():
    layer = """
    rename: {y: x, floor_of_y: least}
    parameters.floor_of_y.default: 7
    constraints.y_limit.equations: [{expression: y >= floor_of_y}]
    """
    assert optimum(layer) == 7
    assert optimum(layer, "constraints.y_limit.active: false") == 3


def test_a_shipped_check_is_skipped_once_what_it_reads_is_switched_off():
    shipped = {"parameters": {"life": {"default": 0}}, "checks": {"lasts": {"where": "life <= 0", "message": "Dead."}}}
    layers = [Layer("base", shipped, shipped=True), Layer("mine", {"parameters": {"life": {"active": False}}})]
    with pytest.raises(ModelError, match="Dead"):
        Compiler(merge_layers(layers[:1]), TableSet(), {}).run_checks()
    Compiler(merge_layers(layers), TableSet(), {}).run_checks()
