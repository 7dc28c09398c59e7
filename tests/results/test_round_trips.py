import pytest
from handmade import assert_same_model, solved

import calliope_like as cl
from calliope_like.cli.new import find_model_file, list_templates
from calliope_like.resources import shipped

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")


def example(name):
    """Of a Calliope example, only the first six hours."""
    model = cl.read(find_model_file(shipped("example_models") / name))
    if "timesteps" in model.inputs.dims:
        model.inputs = model.inputs.isel(timesteps=slice(6))
    return model


@pytest.mark.parametrize("name", list_templates())
def test_every_example_is_restored_exactly_and_solves_to_the_same(tmp_path, name):
    model = solved(example(name))
    model.to_netcdf(tmp_path / "model.nc")
    restored = cl.read_netcdf(tmp_path / "model.nc")
    assert_same_model(restored, model)
    for saved, folder in ((model, "first"), (restored, "second")):
        saved.to_csv(tmp_path / folder)
    first, second = (
        {file.name: file.read_bytes() for file in (tmp_path / folder).glob("*.csv")} for folder in ("first", "second")
    )
    assert first
    assert first == second
    assert solved(restored).objective_value == pytest.approx(model.objective_value, rel=1e-9)


def test_a_saved_model_can_be_resampled_as_it_is_read(tmp_path):
    model = example("power_system")
    model.to_netcdf(tmp_path / "model.nc")
    coarse = cl.read_netcdf(tmp_path / "model.nc", resample={"timesteps": "3h"})
    assert coarse.inputs.timestep_resolution.values.tolist() == [3, 3]
    assert coarse.inputs.sink_use_equals.sum() == pytest.approx(model.inputs.sink_use_equals.sum().item())
