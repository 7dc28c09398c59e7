"""Loads studies from their own MathProg model files, here and in glpsol, and prints the table in docs/mathprog.md.

Neither side solves. Every measurement is a process of its own, as in `run.py`.
"""

import argparse
import json
import sys
import time
import warnings
from pathlib import Path

from run import load, medians


def time_translation(path):
    """Print the seconds from a model file's text to its math, imports aside."""
    from calliope_like.files.text import read_text
    from calliope_like.mathprog.declarations import translate
    from calliope_like.mathprog.statements import parse_model

    warnings.simplefilter("ignore")
    start = time.perf_counter()
    translate(parse_model(read_text(path), path.name))
    print(json.dumps({"seconds": time.perf_counter() - start}))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--study", type=Path, nargs=2, action="append", default=[], metavar=("MODEL", "DATA"), help="may be repeated")
    add("--shipped", action="store_true", help="also load the first study's data with the shipped math")
    add("--translate", type=Path, metavar="MODEL", help="only time the translation of this file")
    add("--repeats", type=int, default=3, help="the median of this many runs is shown")
    options = parser.parse_args()
    if options.translate:
        time_translation(options.translate)
        return

    print("| Model file | Translating | Ours | glpsol | Times faster | Memory, ours ÷ glpsol's | Shipped math |")
    print("|---|---|---|---|---|---|---|")
    for number, (model, data) in enumerate(options.study):
        translating, ours, glpsol, shipped = medians(
            options.repeats,
            (sys.executable, __file__, "--translate", model),
            (*load(data), model),
            ("glpsol", "--check", "-m", model, "-d", data),
            load(data) if options.shipped and number == 0 else None,
        )
        cells = (
            f"{model.name}, {model.stat().st_size / 1000:.0f} kB",
            f"{translating.seconds:.2f} s",
            ours,
            glpsol,
            f"{glpsol.seconds / ours.seconds:.3g}",
            f"{ours.megabytes / glpsol.megabytes:.2g}",
            shipped or "",
        )
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
