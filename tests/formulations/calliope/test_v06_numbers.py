"""The optimum of Calliope 0.6 models, as they are and after `convert`. See `v06_models` for the model and its units."""

import pytest
from v06_models import SERIES, convert, optimum, solved, write_model

FREE = "essentials.parent: priced\n"
SUN = FREE + "constraints: {resource: 'file=series.csv:sun', resource_scale: 20}\n"
STORE = """
essentials: {parent: storage, carrier: power}
constraints: {energy_eff: 0.5, storage_cap_equals: 100, storage_initial: 0.4}
"""
HEAT = {
    "warmth": "{essentials: {parent: demand, carrier: heat}, constraints.resource: -10}",
    "stove": "{essentials: {parent: supply, carrier: heat}, costs.monetary.om_prod: 5}",
    "gas": "{essentials: {parent: supply, carrier: gas}, costs.monetary.om_prod: 1}",
}
CHP = """
essentials: {parent: conversion_plus, carrier_in: gas, carrier_out: power, carrier_out_2: heat,
             primary_carrier_out: power}
constraints: {energy_eff: 0.5, carrier_ratios.carrier_out_2.heat: %s}
"""
FARM = """
techs.wind: {essentials.parent: priced}
techs.wire: {essentials: {parent: transmission, carrier: power}, constraints.lifetime: 1}
locations.farm-1.techs.wind:
links:
  farm-1,town.techs.wire:
"""
DAYS = """\
,town,day
2030-01-01 00:00,-10,1
2030-01-01 12:00,-20,1
2030-01-02 00:00,-30,1
2030-01-02 12:00,-60,1
2030-01-03 00:00,-50,0
2030-01-03 12:00,-10,0
"""
CLUSTERS = "model.time: {function: apply_clustering, function_options: {clustering_func: 'file=series.csv:day', %s}}"
PEAK_PRICE = "techs.backup.costs.monetary.energy_cap: 2190\n"


def case(name, expected, changes="", series=SERIES, warns=None, **plants):
    return pytest.param(expected, changes, series, plants, warns, id=name)


def group(name, expected, limits, **plants):
    return case(name, expected, f"group_constraints.rule: {{{limits}}}", **({"free": FREE} | plants))


