"""Turns a generated model into a pathway of four steps, in `pathway.yaml` beside it: `pathway.py MODEL`.

From step to step wind, solar and batteries get cheaper and fuel gets more expensive, so no two steps build the same.
"""

import sys
from pathlib import Path

import yaml

STEPS = [2030, 2040, 2050, 2060]
FALLING = [1, 0.85, 0.72, 0.62]
RISING = [1, 1.3, 1.7, 2.2]


def over_steps(cost, factors):
    """Return a cost that has one value, with a value for each step."""
    if isinstance(cost["dims"], str):
        dims, labels = [cost["dims"]], [cost["index"]]
    else:
        dims, labels = cost["dims"], cost["index"][0]
    return {
        "data": [cost["data"] * factor for factor in factors],
        "index": [[*labels, step] for step in STEPS],
        "dims": [*dims, "investsteps"],
    }


def write(path):
    model = yaml.safe_load(path.read_text(encoding="utf-8"))
    for tech in model["techs"].values():
        if tech["base_tech"] in ("supply", "storage"):
            for name, factors in (("cost_flow_cap", FALLING), ("cost_storage_cap", FALLING), ("cost_flow_out", RISING)):
                if name in tech:
                    tech[name] = over_steps(tech[name], factors)
    model["config.init.extra_math"] = ["pathways"]
    model["data_definitions.discount_rate"] = 0.03
    path = path.with_name("pathway.yaml")
    path.write_text(yaml.safe_dump(model, sort_keys=False), encoding="utf-8")
    return path


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(write(Path(sys.argv[1])))
