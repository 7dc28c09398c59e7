"""Storage levels and postprocessed results of Calliope's math. `town` describes what the models start from."""

import numpy as np
import pytest
from town import link, plant, solved, store, supply, town

import calliope_like as cl
from calliope_like.readers.math_files import shipped_layer

LATE_SUN = supply(source_use_max=(0, 30), cost_flow_out=0.01)  # the price keeps a store from filling for nothing
CELL = store(storage_cap_min=8, storage_cap_max=8)


def values(model, name, **labels):
    return model.results[name].sel(labels).values.ravel().tolist()


@pytest.mark.parametrize(
    ("cyclic", "initial", "first_step_from_store", "final_level"),
    [
        (True, {}, 8, 8),
        (True, {"storage_initial": None}, 8, 8),
        (True, {"storage_initial": 0}, 0, 0),
        (True, {"storage_initial": 0.5}, 4, 4),
        (False, {}, 0, 0),
        (False, {"storage_initial": None}, 0, 0),
        (False, {"storage_initial": 0}, 0, 0),
        (False, {"storage_initial": 0.5}, 4, 0),
    ],
)
def test_initial_level_pins_the_end_of_a_cyclic_store_only(cyclic, initial, first_step_from_store, final_level):
    model, _ = solved(sun=LATE_SUN, cell=CELL | {"cyclic_storage": cyclic} | initial)
    assert values(model, "flow_out", techs="backup") == pytest.approx([10 - first_step_from_store, 0])
    assert values(model, "storage", techs="cell") == pytest.approx([0, final_level])


def test_initial_level_allows_for_a_loss_that_varies_in_time():
    model, _ = solved(sun=LATE_SUN, cell=CELL | {"storage_initial": 0.25, "storage_loss": (0.5, 0.75)})
    assert values(model, "storage", techs="cell")[-1] == pytest.approx(0.25 * 8 / (1 - 0.75))


def test_async_flow_set_to_false_is_the_same_as_left_out():
    def outcome(**switch):
        cell = store(cost_storage_cap=1, cost_flow_cap=1, **switch)
        model, warned = solved(layers=["milp"], sun=LATE_SUN, cell=cell)
        assert values(model, "storage_cap", techs="cell") == pytest.approx([10])
        return model.objective_value, sorted(model.results), warned

    left_out = outcome()
    assert outcome(force_async_flow=False) == left_out
    assert "async_flow_switch" not in left_out[1]
    assert outcome(force_async_flow=True)[0] == pytest.approx(left_out[0])


@pytest.mark.parametrize(("rule", "steps"), [("1h", 6), ("2h", 3), ("3h", 2)])
def test_plant_running_flat_out_has_capacity_factor_one_at_any_resolution(rule, steps):
    model, _ = solved(demand=(10, 20) * 3, config={"init.resample.timesteps": rule}, plant=plant(flow_cap_max=5))
    assert values(model, "capacity_factor", techs="plant") == pytest.approx([1] * steps)
    assert values(model, "systemwide_capacity_factor", techs="plant") == pytest.approx([1])
    assert values(model, "total_generation", techs="plant") == pytest.approx([5 * 6])


def test_totals_count_a_representative_day_as_often_as_it_occurs():
    sun = plant(cost_flow_out=3, source_use_max=(24, 0, 10, 10, 10, 10), flow_cap_min=2, flow_cap_max=2)
    model, _ = solved(demand=(10,) * 6, hours=12, days=(1, 2, 2), sun=sun)
    made, offered = 10 + 2 * 20, 24 + 2 * 20
    assert values(model, "total_generation", techs="sun") == pytest.approx([made])
    assert values(model, "systemwide_levelised_cost", techs="sun") == pytest.approx([3])
    assert values(model, "systemwide_capacity_factor", techs="sun") == pytest.approx([made / (2 * 72)])
    assert values(model, "total_curtailment", techs="sun") == pytest.approx([1 - made / offered])
    assert values(model, "total_levelised_cost") == pytest.approx([(made * 3 + 10 * 10) / 60])


