"""Generated Calliope models that are hard to split: they have storage, ramps and limits over all hours."""

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp

import calliope_like as cl


def cost(value, carrier=None):
    if carrier:
        return {"data": float(value), "index": [["monetary", carrier]], "dims": ["costs", "carriers"]}
    return {"data": float(value), "index": "monetary", "dims": "costs"}


def seasons(seed, hours=48, scale=None, whole_units=False, changes=None):
    """A built model of two towns. `scale` is the size of their demand, as from GW to kW."""
    random = np.random.default_rng(seed)
    scale = scale or 10.0 ** random.integers(-1, 5)
    money = 10.0 ** random.integers(-2, 3)
    times = pd.date_range("2030-01-01", periods=hours, freq="h")
    season, day = np.cos(2 * np.pi * np.arange(hours) / hours), np.sin(2 * np.pi * np.arange(hours) / 12)

    def series(values):
        return {"data": values.round(4).tolist(), "index": times.astype(str).tolist(), "dims": "timesteps"}

    def built(capital, carrier=None):
        return {"lifetime": 20, "cost_flow_cap": cost(money * capital * random.uniform(0.5, 2), carrier)}

    both_ways = {"carrier_in": "power", "carrier_out": "power"}
    techs = {
        "wind": {"base_tech": "supply", "carrier_out": "power", "source_unit": "per_cap", **built(900)},
        "gas": {"base_tech": "supply", "carrier_out": "gas"},
        "turbine": {"base_tech": "conversion", "carrier_in": "gas", "carrier_out": "power", **built(500, "power")},
        "battery": {"base_tech": "storage", **both_ways, "flow_out_eff": 0.9, **built(80)},
        "reservoir": {"base_tech": "storage", **both_ways, "flow_in_eff": 0.6, **built(400)},
        "demand": {"base_tech": "demand", "carrier_in": "power"},
        "line": {"base_tech": "transmission", **both_ways, "link_from": "a", "link_to": "b", **built(200)},
    }
    techs["gas"]["cost_flow_out"] = cost(money * random.uniform(0.01, 0.06))
    techs["turbine"] |= {"flow_out_eff": 0.5, "flow_ramping": random.uniform(0.1, 0.6)}
    techs["battery"] |= {"cost_storage_cap": cost(money * 150), "storage_loss": random.choice([0.0, 0.01]).item()}
    techs["reservoir"] |= {"cost_storage_cap": cost(money * random.choice([0, 5]))}
    if random.random() < 0.3:
        techs["battery"]["cyclic_storage"] = True
        techs["reservoir"] |= {"cyclic_storage": False, "storage_initial": 0.0}
    if random.random() < 0.3:
        techs["turbine"]["flow_out_eff"] = series(random.uniform(0.4, 0.55, hours))
    if random.random() < 0.3:
        techs["wind"] |= {"carrier_export": "power", "cost_export": cost(-money * 0.02), "flow_cap_max": 9 * scale}
    if whole_units:
        techs["wind"].pop("flow_cap_max", None)
        techs["wind"] |= {"cap_method": "integer", "flow_cap_per_unit": 0.8 * scale, "purchased_units_max": 10}
        techs["turbine"] |= {"cap_method": "integer", "purchased_units_max": 1, "flow_cap_max": 6 * scale}
        techs["turbine"]["cost_purchase"] = cost(money * scale * random.uniform(50, 600))

    nodes = {}
    for node in "ab":
        wind = np.clip(0.4 - 0.25 * season + random.normal(0, 0.2, hours), 0, 1)
        demand = scale * (1 + 0.3 * season + 0.2 * day + random.uniform(0, 0.2, hours))
        here = dict.fromkeys(name for name in techs if name != "line")
        nodes[node] = {"techs": here | {"wind": {"source_use_max": series(wind)}}}
        nodes[node]["techs"]["demand"] = {"sink_use_equals": series(demand)}

    burnt = "sum(flow_out[techs=gas], over=[nodes, carriers, timesteps])"
    limit = f"{burnt} {random.choice(['<=', '<=', '=='])} {random.uniform(0.05, 0.6) * 2 * hours * scale}"
    definition = {
        "config.init.extra_math": ["milp", "limit"] if whole_units else ["limit"],
        "data_definitions.cost_interest_rate": cost(0.05),
        "techs": techs,
        "nodes": nodes,
    }
    math = {"limit": {"constraints": {"gas_limit": {"equations": [{"expression": limit}]}}}}
    model = cl.read_dict(definition, override_dict=changes, math_dict=math)
    model.build()
    return model


def exact_optimum(problem):
    """The status and the optimum of the whole matrix, by SciPy."""
    flat, sign = problem.flatten(), -1 if problem.objective.maximise else 1
    arguments = {
        "integrality": flat.integer,
        "bounds": Bounds(flat.lower, flat.upper),
        "constraints": LinearConstraint(flat.matrix, flat.floor, flat.ceiling),
        "options": {"mip_rel_gap": 0},
    }
    result = milp(sign * problem.costs(), **arguments)
    if result.status == 0:
        return "optimal", sign * result.fun + problem.objective.constant
    is_feasible = milp(np.zeros(problem.column_count), **arguments).status == 0
    return "unbounded" if is_feasible else "infeasible", None


def assert_satisfies_every_row(problem, values):
    flat = problem.flatten()
    totals, tolerance = flat.matrix @ values, 1e-6 * (1 + abs(flat.matrix) @ abs(values) / 100)
    assert (totals >= flat.floor - tolerance).all() and (totals <= flat.ceiling + tolerance).all()
    assert (values >= flat.lower - 1e-6).all() and (values <= flat.upper + 1e-6).all()
    assert np.allclose(values[flat.integer], values[flat.integer].round(), rtol=0, atol=1e-9)
