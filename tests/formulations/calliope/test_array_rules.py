"""Custom math in which Calliope's labelled arrays show through. Each optimum is worked out beside its test.

Three plants serve 50 and then 30 in a town. Wind costs 1, coal 3 and oil 7, so without a rule all 80 cost 80.
"""

import warnings

import pytest
from yaml_models import hourly, write

import calliope_like as cl

MODEL = """
techs:
  wind: {base_tech: supply, carrier_out: power, cost_flow_out: {data: 1, index: monetary, dims: costs}}
  coal: {base_tech: supply, carrier_out: power, cost_flow_out: {data: 3, index: monetary, dims: costs}}
  oil: {base_tech: supply, carrier_out: power, cost_flow_out: {data: 7, index: monetary, dims: costs}}
  homes: {base_tech: demand, carrier_in: power}
nodes.town.techs: {wind: , coal: , oil: , homes: }
data_tables.load: {table: load.csv, rows: timesteps, add_dims: {techs: homes, inputs: sink_use_equals}}
"""
DECLARED = """
dimensions: {fuels: {}}
parameters: {quota: {}, weight: {default: 0}, price: {default: 1}}
lookups: {chosen: {dtype: bool, default: false}, kind: {}, fuel: {}, partner: {}}
"""
EVERYTHING = "over=[nodes, techs, carriers, timesteps]"


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve(expression, data=None, *, keys="", release="0.7.0", math=""):
    """Return the optimum under one rule, and the warnings as one text."""
    write("load.csv", hourly([50, 30]))
    declared = "" if release == "dev6" else DECLARED
    write("rule.yaml", f"{declared}{math}\nconstraints.rule: {{equations: [{{expression: '{expression}'}}], {keys}}}")
    overrides = {"config.init.calliope_release": release, **(data or {})}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", cl.ModelWarning)
        model = cl.read(write("model.yaml", MODEL), override_dict=overrides, extra_math=["rule.yaml"])
        model.build()
        model.solve()
    return pytest.approx(model.objective_value), "\n".join(str(item.message) for item in caught)


def slice_by(name):
    return f"slices.group: [{{expression: {name}}}]"


@pytest.mark.parametrize(
    "summand",
    [
        "flow_out[techs=[wind, coal]] + flow_in",
        "flow_in - -flow_out[techs=$group]",
        "flow_out * price[techs=[wind, coal]]",
        "flow_out[techs=[wind, coal, oil]] + flow_in[techs=[coal, wind, homes]]",
    ],
)
def test_arithmetic_with_a_slice_has_only_the_labels_of_the_slice(summand):
    data = {"techs.wind.chosen": True, "techs.coal.chosen": True, "techs.oil.price": 1}
    # Wind and coal share 60, which wind takes; oil gives the other 20.
    assert solve(f"sum({summand}, {EVERYTHING}) <= 60", data, keys=slice_by("chosen")) == (60 * 1 + 20 * 7, "")


@pytest.mark.parametrize(("listed", "optimum"), [("coal, wind, oil", 10 * 1 + 70 * 3), ("wind, coal, oil", 80)])
def test_roll_goes_round_the_listed_labels_in_their_order(listed, optimum):
    # Only oil's place has a weight. It gets the flow of the label listed before it, and that is held to 10.
    expression = f"sum(roll(flow_out[techs=[{listed}]], techs=1) * weight, {EVERYTHING}) <= 10"
    assert solve(expression, {"techs.oil.weight": 1}) == (optimum, "")


def test_a_group_without_members_drops_out_of_a_sum_with_its_neighbours():
    math = "variables.stock: {foreach: [fuels], bounds: {min: 5, max: 5}}"
    data = {"techs.wind.fuel": "air", "data_definitions.price": {"data": 1, "index": ["air", "peat"], "dims": "fuels"}}
    expression = "sum(group_sum(flow_out, fuel, fuels) + stock, over=[nodes, fuels, carriers, timesteps]) <= 60"
    # Peat has no plant, so only air's stock counts, in each of two hours: wind gives 60 - 2 * 5.
    assert solve(expression, data, math=math) == (50 * 1 + 30 * 3, "")


@pytest.mark.parametrize("expression", ["TOTAL <= quota", "quota >= TOTAL", "TOTAL - quota == 0", "over_quota <= 0"])
def test_a_limit_for_some_technologies_leaves_the_others_free(expression):
    total = "sum(flow_out, over=[carriers, timesteps])"
    keys = "foreach: [nodes, techs], where: base_tech==supply"
    math = f"global_expressions.over_quota: {{{keys}, equations: [{{expression: '{total} - quota'}}]}}"
    math = math if "over_quota" in expression else ""
    optimum, said = solve(expression.replace("TOTAL", total), {"techs.wind.quota": 25}, keys=keys, math=math)
    assert optimum == 25 * 1 + 55 * 3
    assert "at nodes=town, techs=coal and at 1 more: a constant is missing" in said
    assert "`quota` at techs=coal" in said


def test_a_missing_coefficient_is_still_refused():
    with pytest.raises(cl.ModelError, match=r"coefficient is missing or infinite\. Look at `quota` at techs=coal"):
        solve(f"sum(flow_out * quota, {EVERYTHING}) <= 60", {"techs.wind.quota": 1})


