"""Solves models with the default settings and as plain IPX, in turn, and prints the table in docs/performance.md.

"Plain" is HiGHS's `ipx` on the LP as it was built. Both times run from a built problem to its solution.
"""

import argparse
import json
import sys
import tempfile
import time
import warnings
from pathlib import Path

from run import HERE, measure, medians


def time_solve(path, is_plain):
    """Print the seconds and the objective of one solve."""
    import linopy  # noqa: F401, so that importing it is not timed

    import calliope_like as cl
    from calliope_like.backend.solver import Solver

    warnings.simplefilter("ignore")
    model = cl.read(path)
    model.build()
    solver = Solver(model._built.problem)
    start = time.perf_counter()
    if is_plain:
        highs = solver.load()
        highs.setOptionValue("solver", "ipx")
        highs.run()
        objective = highs.getObjectiveValue()
    else:
        objective = solver.solve().objective
    print(json.dumps({"seconds": time.perf_counter() - start, "objective": objective}))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("work", nargs="+", help="a model, or the size of a network as NODESxHOURS")
    add("--generator", type=Path, default=HERE / "network.py", help="a script called as SCRIPT NODES HOURS FOLDER")
    add("--repeats", type=int, default=3, help="the median of this many runs is shown")
    add("--once", choices=("plain", "default"), help="only time one solve of the first model")
    options = parser.parse_args()
    if options.once:
        time_solve(options.work[0], options.once == "plain")
        return

    print("| Work | Default | Plain | Times faster |\n|---|---|---|---|")
    for work in options.work:
        with tempfile.TemporaryDirectory() as scratch:
            model = Path(work)
            if not model.exists():
                measure(sys.executable, options.generator, *work.split("x"), scratch)
                model = Path(scratch) / "model.yaml"
            commands = ((sys.executable, __file__, model, "--once", way) for way in ("default", "plain"))
            default, plain = medians(options.repeats, *commands)
        if abs(default.objective - plain.objective) > 1e-6 * abs(plain.objective):
            sys.exit(f"{work}: the objectives differ, {default.objective} and {plain.objective}.")
        print(f"| {work} | {default} | {plain} | {plain.seconds / default.seconds:.3g} |", flush=True)


if __name__ == "__main__":
    main()
