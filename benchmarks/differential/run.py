"""Generates custom math, builds it here and with an installed Calliope, and prints each difference.

    python benchmarks/differential/run.py --python PATH/TO/CALLIOPE/bin/python [--release dev6] [--models 10]

The rows of each constraint are compared term by term, which shows more than an optimum would. The exit status is 1 if
Calliope can solve some piece whose rows here are different, and no warning says so.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import yaml
from generate import PieceMaker, make_model

import calliope_like as cl
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import AT_LEAST, AT_MOST
from calliope_like.tables.cells import spread

SAME = "the same rows"
NEEDLESS = "the same rows, with a warning that was not needed"
WARNED = "other rows, with a warning that says so"
NAMED = "refused here by name, where Calliope loses the rows"
ONLY_HERE = "fails in Calliope, and builds here"
NEITHER = "fails in both"
DIFFERENT = "OTHER ROWS, in silence"
REFUSED = "REFUSED here, and built by Calliope"


def index_texts(domain, labels):
    """Return the index of each cell as `upstream.entries` writes it."""
    columns = [labels[dim][domain.codes(dim)].map(str) for dim in sorted(domain.dims)]
    return [", ".join(index) for index in zip(*columns, strict=True)] if columns else [""] * domain.count


def about_piece(caught):
    """Return the warnings that point at the math file."""
    return [str(item.message) for item in caught if "math.yaml, line" in str(item.message)]


def build_here(folder, declarations, piece):
    """Return the rows of a piece by index, or why there are none, and the warnings."""
    (folder / "math.yaml").write_text(yaml.safe_dump(declarations | piece), encoding="utf-8")
    (name,) = piece["constraints"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            source = cl.read(folder / "model.yaml")._source
            compiler = Compiler(source.math, source.inputs, source.config["build"])
            variables = {name: compiler.columns(item) for name, item in compiler.math.section("variables").items()}
            rows = compiler.rows(compiler.math.components[name])
        except cl.ModelError as error:
            return {"error": str(error), "warnings": about_piece(caught)}
    columns = [
        f"{variable}[{index}]"
        for variable, block in sorted(variables.items(), key=lambda item: item[1].offset)
        for index in index_texts(block.domain, compiler.labels)
    ]
    senses, limits = (spread(values, rows.domain.shape) for values in (rows.sense, rows.limit))
    found = {}
    for row, index in enumerate(index_texts(rows.domain, compiler.labels)):
        span = slice(*rows.matrix.indptr[row : row + 2])
        terms = dict(
            zip((columns[column] for column in rows.matrix.indices[span]), rows.matrix.data[span], strict=True)
        )
        lower = -math.inf if senses[row] == AT_MOST else limits[row]
        upper = math.inf if senses[row] == AT_LEAST else limits[row]
        found[index] = [terms, lower, upper]
    return {"rows": found, "warnings": about_piece(caught)}


def standard_form(terms, lower, upper):
    """Return a row so that equal rows compare equal: None if it always holds, and "false" if it never does.

    Pyomo writes a missing limit as `nan`, which CBC takes for no limit.
    """
    lower = -math.inf if math.isnan(lower) else float(lower)
    upper = math.inf if math.isnan(upper) else float(upper)
    terms = {name: float(factor) for name, factor in sorted(terms.items()) if abs(factor) > 1e-12}
    if not terms:
        return None if lower <= 1e-7 and upper >= -1e-7 else "false"
    if (lower, upper) == (-math.inf, math.inf):
        return None
    if next(iter(terms.values())) < 0:
        terms, lower, upper = {name: -factor for name, factor in terms.items()}, -upper, -lower
    return {name: round(factor, 9) for name, factor in terms.items()}, round(lower, 9), round(upper, 9)


def first_difference(ours, theirs):
    """Describe the first index at which two sets of rows differ, or return None."""
    for index in sorted({*ours, *theirs}):
        here, there = (standard_form(*rows[index]) if index in rows else None for rows in (ours, theirs))
        if here != there:
            return f"at [{index}]\n  here:     {str(here)[:400]}\n  Calliope: {str(there)[:400]}"
    return None


def is_unsolvable(rows):
    """Return whether some row asks for an infinite value, on which the solver fails."""
    return any(lower == math.inf or upper == -math.inf for _, lower, upper in rows.values())


def is_lost(rows):
    """Return whether some row has a limit that is not a number, so that it has no effect."""
    return any(math.isnan(lower) or math.isnan(upper) for _, lower, upper in rows.values())


def judge(ours, theirs):
    """Return the verdict on one piece, and the details to print with it."""
    if "error" in theirs or is_unsolvable(theirs["rows"]):
        return (NEITHER if "error" in ours else ONLY_HERE), theirs.get("error", "an infinite limit")[:600]
    is_warned = any("another number" in message for message in ours["warnings"])
    if "error" in ours:
        return (NAMED if is_warned or is_lost(theirs["rows"]) else REFUSED), ours["error"]
    difference = first_difference(ours["rows"], theirs["rows"])
    if difference is None:
        return (NEEDLESS, "\n".join(ours["warnings"])) if is_warned else (SAME, "")
    return (WARNED if is_warned else DIFFERENT), difference


def compare_on_model(seed, arguments, folder):
    """Yield each piece of math for one model, with its verdict and details."""
    model, declarations = make_model(seed, arguments.release)
    names = [f"rule_{seed}_{number}" for number in range(arguments.pieces)]
    pieces = [PieceMaker(name, arguments.release, name).piece() for name in names]
    (folder / "model.yaml").write_text(yaml.safe_dump(model), encoding="utf-8")
    (folder / "math.yaml").write_text(yaml.safe_dump(declarations or {"constraints": {}}), encoding="utf-8")
    (folder / "pieces.json").write_text(json.dumps(pieces), encoding="utf-8")
    subprocess.run([arguments.python, Path(__file__).with_name("upstream.py"), folder], check=True)
    outcomes = json.loads((folder / "upstream.json").read_text(encoding="utf-8"))
    for piece, theirs in zip(pieces, outcomes, strict=True):
        yield piece, *judge(build_here(folder, declarations, piece), theirs)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--python", required=True, help="the Python that has Calliope installed")
    parser.add_argument("--release", choices=["0.7.0", "dev7", "dev6"], default="0.7.0", help="the release that it has")
    parser.add_argument("--models", type=int, default=10, help="how many models to make")
    parser.add_argument("--pieces", type=int, default=50, help="how many pieces of math for each model")
    parser.add_argument("--seed", type=int, default=0, help="the number of the first model")
    parser.add_argument("--all", action="store_true", help="also print the pieces that fail in Calliope")
    arguments = parser.parse_args()
    quiet = (SAME,) if arguments.all else (SAME, ONLY_HERE, NEITHER)
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.seed, arguments.seed + arguments.models):
            for piece, verdict, details in compare_on_model(seed, arguments, Path(folder)):
                counts[verdict] += 1
                if verdict not in quiet:
                    print(f"== {verdict}\n{json.dumps(piece)}\n{details}\n", flush=True)
    for verdict in (SAME, NEEDLESS, WARNED, NAMED, ONLY_HERE, NEITHER, DIFFERENT, REFUSED):
        print(f"{counts[verdict]:>6}  {verdict}")
    return 1 if counts[DIFFERENT] or counts[REFUSED] else 0


if __name__ == "__main__":
    sys.exit(main())
