"""Runs math on data given as dictionaries, without a reader or a `Model`."""

from calliope_like.backend.solver import Solver
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.solved import LazyResults, Solved
from calliope_like.files.yaml import parse_yaml, undotted
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer
from calliope_like.readers.draft import Draft
from calliope_like.tables import TableSet


def compiler(*math, config=None, **data):
    """Each of `data` is a scalar, or `("dim other_dim", {(label, label): value})`."""
    layers = [Layer("math.yaml", undotted(parse_yaml(text, "math.yaml"), "math.yaml")) for text in math]
    merged = merge_layers(layers)
    draft = Draft(merged)
    for name, given in data.items():
        dims, rows = given if isinstance(given, tuple) else ("", {(): given})
        indices = [index if isinstance(index, tuple) else (index,) for index in rows]
        columns = {dim: [index[place] for index in indices] for place, dim in enumerate(dims.split())}
        draft.add(name, columns, list(rows.values()), "data")
    return Compiler(merged, draft.finish(), config or {})


def as_dict(table, labels):
    frame = table.frame(labels, "#value")
    rows = frame.itertuples(index=False, name=None)
    return {(row[0] if len(row) == 2 else row[:-1]): row[-1] for row in rows}


def solve(*math, config=None, **data):
    """Return the solution, and a function from the name of a result to its rows."""
    compiled = compiler(*math, config=config, **data)
    problem = compiled.problem()
    solution = Solver(problem).solve()
    if solution.values is None:
        return solution, None
    results = TableSet(compiled.labels, LazyResults(Solved(compiled, problem, solution), list(problem.constraints)))
    return solution, lambda name: as_dict(results.tables[name], results.labels)
