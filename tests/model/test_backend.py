"""The town needs 10 and then 20. A plant of at most 15 sells at 1 and the backup at 10: 25 + 50 = 75."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from calliope_like.schemas import math_schema
from town import plant, solved, town

import calliope_like as cl

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")
PLANT = {"nodes": "a", "techs": "plant", "carriers": "power"}
OUT = "flow_out[a, plant, power, 2030-01-01 01:00]"


@pytest.fixture
def model():
    return solved(plant=plant(flow_cap_max=15))[0]


def cost(model):
    model.solve(force=True)
    return model.objective_value


def rule(expression, **more):
    return {"equations": [{"expression": expression}]} | more


def at(value, **labels):
    return xr.DataArray(value, labels)


def limit(most):
    return rule(f"sum(flow_out[techs=plant], over=[nodes, carriers, timesteps]) <= {most}")


def test_there_is_no_backend_before_the_build():
    model = cl.read_dict(**town())
    assert not hasattr(model, "backend")
    with pytest.raises(cl.ModelError, match=r"Call `build\(\)`"):
        model.backend.to_lp("never.lp")


def test_entries_print_as_labelled_equations(model):
    row = model.backend.constraints.flow_out_max.sel(PLANT)[1].item()
    assert repr(row) == f"-flow_cap[a, plant, power] + {OUT} <= 0"
    assert (row.lb, row.ub, row.body.terms[OUT], row.name) == (None, 0, 1, OUT.replace("out", "out_max"))
    variable = model.backend.variables.flow_cap.sel(PLANT).item()
    assert (str(variable), variable.lb, variable.ub, variable.value) == ("flow_cap[a, plant, power]", 0, 15, 15)
    price = model.backend.global_expressions.cost_operation_variable.sel(techs="backup").squeeze()[0].item()
    assert str(price) == "10 * flow_out[a, backup, power, 2030-01-01 00:00]"
    assert model.backend.objectives.min_cost_optimisation.item().value == pytest.approx(75)
    assert model.backend.variables.flow_out.sel(techs="homes").isnull().all()


def test_a_large_array_is_made_only_where_it_is_read():
    model = cl.read_dict(**town(demand=tuple(range(8000)), plant=plant()))
    model.build()
    rows = model.backend.get_constraint("flow_out_max")
    assert not rows.variable._in_memory
    assert str(rows.sel(PLANT)[1].item()) == f"-flow_cap[a, plant, power] + {OUT} <= 0"
    objective = model.backend.get_objective("min_cost_optimisation").item()
    assert repr(objective).endswith("(15,992 more)")


def test_components_come_as_text_or_numbers(model):
    backend = model.backend
    rows = backend.get_constraint("balance_demand", as_backend_objs=False).sel(techs="homes").squeeze()
    assert rows.lb.values.tolist() == rows.ub.values.tolist() == [10, 20]
    assert rows.body[0].item() == "flow_in[a, homes, power, 2030-01-01 00:00]"
    slack = backend.get_constraint("flow_out_max", as_backend_objs=False, eval_body=True).sel(PLANT)
    assert slack.body.values == pytest.approx([-5, 0]) and slack.lb.isnull().all()
    assert backend.get_variable("flow_out", as_backend_objs=False).sel(PLANT).values == pytest.approx([10, 15])
    assert backend.get_global_expression("cost", False, eval_body=True).sum() == pytest.approx(75)
    assert backend.get_variable_bounds("flow_cap").ub.to_series().dropna().tolist() == [15]
    assert backend.parameters.flow_cap_max.sel(techs="plant") == 15
    assert backend.lookups.base_tech.sel(techs="homes") == "demand"
    assert backend.get_constraint("storage_max").isnull() and not backend.has_integer_or_binary_variables


def test_an_unknown_name_is_a_key_error_with_a_hint(model):
    with pytest.raises(KeyError, match="Did you mean `flow_cap`"):
        model.backend.get_variable("flowcap")
    with pytest.raises(KeyError, match="one of the variables"):
        model.backend.get_constraint("flow_cap")


def test_an_update_keeps_the_other_values_and_the_models_inputs(model):
    model.backend.update_input("cost_flow_out", xr.DataArray([2, np.nan], {"techs": ["plant", "backup"]}))
    assert cost(model) == pytest.approx(2 * 25 + 50)
    assert model.inputs.cost_flow_out.sel(techs="plant") == 1
    assert (model.runtime.solver.warm_start, model.runtime.solver.backend_edits) == (True, ["cost_flow_out"])
    model.backend.update_input("cost_flow_out", at(20, techs="backup", nodes="a"))
    assert cost(model) == pytest.approx(2 * 25 + 100)
    model.backend.update_input("cost_flow_out", 3)
    assert cost(model) == pytest.approx(3 * 30)
    model.build(force=True)
    assert cost(model) == pytest.approx(75)


def test_an_update_compiles_only_what_depends_on_it(model):
    before = model._built.problem.constraints
    demand = pd.Series([1.0], pd.MultiIndex.from_tuples([("homes", "2030-01-01 01:00")], names=["techs", "timesteps"]))
    model.backend.update_input("sink_use_equals", demand)
    after = model._built.problem.constraints
    assert [name for name in after if after[name] is not before[name]] == ["balance_demand"]
    assert cost(model) == pytest.approx(11)


def test_an_update_can_bring_a_constraint_into_being(model):
    model.backend.update_input("source_use_max", at(4, techs="plant"))
    assert cost(model) == pytest.approx(8 + 220)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("flow_cap_max", at(1, techs="plnt"), "`plnt` is not a label of techs. Did you mean `plant`"),
        ("flow_cap_max", xr.DataArray([1], {"tech": ["plant"]}), "`tech` is not a dimension"),
        ("flow_cap_max", "many", "`many` is not a number"),
        ("flow_cap_max", [1, 2], "not a list"),
        ("sink_unit", "perarea", "Did you mean `per_area`"),
        ("flow_out_eff", 0, "missing or infinite"),
    ],
)
def test_a_refused_update_changes_nothing(model, name, values, message):
    with pytest.raises(cl.BackendError, match=message):
        model.backend.update_input(name, values)
    assert cost(model) == pytest.approx(75)


def test_added_components_take_part_and_are_saved_with_their_data(model, tmp_path):
    backend = model.backend
    backend.add_parameter("offer", xr.DataArray([2, 1], {"bids": ["x", "y"]}), math_schema.Parameter(unit="energy"))
    backend.add_lookup("buyer", "homes", {})
    backend.add_variable("spare", {"foreach": ["bids"], "bounds": {"min": 0, "max": "offer"}})
    backend.add_global_expression("allowance", rule("12 + sum(spare, over=bids)", where="buyer == homes"))
    backend.add_constraint("quota", math_schema.Constraint.model_validate(limit("allowance")))
    assert cost(model) == pytest.approx(15 + 150)
    assert model.results.spare.values == pytest.approx([2, 1])
    model.to_netcdf(tmp_path / "more.nc")
    again = cl.read_netcdf(tmp_path / "more.nc")
    again.build()
    assert cost(again) == pytest.approx(15 + 150)


def test_a_faulty_or_repeated_addition_is_refused(model):
    with pytest.raises(cl.BackendError, match="exists already, among the variables"):
        model.backend.add_constraint("flow_cap", limit(1))
    with pytest.raises(cl.BackendError, match="`nothing` is not declared"):
        model.backend.add_constraint("quota", limit("nothing"))
    with pytest.raises(cl.BackendError, match="foreach"):
        model.backend.add_constraint("quota", limit(1) | {"for_each": []})
    model.backend.add_constraint("quota", limit(20))
    assert cost(model) == pytest.approx(20 + 100)


def test_a_deleted_component_is_gone_and_its_name_is_free(model):
    model.backend.delete_component("flow_out_max", "constraints")
    assert "flow_out_max" not in model.backend.constraints
    assert cost(model) == pytest.approx(30)
    model.backend.add_constraint("flow_out_max", limit(20))  # without the old `foreach` and `where`
    assert model.backend.get_constraint("flow_out_max").dims == ()
    assert cost(model) == pytest.approx(20 + 100)


def test_an_expression_in_use_can_be_replaced(model):
    model.backend.delete_component("cost", "global_expressions")
    with pytest.raises(cl.ModelError, match="`cost` is switched off"):
        cost(model)
    doubled = rule("2 * sum(cost_operation_variable, over=timesteps)", foreach=["nodes", "techs", "costs"])
    model.backend.add_global_expression("cost", doubled | {"where": "cost_operation_variable", "default": 0})
    assert cost(model) == pytest.approx(150)


def test_a_deleted_parameter_has_its_default_until_it_is_added_again(model):
    model.backend.delete_component("flow_cap_max", "parameters")
    assert cost(model) == pytest.approx(30)
    model.backend.add_parameter("flow_cap_max", at(10, techs="plant"), {"default": np.inf})
    assert cost(model) == pytest.approx(20 + 100)


def test_another_objective_counts_once_it_is_set(model):
    model.backend.add_objective("most", rule("sum(cost, over=[nodes, techs, costs]) + 1", sense="maximise"))
    assert cost(model) == pytest.approx(75)
    model.backend.set_objective("most")
    assert (cost(model), model.backend.objective) == (pytest.approx(301), "most")


def test_a_piecewise_constraint_can_be_added(model):
    for name, values in {"xs": [0, 5, 15], "ys": [0, 1, 11]}.items():
        model.backend.add_parameter(name, xr.DataArray(values, {"breakpoints": [0, 1, 2]}))
    model.backend.add_variable("land", {"bounds": {"min": 0, "max": 4}})
    size = "flow_cap[nodes=a, techs=plant, carriers=power]"
    curve = {"x_expression": size, "x_values": "xs", "y_expression": "land", "y_values": "ys"}
    model.backend.add_piecewise_constraint("curve", curve)
    assert cost(model) == pytest.approx(16 + 140)  # 4 of land carry 5 + 3
    assert "flow_cap[a, plant, power] - 5 * curve__weight[1]" in str(model.backend.piecewise_constraints.curve.item())
    assert model.backend.has_integer_or_binary_variables
    with pytest.warns(cl.exceptions.BackendWarning, match="integer variables"):
        model.backend.shadow_prices.activate()


def test_bounds_outlast_an_update_unless_a_parameter_sets_them(model):
    model.backend.update_variable_bounds("flow_out", max=at(8, techs="plant"))
    model.backend.update_input("cost_flow_out", at(2, techs="plant"))
    assert cost(model) == pytest.approx(2 * 16 + 140)
    with pytest.raises(cl.BackendError, match=r"update_input\('flow_cap_max'"):
        model.backend.update_variable_bounds("flow_cap", max=1)


def test_a_fixed_variable_keeps_its_last_value_until_it_is_freed(model):
    model.backend.fix_variable("flow_cap", where=at(True, techs="plant"))
    model.backend.update_input("flow_cap_max", 100)
    assert cost(model) == pytest.approx(75)
    model.backend.unfix_variable("flow_cap", where=xr.DataArray([True, False], {"techs": ["backup", "plant"]}))
    assert cost(model) == pytest.approx(75)
    model.backend.unfix_variable("flow_cap")
    assert cost(model) == pytest.approx(30)


def test_an_unsolved_variable_cannot_be_fixed():
    model = cl.read_dict(**town())
    model.build()
    with pytest.raises(cl.BackendError, match="Solve the model first"):
        model.backend.fix_variable("flow_cap")


def test_shadow_prices_are_the_marginal_costs(model):
    prices = model.backend.shadow_prices
    assert not prices.is_active
    prices.activate()
    assert prices.is_active
    assert prices.get("system_balance").squeeze().values == pytest.approx([1, 10])


def test_the_lp_file_has_labels_and_edits(model, tmp_path):
    model.backend.verbose_strings()
    model.backend.update_input("flow_cap_max", at(17, techs="plant"))
    model.backend.to_lp(tmp_path / "town.lp")
    assert "flow_cap(a,plant,power) <= 17" in (tmp_path / "town.lp").read_text()


def test_what_is_added_in_linopy_is_solved(model):
    problem = model.backend.linopy_model
    problem.add_constraints(problem.variables["flow_out"].sum() >= 31)
    assert cost(model) is None and model.runtime.termination_condition == "infeasible"
