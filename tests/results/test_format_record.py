"""The files in `format_1` are the record of NetCDF format 1, which every later release must open. Never rewrite them.

They are the solved models of `small_models`, packed with xz because each holds its formulation's whole math.
"""

import lzma
from pathlib import Path

import netCDF4
import pytest
from handmade import assert_same_model, solved
from small_models import MODELS

import calliope_like as cl


def assert_worked_out_values(model, name):
    _, (result, part, total), least_cost = MODELS[name]
    results, cost = model.results, model.objective_value
    if "spores" in results.dims:
        assert list(results.spores.values) == [0, 1]
        results = results.sel(spores=0)
        cost = results.cost.sum().item()
    assert model.runtime.termination_condition == "optimal"
    assert results[result].sel(part).sum().item() == pytest.approx(total)
    assert cost == pytest.approx(least_cost)


@pytest.mark.parametrize("name", MODELS)
def test_a_file_of_format_1_opens_with_its_results_and_solves_again(tmp_path, name):
    path = tmp_path / "model.nc"
    path.write_bytes(lzma.decompress((Path(__file__).with_name("format_1") / f"{name}.nc.xz").read_bytes()))
    with netCDF4.Dataset(path) as file:
        assert file.calliope_like_format == 1
    model = cl.read_netcdf(path)
    assert_worked_out_values(model, name)
    assert_worked_out_values(solved(model), name)


@pytest.mark.parametrize("name", MODELS)
def test_a_model_held_in_yaml_alone_solves_and_is_restored_exactly(tmp_path, name):
    model = solved(MODELS[name][0]())
    assert_worked_out_values(model, name)
    model.to_netcdf(tmp_path / "model.nc")
    assert_same_model(cl.read_netcdf(tmp_path / "model.nc"), model)
