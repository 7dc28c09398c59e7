"""Makes MathProg models at random that use the whole language, and runs glpsol on them.

Each constraint sets one of the variables `z1`, `z2`, ... equal to an expression in which every other variable is fixed.
So the solution shows the value of each expression at each index.
"""

import random
import subprocess

HEAD = """
set A; set Y; set B; set SUB within A; set PAIRS dimen 2; set OF{A} within B;
param n integer; set R := 1..n;
param p{A} default 0; param q{A, Y} default 1; param w{Y}; param u{A, A} default 0; param r{B, 0..n};
param kind{A} symbolic; param best symbolic in A; param link{(a, b) in PAIRS} default 2;
param total{y in Y} := w[y] + (if y > min{v in Y} v then total[max{v in Y: v < y} v]);
set ENDS := setof{(a, b) in PAIRS} b;
set EARLY := setof{i in R: i > 1} i - 1;
set LATE{y in Y} := {v in Y: v >= y};
var x{a in A, y in Y} = 1 + p[a] + y / 4;
var f{(a, b) in PAIRS} = link[a, b];
var g{i in R} = i * i;
"""
LABELS = {"A": ["a1", "z", "m", "b2"], "Y": [1, 2, 3, 5], "B": ["k", "c", "j"], "R": [1, 2, 3]}
# Each set that can be iterated, and which of LABELS its members come from. `@` stands for an index of that kind.
SETS = [
    *((name, name) for name in LABELS),
    ("SUB", "A"),
    ("A diff SUB", "A"),
    ("SUB union {'z'}", "A"),
    ("SUB symdiff {'m', 'z'}", "A"),
    ("ENDS", "B"),
    ("OF[@A]", "B"),
    ("OF[@A] inter ENDS", "B"),
    ("LATE[@Y]", "Y"),
    ("{2, 5}", "Y"),
    ("1..3 by 2", "Y"),
    ("3..1 by -1", "R"),
    ("2..n", "R"),
    ("1..@R", "R"),
    ("(if p[@A] > 1 then SUB else A)", "A"),
    ("EARLY", "R"),
    ("{NEW in A: p[NEW] <> 0}", "A"),
]
NUMBERS = ["p[@A]", "q[@A, @Y]", "w[@Y]", "u[@A, @A]", "r[@B, @R]", "r[@B, @R - 1]", "total[@Y]", "@Y", "@R", "n"]
NUMBERS += ["p[best]", "2", "0.5", "3", "0", "card(SUB)", "card(OF[@A])", "card({NEW in Y: NEW > @R})"]
TESTS = [
    "@A in SUB",
    "@A not in SUB",
    "(@A, @B) in PAIRS",
    "@B in OF[@A]",
    "@Y - 1 in Y",
    "@Y + 1 in LATE[@Y]",
    "@R in Y",
]
TESTS += ["@A = @A", "@A <> @A", "@A < @A", "@A >= 'm'", "@A = best", "@A != 'q'", "kind[@A] = 'hot'", "@Y <= @Y"]
TESTS += [
    "kind[@A] <> kind[@A]",
    "@Y in 1..@R",
    "OF[@A] within ENDS",
    "p[@A]",
    "@B in {'c', 'x'}",
    "('q', @B) in PAIRS",
]
FORMS = [
    "{} + {}",
    "{} - {}",
    "{} * {}",
    "({} + {}) * {}",
    "{} - ({} - {})",
    "{} / (1 + abs({}))",
    "{} * ({} * {} / 4)",
]
FORMS += [
    "-({})",
    "-({}) ^ 2",
    "{} * 2 ^ ({} mod 3)",
    "2 ** -({} mod 2) ** 2",
    "({}) less {}",
    "({}) div 2",
    "({}) mod -3",
]
FORMS += ["min({}, {})", "max({}, {}, {})", "round({})", "round({}, 1)", "trunc({} / 4)", "floor({} / 3)", "ceil({})"]


