"""The export for Calligraph has what Calliope's reader needs, and nothing that it refuses."""

import pytest
import xarray as xr
import yaml
from village import village

import calliope_like as cl


def test_the_export_has_the_arrays_and_only_settings_that_calliope_knows(tmp_path):
    path = tmp_path / "village.nc"
    village({"config.init.units.power": "MW"}).save_as("calligraph", path)
    inputs, results, attrs = (xr.load_dataset(path, group=group) for group in ("inputs", "results", "attrs"))
    assert float(results.flow_out.sel(techs="solar").sum()) == pytest.approx(10 + 10 + 5)
    places = inputs.definition_matrix.to_series().dropna().index.droplevel("carriers").unique()
    assert sorted(places) == [
        *(("farm", tech) for tech in ("barn", "chp", "line")),
        *(("village", tech) for tech in ("homes", "line", "solar")),
    ]
    assert inputs.carrier_in.dims == inputs.carrier_out.dims == inputs.definition_matrix.dims
    assert all(inputs.sizes.values())

    trees = {name: yaml.safe_load(attrs.attrs[name]) for name in attrs.attrs["serialised_dicts"]}
    assert trees["config"]["init"] == {"name": "Village"}
    assert trees["runtime"] == {"termination_condition": "optimal"}
    assert trees["math"]["init"]["base"]["lookups"]["carrier_in"] == {"dtype": "bool"}
    with pytest.raises(cl.ModelError, match="an export for Calligraph"):
        cl.read(path)
