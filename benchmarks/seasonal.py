"""Writes the model of `network.py` with what makes a year hard to split: `seasonal.py NODES HOURS FOLDER`.

Each node can keep summer's power as hydrogen for the winter, and gas imports are limited over the whole year.
"""

import sys

import yaml
from network import cost, technology
from network import write as write_network

IMPORTS = "sum(flow_out[techs=gas_import], over=[nodes, carriers, timesteps])"
DEMAND = "sum(sink_use_equals, over=[nodes, techs, timesteps])"


def write(node_count, hours, folder):
    path = write_network(node_count, hours, folder)
    model = yaml.safe_load(path.read_text(encoding="utf-8"))
    hydrogen = {
        "electrolysis": technology("conversion", "power", "hydrogen", 500, flow_out_eff=0.68),
        "hydrogen_turbine": technology("conversion", "hydrogen", "power", 700, flow_out_eff=0.5),
        "salt_dome": technology("storage", "hydrogen", "hydrogen", lifetime=50, cost_storage_cap=cost(1)),
    }
    model["techs"].update(hydrogen)
    for node in model["nodes"].values():
        node["techs"].update(dict.fromkeys(hydrogen))
    model["config.init.math_paths.imports"] = "imports.yaml"
    model["config.init.extra_math"] = ["imports"]
    math = {"constraints": {"import_limit": {"equations": [{"expression": f"{IMPORTS} <= 0.04 * {DEMAND}"}]}}}
    path.with_name("imports.yaml").write_text(yaml.safe_dump(math), encoding="utf-8")
    path.write_text(yaml.safe_dump(model, sort_keys=False), encoding="utf-8")
    return path


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(write(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]))