class ModelMaker:
    """`build` gives the text of one model with its data, the same for the same seed."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.count = 0

    def index(self):
        self.count += 1
        return f"i{self.count}"

    def filled(self, template, scope):
        """Put an index of the right kind, or a label, at each `@`."""
        first, *rest = template.replace("NEW", self.index()).split("@")
        for part in rest:
            options = [name for name, kind in scope if kind == part[0]]
            label = repr(self.random.choice(LABELS[part[0]]))
            first += (self.random.choice(options) if options and self.random.random() < 0.9 else label) + part[1:]
        return first

    def indexing(self, scope, depth, predicate=True):
        """Return `{...}`, and the scope inside it."""
        entries = []
        for _ in range(self.random.choice([1, 1, 2])):
            name = self.index()
            if self.random.random() < 0.2:
                is_bound = self.random.random() < 0.5
                first = self.filled("@A", scope) if is_bound else self.index()
                entries.append(f"({first}, {name}) in PAIRS")
                scope = [*scope, (name, "B")] if is_bound else [*scope, (first, "A"), (name, "B")]
            else:
                members, kind = self.random.choice(SETS)
                entries.append(f"{name} in {self.filled(members, scope)}")
                scope = [*scope, (name, kind)]
        test = f": {self.condition(scope, depth)}" if predicate and self.random.random() < 0.5 else ""
        return "{" + ", ".join(entries) + test + "}", scope

    def condition(self, scope, depth):
        kind = self.random.choice(
            ["test", "test", "compare", "and", "or", "not", "mixed", "some"] if depth else ["test"]
        )
        if kind == "test":
            return self.filled(self.random.choice(TESTS), scope)
        if kind == "compare":
            sign = self.random.choice(["<", "<=", "=", ">=", ">", "<>"])
            return f"floor({self.number(scope, depth - 1)}) {sign} {self.number(scope, 0)}"
        if kind == "some":
            indexing, inner = self.indexing(scope, depth - 1)
            return f"({self.random.choice(['exists', 'forall'])}{indexing} {self.condition(inner, depth - 1)})"
        form = {"and": "{} && {}", "or": "({} or {})", "not": "not ({})", "mixed": "({} || {} and not ({}))"}[kind]
        return form.format(*(self.condition(scope, depth - 1) for _ in range(3)))

    def number(self, scope, depth):
        kind = self.random.choice(["form", "form", "form", "sum", "if", "extreme", "leaf"]) if depth else "leaf"
        if kind == "leaf":
            return self.filled(self.random.choice(NUMBERS), scope)
        if kind == "form":
            return f"({self.random.choice(FORMS).format(*(self.number(scope, depth - 1) for _ in range(3)))})"
        if kind == "extreme":
            name, members = self.index(), self.random.choice(list(LABELS))
            operator = self.random.choice(["min", "max", "prod"])
            return f"({operator}{{{name} in {members}}} {self.number([*scope, (name, members)], depth - 1)})"
        return self.compound(kind, self.number, scope, depth)

    def compound(self, kind, make, scope, depth):
        if kind == "sum":
            indexing, inner = self.indexing(scope, depth - 1)
            return f"(sum{indexing} {make(inner, depth - 1)})"
        otherwise = f" else {make(scope, depth - 1)}" if self.random.random() < 0.6 else ""
        return f"(if {self.condition(scope, depth - 1)} then {make(scope, depth - 1)}{otherwise})"

    def linear(self, scope, depth):
        kind = self.random.choice(["sum", "sum", "if", "scaled", "scaled", "terms", "leaf"]) if depth else "leaf"
        if kind == "leaf":
            guarded = "(sum{(@A, NEW) in PAIRS} 1) * (sum{(NEWa, NEWb) in PAIRS} f[NEWa, NEWb])"
            earlier = "(sum{NEW in Y: NEW - 1 in Y} x[@A, NEW - 1])"
            return self.filled(self.random.choice(["x[@A, @Y]", "x[@A, @Y]", "g[@R]", guarded, earlier]), scope)
        if kind in ("sum", "if"):
            return self.compound(kind, self.linear, scope, depth)
        variable, number = self.linear(scope, depth - 1), self.number(scope, depth - 1)
        if kind == "scaled":
            return self.random.choice(["{0} * {1}", "{1} * {0}", "{0} / (1 + abs({1}))", "(-({0}) * 2 ^ 2)"]).format(
                variable, number
            )
        return f"({variable} {self.random.choice('+-')} {self.random.choice([number, self.linear(scope, depth - 1)])})"

    def data(self):
        rng, (techs, years, ends, _) = self.random, LABELS.values()

        def some(items):
            return [item for item in items if rng.random() < 0.6]

        def rows(indices):
            return " ".join(f"[{index}] {rng.choice([0, 1, 2, 3, -1.5, 4.25])}" for index in indices)

        pairs = some(f"{tech}, {end}" for tech in techs for end in ends)
        lines = [f"set {name} := {' '.join(map(str, LABELS[name]))};" for name in "AYB"]
        lines += [f"set SUB := {' '.join(some(techs))};", f"set PAIRS := {' '.join(f'({pair})' for pair in pairs)};"]
        lines += [f"set OF[{tech}] := {' '.join(some(ends))};" for tech in techs]
        lines += ["param n := 3;", f"param best := {rng.choice(techs)};", f"param p := {rows(some(techs))};"]
        lines += [f"param q := {rows(some(f'{tech}, {year}' for tech in techs for year in years))};"]
        lines += [f"param u := {rows(some(f'{one}, {other}' for one in techs for other in techs))};"]
        lines += [f"param w := {rows(years)};", f"param link := {rows(some(pairs))};"]
        lines += [f"param r := {rows(f'{end}, {step}' for end in ends for step in range(4))};"]
        lines += [f"param kind := {' '.join(f'{tech} ' + rng.choice(['hot', 'cold']) for tech in techs)};"]
        return "\n".join(lines)

    def build(self, count):
        statements, output = [], []
        for number in range(1, count + 1):
            indexing, scope = self.indexing([], 1)
            names = ", ".join(name for name, _ in scope)
            statements.append(f"var z{number}{indexing};")
            statements.append(f"s.t. c{number}{indexing}: z{number}[{names}] = {self.linear(scope, 3)};")
            output.append(f'printf{indexing} "z{number}{" %s" * len(scope)} %.15g\\n", {names}, z{number}[{names}];')
        return "\n".join([HEAD, *statements, "minimize nothing: 0;", "solve;", *output, "data;", self.data(), "end;\n"])


def values_from_glpsol(path):
    """Return what the model prints, as {variable: {labels: value}}."""
    printed = path.with_suffix(".out")
    ended = subprocess.run(["glpsol", "-m", path, "-y", printed], capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stdout[-200:]
    values = {}
    for name, *labels, value in map(str.split, printed.read_text().splitlines()):
        values.setdefault(name, {})[tuple(labels)] = float(value)
    return values
