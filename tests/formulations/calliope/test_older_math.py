import warnings

import pytest
from older_models import write_model
from yaml_models import hourly, refusal, write

import calliope_like as cl
from calliope_like.formulations.calliope.older.texts import respell

# Demand is 10 and 30. Gas at 2 a unit meets it, for 80, unless something cheaper does.
TOWN = """
templates.money: {index: monetary, dims: costs}
techs:
  gas: {base_tech: supply, carrier_out: power, cost_flow_out: {template: money, data: 2}}
  sun: {base_tech: supply, carrier_out: power, flow_cap_max: 0}
  homes: {base_tech: demand, carrier_in: power}
nodes.a.techs: {gas: , sun: , homes: }
data_tables.load: {table: load.csv, rows: timesteps, add_dims: {techs: homes, inputs: sink_use_equals}}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="ignore", category=cl.ModelWarning):
        yield


def solved(model):
    model.build()
    model.solve()
    return model


def town(release, changes=None, math=None, step=1, **init):
    write("load.csv", hourly([10, 30], step=step))
    extra = write("own.yaml", math) if math else None
    path = write("model.yaml", TOWN)
    return solved(cl.read(path, override_dict=changes, extra_math=extra, calliope_release=release, **init))


def price(value):
    return {"template": "money", "data": value}


# From runs of those releases, with CBC.
@pytest.mark.parametrize(
    ("release", "objective"), [(4, 625.9974467), (5, 325.6680585), (6, 325.6680585), (7, 133.5347976)]
)
def test_a_model_has_the_objective_of_its_release_before_and_after_saving(release, objective):
    model = solved(cl.read(write_model(release)))
    assert model.objective_value == pytest.approx(objective, rel=1e-7)
    model.to_netcdf("saved.nc")
    with warnings.catch_warnings(action="error"):
        restored = cl.read_netcdf("saved.nc")
    restored.build()
    restored.solve(force=True)
    assert restored.objective_value == pytest.approx(objective, rel=1e-7)


UNITS = {"cap_method": "integer", "flow_cap_per_unit": 10, "flow_cap_max": None, "purchased_units_max": 2}
EXPORTS = {"carrier_export": "power", "export_max": 1, "cost_export": price(-5), "integer_dispatch": True}
STORE = {"base_tech": "storage", "carrier_in": "power", "carrier_out": "power", "storage_cap_max": 8}


@pytest.mark.parametrize(
    ("changes", "init", "objectives"),
    [
        # Fuel at 1 for each of 40 units.
        ({"techs.gas.cost_flow_in": price(1)}, {}, {"dev7": 120, "0.7.0": 80}),
        # 30 of capacity for 2 of 8760 hours.
        ({"techs.gas.cost_om_annual": price(4380)}, {}, {"dev7": 80, "0.7.0": 110}),
        # Two units of sun leave 10 for gas. Without the `milp` math, sun has no limit.
        ({"techs.sun": UNITS}, {}, {"dev6": 20, "dev7": 0}),
        # A minimum of 15 is met by two units of 10; 15 for each unit is met only by none.
        ({"techs.sun": UNITS | {"flow_cap_min_systemwide": 15}}, {"extra_math": "milp"}, {"dev7": 20, "0.7.0": 80}),
        # 10 of gas, and 2 units, or 1, exported in each hour at 5; the second hour's are made up by gas at 2.
        ({"techs.sun": UNITS | EXPORTS}, {"extra_math": "milp"}, {"dev6": 20 - 20 + 4, "dev7": 20 - 10 + 2}),
        # One unit of demand goes unmet.
        (
            {"techs.gas.flow_cap_max": 29, "config.build.ensure_feasibility": True},
            {},
            {"dev6": 1e9 + 78, "dev7": 1e6 + 78},
        ),
        # A store that starts full gives its 8 for nothing, unless it is cyclic.
        (
            {
                "techs.cell": STORE | {"storage_initial": 1},
                "nodes.a.techs.cell": None,
                "techs.gas.cyclic_storage": False,
            },
            {},
            {"dev6": 80, "dev7": 64},
        ),
        # Sun would save 80, but a unit costs 500000 * 2 / 8760. In dev4 a minimum size forces it.
        (
            {
                "techs.sun": {"cap_method": "integer", "flow_cap_min": 30, "flow_cap_max": 30, "lifetime": 1},
                "techs.sun.cost_purchase": price(500000),
            },
            {},
            {"dev4": 1e6 / 8760, "dev5": 80},
        ),
    ],
)
def test_the_same_model_has_each_releases_own_objective(changes, init, objectives):
    changes = changes | {f"config.init.{key}": value for key, value in init.items()}
    assert {release: town(release, changes).objective_value for release in objectives} == pytest.approx(
        objectives, abs=1e-5
    )


def test_results_are_worked_out_as_in_the_release():
    changes = {"techs.gas": {"flow_cap_min": 20, "flow_cap_max": 20}, "config.build.ensure_feasibility": True}
    changes |= {"techs.sun": {"flow_cap_max": 99, "source_use_equals": 12}, "data_definitions.bigM": 100}
    before, after = (town(release, changes, step=2).results for release in ("dev6", "dev7"))
    # Sun forces 12 a step: 2 too many, and then gas adds 18.
    assert before.unmet_demand.values.ravel().tolist() == [-2, 0]
    assert after.unmet_demand.values.ravel().tolist() == [0, 0]
    assert before.capacity_factor.sel(techs="gas").values.ravel().tolist() == [0, 18 / 20]
    assert after.capacity_factor.sel(techs="gas").values.ravel().tolist() == [0, 18 / 40]
    assert before.capacity_factor.sel(techs="homes").values.ravel().tolist() == [0, 0]
    assert before.total_levelised_cost.item() == pytest.approx(36 / 42)


def test_dev4_has_its_own_names_for_costs():
    math = "global_expressions.cost.sub_expressions.cost_var_sum: [{expression: '3 * sum(cost_var, over=timesteps)'}]"
    model = town("dev4", math=math)
    assert model.objective_value == pytest.approx(240)
    assert model.results.cost_var.sum() == pytest.approx(80)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a=b AND c>=1 OR d<=2", "a==b AND c>=1 OR d<=2"),
        (
            "NOT(a = b) and(any(z, over=[y]) or t=get_val_at_index(t=0))",
            "NOT(a == b) and(any(z, over=[y]) or t==get_val_at_index(t=0))",
        ),
        ("a==b AND config.mode=plan AND config.objective=x", "a==b AND config_mode==plan AND config.objective==x"),
        ("x AND [x] in techs AND kind=x", "y AND [x] in techs AND kind==x"),
    ],
)
def test_a_condition_is_respelt_outside_calls_and_labels(old, new):
    assert respell(old, {"x": "y"}, is_condition=True) == new


CAP = """
constraints.cap:
  foreach: [nodes, techs, carriers]
  where: "{}"
  equations: [{{expression: flow_cap <= 5}}]
