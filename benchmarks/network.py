"""Writes a Calliope model of any size for benchmarks: `python benchmarks/network.py NODES HOURS FOLDER`.

Each node has wind, solar, gas, a battery and two ways to make heat. Every link is a technology of its own, so the
share of node x technology x carrier cells in use falls as the model grows, as in real continental models.
"""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import yaml


def cost(value, carrier=None):
    if carrier:
        return {"data": value, "index": [["monetary", carrier]], "dims": ["costs", "carriers"]}
    return {"data": value, "index": "monetary", "dims": "costs"}


def technology(kind, takes=None, makes=None, capital=None, **inputs):
    carriers = {key: carrier for key, carrier in (("carrier_in", takes), ("carrier_out", makes)) if carrier}
    investment = {"lifetime": 25, "cost_flow_cap": cost(capital, makes)} if capital else {}
    return {"base_tech": kind, **carriers, **investment, **inputs}


def technologies():
    return {
        "turbines": technology("supply", makes="power", capital=1250, source_unit="per_cap"),
        "panels": technology("supply", makes="power", capital=550, source_unit="per_cap"),
        "gas_import": technology("supply", makes="gas", cost_flow_out=cost(0.05)),
        "gas_plant": technology("conversion", "gas", "power", 750, flow_out_eff=0.52, flow_ramping=0.5),
        "gas_heater": technology("conversion", "gas", "heat", 140, flow_out_eff=0.92),
        "heat_pump": technology("conversion", "power", "heat", 650, flow_out_eff=3.2),
        "battery": technology("storage", "power", "power", 120, flow_out_eff=0.9, cost_storage_cap=cost(160)),
        "power_use": technology("demand", takes="power"),
        "heat_use": technology("demand", takes="heat"),
    }


def series(nodes, hours):
    random, clock = np.random.default_rng(1), np.arange(hours)[:, None]
    daylight, cold = np.sin(2 * np.pi * (clock - 6) / 24), np.cos(2 * np.pi * clock / 8760)
    shape, scale = (hours, len(nodes)), random.uniform(40, 160, len(nodes))
    weather = pd.DataFrame(random.normal(size=shape)).ewm(halflife=12, adjust=False).mean().to_numpy()
    blocks = {
        ("turbines", "source_use_max"): np.clip(0.33 + 1.2 * weather, 0, 1),
        ("panels", "source_use_max"): np.maximum(daylight, 0) * (0.65 - 0.2 * cold) * random.uniform(0.5, 1, shape),
        ("power_use", "sink_use_equals"): scale * (1 + 0.2 * daylight) * random.uniform(0.95, 1.05, shape),
        ("heat_use", "sink_use_equals"): scale * (0.9 + 0.6 * cold) * random.uniform(0.95, 1.05, shape),
    }
    times = pd.date_range("2035-01-01", periods=hours, freq="h")
    frames = {key: pd.DataFrame(values, times, nodes) for key, values in blocks.items()}
    return pd.concat(frames, axis=1, names=["techs", "inputs", "nodes"]).round(4)


def write(node_count, hours, folder):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    nodes = [f"site_{number}" for number in range(node_count)]
    series(nodes, hours).to_csv(folder / "series.csv")
    ends = [*pairwise(nodes), *zip(nodes[::2], nodes[3::2], strict=False)]
    links = {
        f"{start}__{end}": technology("transmission", "power", "power", 300, link_from=start, link_to=end)
        | {"flow_out_eff": 0.96}
        for start, end in ends
    }
    model = {
        "config.init.name": f"network {node_count} x {hours}",
        "data_definitions.cost_interest_rate": cost(0.05),
        "data_tables.series": {"table": "series.csv", "rows": "timesteps", "columns": ["techs", "inputs", "nodes"]},
        "techs": technologies() | links,
        "nodes": {node: {"techs": dict.fromkeys(technologies())} for node in nodes},
    }
    (folder / "model.yaml").write_text(yaml.safe_dump(model, sort_keys=False), encoding="utf-8")
    return folder / "model.yaml"


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(write(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]))
