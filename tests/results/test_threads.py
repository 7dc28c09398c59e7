"""Results and files under threads. A crash would end the test run, so each script runs in a process of its own."""

import subprocess
import sys
from pathlib import Path

import handmade
import pytest

pytestmark = pytest.mark.slow

START = """
import sys, warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
import handmade, numpy as np, xarray as xr
import calliope_like as cl

warnings.simplefilter("error", cl.ModelWarning)
folder = Path(sys.argv[1])

def together(*jobs):
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(len(jobs)) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]

def save_and_read(name):
    model = handmade.solved(handmade.model())
    def job():
        for _ in range(10):
            model.to_netcdf(folder / name)
            assert cl.read_netcdf(folder / name).results.total == handmade.OBJECTIVE
    return job
"""

TWO_MODELS = 'together(save_and_read("a.nc"), save_and_read("b.nc"))'

BESIDE_XARRAY = """
ones = xr.Dataset({"x": (("a", "b"), np.ones((400, 100)))})
ones.to_netcdf(folder / "ones.nc", encoding={"x": {"zlib": True, "chunksizes": (1, 100)}})
with xr.open_dataset(folder / "ones.nc", chunks={"a": 1}) as opened:
    writing = (opened * 2).to_netcdf(folder / "twos.nc", compute=False)
    together(save_and_read("a.nc"), writing.compute)
assert xr.load_dataset(folder / "twos.nc").x.sum() == 2 * 400 * 100
"""

FIRST_READ = """
def solve():
    model = cl.examples.national_scale(scenario="time_resampling")
    model.build()
    model.solve()
    return model.results

expected = solve().load()
for _ in range(3):
    results = solve()
    read_all = lambda: {name: results[name].values for name in reversed(list(results))}
    for found in together(*[read_all] * 4):
        np.testing.assert_equal(found, {name: array.values for name, array in expected.items()})
xr.testing.assert_equal(solve().chunk(techs=2).compute(), expected)
"""


@pytest.mark.parametrize("script", [TWO_MODELS, BESIDE_XARRAY, FIRST_READ], ids=["saves", "xarray", "first_read"])
def test_threads_get_the_right_values(script, tmp_path):
    command = [sys.executable, "-c", START + script, tmp_path]
    child = subprocess.run(command, cwd=Path(handmade.__file__).parent, capture_output=True, text=True, timeout=300)
    assert child.returncode == 0, child.stderr