"""


@pytest.mark.parametrize(
    ("where", "objective"),
    [
        ("flagged", 60),  # false is a value that was given
        ("flagged=True", 0),
        ("flagged=False", 60),
        ("nowhere_given", 0),
        ("[sun] in techs AND config.strict=True", 60),
        ("[sun] in techs AND config.mode=operate", 0),
        ("[sun] in techs AND defined(techs=[sun, gas], carriers=power, within=nodes, how=all)", 60),
        ("[sun] in techs AND defined(techs=[sun, wind], within=nodes, how=all)", 0),
        ("[sun] in techs AND defined(techs=[sun, wind], within=nodes, how=any)", 60),
        ("inheritance(techs=green)", 60),
        ("inheritance(techs=money)", 0),
    ],
)
def test_conditions_keep_their_meaning(where, objective):
    # With sun held to 5, gas gives 5 + 25.
    changes = {"techs.sun": {"flow_cap_max": 99, "flagged": False, "template": "bright"}, "config.build.strict": True}
    changes |= {"templates": {"bright.template": "green", "green": {}}}
    assert town("dev5", changes, CAP.format(where)).objective_value == pytest.approx(objective)


def test_a_fault_in_old_math_names_its_line():
    assert "own.yaml, line 3: cannot read `defined(" in refusal(town, "dev6", math=CAP.format("defined(techs=sun)"))
    assert "own.yaml, line 3" in refusal(town, "dev6", math=CAP.format("base_tech=supply AND"))


def test_names_that_were_free_can_be_used():
    math = """
    global_expressions.curtailment.equations:
      - expression: sum(flow_out[techs=gas], over=[nodes, carriers, timesteps])
    constraints.least.equations: [{expression: curtailment >= capacity_factor + cost_source_use}]
    """
    changes = {"techs.sun.flow_cap_max": 99, "parameters": {"capacity_factor": 3, "cost_source_use": 4}}
    assert town("dev6", changes, math).objective_value == pytest.approx(14)


def test_math_may_change_what_it_imports_and_stand_alone():
    write("x.yaml", "variables.x.bounds: {min: 1, max: 9}")
    write(
        "m.yaml",
        "import: [x.yaml]\nvariables.x.bounds.min: 4\nobjectives.o: {sense: minimise, equations: [{expression: x}]}",
    )
    model = town("dev5", {"config.build": {"add_math": ["m.yaml"], "ignore_mode_math": True, "objective": "o"}})
    assert model.objective_value == 4
    assert "flow_cap" not in model.results


def test_a_saved_model_takes_more_old_math():
    town("dev6", {"techs.sun": {"flow_cap_max": 99, "kind": "bright"}}).to_netcdf("saved.nc")
    model = cl.read("saved.nc", extra_math=write("cap.yaml", CAP.format("kind=bright AND NOT exempt")))
    model.build()
    model.solve(force=True)
    assert model.objective_value == pytest.approx(60)