def test_curtailment_of_a_constant_source_counts_every_timestep():
    model, _ = solved(plant=plant(source_use_max=40))
    assert values(model, "curtailment", techs="plant") == pytest.approx([1 - 10 / 40, 1 - 20 / 40])
    assert values(model, "total_curtailment", techs="plant") == pytest.approx([1 - 30 / 80])


def test_curtailment_is_missing_where_nothing_is_on_offer():
    dark = supply(source_use_max=(0, 0), source_cap_min=1)
    model, warned = solved(dark=dark, plant=plant(source_use_max=(20, 40)))
    assert np.isnan(values(model, "total_curtailment", techs="dark")).all()
    assert values(model, "total_curtailment", techs="plant") == pytest.approx([0.5])
    assert not warned


def test_net_imbalance_is_signed():
    sun = supply(source_use_equals=(14, 15))
    model, _ = solved(config={"build.ensure_feasibility": True}, data={"bigM": 100}, backup=None, sun=sun)
    assert values(model, "unmet_sum") == pytest.approx([-4, 5])
    assert model.objective_value == pytest.approx(9 * 100)


def test_price_of_power_is_that_of_the_last_plant_needed():
    model, _ = solved(config={"solve.shadow_prices": ["system_balance"]}, plant=plant(flow_cap_max=15))
    assert values(model, "shadow_price_system_balance") == pytest.approx([1, 10])


@pytest.mark.parametrize("layer", ["base", "spores"])
def test_every_quantity_has_a_description_and_a_unit(layer):
    content = shipped_layer(f"calliope/{layer}").content
    for section in ("parameters", "variables", "global_expressions", "objectives", "postprocessed"):
        for name, component in content.get(section, {}).items():
            assert component.get("description") and component.get("unit"), name


def test_capacity_forced_on_a_link_to_an_inactive_node_is_paid_for_at_its_other_end():
    arguments = town(nodes={"a": ["homes", "backup"], "b": ["backup"]}, line=link(flow_cap_min=5, cost_flow_cap=3))
    arguments["override_dict"]["nodes.b.active"] = False
    with pytest.warns(cl.ModelWarning, match="`line` is active at only one end"):
        model = cl.read_dict(**arguments)
    model.build()
    model.solve()
    assert model.objective_value == pytest.approx(300 + 5 * 3 / 2)  # each end bears half a link's cost


def test_results_have_the_same_dimensions_wherever_a_limit_is_set():
    found = []
    for key in ("techs.plant.flow_cap_max", "nodes.a.techs.plant.flow_cap_max"):
        model = cl.read_dict(**town(plant=plant()) | {"override_dict": {key: 15}})
        model.build()
        model.solve()
        assert model.objective_value == pytest.approx(25 + 5 * 10)
        found.append({name: array.dims for name, array in model.results.items()})
    assert found[0] == found[1]
    assert found[0]["flow_cap"] == ("nodes", "techs", "carriers")


@pytest.mark.parametrize("key", ["techs.plant.flow_cap_max", "nodes.a.techs.plant.flow_cap_max"])
def test_an_input_has_the_dimensions_that_the_math_states_wherever_it_is_set(key):
    stated = {"parameters.flow_cap_max.dims": ["nodes", "techs", "carriers"]}
    model = cl.read_dict(**town(plant=plant()) | {"override_dict": {key: 15}, "extra_math": [stated]})
    limits = model.table("flow_cap_max")
    assert list(limits) == ["nodes", "techs", "carriers", "flow_cap_max"]
    assert limits.query("techs == 'plant'")["flow_cap_max"].tolist() == [15]


def test_a_hub_does_not_pad_the_balances_of_other_nodes():
    plants = {f"plant{number}": plant() for number in range(50)}
    nodes = {"hub": ["homes", *plants]} | {f"village{number}": ["homes", "backup"] for number in range(20)}
    model = cl.read_dict(**town(nodes=nodes, **plants))
    model.build()
    balances = model._built.problem.constraints["system_balance"]
    assert len(balances.matrix.data) == 2 * (51 + 20 * 2)  # a term for each technology at its node, in two steps
