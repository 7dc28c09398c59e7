"""Builds pieces of math with Calliope, and saves their rows. It runs in Calliope's own environment.

    python upstream.py FOLDER

The folder has `model.yaml` and `pieces.json`. `upstream.json` gets, for each piece, its rows or why there are none.
"""

import json
import logging
import math
import sys
import warnings
from pathlib import Path

import calliope
import numpy as np
import pandas as pd
from pyomo.core import value
from pyomo.repn import generate_standard_repn


def entries(array):
    """Yield the index, as text, and the object of each entry that exists."""
    for position in zip(*np.nonzero(np.atleast_1d(array.notnull().values)), strict=True):
        labels = {dim: array[dim].values[code] for dim, code in zip(array.dims, position, strict=False)}
        texts = {dim: str(pd.Timestamp(label) if dim == "timesteps" else label) for dim, label in labels.items()}
        yield ", ".join(texts[dim] for dim in sorted(texts)), np.atleast_1d(array.values)[position]


def row_of(constraint, names):
    """Return the terms of a Pyomo constraint, and its lower and upper limit."""
    body = generate_standard_repn(constraint.body, compute_values=True, quadratic=False)
    if not body.is_linear():
        raise ValueError("a row is not linear")
    terms = {names[id(item)]: float(factor) for item, factor in zip(body.linear_vars, body.linear_coefs, strict=True)}
    if not all(map(math.isfinite, terms.values())):
        raise ValueError("a coefficient is not a finite number, which the solver cannot read")
    lower = -math.inf if constraint.lower is None else value(constraint.lower) - body.constant
    upper = math.inf if constraint.upper is None else value(constraint.upper) - body.constant
    return [terms, float(lower), float(upper)]


def build_piece(backend, piece, names):
    """Add a piece to the backend, and return its rows by index."""
    for name, entry in piece.get("global_expressions", {}).items():
        backend.add_global_expression(name, entry)
    ((name, entry),) = piece["constraints"].items()
    backend.add_constraint(name, entry)
    if name not in backend.constraints:
        return {}
    return {index: row_of(constraint, names) for index, constraint in entries(backend.constraints[name])}


def main(folder):
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    model = getattr(calliope, "read_yaml", calliope.Model)(folder / "model.yaml")
    model.build()
    arrays = model.backend.variables.items()
    names = {id(item): f"{name}[{index}]" for name, array in arrays for index, item in entries(array)}
    outcomes = []
    for piece in json.loads((folder / "pieces.json").read_text(encoding="utf-8")):
        try:
            outcomes.append({"rows": build_piece(model.backend, piece, names)})
        except Exception as error:
            outcomes.append({"error": f"{type(error).__name__}: {error}"})
    (folder / "upstream.json").write_text(json.dumps(outcomes), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
