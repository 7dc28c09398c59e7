"""Tiny Calliope models whose optimum can be worked out by hand.

Unless told otherwise, a town needs 10 and then 20 units of power in two one-hour steps, and a backup covers any of it
at a price of 10. Left alone it pays 300. Investments are paid in full within the modelled period.
"""

import warnings
from datetime import datetime, timedelta

import calliope_like as cl

START = datetime(2030, 1, 1)


def supply(**inputs):
    return {"base_tech": "supply", "carrier_out": "power"} | inputs


def plant(**inputs):
    """A supply that sells at 1."""
    return supply(cost_flow_out=1) | inputs


def sink(**inputs):
    return {"base_tech": "demand", "carrier_in": "power"} | inputs


def store(**inputs):
    return {"base_tech": "storage", "carrier_in": "power", "carrier_out": "power"} | inputs


def engine(**inputs):
    return {"base_tech": "conversion", "carrier_in": "gas", "carrier_out": "power"} | inputs


def link(**inputs):
    return store(base_tech="transmission", link_from="a", link_to="b") | inputs


def by(dim, **values):
    return {"data": list(values.values()), "index": list(values), "dims": dim}


def town(demand=(10, 20), hours=1, nodes=("a",), layers=(), math=None, data=None, config=None, days=None, **techs):
    """Return the arguments of `read_dict`.

    A tuple among a technology's inputs is a time series, and a technology set to None is left out. `nodes` names the
    nodes, which then have every technology, or maps each to its own. `days` gives each day's representative, from 1.
    """
    steps = [f"{START + timedelta(hours=hours * step):%Y-%m-%d %H:%M}" for step in range(len(demand))]

    def written(inputs):
        paid_at_once = {"cost_depreciation_rate": 8760 / (hours * len(steps))}
        return {
            name: {"data": list(value), "index": steps, "dims": "timesteps"} if isinstance(value, tuple) else value
            for name, value in (paid_at_once | inputs).items()
        }

    techs = {"homes": sink(sink_use_equals=demand), "backup": supply(cost_flow_out=10)} | techs
    techs = {name: written(inputs) for name, inputs in techs.items() if inputs is not None}
    if not isinstance(nodes, dict):
        nodes = dict.fromkeys(nodes, tuple(name for name in techs if "link_to" not in techs[name]))
    data = {"objective_cost_weights": by("costs", money=1)} | (data or {})
    init = {"extra_math": [*layers, *(["own"] if math else [])]}
    if days:
        dates = [f"2030-01-{day:02}" for day in range(1, len(days) + 1)]
        data["stand_in"] = {"data": [dates[day - 1] for day in days], "index": dates, "dims": "datesteps"}
        init["time_cluster"] = "stand_in"
    return {
        "model_definition": {
            "config": {"init": init},
            "data_definitions": data,
            "techs": techs,
            "nodes": {node: {"techs": dict.fromkeys(names)} for node, names in nodes.items()},
        },
        "override_dict": {f"config.{key}": value for key, value in (config or {}).items()},
        "math_dict": {"own": math} if math else None,
    }


def solved(**arguments):
    """Return the solved town, and the text of all its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = cl.read_dict(**town(**arguments))
        model.build()
        model.solve(solver_options={"mip_rel_gap": 0})
    return model, "\n".join(str(item.message) for item in caught if issubclass(item.category, cl.ModelWarning))
