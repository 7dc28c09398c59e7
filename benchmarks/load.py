"""Times one way from a model's files to a loaded HiGHS, imports aside, and prints the figures as JSON.

`python load.py ours MODEL`, or `python load.py calliope MODEL` with the Python of Calliope's own environment.
"""

import json
import sys
import time
import warnings


def ours():
    import linopy  # noqa: F401

    import calliope_like.backend.solver
    import calliope_like.model

    def load(path):
        model = calliope_like.read(path)
        model.build()
        return model._built.solver.load()

    return load


def calliope():
    import calliope
    import highspy  # noqa: F401

    def load(path):
        model = calliope.read_yaml(path)
        model.build(backend="highs")
        return model.backend._instance

    return load


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    load = {"ours": ours, "calliope": calliope}[sys.argv[1]]()
    start = time.perf_counter()
    highs = load(sys.argv[2])
    print(json.dumps({"seconds": time.perf_counter() - start, "nonzeros": highs.getNumNz()}))
