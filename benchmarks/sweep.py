"""Times a sweep of 16 runs on one worker and on two: `python benchmarks/sweep.py MODEL`.

`network.py 6 168 FOLDER` writes a model to try. The runs differ in the interest rate, so MODEL is a Calliope model
that has `data_definitions.cost_interest_rate.data`. Each time is that of the whole command, from start to exit.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

RATES = ",".join(f"{0.03 + 0.004 * step:.3f}" for step in range(16))


def timed(model, workers):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "calliope_like.cli", "sweep", model, "-o", folder, "--quiet"]
        command += ["--vary", f"data_definitions.cost_interest_rate.data={RATES}", "--workers", str(workers)]
        started = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        print(f"{workers} worker{'s' * (workers > 1)}: {seconds:.1f} s", flush=True)
        return seconds, pd.read_csv(Path(folder) / "summary.csv")["objective"]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    (one, expected), (two, found) = timed(sys.argv[1], 1), timed(sys.argv[1], 2)
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    print(f"Two workers are {one / two:.2f} times as fast as one, with the same objectives.")
