"""Small MESSAGEix scenarios, written a parameter at a time and solved without a workbook."""

import warnings
from dataclasses import dataclass
from functools import cache
from itertools import product

from calliope_like.backend.solver import Solver
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.solved import LazyResults, Solved
from calliope_like.language.layering import merge_layers
from calliope_like.readers.draft import Draft
from calliope_like.readers.math_files import shipped_layer
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet

USUAL = {"node": "here", "commodity": "power", "level": "final", "mode": "run", "time": "year", "type_tec": "all"}
USUAL |= {"emission": "CO2", "type_emission": "GHG", "grade": "a", "relation": "rule", "shares": "quota"}
# A column that is left out follows this one, if that is given.
FOLLOWS = {"time_origin": "time", "time_dest": "time", "node_origin": "node_loc", "node_dest": "node_loc"}


@cache
def math(*extra):
    return merge_layers([shipped_layer(f"message/{name}") for name in ("base", *extra)])


class Scenario:
    """Periods are one year long and not discounted, unless `years` and `interestrate` say otherwise."""

    def __init__(self, years=(1,), first=None, extra_math=()):
        self.years, self.rows, self.math = list(years), {}, math(*extra_math)
        self.horizon = [year for year in years if first is None or year >= first]
        if first is not None:
            self.add("cat_year", type_year="firstmodelyear", year=first)

    def add(self, name, value=True, technology=None, **at):
        """A list of labels gives a row for each. Years that are left out are all model years, and all vintages."""
        dims = self.math.components[name].dims
        at |= {"technology": technology} if technology else {}
        assert set(at) <= set(dims), set(at) - set(dims)
        usual = USUAL | {"year": self.horizon}
        free = [dim for dim in dims if dim in at or dim not in FOLLOWS]
        choices = [
            at[dim] if dim in at else self.years if dim == "year_vtg" else usual[self.math.root(dim)] for dim in free
        ]
        for labels in product(*(choice if isinstance(choice, list) else [choice] for choice in choices)):
            row = dict(zip(free, labels, strict=True))
            if "year_vtg" not in row or row["year_vtg"] <= row.get("year_act", row["year_vtg"]):
                self.rows.setdefault(name, {})[tuple(row[dim if dim in row else FOLLOWS[dim]] for dim in dims)] = value
        return self

    def supply(self, technology, cost=0, **at):
        """A technology that delivers one unit for each of activity."""
        running = {dim: label for dim, label in at.items() if dim in self.math.components["var_cost"].dims}
        return self.add("output", 1, technology, **at).add("var_cost", cost, technology, **running)

    def plant(self, technology, investment, life=1, cost=0, **at):
        self.add("inv_cost", investment, technology).add("technical_lifetime", life, technology)
        return self.supply(technology, cost, **at)

    def seasons(self, **lengths):
        for order, (season, length) in enumerate(lengths.items(), 1):
            self.add("duration_time", length, time=season).add("time_order", order, lvl_temporal="season", time=season)
            self.add("map_temporal_hierarchy", lvl_temporal="season", time=season, time_parent="year")
            self.add("map_time", time_parent=["year", season], time=season)
        return self

    def source(self):
        draft = Draft(self.math)
        draft.declare("year", self.years, "years")
        for name, rows in self.rows.items():
            columns = dict(zip(self.math.components[name].dims, map(list, zip(*rows, strict=True)), strict=True))
            draft.add(name, columns, list(rows.values()), name)
        return Source("message", draft.finish(), self.math, {"init": {}, "build": {}, "solve": {}})

    def solve(self):
        return solve(self.source())


@dataclass
class Outcome:
    status: str
    objective: float | None
    results: TableSet
    warnings: str

    def total(self, name, **at):
        rows = self.results.frame(name)
        for dim, label in at.items():
            rows = rows[rows[dim] == label]
        return rows[name].sum()

    def by(self, name, dim, **at):
        """The totals at each label of `dim` that has any, in order."""
        return [self.total(name, **at, **{dim: label}) for label in sorted(set(self.results.frame(name)[dim]))]


def solve(source):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        compiler = Compiler(source.math, source.inputs, {})
        problem, results = compiler.problem(), TableSet()
        solution = Solver(problem).solve()
        if solution.values is not None:
            solved = Solved(compiler, problem, solution, 1e-10)
            solved.run_checks()
            results = TableSet(compiler.labels, LazyResults(solved, []))
    return Outcome(solution.status, solution.objective, results, "\n".join(str(item.message) for item in caught))
