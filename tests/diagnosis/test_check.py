import handmade
import pytest
import town

import calliope_like as cl
from calliope_like.math_docs.math_files import check_files
from calliope_like.readers.registry import shipped_formulations
from calliope_like.resources import shipped


def constraint(expression, where="True", name="own", foreach="[year]"):
    return (
        f'constraints.{name}: {{foreach: {foreach}, where: "{where}", equations: [{{expression: "{expression}"}}]}}\n'
    )


@pytest.mark.parametrize(
    ("formulation", "extra"), [(item.name, extra) for item in shipped_formulations() for extra in item.math]
)
def test_shipped_math_has_no_faults(formulation, extra):
    assert check_files([extra], formulation, shipped=True)[1].errors == []


@pytest.mark.parametrize("name", sorted(path.name for path in shipped("example_models").iterdir() if path.is_dir()))
def test_examples_have_no_faults(name):
    assert cl.read(shipped("example_models") / name).check().errors == []


FAULTS = {
    "sum(output, over=plant) <= * 2": "cannot read this: expected a value",
    "sum(outptu, over=plant) <= 1": "`outptu` is not declared. Did you mean `output`?",
    "summ(output, over=plant) <= 1": "there is no function `summ`. Did you mean `sum`?",
    "sum(output, plant) <= 1": "the arguments do not fit",
    "sum(output, over=plants) <= 1": "`plants` is not a dimension. Did you mean `plant`?",
    "output <= 1": "has the dimension plant, but the component is over [year]",
    "sum(output * spending, over=plant) <= 1": "variables are multiplied together",
    "sum(1 / output, over=plant) <= 1": "holds variables",
    "sum(output, over=plant) < 1": "must be two sides joined by",
    "sum(share, over=plant) <= 1": "known only after the solve",
    "dual(supply) <= 1": "duals are known only after the solve",
    "need[plant=coal] <= 1": "`need` is over [year], not `plant`",
    "$missing <= 1": "neither one of its sub_expressions",
    "config.nothing <= 1": "has no setting `nothing`",
}


@pytest.mark.parametrize("where", ["True", "need > 99"])
@pytest.mark.parametrize("expression", FAULTS)
def test_a_fault_is_reported_once_whether_or_not_the_component_exists(expression, where):
    (error,) = handmade.model(constraint(expression, where)).check().errors
    assert error.startswith("math.yaml, line 1: constraints.own: ")
    assert FAULTS[expression] in error


def test_all_faults_come_together():
    math = "".join(constraint(expression, name=f"own_{place}") for place, expression in enumerate(FAULTS))
    math += constraint("sum(outptu, over=plant) <= nede", name="twice")
    errors = handmade.model(math + "checks.stop: {where: need > 15, message: Too much.}").check().errors
    assert len(errors) == len(FAULTS) + 3
    assert any("<= nede\n" + " " * 31 + "^" in error for error in errors)


def test_a_product_is_allowed_where_the_data_never_gives_both_variables():
    math = "variables.spare: {foreach: [year], where: need > 99, default: 1}\n"
    assert handmade.model(math + constraint("spare * sum(output, over=plant) <= 99")).check().errors == []


def test_faults_in_postprocessed_results_show_before_the_solve():
    math = """
postprocessed.typo: {foreach: [year], equations: [{expression: "dual(suply)"}]}
postprocessed.label: {foreach: [year], equations: [{expression: "output[plant=cola] * output[plant=gas]"}]}
"""
    errors = "\n".join(handmade.model(math).check().errors)
    assert "`suply` is neither a constraint nor a variable. Did you mean `supply`?" in errors
    assert "`cola` is not a label of plant. Did you mean `coal`?" in errors
    assert "multiplied" not in errors