CASES = [
    case(
        "equals replaces max",
        1000 + 50,
        PEAK_PRICE + "techs.backup.constraints: {energy_cap_equals: 25, energy_cap_max: 1, energy_cap_scale: 2}",
    ),
    case("a scaled series", 10 * (100 - 20 - 10), sun=SUN),
    case("a resource of 0", 0, warns="a supply has no limit", free=FREE + "constraints.resource: 0"),
    case("fuel", 100 / 0.5 * 2, free=FREE + "constraints.energy_eff: 0.5\ncosts.monetary.om_con: 2"),
    case(
        "fuel at an efficiency of 0",
        2 * (100 - 30),
        warns="runs free of `om_con`",
        free=FREE + "constraints.energy_eff: 'file=series.csv:ratio'\ncosts.monetary.om_con: 2",
    ),
    case(
        "fuel of an endless supply_plus",
        0,
        warns="pays no `om_con`",
        free="{essentials: {parent: supply_plus, carrier: power}, costs.monetary.om_con: 2}",
    ),
    case(
        "a supply_plus that stores",  # its 90 are enough for all but the first hour, when it is empty
        10 * 10,
        "run.cyclic_storage: false",
        dam="""{essentials: {parent: supply_plus, carrier: power},
               constraints: {resource: 'file=series.csv:sun', resource_scale: 60, storage_cap_max: 99}}""",
    ),
    case("a store that starts full", 10 * (100 - 40 * 0.5), "run.cyclic_storage: false", store=STORE),
    case(
        "upkeep on the yearly payment",  # half the price is paid each year
        1000 + 40 * 0.5 * 1.1,
        PEAK_PRICE + "techs.backup: {constraints.lifetime: 2, costs.monetary.om_annual_investment_fraction: 0.1}",
    ),
    case(
        "an endless life",
        1000,
        PEAK_PRICE + "techs.backup: {constraints.lifetime: .inf, costs.monetary.interest_rate: 0.1}",
        warns="costs nothing",
    ),
    case("a class without a weight", 1000, "techs.backup.costs.co2.om_prod: 3"),
    case(
        "money keeps its weight",
        1300,
        "techs.backup.costs.co2.om_prod: 3\nrun.objective_options.cost_class.co2: 1",
        warns="`monetary` also counts",
    ),
    case("maximising", 1000, "run.objective_options.sense: maximize", free=FREE),
    case("feasibility alone", 1, "run.objective: check_feasibility"),
    case("the default bigM", 950 + 5e9, "run.ensure_feasibility: true\ntechs.backup.constraints.energy_cap_max: 35"),
    case(
        "a converter has one capacity",  # 10 on its output, though it takes in 20
        1000 + 80 + 10,
        boiler="""{essentials: {parent: conversion, carrier_in: gas, carrier_out: heat},
                  constraints: {energy_eff: 0.5, lifetime: 1}, costs.monetary: {energy_cap: 2190, interest_rate: 0}}""",
        **HEAT,
    ),
    # The 10 of heat that can be used allow 20 of power an hour. In the first hour, the stove has to add 5.
    case("a second tier", (10 + 3 * 20) * 2 + (10 + 20) * 10 + 5 * 5, chp=CHP % 0.5, **HEAT),
    case("a ratio of 0", 3 * 10 * 2 + 30 * 2 + (10 + 30) * 10 + 10 * 5, chp=CHP % "'file=series.csv:ratio'", **HEAT),
    case(
        "carriers that share a capacity",  # all 15 go to power, but for 5 of heat in the first hour
        (100 - 10 - 3 * 15) * 10 + (40 - 5) * 5 + 60,
        chp="""{essentials: {parent: conversion_plus, carrier_in: gas, carrier_out: [power, heat],
                             primary_carrier_out: power}, constraints.energy_cap_max: 15}""",
        **HEAT,
    ),
    case(
        "a lossy link", 100 / 0.5, FARM + "techs.wind.costs.monetary.om_prod: 1\ntechs.wire.constraints.energy_eff: 0.5"
    ),
    case(
        "distance from x and y",
        40 * 5,
        FARM
        + """techs.wire.costs.monetary: {energy_cap_per_distance: 2190, interest_rate: 0}
locations: {town.coordinates: {x: 0, y: 0}, farm-1.coordinates: {x: 3, y: 4}}""",
    ),
    case("all links of a kind", 10 * (5 + 15), FARM + "techs.wire.constraints.energy_cap_max_systemwide: 25"),
    case("net import", 10 * 75, FARM + "group_constraints.rule: {locs: [town], net_import_share_max.power: 0.25}"),
    case("whole units", 1000 + 45, PEAK_PRICE + "techs.backup.constraints: {units_max: 5, energy_cap_per_unit: 15}"),
    case("a purchase", 7 + 10 * 5, free=FREE + "constraints.energy_cap_max: 35\ncosts.monetary.purchase: 15330"),
    case("a reserve margin", 1000 + 40 * 1.5, PEAK_PRICE + "model.reserve_margin.power: 0.5"),
    case(
        "a reserve margin at the unscaled peak",  # 30 + 100 are taken in the second hour, and 40 in the last
        1000 + 10 * 100 + 130,
        PEAK_PRICE + "model.reserve_margin.power: 0.5",
        SERIES.replace("-30,1,0,0", "-30,1,0,-1"),
        "is measured at 2030-01-01 03:00",
        mill="""{essentials: {parent: demand, carrier: power},
                constraints: {resource: 'file=series.csv:day', resource_scale: 100}}""",
    ),
    case("a share of the model", 300, "model.group_share.backup.carrier_prod_min.power: 0.3", free=FREE),
    group("demand_share", 200, "techs: [backup], demand_share_min.power: 0.2"),
    group(
        "demand_share_per_timestep",
        10 * (10 + 15 + 10 + 40),
        "techs: [free], demand_share_per_timestep_max.power: 0.5",
        free=SUN,
    ),
    group("a decided share", 1000, "demand_share_per_timestep_decision.power: 1", free=SUN),
    group("carrier_prod", 10 * 30, "techs: [free], carrier_prod_max.power: 70"),
    group("energy_cap", 10 * 10, "techs: [free], energy_cap_equals: 30"),
    group("cost", 123, "cost_var_min.monetary: 123"),
    case(
        "an unknown key",
        0,
        "group_constraints.rule: {cost_min.monetary: 9, supply_share_min.power: 1}",
        warns="ignores the whole group",
        free=FREE,
    ),
    case(
        "a short last step",  # 60 in three hours, then 40 in one
        1000 + 40,
        PEAK_PRICE + "model.time: {function: resample, function_options.resolution: 3H}",
    ),
    case(
        "a constant is summed",
        10 * (100 - 4 * 5),
        "model.time: {function: resample, function_options.resolution: 2H}",
        warns="is summed over the timesteps",
        free=FREE + "constraints.resource: 5",
    ),
    case(
        "a mask",  # the lowest hour is kept, and the other three become one step
        1000 + 90 / 3,
        PEAK_PRICE
        + """model.time: {function: resample, function_options.resolution: 1D,
             masks: [{function: extreme, options: {tech: load, how: min, length: 1H}}]}""",
    ),
    case("mean days", 10 * (2 * (20 + 40) + 60), CLUSTERS % "how: mean, scale_clusters: false", DAYS),
    # The least demand is the `max` of the negative series. It is 10 before and after, so nothing changes.
    case("days scaled by their max", 10 * (2 * (20 + 40) + 60), CLUSTERS % "how: mean, scale_clusters: max", DAYS),
    case(
        "scaled closest days",  # days 1 and 3 have a mean of 22.5 a step, and all three one of 30
        10 * (2 * 30 + 60) * 30 / 22.5,
        CLUSTERS % "how: closest",
        DAYS,
    ),
    case(
        "the first cluster starts the store",  # that is the third day, which counts once
        10 * (180 - 20),
        "run.cyclic_storage: false\n" + CLUSTERS % "how: mean, scale_clusters: false, storage_inter_cluster: false",
        DAYS,
        store=STORE,
    ),
    case(
        "operate mode drops every max",
        0,
        "run: {mode: operate, operation: {window: 2, horizon: 2}}\ntechs.backup.constraints.energy_cap_equals: 50",
        warns="no `energy_cap_max` counts",
        free=FREE + "constraints.energy_cap_max: 5",
    ),
]


@pytest.mark.parametrize(("expected", "changes", "series", "plants", "warns"), CASES)
def test_the_optimum_is_that_of_0_6_also_after_convert(expected, changes, series, plants, warns, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model, notices = solved(write_model(changes, series, **plants))
    assert model.objective_value == pytest.approx(expected, rel=1e-9, abs=1e-7)
    about_the_model = [notice for notice in notices if notice.startswith("model.yaml, line ")]
    assert [warns in notice for notice in about_the_model] == ([True] if warns else [])
    convert("model.yaml")
    assert optimum("new") == pytest.approx(expected, rel=1e-9, abs=1e-7)
