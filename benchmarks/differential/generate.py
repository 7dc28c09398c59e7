"""Makes a small Calliope model with random inputs, and random pieces of custom math for it.

Everything is in the part of the language that Calliope itself has. For dev6 it is written in that release's spelling.
"""

import itertools
import random
from typing import NamedTuple

LABELS = {
    "nodes": ["coast", "hills"],
    "techs": ["battery", "homes", "hydro", "line", "peat", "turbine", "well"],
    "carriers": ["gas", "power"],
    "timesteps": [f"2030-01-01 0{hour}:00" for hour in range(4)],
    "zones": ["east", "north", "south"],
}
VARIABLES = {
    "flow_out": {"nodes", "techs", "carriers", "timesteps"},
    "flow_in": {"nodes", "techs", "carriers", "timesteps"},
    "flow_cap": {"nodes", "techs", "carriers"},
    "storage_cap": {"nodes", "techs"},
}
# The dimensions of each input, and its default. In dev6, an input of the user's has no default.
PARAMETERS = {
    "one_number": ([], None),
    "by_tech": (["techs"], None),
    "by_tech_or_0": (["techs"], 0),
    "by_tech_or_2": (["techs"], 2),
    "by_node_and_tech": (["nodes", "techs"], 1),
    "by_hour": (["timesteps"], None),
    "by_zone": (["zones"], 3),
    "never_given": ([], 4),
}
FLAGS = {"tech_flag": "techs", "node_flag": "nodes"}
# The dimension of each text lookup, and the values that it takes.
LOOKUPS = {
    "kind": ("techs", ["old", "new", "True", "1"]),
    "partner": ("techs", LABELS["techs"]),
    "tech_zone": ("techs", LABELS["zones"][:2]),
    "node_zone": ("nodes", LABELS["zones"]),
}


def _block(rng, dims, choices, share):
    """Return an input over `dims`, with one of `choices` at about that share of its indices."""
    if not dims:
        return rng.choice(choices)
    every = [list(index) for index in itertools.product(*(LABELS[dim] for dim in dims))]
    indices = [index for index in every if rng.random() < share] or every[:1]
    return {"data": [rng.choice(choices) for _ in indices], "index": indices, "dims": dims}


def make_model(seed, release):
    """Return the definition of a model, and the math that declares its inputs."""
    rng = random.Random(seed)
    data = {"sink_use_equals": {"data": [5, 7, 6, 8], "dims": ["techs", "timesteps"]}}
    data["sink_use_equals"]["index"] = [["homes", step] for step in LABELS["timesteps"]]
    for name, (dims, _) in PARAMETERS.items():
        if name != "never_given":
            share = 1 if name == "by_zone" else rng.choice([0.5, 0.8, 1])
            data[name] = _block(rng, dims, [0, 1, 2, 3, 5, 7] if dims else [2, 3], share)
    for name, dim in FLAGS.items():
        data[name] = _block(rng, [dim], [True, True, False], rng.choice([0.6, 1]))
    for name, (dim, values) in LOOKUPS.items():
        data[name] = _block(rng, [dim], values, rng.choice([0.6, 1]))
    techs = {
        "hydro": {"base_tech": "supply", "carrier_out": "power"},
        "peat": {"base_tech": "supply", "carrier_out": "power"},
        "well": {"base_tech": "supply", "carrier_out": "gas"},
        "turbine": {"base_tech": "conversion", "carrier_in": "gas", "carrier_out": "power"},
        "battery": {"base_tech": "storage", "carrier_in": "power", "carrier_out": "power"},
        "homes": {"base_tech": "demand", "carrier_in": "power"},
        "line": {"base_tech": "transmission", "carrier_in": "power", "carrier_out": "power"},
    }
    techs["line"] |= {"link_from": "coast", "link_to": "hills", "one_way": rng.random() < 0.3}
    techs["peat"]["cost_flow_out"] = {"data": 2, "index": "monetary", "dims": "costs"}
    nodes = {
        "coast": {"techs": dict.fromkeys(["hydro", "well", "turbine", "battery", "homes"])},
        "hills": {"techs": dict.fromkeys(["hydro", "peat", "homes"])},
    }
    version = release if release == "0.7.0" else f"0.7.0.{release}"
    if release == "dev6":
        config = {"init": {"calliope_version": version}, "build": {"add_math": ["math.yaml"]}}
        return {"config": config, "parameters": data, "techs": techs, "nodes": nodes}, {}
    config = {"init": {"calliope_version": version, "math_paths": {"own": "math.yaml"}, "extra_math": ["own"]}}
    math = {
        "dimensions": {"zones": {"dtype": "string"}},
        "parameters": {name: {} if value is None else {"default": value} for name, (_, value) in PARAMETERS.items()},
        "lookups": {name: {"dtype": "bool", "default": False} for name in FLAGS}
        | {name: {"dtype": "string"} for name in LOOKUPS},
    }
    return {"config": config, "data_definitions": data, "techs": techs, "nodes": nodes}, math


