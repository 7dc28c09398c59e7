"""Pathways and futures on the system of `two_regions`, against the optima that PyPSA 1.4.0 gives for it.

`benchmarks/differential/pypsa_planning.py` prints those. There each vintage is a component of its own.
"""

import pandas as pd
import pytest
import two_regions as data
from town import by, link, sink, store, supply

import calliope_like as cl

pytestmark = pytest.mark.filterwarnings("error::calliope_like.ModelWarning")

TIMES = [f"2030-01-01 {hour:02}:00" for hour in range(data.HOURS)]


def product(**factors):
    """Return an input that is the product of a factor for each dimension. A factor of None has no dimension."""
    factors = {dim: factor for dim, factor in factors.items() if factor is not None}
    index = pd.MultiIndex.from_product([list(factor) for factor in factors.values()]).tolist()
    values = pd.MultiIndex.from_product([list(factor.values()) for factor in factors.values()]).to_frame().prod(axis=1)
    return {"data": values.tolist(), "index": [list(row) for row in index], "dims": list(factors)}


def two_regions(layers, **definitions):
    def hourly(values):
        return dict(zip(TIMES, values, strict=True))

    def by_step(values, **others):
        if "pathways" in layers:
            return product(investsteps=dict(zip(data.STEPS, values, strict=True)), **others)
        return product(**others) | {"data": [value * values[0] for value in product(**others)["data"]]}

    def by_future(position):
        return {name: future[position] for name, future in data.FUTURES.items()} if "futures" in layers else None

    def investment(tech):
        return {"lifetime": data.LIFETIME[tech], "cost_flow_cap": by_step(data.PRICE[tech], costs={"money": 1})}

    techs = {
        "gas": supply(cost_source_use=by_step(data.FUEL_PRICE, costs={"money": 1}, futures=by_future(2)))
        | {"cost_flow_out": by("costs", co2=data.EMISSION_RATE)},
        "solar": supply(source_unit="per_cap", source_use_max=product(timesteps=hourly(data.SUN))),
        "wind": supply(
            source_unit="per_cap", source_use_max=product(timesteps=hourly(data.WIND), futures=by_future(1))
        ),
        "battery": store(
            flow_in_eff=data.BATTERY_EFFICIENCY,
            flow_out_eff=data.BATTERY_EFFICIENCY,
            flow_cap_per_storage_cap_min=1 / data.BATTERY_HOURS,
            flow_cap_per_storage_cap_max=1 / data.BATTERY_HOURS,
        ),
        "line": link(link_from="coast", link_to="hills"),
    }
    techs = {name: tech | investment(name) for name, tech in techs.items()} | {"homes": sink()}
    nodes = {"coast": {"gas": None, "wind": None}, "hills": {"solar": None, "battery": None}}
    for node, demand in data.DEMAND.items():
        nodes[node]["homes"] = {"sink_use_equals": by_step(data.DEMAND_GROWTH, timesteps=hourly(demand))}
    definitions |= {"objective_cost_weights": by("costs", money=1, co2=0), "cost_interest_rate": data.INTEREST}

    if "pathways" in layers:
        definitions["discount_rate"] = data.DISCOUNT_RATE
        techs["gas"]["flow_cap_initial"] = by_step(data.OLD_GAS)
        techs["wind"]["flow_cap_new_max"] = data.MOST_NEW_WIND
    else:
        techs["old_gas"] = techs["gas"] | {"cost_flow_cap": None, "flow_cap_max": data.OLD_GAS[0]}
        techs["wind"]["flow_cap_max"] = data.MOST_NEW_WIND
        nodes["coast"]["old_gas"] = None
    if "futures" in layers:
        definitions["future_probability"] = product(futures=by_future(0))
    nodes = {node: {"techs": own} for node, own in nodes.items()}
    model = cl.read_dict({"techs": techs, "nodes": nodes, "data_definitions": definitions}, extra_math=layers)
    model.build()
    return model


AVERSE = {"risk_aversion": data.RISK_AVERSION, "risk_level": data.RISK_LEVEL}
CASES = {
    "one step": ([], {}, 23138.568339),
    "pathways": (["pathways"], {}, 388717.339142),
    "budget": (["pathways"], {"emission_budget": by("costs", co2=data.EMISSION_BUDGET)}, 389280.611327),
    "futures": (["futures"], {}, 26127.009377),
    "futures, averse": (["futures"], AVERSE, 27948.536915),
    "both": (["pathways", "futures"], {}, 425104.702015),
    "both, averse": (["pathways", "futures"], AVERSE, 440958.572068),
    "both, in the other order": (["futures", "pathways"], AVERSE, 440958.572068),
}


@pytest.mark.parametrize(("layers", "definitions", "optimum"), CASES.values(), ids=CASES)
def test_the_optimum_is_pypsas(layers, definitions, optimum):
    model = two_regions(layers, **definitions)
    model.solve()
    assert model.objective_value == pytest.approx(optimum, rel=1e-8)
    assert model.results.flow_cap.sel(techs=["battery", "line"]).max("nodes").sum() > 1


@pytest.mark.parametrize(
    ("name", "blocks"), [("budget", 2 * 4), ("futures, averse", 2 * 3), ("both, averse", 2 * 4 * 3)]
)
def test_a_decomposition_splits_by_steps_and_futures_too(name, blocks):
    layers, definitions, optimum = CASES[name]
    model = two_regions(layers, **definitions)
    model.solve(decompose={"block_length": 4, "gap": 1e-4})
    assert model.runtime.solver.blocks == blocks
    assert model.runtime.solver.lower_bound - 1e-3 <= optimum <= model.objective_value + 1e-3
    assert model.objective_value == pytest.approx(optimum, rel=1e-4)
