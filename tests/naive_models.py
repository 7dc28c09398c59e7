"""Makes small models at random, with sparse data and math that uses the whole language."""

import math
import random

from naive import Context, Naive
from naive_values import Fault, Unspecified

from calliope_like.language.grammar import parse_source as parse

INF = math.inf
SECTIONS = ("lookups", "sets", "parameters", "variables", "global_expressions", "constraints", "objectives")
SECTIONS += ("checks", "postprocessed")
DIMS = ("a", "b", "o", "y", "v", "t")  # o shares the labels of a, and v those of y
TWINS = {"a": "o", "o": "a", "y": "v", "v": "y"}
TIMES = [f"2030-01-0{day} {hour:02}:00" for day in (1, 2, 3) for hour in (0, 12)]
NUMBERS = (1.0, 2.0, 0.0, -1.0, 0.5, 3.0, 4.0, -2.5, 7.0)


class Maker:
    """`build` gives the math and the data of one model, the same for the same seed."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.choose = self.random.randrange
        self.data, self.names = {}, {"number": [], "flag": [], "linear": []}
        self.fault = False
        # Half of the models are nothing but sums and products of sparse tables, where the compiler does most.
        self.sparse = self.pick(True, False)
        self.math = {section: {} for section in SECTIONS}
        self.math["settings"] = {"array_rules": self.pick(False, False, True)}
        self.math["dimensions"] = {
            "a": {"labels": ["a1", "a2", "a3"][: self.pick(2, 3, 3, 3, 1)]},
            "b": {"labels": ["b1", "b2", "b3"][: self.pick(2, 3, 2, 3, 2, 1, 0)]},
            "o": {"labels_of": "a"},
            "y": {"dtype": "integer", "ordered": True, "labels": [1, 2, 3, 5, 6][: self.pick(4, 5, 4, 2)]},
            "v": {"labels_of": "y"},
            "t": {"dtype": "datetime", "ordered": True, "labels": TIMES[: self.pick(4, 6, 5)]},
            "hour": {"dtype": "integer", "labels": [0, 6, 12]},
        }
        self.naive = Naive(self.math, self.data)
        self.favoured = [self.pick("a", "b"), self.pick("y", "t"), self.pick(*DIMS), self.pick(*DIMS)]
        self.inputs()

    def pick(self, *choices):
        return choices[self.choose(len(choices))]

    def dim(self):
        return self.pick(*self.favoured)

    def some_dims(self, *counts):
        return list(dict.fromkeys(self.dim() for _ in range(self.pick(*counts))))

    def dims(self, text):
        found = self.naive.dims(parse(text), Context())
        return [dim for dim in (*DIMS, "hour") if dim in found]

    # Data

    def give(self, section, name, dims, values, component, fill=None):
        """Tables are full, nearly full, sparse or empty, or have whole series along their last dimension."""
        indices = [tuple(at.values()) for at in self.naive.indices(dims)]
        fill = fill or self.random.choice((1, 1, 0.9, 0.9, 0.5, 0.5, 0.2, 1e-9, "series", "series"))
        if fill == "series":
            kept = {index[:-1]: self.random.random() < 0.6 for index in indices}
            indices = [index for index in indices if kept[index[:-1]]]
        else:
            indices = [index for index in indices if self.random.random() < fill]
        self.random.shuffle(indices)
        if indices:
            rows = {index: self.random.choice(values) for index in indices}
            self.data[name] = (" ".join(dims), rows) if dims else rows[()]
        declared = section == "sets" or self.random.random() < 0.5
        self.math[section][name] = component | ({"dims": dims} if declared else {})

    def default(self, *choices):
        return {} if (value := self.pick(*choices)) is None else {"default": value}

    def inputs(self):
        for name in "pqrs":
            values = NUMBERS + (INF,) * (self.random.random() < 0.15)
            values = values if self.random.random() < 0.8 else [self.random.choice((1.0, 1.0, 2.0))]
            default = self.default(0, 0, 0, 1) if self.sparse else self.default(0, 0, 0, 1, None, INF)
            self.give("parameters", name, self.some_dims(1, 2, 2, 3, 0), values, default)
            self.names["number"].append(name)
        self.give("sets", "member", self.some_dims(2, 1, 3), [True], {})
        self.give(
            "lookups",
            "on",
            self.some_dims(1, 2, 0),
            [True, False],
            {"dtype": "bool", "default": self.pick(False, True)},
        )
        self.names["flag"] += ["member", "on"]
        self.give("lookups", "kind", self.some_dims(1, 2), ["hot", "cold"], self.default(None, "hot"))
        self.give("lookups", "to_a", self.some_dims(1, 2), self.naive.labels("a"), {}, fill=self.pick(1, None))
        self.give(
            "lookups",
            "next_a",
            ["a", *(dim for dim in self.some_dims(0, 1) if dim != "a")],
            self.naive.labels("a"),
            {},
            fill=self.pick(1, 0.7),
        )
        mask = self.pick(None, None, None, "member", "on", "p", "member OR q > 0")
        if mask and self.naive.somewhere([mask], [], {}):
            self.math["settings"]["mask"] = mask

    # Text

    def label(self, dim):
        label = self.pick(*self.naive.labels(dim))
        return f"'{label}'" if dim == "t" else str(label)

    def usable(self, text):
        return [dim for dim in self.dims(text) if self.naive.labels(dim)]

    def sliced(self, text, truth=False):
        if not (dims := self.usable(text)):
            return text
        dim, is_name = self.pick(*dims), text.isidentifier()
        targets = [self.label(dim), f"(get_val_at_index({dim}={self.pick(0, -1)}))"]
        if not truth:
            targets.append(f"[{self.label(dim)}, {self.label(dim)}]")
        if dim in TWINS:
            targets += [TWINS[dim]] * 2 + [f"{TWINS[dim]}, {TWINS[dim]}={dim}"] * (TWINS[dim] in dims)
        if dim in "yv" and is_name and not truth:
            targets += [f"{dim} - 1", f"{TWINS[dim]} + 2"]
        if dim in "ao":
            targets.append("(to_a)")
        return f"{text if is_name else f'({text})'}[{dim}={self.pick(*targets)}]"

    def over(self, text):
        dims = dict.fromkeys(self.pick(*self.dims(text), self.dim()) for _ in range(self.pick(1, 1, 2)))
        return f"[{', '.join(dims)}]"

    def reduced(self, function, text, depth):
        if self.pick(False, False, True):
            where = self.condition(depth)
            return f"{function}({text}, over={self.over(f'if({where}, {text})')}, where={where})"
        return f"{function}({text}, over={self.over(text)})"

    def condition(self, depth):
        kind = self.pick("simple", "AND", "OR", "NOT", "compare", "compare", "any", "all", "AND") if depth else "simple"
        if kind in ("AND", "OR"):
            return f"({self.condition(depth - 1)} {kind} {self.condition(depth - 1)})"
        if kind == "NOT":
            return f"NOT {self.condition(depth - 1)}"
        if kind in ("any", "all"):
            inner = self.condition(depth - 1)
            return f"{kind}({inner}, over={self.over(inner)})"
        sign, equal = self.pick(">", "==", "!=", "<", "<=", ">="), self.pick("==", "!=")
        if kind == "compare":
            return f"{self.number(depth - 1)} {sign} ({self.number(self.pick(0, depth - 1))})"
        name, dim = self.pick(*self.names["number"], *self.names["flag"], *self.names["linear"]), self.dim()
        match self.pick("name", "name", "name", "slice", "limit", "limit", "text", "label", "twins", "map"):
            case "slice":
                return self.sliced(name, truth=True)
            case "limit":
                return f"{self.pick(*self.names['number'])} {sign} {self.pick(0, 0, 1, 2, 'inf')}"
            case "text":
                return self.pick(f"kind {equal} hot", "kind", f"on == {self.pick(True, False)}", "True", "False")
            case "label" if self.naive.labels(dim):
                first = f"{dim} {equal} get_val_at_index({dim}={self.pick(0, -1)})"
                ordered = [f"{dim} {sign} {self.label(dim)}"] * (dim in "yvt")
                return self.pick(f"[{self.label(dim)}, {self.label(dim)}] in {dim}", first, *ordered)
            case "twins":
                return self.pick(f"v {sign} (y)", f"a {equal} (o)", f"y - v {sign} ({self.pick('p', 2)})")
            case "map":
                return self.pick(f"map_dim({self.pick('a', 'o')}, to_a) == True", f"to_a {equal} (a)")
        return name

    def flag(self, depth):
        """A condition that stays one where a number is expected, as a bare name would not."""
        return f"({self.condition(depth)} AND True)"

    def reshaped(self, kind, text, depth):
        """The operations that apply alike to numbers and to expressions with variables."""
        dims = self.usable(text)
        dim = self.pick(*dims) if dims else None
        match kind:
            case "sum":
                return self.reduced("sum", text, depth)
            case "slice":
                return self.sliced(text)
            case "minus":
                return f"(-{text})"
            case "where":
                return f"where({text}, {self.pick('on', 'member', 'p', self.number(0), self.flag(depth))})"
            case "default_if_empty":
                return f"default_if_empty({text}, {self.pick(0, 0, 1, 'q')})"
            case "roll" if dim:
                return f"roll({text}, {dim}={self.pick(1, -1, 2, 7)})"
            case "shift" if dim:
                return f"shift({text}, {dim}={self.pick(1, -1, 2, 7)}{self.pick('', '', ', fill=2')})"
            case "sum_next_n" if dim:
                return f"sum_next_n({text}, {dim}, {self.pick(2, 1, 3, 9)})"
            case "select" if "a" in dims and "next_a" in self.data:
                return f"select_from_lookup_arrays({text}, a=next_a)"
            case "group_sum" if "to_a" in self.data and set(self.dims("to_a")) <= set(dims):
                free = [dim for dim in "ao" if dim not in dims]
                return f"group_sum({text}, to_a, {self.pick(*free)})" if free else text
            case "group_datetime" if "t" in dims and "hour" not in dims:
                return f"group_datetime({text}, t, hour)"
        return text

    def shape(self):
        rare = ("minus", "where", "default_if_empty", "roll", "shift", "sum_next_n", "select", "group_sum")
        rare = (self.pick(*rare),) if self.sparse else (*rare, "group_datetime")
        return self.pick("sum", "sum", "sum", "sum", "slice", "slice", *rare)

    def chosen(self, make, depth):
        parts = [self.condition(depth), make(depth)]
        parts += [self.condition(0), make(0)] * self.pick(0, 0, 1) + [make(depth)] * self.pick(0, 1)
        return f"if({', '.join(parts)})"

    def number(self, depth):
        if not depth or not self.choose(6):
            name = self.pick(*self.names["number"])
            others = (
                self.pick("2", "0", "1", "0.5", "3"),
                self.pick("y", "v", "member", "on", f"position({self.dim()})"),
            )
            return self.pick(name, name, name, name, *others)
        depth -= 1
        inner = self.number(depth)
        others = ("+", "*") if self.sparse else ("shape", "/", "**", "reduce", "function")
        match self.pick("+", "*", "*", "shape", "shape", "if", "flag", *others):
            case "+":
                return f"({inner} {self.pick('+', '-')} {self.number(depth)})"
            case "*" | "/" as sign:
                return f"({inner} {sign} {self.number(depth)})"
            case "**":
                return f"({inner} ** {self.pick('2', '0', '0.5', '(-1)', 'p')})"
            case "if":
                return self.chosen(self.number, depth)
            case "reduce":
                return self.reduced(self.pick("prod", "min", "max"), inner, depth)
            case "flag":
                return f"({self.flag(depth)} * {inner})"
            case "function":
                name = self.pick("abs", "min", "max", "floor", "ceil", "round", "sqrt", "exp", "log")
                second = {"round": ", 0", **dict.fromkeys(("min", "max"), f", {self.number(0)}")}
                return f"{name}({inner}{second.get(name, '')})"
        return self.reshaped(self.shape(), inner, depth)

    def linear(self, depth):
        if not depth or not self.choose(8):
            return self.pick(*self.names["linear"])
        depth -= 1
        inner = self.linear(depth)
        match self.pick("*", "*", "+", "shape", "shape", "shape", "if", "+" if self.sparse else "/"):
            case "+":
                return f"({inner} {self.pick('+', '-')} {self.pick(self.linear, self.linear, self.number)(depth)})"
            case "*":
                factor = self.number(self.pick(0, depth))
                return self.pick(f"({factor} * {inner})", f"({inner} * {factor})")
            case "/":
                return f"({inner} / {self.number(0)})"
            case "if":
                return self.chosen(self.linear, depth)
        return self.reshaped(self.shape(), inner, depth)

    # Components

    def within(self, text, dims):
        further = [dim for dim in self.dims(text) if dim not in dims]
        return f"sum({text}, over=[{', '.join(further)}])" if further else text

    def equations(self, make, dims=None, key="foreach", compared=False):
        """One equation, or two under a condition and its opposite, written out or through a sub-expression."""
        text = make(self.pick(1, 2, 2, 3) + self.sparse)
        component = {}
        if dims is None:
            dims = [dim for dim in self.dims(text) if self.choose(5) < (2 if self.sparse else 4)][:3] + self.some_dims(
                0, 0, 1
            )
            dims = list(dict.fromkeys(dims[:: self.pick(1, -1)]))[:3]
            component = {key: dims} | ({"where": self.condition(self.pick(0, 1, 2))} if self.choose(3) else {})
        end = ""
        if compared:
            end = f" {self.pick('<=', '>=', '==')} {self.within(self.pick(self.number, self.linear)(1), dims)}"
        cases = [{"expression": self.within(text, dims)}]
        if self.pick(False, False, True):
            where = self.condition(1)
            further = ", ".join(dim for dim in self.dims(where) if dim not in dims)
            opposite = f"NOT any({where}, over=[{further}])" if further and self.choose(5) < 4 else f"NOT {where}"
            cases[0]["where"] = where
            cases += [{"where": opposite, "expression": self.within(make(1), dims)}] * self.pick(1, 1, 0)
            if self.choose(2):
                return component | {
                    "equations": [{"expression": f"2 * $part{end}"}],
                    "sub_expressions": {"part": cases},
                }
        return component | {"equations": [case | {"expression": case["expression"] + end} for case in cases]}

    def add(self, section, name, make, kind=None):
        """Add a component that has a meaning or, now and then, one that is a fault; nothing follows a fault."""
        for _ in range(0 if self.fault else 4):
            self.math[section][name] = make()
            try:
                self.naive.table(name)
            except Fault:
                if self.choose(8) == 7:
                    self.fault = True
                    return
            except Unspecified:
                pass
            else:
                self.names.get(kind, []).append(name)
                return
            del self.math[section][name]
            self.data.pop(name, None)

    def variable(self):
        dims = self.some_dims(1, 2, 2, 3, 0)
        upper = self.pick("9", "inf", self.within(f"abs({self.number(0)})", dims))
        where = {"where": self.condition(self.pick(0, 0, 1, 2))} if self.choose(4) else {}
        return (
            {"foreach": dims, "bounds": {"min": self.pick(0, -1), "max": upper}}
            | where
            | self.default(0, 0, 0, None, 1)
        )

    def derived_parameter(self):
        component = self.equations(self.number, key="dims") | self.default(0, None, 1)
        if self.pick(False, False, False, True):  # data given under the same name wins
            self.give("parameters", "derived", component["dims"], NUMBERS, {}, fill=0.3)
        return component

    def picking(self):
        """A constraint whose slice is chosen by a condition."""
        name, where = self.pick(*self.names["linear"]), self.condition(0)
        if not (dims := self.usable(name)):
            return self.equations(self.linear, compared=True)
        dim = self.pick(*dims)
        cases = [{"where": where, "expression": self.label(dim)}]
        cases.append({"where": f"NOT {where}", "expression": f"get_val_at_index({dim}=-1)"})
        foreach = list(dict.fromkeys((*self.dims(name), *self.dims(where))))
        return {
            "foreach": foreach,
            "equations": [{"expression": f"{name}[{dim}=$pick] <= 1"}],
            "slices": {"pick": cases},
        }

    def derived_set(self):
        return {"dims": self.some_dims(2, 1, 3), "where": self.condition(self.pick(1, 2, 3))}

    def check(self):
        dims = self.some_dims(1, 2, 0)
        shown = self.within(self.number(1), dims)
        return {"foreach": dims, "where": self.condition(2), "message": "Look.", "show": [shown]}

    def build(self):
        self.add("sets", "chosen", self.derived_set, "flag")
        self.add("parameters", "derived", self.derived_parameter, "number")
        self.add("variables", "x", self.variable, "linear")
        self.add("variables", "z", self.variable, "linear")
        self.math["variables"]["free"] = {"bounds": {"min": 0, "max": 1}}
        self.math["objectives"]["goal"] = {"sense": "minimise", "equations": [{"expression": "0"}]}
        if self.names["linear"]:
            self.add(
                "global_expressions", "g", lambda: self.equations(self.linear) | self.default(0, 0, None, 1), "linear"
            )
            self.add("constraints", "c", lambda: self.equations(self.linear, compared=True))
            self.add("constraints", "d", lambda: self.equations(self.linear, compared=True))
            self.add("constraints", "e", self.picking)
            fallback = self.math["objectives"].pop("goal")
            self.add(
                "objectives",
                "goal",
                lambda: {"sense": "minimise", "equations": [{"expression": self.within(self.linear(2), [])}]},
            )
            self.math["objectives"].setdefault("goal", fallback)
        self.add("checks", "look", self.check)
        self.add_result()
        return self.math, self.data

    def add_result(self):
        """Add a result that treats variables, expressions and duals as numbers."""
        self.naive = Naive(self.math, self.data, before=self.naive)
        self.names["number"] += self.names["linear"]

        def make(depth):
            names = sorted((self.math["variables"].keys() | self.math["constraints"].keys()) - {"free"})
            return self.number(depth) + self.pick("", "", *(f" + dual({name})" for name in names))

        self.add("postprocessed", "result", lambda: self.equations(make))