class Part(NamedTuple):
    """Some text of an expression, and its dimensions."""

    text: str
    dims: frozenset


class PieceMaker:
    """Makes one constraint, named `name`, and sometimes a global expression that it reads."""

    def __init__(self, seed, release, name):
        self.rng = random.Random(seed)
        self.is_dev6 = release == "dev6"
        self.is_final = release == "0.7.0"
        self.name = name
        self.slices = {}

    def piece(self):
        """Return the math."""
        foreach = self.some(["nodes", "techs", "carriers", "timesteps"], 0, 3)
        if self.rng.random() < 0.1:
            foreach = ["zones"]
        where = self.where(foreach)
        left = self.within(self.expression(self.rng.choice([1, 2, 2, 3]), linear=True), foreach)
        math = {}
        if self.rng.random() < 0.15:
            entry = self.entry(foreach, where, left) | ({"default": 0} if self.rng.random() < 0.5 else {})
            math["global_expressions"] = {f"{self.name}_total": entry}
            left = f"{self.name}_total"
            where = self.rng.choice([where, left])
        right = self.within(self.expression(self.rng.choice([0, 0, 1]), linear=self.rng.random() < 0.2), foreach)
        comparison = f"{left} {self.rng.choice(['<=', '<=', '>=', '=='])} {right}"
        return math | {"constraints": {self.name: self.entry(foreach, where, comparison)}}

    def entry(self, foreach, where, expression):
        entry = {"foreach": foreach, "where": where, "equations": [{"expression": expression}]}
        used = {name: [{"expression": text}] for name, text in self.slices.items() if f"${name}" in expression}
        return entry | {"slices": used} if used else entry

    def some(self, items, least, most):
        return self.rng.sample(sorted(items), self.rng.randint(least, min(most, len(items))))

    def within(self, part, foreach):
        """Return the text of a part, summed over the dimensions that `foreach` lacks."""
        extra = sorted(part.dims - set(foreach))
        return f"sum({part.text}, over=[{', '.join(extra)}])" if extra else part.text

    def where(self, foreach):
        clauses = [self.clause() for _ in range(self.rng.choice([0, 0, 1, 1, 2]))]
        text = self.rng.choice([" AND ", " OR "]).join(clauses)
        if "techs" in foreach and self.rng.random() < 0.7:  # as modellers do, so that most rows have a variable
            variable = self.rng.choice(["flow_out", "flow_in", "flow_cap"])
            return f"{variable} AND ({text})" if text else variable
        return text or "True"

    def clause(self):
        choose = self.rng.choice
        equals = "=" if self.is_dev6 else "=="
        dim = choose(["techs", "nodes", "carriers"])
        clauses = [
            choose([*PARAMETERS, *FLAGS, *LOOKUPS, *VARIABLES, "carrier_in", "carrier_out"]),
            f"{choose(list(PARAMETERS))}{choose([equals, '>', '<=', '>='])}{choose([0, 1, 2])}",
            f"kind{equals}{choose(LOOKUPS['kind'][1])}",
            f"{choose(list(FLAGS))}{equals}{choose([True, False])}",
            f"base_tech{equals}{choose(['supply', 'storage'])}",
            f"[{', '.join(self.some(LABELS[dim], 1, 3))}] in {dim}",
            f"any({choose([*FLAGS, 'by_tech', 'by_node_and_tech', 'flow_in'])}, over={dim})",
            f"timesteps{equals}get_val_at_index(timesteps={choose([0, -1])})",
        ]
        if self.is_final:
            clauses.append(f"map_dim({choose(['nodes, link_from', 'zones, tech_zone'])}){choose(['', '==True'])}")
            clauses.append(f"sum({choose(['by_tech', 'by_node_and_tech', 'tech_flag'])}, over={dim})>2")
            clauses.append(f"by_tech_or_2 - {choose(['by_tech', 'by_node_and_tech'])}>0")
        return choose(["", "", "NOT "]) + choose(clauses)

    def expression(self, depth, linear):
        """Return an expression that holds variables if it is `linear`."""
        if not depth:
            return self.leaf(linear)
        makers = [self.addition, self.addition, self.product, self.total, self.roll, self.masked, self.selection]
        makers.append(self.carriers)
        if not self.is_final:
            makers.append(self.filled)
        if not self.is_dev6:
            makers += [self.grouped, self.window]
        return self.rng.choice(makers)(depth - 1, linear)

    def leaf(self, linear):
        if linear:
            name = self.rng.choice(list(VARIABLES))
            dims = VARIABLES[name]
        elif self.rng.random() < 0.3:
            return Part(str(self.rng.choice([0, 1, 2, 10])), frozenset())
        else:
            name = self.rng.choice([name for name in PARAMETERS if not (self.is_dev6 and name == "never_given")])
            dims = PARAMETERS[name][0]
        part = Part(name, frozenset(dims))
        return self.sliced(part) if dims and self.rng.random() < 0.5 else part

    def sliced(self, part):
        dim = self.rng.choice(sorted(part.dims))
        if dim == "timesteps":
            return Part(f"{part.text}[{dim}={self.named('get_val_at_index(timesteps=-1)')}]", part.dims - {dim})
        kind = self.rng.choice(["label", "list", "list", "input"] if self.is_final else ["label", "input"])
        if kind == "label":
            return Part(f"{part.text}[{dim}={self.rng.choice(LABELS[dim])}]", part.dims - {dim})
        if kind == "input" and dim == "techs":
            slicer = self.named(self.rng.choice(["tech_flag", "tech_flag", "partner", "by_tech"]))
        elif kind == "input" and dim == "nodes":
            slicer = self.named("node_flag")
        elif not self.is_final:  # only 0.7.0 has lists in slices
            return part
        else:
            slicer = f"[{', '.join(self.some(LABELS[dim], 1, 4))}]"
        return Part(f"{part.text}[{dim}={slicer}]", part.dims)

    def named(self, text):
        """Return the `$name` of a new slice."""
        name = f"slice_{len(self.slices)}"
        self.slices[name] = text
        return f"${name}"

    def addition(self, depth, linear):
        first, second = self.expression(depth, linear), self.expression(0, linear and self.rng.random() < 0.7)
        return Part(f"({first.text} {self.rng.choice('+-')} {second.text})", first.dims | second.dims)

    def product(self, depth, linear):
        first, second = self.expression(depth, linear), self.expression(self.rng.randint(0, depth), False)
        return Part(f"({first.text} {self.rng.choice('***/')} {second.text})", first.dims | second.dims)

    def total(self, depth, linear):
        part = self.expression(depth, linear)
        over = self.some(part.dims | {"nodes"}, 1, 2)
        return Part(f"sum({part.text}, over=[{', '.join(over)}])", part.dims - set(over))

    def roll(self, depth, linear):
        part = self.expression(depth, linear)
        if not part.dims:
            return part
        dim = self.rng.choice([*sorted(part.dims), *(part.dims & {"techs"})])
        return Part(f"roll({part.text}, {dim}={self.rng.choice([1, 1, -1, 2])})", part.dims)

    def masked(self, depth, linear):
        part = self.expression(depth, linear)
        flag, dim = self.rng.choice(list(FLAGS.items()))
        return Part(f"where({part.text}, {flag})", part.dims | {dim})

    def selection(self, depth, linear):
        part = self.expression(depth, linear)
        if "techs" not in part.dims:
            return part
        return Part(f"select_from_lookup_arrays({part.text}, techs=partner)", part.dims)

    def filled(self, depth, linear):
        part = self.expression(depth, linear)
        return Part(f"default_if_empty({part.text}, {self.rng.choice([0, 1])})", part.dims)

    def carriers(self, depth, linear):
        part = self.expression(depth, linear)
        dims = (part.dims | {"nodes", "techs"}) - {"carriers"}
        return Part(f"reduce_carrier_dim({part.text}, {self.rng.choice(['in', 'out'])})", dims)

    def grouped(self, depth, linear):
        part = self.expression(depth, linear)
        lookup, dim = self.rng.choice([("tech_zone", "techs"), ("node_zone", "nodes")])
        if dim not in part.dims or "zones" in part.dims:
            return part
        return Part(f"group_sum({part.text}, {lookup}, zones)", (part.dims - {dim}) | {"zones"})

    def window(self, depth, linear):
        part = self.expression(depth, linear)
        dims = sorted(part.dims & {"timesteps", "techs"})
        return Part(f"sum_next_n({part.text}, {self.rng.choice(dims)}, 2)", part.dims) if dims else part