@pytest.mark.parametrize(
    ("where", "wheres", "cause"),
    [
        ("True", ("need > 5", "need > 15"), "at year=2040: equation 1 and equation 2 both apply"),
        ("need > 99", ("True", "need > 15"), "equation 1 and equation 2 both apply where `need > 15` holds"),
    ],
)
def test_overlapping_equations(where, wheres, cause):
    equations = ", ".join(f'{{where: "{item}", expression: "sum(output, over=plant) <= 99"}}' for item in wheres)
    (error,) = (
        handmade.model(f"constraints.own: {{foreach: [year], where: {where}, equations: [{equations}]}}").check().errors
    )
    assert cause in error


def test_a_circle_is_found_in_what_exists_nowhere():
    math = "".join(
        f"global_expressions.{name}: {{where: need > 99, equations: [{{expression: {other}}}]}}\n"
        for name, other in ("ab", "ba")
    )
    assert "in a circle: a -> b -> a" in handmade.model(math).check().errors[0]


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("price AND need > 99", "`need > 99` holds nowhere"),
        ("need > 15 AND price AND year < 2035", "`year < 2035` never holds together with `need > 15`"),
        ("kind == fosil", "kind is never `fosil`. Did you mean `fossil`?"),
        ("spare", "for `spare`, `spare_max` is false: spare_max is given nowhere"),
    ],
)
def test_an_empty_component_names_the_clause_that_emptied_it(where, cause):
    math = "parameters.spare_max: {}\nvariables.spare: {where: spare_max}\n"
    findings = handmade.model(math + constraint("output <= 99", where, foreach="[plant, year]")).check()
    (warning,) = (item for item in findings.warnings if "constraints.own: it exists nowhere" in item)
    assert cause in warning
    assert findings.errors == []


def test_a_constraint_whose_limits_are_all_infinite_is_empty():
    findings = handmade.model(constraint("sum(output, over=plant) <= inf")).check()
    assert any("constraints.own" in item and "its limit is infinite" in item for item in findings.warnings)


def test_shipped_components_that_exist_nowhere_are_listed_on_request():
    model = cl.read_dict(**town.town())
    assert "exists nowhere" not in str(model.check())
    assert "constraints.ramping_up: it exists nowhere, as `flow_ramping` holds nowhere" in str(
        model.check(shipped=True)
    )
    assert not model.is_built


def test_inputs_that_no_math_uses():
    assert "parameters.tax: no math uses it." in str(handmade.model("parameters.tax: {}", tax=3).check())
    model = cl.read_dict(**town.town(backup=town.supply(cost_flow_out=10, storage_loss=0.1)))
    assert "The data for `storage_loss` has no effect" in str(model.check())


@pytest.mark.parametrize(
    ("math", "base"),
    [
        (constraint("flow_cap <= 1", foreach="[nodes, techs, carriers]"), "calliope"),
        (constraint("purchased_units <= 1", foreach="[nodes, techs]"), "calliope with milp"),
        (constraint("NewCapacity <= 1", foreach="[REGION, TECHNOLOGY, YEAR]"), "osemosys"),
        (constraint("CAP_NEW <= 1", foreach="[node_loc, technology, year_vtg]"), "message"),
        ("constraints.eqTechCapUp.active: false", "energyrt"),
        ("constraints.flow_in_max.where: carrier_in AND flow_cap_max", "calliope"),
        (handmade.MATH, None),
    ],
)
def test_a_math_file_is_laid_over_the_formulation_that_it_belongs_to(tmp_path, math, base):
    (tmp_path / "own.yaml").write_text(math)
    found, findings = check_files([tmp_path / "own.yaml"], None, shipped=False)
    assert (found, findings.errors) == (base, [])


def test_a_math_file_is_checked_over_the_math_that_joins_two_layers(tmp_path):
    path = tmp_path / "own.yaml"
    path.write_text("constraints.few: {foreach: [nodes, techs], equations: [{expression: purchased_units_new <= 2}]}")
    found, findings = check_files([path, "pathways", "milp"], None, False)
    assert (found, findings.errors) == ("calliope with pathways with milp", [])
