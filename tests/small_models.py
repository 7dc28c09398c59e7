"""One small model of each formulation and mode, all held in YAML alone, with values worked out by hand."""

import energyrt_toy
import message_toy
from town import plant, town

import calliope_like as cl


def block(dims, **values):
    """Each key is the labels of one entry, joined by `_`."""
    return {"data": list(values.values()), "index": [key.split("_") for key in values], "dims": dims.split()}


def held(formulation, math, labels, rows):
    """A model without a source file. A row without a value is a member of a set."""
    data = {dim: list(members) for dim, members in labels.items()}
    for name, values in rows.items():
        index = [list(at) for at in values]
        is_set = math.components[name].section == "sets"
        data[name] = index if is_set else {"data": list(values.values()), "index": index}
    return cl.read_dict({"config": {"init": {"formulation": formulation}}, "data_definitions": data})


def custom():
    math = {
        "dimensions.shop": {},
        "parameters": {"price": {}, "stock": {}},
        "variables.bought": {"foreach": ["shop"], "bounds": {"min": 0, "max": "stock"}},
        "constraints.enough.equations": [{"expression": "sum(bought, over=shop) >= 10"}],
        "objectives.bill": {"sense": "minimise", "equations": [{"expression": "sum(price * bought, over=shop) + 7"}]},
    }
    data = {"price": block("shop", NA=2, Zürich=3), "stock": block("shop", NA=6, Zürich=9)}
    definition = {"config.init.formulation": "custom", "data_definitions": data}
    return cl.read_dict(definition, math_dict={"base": math})


def calliope(mode="base"):
    size = {"flow_cap" if mode == "operate" else "flow_cap_max": 15}
    config = {"init.mode": mode, "build.operate": {"window": "2h", "horizon": "3h"}, "solve.spores.number": 1}
    return cl.read_dict(**town(demand=(10, 20, 30, 5), config=config, plant=plant(**size)))


def osemosys(formulation):
    fuel = "COMMODITY" if formulation == "osemosys-muio" else "FUEL"
    data = {"REGION": ["R"], "YEAR": [2020, 2021], "TIMESLICE": ["ALL"], "TECHNOLOGY": ["COAL"], fuel: ["POWER"]}
    data |= {"MODE_OF_OPERATION": [1], "DiscountRate": 0, "OperationalLife": 4, "CapitalCost": 20, "VariableCost": 3}
    data |= dict.fromkeys(("YearSplit", "SpecifiedDemandProfile", "OutputActivityRatio"), 1)
    data |= {"SpecifiedAnnualDemand": 10, "CapacityToActivityUnit": 2, "DiscountRateIdv": 0}
    return cl.read_dict({"config.init.formulation": formulation, "data_definitions": data})


def message():
    scenario = message_toy.Scenario([2020, 2030]).plant("gas", 100, life=20, cost=5).add("demand", 2)
    return held("message", message_toy.math(), {"year": scenario.years}, scenario.rows)


def energyrt():
    toy = energyrt_toy.gas_plant(annuity=3)
    toy.text()  # adds the mappings of the balances
    return held("energyrt", energyrt_toy.math(), toy.labels, toy.rows)


# The plant gives 10, 15, 15 and 5 at a price of 1, and the backup the other 20 at 10.
TOWN = ("flow_out", {"techs": "plant"}, 45), 45 + 20 * 10
# 5 units at 20 serve two of their four years, and 10 a year cost 3 each to run.
COAL = ("NewCapacity", {"YEAR": 2020}, 5), 5 * 20 * 2 / 4 + 2 * 10 * 3
# For each: what makes it; a result, a part of it and the sum of that part; and the least cost.
MODELS = {
    "custom": (custom, ("bought", {"shop": "Zürich"}, 4), 6 * 2 + 4 * 3 + 7),
    "calliope": (calliope, *TOWN),
    "calliope-operate": (lambda: calliope("operate"), *TOWN),
    "calliope-spores": (lambda: calliope("spores"), *TOWN),
    "osemosys": (lambda: osemosys("osemosys"), *COAL),
    "osemosys-muio": (lambda: osemosys("osemosys-muio"), *COAL),
    # Building 0.2 a year in the first ten gives 2 units at 100 that last both periods; they run for 20 years at 5.
    "message": (message, ("CAP_NEW", {"year_vtg": 2020}, 0.2), 2 * 100 + 20 * 2 * 5),
    # 10 of gas at 2, and 10 of capacity at an annuity of 3.
    "energyrt": (energyrt, ("vTechCap", {"tech": "PLANT"}, 10), 10 * 2 + 10 * 3),
}
