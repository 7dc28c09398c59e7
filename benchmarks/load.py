"""Times one way from a model's files to a loaded HiGHS, imports aside, and prints the figures as JSON.

`python load.py ours MODEL [MATHPROG_MODEL]`, or `python load.py calliope MODEL` with the Python of Calliope's own
environment.
`python load.py script SCRIPT FOLDER` runs a script that times itself, with the same imports set aside.
"""

import json
import runpy
import sys
import time
import warnings
from importlib import import_module


def ours():
    import calliope_like

    # These are otherwise imported on first use.
    for name in ("model", "language.grammar", "backend.solver", "backend.handover", "formulations.osemosys"):
        import_module(f"calliope_like.{name}")
    import_module("jsonschema")
    import_module("dask.array")  # by xarray

    def load(path, model_file=None):
        model = calliope_like.read(path, mathprog_model=model_file)
        model.build()
        return model, model._built.solver.load()

    return load


def calliope():
    import calliope
    import highspy  # noqa: F401

    def load(path):
        model = calliope.read_yaml(path)
        model.build(backend="highs")
        return model, model.backend._instance

    return load


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1] == "script":
        import_module("dask.array")
        del sys.argv[:2]
        runpy.run_path(sys.argv[0], run_name="__main__")
        sys.exit()
    load = {"ours": ours, "calliope": calliope}[sys.argv[1]]()
    start = time.perf_counter()
    model, highs = load(*sys.argv[2:])
    print(json.dumps({"seconds": time.perf_counter() - start, "nonzeros": highs.getNumNz()}))
