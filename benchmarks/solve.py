"""Times exact solves against plain IPX, and decompositions against the last of those, for docs/performance.md.

"Plain" is HiGHS's `ipx` on the LP as it was built. All times run from a built problem to its solution. A piece of work
is a model, or the size of a generated one: `10x730` from `network.py`, or `seasonal:3x8760` from `seasonal.py`.
"""

import argparse
import json
import logging
import sys
import tempfile
import time
import warnings
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

from run import HERE, measure, medians


def built(path):
    import linopy  # noqa: F401, so that importing it is not timed

    import calliope_like as cl

    warnings.simplefilter("ignore")
    model = cl.read(path)
    model.build()
    return model


def time_exact_solve(path, is_plain):
    """Print the seconds and the objective of one solve."""
    from calliope_like.backend.solver import Solver

    solver = Solver(built(path)._built.problem)
    start = time.perf_counter()
    if is_plain:
        highs = solver.load()
        highs.setOptionValue("solver", "ipx")
        highs.run()
        objective = highs.getObjectiveValue()
    else:
        objective = solver.solve().objective
    print(json.dumps({"seconds": time.perf_counter() - start, "objective": objective}))


def time_method(owner, name, totals):
    """Add the seconds of every call of a method to `totals`."""
    method = getattr(owner, name)

    def timed(*arguments):
        start = time.perf_counter()
        try:
            return method(*arguments)
        finally:
            totals[owner.__name__] += time.perf_counter() - start

    setattr(owner, name, timed)


def time_decomposition(path, settings):
    """Print the figures of one decomposition, with the seconds and the gap after each round."""
    from calliope_like.backend.decomposition.master import Master
    from calliope_like.backend.decomposition.workers import ThreadWorkers
    from calliope_like.backend.progress import relative_gap

    model, gaps, totals = built(path), [], Counter()
    for owner, name in ((Master, "estimate"), (Master, "find_centre"), (ThreadWorkers, "solve")):
        time_method(owner, name, totals)

    class Recorder(logging.Handler):
        def emit(self, record):
            progress = getattr(record, "progress", None)
            if progress and progress.best is not None and progress.bound is not None:
                gaps.append((progress.seconds, relative_gap(progress.best, progress.bound)))

    logger = logging.getLogger("calliope_like.progress")
    logger.setLevel(logging.INFO)
    logger.addHandler(Recorder())
    start = time.perf_counter()
    model.solve(decompose=settings or True, solver="highs")
    seconds = time.perf_counter() - start
    more = model.runtime.solver.model_dump() | totals | {"gaps": [*gaps, (seconds, model.runtime.solver.get("gap"))]}
    print(json.dumps({"seconds": seconds, "objective": model.objective_value, "more": more}))


@contextmanager
def model_of(work, options):
    """Give the path of a model, which is generated if `work` is a size."""
    if Path(work).exists():
        yield work
        return
    kind, _, size = work.rpartition(":")
    with tempfile.TemporaryDirectory() as scratch:
        measure(sys.executable, options.seasonal_generator if kind else options.generator, *size.split("x"), scratch)
        yield Path(scratch) / "model.yaml"


def compare_exact(options):
    """Print the table of exact solves, and return the seconds of the last plain one."""
    print("| Work | Default | Plain | Times faster |\n|---|---|---|---|")
    for work in options.work:
        with model_of(work, options) as model:
            commands = ((sys.executable, __file__, model, "--once", way) for way in ("default", "plain"))
            default, plain = medians(options.repeats, *commands)
        if abs(default.objective - plain.objective) > 1e-6 * abs(plain.objective):
            sys.exit(f"{work}: the objectives differ, {default.objective} and {plain.objective}.")
        print(f"| {work} | {default} | {plain} | {plain.seconds / default.seconds:.3g} |", flush=True)
    return plain.seconds


def compare_decomposed(options, plain_seconds):
    """Print the table of decompositions, and return the course of the gap in each."""
    print("\n| Work | Decomposed | Gap | Time ÷ plain's | 1 % after | Blocks | Rounds | In blocks | In the master |")
    print("|---" * 9 + "|")
    courses = {}
    for work in options.decompose:
        work, _, gap = work.partition("@")
        settings = json.dumps(json.loads(options.settings) | ({"gap": float(gap)} if gap else {}))
        with model_of(work, options) as model:
            run = measure(sys.executable, __file__, model, "--once", "decomposed", "--settings", settings)
        more = run.more
        if "gap" not in more:
            print(f"| {work} | {run} | none: {more.get('not_decomposed_because', 'no feasible point')} |", flush=True)
            continue
        courses[work] = more["gaps"]
        first = next((f"{seconds:.0f} s" for seconds, gap in more["gaps"] if gap <= 0.01), "")
        ratio = f"{run.seconds / plain_seconds:.2g}" if plain_seconds else ""
        parts = f"{more['blocks']} | {more['rounds']} | {more['ThreadWorkers']:.0f} s | {more['Master']:.0f} s"
        print(f"| {work} | {run} | {100 * more['gap']:.2g} % | {ratio} | {first} | {parts} |", flush=True)
    return courses


def plot(courses, path):
    import matplotlib.pyplot as plt

    figure, axis = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    for work, course in courses.items():
        axis.loglog(*zip(*((seconds, 100 * gap) for seconds, gap in course), strict=True), ".-", label=work)
    axis.axhline(0.1, color="grey", linestyle="--", linewidth=1)
    axis.set(xlabel="Seconds", ylabel="Gap between best cost and bound (%)")
    for scale in (axis.xaxis, axis.yaxis):
        scale.set_major_formatter("{x:g}")
    axis.grid(alpha=0.3)
    axis.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("work", nargs="*", help="what to solve exactly")
    add("--decompose", nargs="+", default=[], metavar="WORK", help="what to decompose; WORK@0.01 sets a gap")
    add("--settings", default="{}", help="those of the decompositions, as JSON")
    add("--generator", type=Path, default=HERE / "network.py", help="a script called as SCRIPT NODES HOURS FOLDER")
    add("--seasonal_generator", type=Path, default=HERE / "seasonal.py", help="the same, for `seasonal:` sizes")
    add("--repeats", type=int, default=3, help="the median of this many exact solves is shown")
    add("--plot", type=Path, help="save gap against time as this image; needs matplotlib")
    add("--once", choices=("plain", "default", "decomposed"), help="only time one solve of the first model")
    options = parser.parse_args()
    if options.once == "decomposed":
        time_decomposition(options.work[0], json.loads(options.settings))
    elif options.once:
        time_exact_solve(options.work[0], options.once == "plain")
    else:
        plain_seconds = compare_exact(options) if options.work else None
        courses = compare_decomposed(options, plain_seconds) if options.decompose else {}
        if options.plot:
            plot(courses, options.plot)


if __name__ == "__main__":
    main()
