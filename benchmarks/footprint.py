"""Shows memory while results are saved, and over many solves in one process. Linux only.

`python benchmarks/footprint.py save MODEL` saves a stand-in solution, so that a model too large to solve will do.
`python benchmarks/footprint.py loop MODEL` reads, builds and solves it 50 times.
"""

import os
import resource
import sys
import tempfile
import time
import warnings
from math import prod
from pathlib import Path
from unittest.mock import patch

import numpy as np

import calliope_like as cl
from calliope_like.backend.solver import Solver
from calliope_like.compiler.problem import Solution


def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10


def resident():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def stand_in(solver, *_, **__):
    return Solution("optimal", 0.0, np.random.default_rng(0).uniform(0, 100, solver.problem.column_count))


def save(path):
    model = cl.read(path)
    model.build()
    with patch.object(Solver, "solve", stand_in):
        model.solve()
    before, start = peak(), time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        model.to_netcdf(file := Path(folder) / "results.nc")
        print(f"saved {file.stat().st_size / 2**20:,.0f} MB in {time.perf_counter() - start:.1f} s")
    print(f"peak memory: {before:,.0f} MB before saving, {peak():,.0f} MB after")
    dense = sum(8 * prod(array.shape) for array in model.results.data_vars.values())
    print(f"the results as dense arrays: {dense / 2**20:,.0f} MB")


def loop(path):
    for count in range(1, 51):
        model = cl.read(path)
        model.build()
        model.solve(solver="highs")
        if count % 10 == 0:
            print(f"after {count} solves: {resident():,.0f} MB", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("save", "loop"):
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    {"save": save, "loop": loop}[sys.argv[1]](sys.argv[2])
