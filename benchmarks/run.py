"""Runs calliope-like and each peer that is given, in turn, and prints the table in docs/performance.md.

Every measurement is a process of its own. Linux and macOS only, since peak memory comes from `wait4`.
This script imports nothing large, because a child's peak memory starts from its parent's.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
OURS = Path(sys.executable).with_name("calliope-like")
WITH_HIGHS = ("--override_dict", "{config.build.backend: highs}")
SCALING = ((10, 876), (10, 8760), (100, 876))


@dataclass
class Figures:
    seconds: float
    megabytes: float
    nonzeros: int | None = None
    objective: float | None = None
    more: dict | None = None

    def __str__(self):
        return f"{float(f'{self.seconds:.3g}'):g} s, {self.megabytes:,.0f} MB"


def measure(*command):
    """A command whose last line is JSON has timed itself; any other is timed whole."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if child.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with {child.returncode}:\n{text[-2000:]}")
    own = next((json.loads(line) for line in reversed(text.splitlines()) if line.startswith('{"')), {})
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Figures(own.get("seconds", seconds), megabytes, own.get("nonzeros"), own.get("objective"), own.get("more"))


def medians(repeats, *commands):
    """The commands take turns, so that a slow spell hits all alike. One that takes over a minute is run only once."""
    runs = [[] for _ in commands]
    for _ in range(repeats):
        for command, done in zip(commands, runs, strict=True):
            if command and not (done and done[0].seconds > 60):
                done.append(measure(*command))
    return [sorted(done, key=lambda run: run.seconds)[len(done) // 2] if done else None for done in runs]


def load(model):
    return sys.executable, HERE / "load.py", "ours", model


def against_calliope(options, model):
    return load(model), "Calliope", options.calliope and (options.calliope, HERE / "load.py", "calliope", model)


def against_floor(options, model):
    return load(model), "floor", (sys.executable, HERE / "load.py", "script", options.floor, model.parent)


def against_glpsol(options, data):
    return load(data), "glpsol", options.glpsol_model and ("glpsol", "--check", "-m", options.glpsol_model, "-d", data)


def whole_commands(options, model, *flags):
    theirs = options.calliope and (options.calliope.with_name("calliope"), "run", model, *flags)
    return (OURS, "run", model, *flags), "Calliope", theirs


def comparisons(options, grid):
    """For each piece of work, a function that gives our command, the peer's name and the peer's command."""
    return {
        "load 30 x 730": lambda: against_calliope(options, grid(30, 730)),
        "load 100 x 168": lambda: against_calliope(options, grid(100, 168)),
        "load 30 x 8760": lambda: against_floor(options, grid(30, 8760)),
        "load 100 x 8760": lambda: against_floor(options, grid(100, 8760)),
        "load OSeMOSYS data": lambda: against_glpsol(options, options.osemosys_data),
        "run small model": lambda: whole_commands(options, options.small_model),
        "run 10 x 168": lambda: whole_commands(options, grid(10, 168), *WITH_HIGHS),
    }


def plot(points, path):
    import matplotlib.pyplot as plt

    figure, axis = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    for name, runs in points.items():
        if sizes := sorted((run.nonzeros, run.seconds) for run in runs if run.nonzeros):
            axis.loglog(*zip(*sizes, strict=True), "o-" if name == "calliope-like" else "s", label=name)
    axis.set(xlabel="Non-zeros", ylabel="Seconds from files to a loaded HiGHS")
    axis.grid(alpha=0.3)
    axis.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--calliope", type=Path, metavar="PYTHON", help="the Python of an environment with Calliope and highspy")
    add("--generator", type=Path, default=HERE / "network.py", help="a script called as SCRIPT NODES HOURS FOLDER")
    add("--floor", type=Path, default=HERE / "floor.py", help="a script that loads the generator's model by hand")
    add("--osemosys_data", type=Path, default=HERE.parent / "example_models/osemosys/data.txt")
    add("--glpsol_model", type=Path, help="an OSeMOSYS model file for glpsol")
    add("--small_model", type=Path, default=HERE.parent / "example_models/district_heating/model.yaml")
    add(
        "--only",
        nargs="+",
        default=[""],
        help="run only work whose name holds one of these; `scaling` is the second table",
    )
    add("--repeats", type=int, default=3, help="the median of this many runs is shown")
    add("--plot", type=Path, help="save time against size as this image; needs matplotlib")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:

        @cache
        def grid(nodes, hours):
            folder = Path(scratch) / f"{nodes}x{hours}"
            measure(sys.executable, options.generator, nodes, hours, folder)
            return folder / "model.yaml"

        points = {"calliope-like": []}
        print("| Work | Ours | Peer | Times faster | Memory, ours ÷ peer's |\n|---|---|---|---|---|")
        for name, commands in comparisons(options, grid).items():
            if not any(text in name for text in options.only):
                continue
            command, peer_name, peer_command = commands()
            (ours, peer), against = medians(options.repeats, command, peer_command), "not given | |"
            if peer:
                ratios = f"{peer.seconds / ours.seconds:.3g} | {ours.megabytes / peer.megabytes:.2g}"
                against = f"{peer_name}: {peer} | {ratios}"
            if " x " in name:
                points["calliope-like"].append(ours)
                points.setdefault(peer_name, []).extend([peer] if peer else [])
            print(f"| {name} | {ours} | {against} |", flush=True)
        if any(text in "scaling" for text in options.only):
            print("\n| Nodes x hours | Non-zeros | Load |\n|---|---|---|")
            for nodes, hours in SCALING:
                points["calliope-like"].append(ours := medians(options.repeats, load(grid(nodes, hours)))[0])
                print(f"| {nodes} x {hours} | {ours.nonzeros:,} | {ours} |", flush=True)
    if options.plot:
        plot(points, options.plot)


if __name__ == "__main__":
    main()
