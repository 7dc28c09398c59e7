"""Lazy arrays against NumPy's: slices, copies and assignment; and what happens if xarray's private classes change."""

import copy
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import handmade
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from handmade import OBJECTIVE, solved

import calliope_like as cl
from calliope_like.results import variables, view, wrappers
from calliope_like.results.arrays import gathered
from calliope_like.tables import TableSet

FULL = np.arange(60.0).reshape(3, 4, 5)
DIMS = ("a", "b", "c")


@pytest.fixture(params=["large", "small", "fallback"])
def kind(request, monkeypatch):
    """The three ways in which an array may be held."""
    if request.param == "large":
        monkeypatch.setattr(view, "SMALL", 0)
    elif request.param == "fallback":
        monkeypatch.setattr(variables, "can_be_lazy", lambda: False)


@pytest.fixture
def make_dataset(kind):
    math = handmade.model()._source.math
    labels = {dim: pd.Index(range(size)) for dim, size in zip(DIMS, FULL.shape, strict=True)}
    return lambda: view.dataset_of(TableSet(labels, {"x": gathered(FULL, DIMS, FULL >= 0)}), math)


def random_selection(random, size):
    choice = random.integers(6)
    if choice == 0 and size:
        return int(random.integers(-size, size))
    if choice == 1 and size:
        return random.integers(-size, size, random.integers(4))
    ends = [None, *range(-7, 8)]
    return slice(random.choice(ends), random.choice(ends), random.choice([None, 1, 2, -1, -1, -3]))


def test_any_chain_of_selections_gives_what_numpy_gives(make_dataset):
    random = np.random.default_rng(0)
    for _ in range(400):
        found, expected = make_dataset().x.variable, xr.Variable(DIMS, FULL)
        steps = []
        for _ in range(3):
            step = {dim: random_selection(random, size) for dim, size in expected.sizes.items() if random.integers(2)}
            steps.append(step)
            found, expected = found.isel(step), expected.isel(step)
            if not random.integers(4):
                steps.append("T")
                found, expected = found.T, expected.T
        assert found.shape == expected.shape, steps
        np.testing.assert_array_equal(found.values, expected.values, err_msg=str(steps), strict=True)


def test_single_cells_can_be_picked_and_a_position_past_the_end_is_an_error(make_dataset):
    picked = make_dataset().x.isel(a=xr.DataArray([-1, 0], dims="k"), b=1, c=xr.DataArray([4, -5], dims="k"))
    assert picked.values.tolist() == [FULL[2, 1, 4], FULL[0, 1, 0]]
    with pytest.raises(IndexError):
        make_dataset().x.variable[:, 1:3][:, 2].load()


@pytest.mark.parametrize("is_edited", [False, True])
@pytest.mark.parametrize(
    "duplicate",
    [
        lambda data: data.copy(deep=True).x,
        lambda data: copy.deepcopy(data).x,
        lambda data: data.x.copy(),
        lambda data: data.x[:2].copy(),
        lambda data: data.x.T.copy().T,
        lambda data: pickle.loads(pickle.dumps(data)).x,  # noqa: S301
    ],
)
def test_a_deep_copy_and_its_original_do_not_follow_each_other(make_dataset, duplicate, is_edited):
    original = make_dataset()
    if is_edited:
        original.x[0, 0, 0] = 100
    twin = duplicate(original)
    original.x[0, 0, 1] = 200
    twin[0, 0, 2] = 300
    first = 100 if is_edited else 0
    assert original.x.values[0, 0, :3].tolist() == [first, 200, 2]
    assert twin.values[0, 0, :3].tolist() == [first, 1, 300]


def test_a_model_is_edited_solved_and_saved_however_its_arrays_are_held(kind, tmp_path):
    model = handmade.model()
    model.inputs.price.loc["gas"] = 4
    solved(model)
    assert model.results.total == OBJECTIVE + 8
    assert model.backend.shadow_prices.get("supply").values.tolist() == [2, 4]
    assert model.backend.get_variable("output").shape == (2, 2)
    model.to_netcdf(tmp_path / "saved.nc")
    xr.testing.assert_equal(cl.read_netcdf(tmp_path / "saved.nc").results, model.results)


def test_the_installed_xarray_allows_lazy_arrays():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert variables.can_be_lazy.__wrapped__()


def test_wrappers_that_give_wrong_values_are_not_used(monkeypatch):
    monkeypatch.setattr(wrappers, "_select_within", lambda outer, inner, size: outer)
    with pytest.warns(cl.ModelWarning, match="expanded in full"):
        assert not variables.can_be_lazy.__wrapped__()


WITHOUT_PRIVATE_NAMES = """
import xarray.backends.netCDF4_, xarray.core.indexing
del xarray.core.indexing.CopyOnWriteArray, xarray.backends.netCDF4_.NETCDF4_PYTHON_LOCK
import calliope_like as cl, handmade, sys
handmade.solved(handmade.model()).to_netcdf(sys.argv[1])
print(cl.read_netcdf(sys.argv[1]).results.total.item())
"""


@pytest.mark.slow
def test_an_xarray_without_the_private_names_gives_a_warning_and_the_same_results(tmp_path):
    command = [sys.executable, "-c", WITHOUT_PRIVATE_NAMES, tmp_path / "saved.nc"]
    child = subprocess.run(command, cwd=Path(handmade.__file__).parent, capture_output=True, text=True, check=True)
    assert float(child.stdout) == OBJECTIVE
    assert child.stderr.count("Lazy arrays do not work") == 1