@pytest.mark.parametrize(
    ("where", "data"),
    [
        ("kind==True", {"techs.wind.kind": "True"}),
        ("kind==2", {"techs.wind.kind": "2"}),
        ("'map_dim(techs, partner)'", {"techs.wind.partner": "wind"}),
    ],
)
def test_a_condition_that_calliope_loses_is_applied_with_a_warning(where, data):
    optimum, said = solve("flow_out <= 20", data, keys=f"foreach: [nodes, techs, carriers, timesteps], where: {where}")
    assert optimum == 40 * 1 + 40 * 3
    assert "rule.yaml, line 5: constraints.rule: " in said
    assert "Calliope can read it otherwise, and give another number" in said


def test_a_sum_skips_a_missing_product_with_a_warning():
    data = {"techs.wind.quota": 15, "techs.wind.weight": 2, "techs.coal.weight": 9}
    optimum, said = solve(
        "sum(flow_out[techs=wind], over=[nodes, carriers, timesteps]) <= sum(quota * weight, over=techs)", data
    )
    assert optimum == 30 * 1 + 50 * 3
    assert "`quota * weight` is missing at techs=coal, and the sum around it skips that. Calliope" in said


def test_a_slice_by_numbers_that_are_no_labels_is_refused_and_does_not_vanish():
    with pytest.raises(cl.ModelError, match=r"the slice `techs=quota` .* `dtype: bool`"):
        solve(f"sum(flow_out[techs=$group], {EVERYTHING}) <= 60", {"techs.wind.quota": 1}, keys=slice_by("quota"))


@pytest.mark.parametrize(
    ("wind", "coal", "warning"),
    [
        (True, True, ""),
        (4, 0.5, ""),
        ("yes", "yes", ""),
        (True, False, "even as false or 0"),
        ("oil", "oil", "does not pick"),
    ],
)
def test_up_to_dev6_a_slice_by_an_input_with_gaps_keeps_the_labels_where_it_is_given(wind, coal, warning):
    data = {"techs.wind.member": wind, "techs.coal.member": coal}
    expression = f"sum(flow_out[techs=$group], {EVERYTHING}) <= 60"
    optimum, said = solve(expression, data, keys=slice_by("member"), release="dev6")
    assert optimum == 60 * 1 + 20 * 7
    assert warning in said
    assert bool(said) == bool(warning)


def test_up_to_dev6_a_flag_without_gaps_keeps_the_labels_where_it_is_true():
    data = {f"techs.{tech}.member": tech == "wind" for tech in ("wind", "coal", "oil", "homes")}
    expression = f"sum(flow_out[techs=$group], {EVERYTHING}) <= 60"
    assert solve(expression, data, keys=slice_by("member"), release="dev6") == (60 * 1 + 20 * 3, "")


@pytest.mark.parametrize(("release", "optimum"), [("dev6", 40 * 1 + 40 * 3), ("dev7", 80), ("0.7.0", 80)])
def test_up_to_dev6_reduce_carrier_dim_ignores_the_direction(release, optimum):
    # Wind takes nothing in, so from dev7 on the sum is missing and the rule does not apply.
    keys = "foreach: [nodes, techs], where: '[wind] in techs'"
    found, said = solve("reduce_carrier_dim(flow_cap, in) <= 20", keys=keys, release=release)
    assert found == optimum
    assert ("sums over all carriers" in said) == (release == "dev6")


def test_a_sum_over_an_empty_group_is_0_and_leaves_the_rest_of_the_row():
    expression = f"sum(where(flow_out, chosen), {EVERYTHING}) + sum(flow_out[techs=wind], {EVERYTHING}) <= 60"
    optimum, said = solve(expression, {"techs.wind.chosen": False})
    assert optimum == 60 * 1 + 20 * 3
    assert "is missing, so it counts as 0" in said


def test_an_expression_exists_only_at_the_labels_of_its_slice():
    total = "sum(flow_out[techs=[wind]], over=[nodes, carriers, timesteps])"
    math = f"global_expressions.made: {{foreach: [techs], equations: [{{expression: '{total}'}}]}}"
    assert solve("made <= 60", keys="foreach: [techs], where: made", math=math) == (60 * 1 + 20 * 3, "")


@pytest.mark.parametrize(("release", "optimum"), [("dev7", 80), ("0.7.0", 30 * 1 + 50 * 3)])
def test_up_to_dev7_the_mask_reaches_into_where(release, optimum):
    # The row is coal's. If its mask reaches the product, the sum over technologies has no flow of wind in it.
    expression = "sum(where(flow_out * 2, chosen), over=[nodes, techs, carriers, timesteps]) <= 60"
    keys = "foreach: [techs], where: '[coal] in techs'"
    assert solve(expression, {"techs.wind.chosen": True}, keys=keys, release=release)[0] == optimum


def test_a_constraint_whose_limit_is_missing_everywhere_has_no_rows():
    optimum, said = solve("flow_out <= quota", keys="foreach: [nodes, techs, carriers, timesteps], where: flow_out")
    assert optimum == 80
    assert "and at 5 more: a constant is missing" in said
