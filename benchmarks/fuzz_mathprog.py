"""Damages MathProg model files at random, and reads, builds and converts each. Only a `ModelError` may come of it.

    python benchmarks/fuzz_mathprog.py --seconds 300 --keep FOLDER MODEL...

A file that gives any other error, or takes too long, is kept in FOLDER. Linux and macOS only, because of the alarm.
"""

import argparse
import random
import re
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

import calliope_like as cl
from calliope_like.mathprog.declarations import translate
from calliope_like.mathprog.statements import parse_model
from calliope_like.mathprog.writing import math_as_yaml

WORD = re.compile(r"\s+|\w+|\.\.|[<>:=!]=|.", re.DOTALL)
COMMENT = re.compile(r"/\*.*?\*/|#[^\n]*", re.DOTALL)
EXTRAS = (
    *"( ) { } [ ] , ; : := .. ' \" /* + - * / ^ & 0 -1 0.5 1e999 Infinity é \0".split(),  # noqa: SIM905
    *"if then else sum prod min max in not and or by setof exists forall card mod less".split(),  # noqa: SIM905
    *"set param var default symbolic dimen within cross union diff inter check for solve".split(),  # noqa: SIM905
)
LONGEST_SECONDS = 20


def damaged(text, chance):
    """Return the text with up to three words of its model section dropped, added, swapped or replaced."""
    model, marker, data = COMMENT.sub(" ", text).partition("data;")
    words = WORD.findall(model)
    places = [place for place, word in enumerate(words) if not word.isspace()]
    for _ in range(chance.choice((1, 1, 1, 2, 3))):
        here, there = chance.choice(places), chance.choice(places)
        alike = [place for place in places if words[place].isalnum() == words[here].isalnum()]
        words[here] = chance.choice(
            ("", words[there], words[chance.choice(alike)], chance.choice(EXTRAS), f"{words[here]} {words[there]}")
        )
    return "".join(words) + marker + data


def outcome(path):
    signal.alarm(LONGEST_SECONDS)
    try:
        math_as_yaml(translate(parse_model(path.read_text(encoding="utf-8"), path.name)).content, "A heading")
        cl.read(path).build()
    except cl.ModelError:
        return "refused"
    except Exception:
        print("".join(traceback.format_exc().splitlines(keepends=True)[-4:]), flush=True)
        return "FAULT"
    finally:
        signal.alarm(0)
    return "built"


def give_up(*_):
    raise TimeoutError


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, nargs="+", help="model files that hold their own data")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, default=Path("fuzz_faults"))
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, give_up)
    texts = [path.read_text(encoding="utf-8", errors="replace") for path in options.models]
    chance, counts, end = random.Random(options.seed), Counter(), time.monotonic() + options.seconds
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "damaged.mod"
        while time.monotonic() < end:
            path.write_text(damaged(chance.choice(texts), chance), encoding="utf-8")
            counts[result := outcome(path)] += 1
            if result == "FAULT":
                options.keep.mkdir(parents=True, exist_ok=True)
                (options.keep / f"{counts.total()}.mod").write_bytes(path.read_bytes())
    print(dict(counts))
    sys.exit(counts["FAULT"] > 0)


if __name__ == "__main__":
    main()
