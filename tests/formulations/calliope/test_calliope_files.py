"""Files laid out as Calliope 0.7.0 saves them, written here with xarray as it does."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from handmade import solved

import calliope_like as cl
from calliope_like.files.yaml import dump_yaml
from calliope_like.formulations.calliope import netcdf as calliope

STOCK = {"variables": {"stands_for_calliopes_base_math": {}}}
OWN = {
    "dimensions": {"timesteps": {"dtype": "datetime"}},
    "variables": {"x": {"foreach": ["timesteps"], "bounds": {"min": 4}}},
    "objectives": {
        "min_cost_optimisation": {"sense": "minimise", "equations": [{"expression": "sum(x, over=timesteps)"}]}
    },
}
LARGER = {
    "foreach": ["nodes", "techs", "carriers"],
    "where": "flow_cap",
    "equations": [{"expression": "flow_cap >= 9"}],
}
# 3 and then 5 are generated at a cost of 2, and capacity costs 8760 a year, so 1 for each of the two hours.
RUNNING = (3 + 5) * 2


def save(path, base, build, version="0.7.0"):
    place, times = ("nodes", "techs"), pd.date_range("2030-01-01", periods=2, freq="h")
    inputs = xr.Dataset(
        {
            "active": (place, np.int8([[1, 1]])),
            "__active": (place, [[1.0, 1.0]]),
            "base_tech": ("techs", ["demand", "supply"]),
            "sink_unit": ("techs", ["absolute", "<NA>"]),
            "carrier_in": ((*place, "carriers"), np.int8([[[1], [0]]])),
            "carrier_out": ((*place, "carriers"), np.int8([[[0], [1]]])),
            "sink_use_equals": (("timesteps", *place), [[[3, np.nan]], [[5, np.nan]]]),
            "cost_flow_out": (("costs", "techs"), [[np.nan, 2]]),
            "cost_flow_cap": (("costs", "techs"), [[np.nan, 8760]]),
            "cost_depreciation_rate": ((), 1.0),
            "timestep_resolution": ("timesteps", [1.0, 1.0]),
            "timestep_weights": ("timesteps", [1.0, 1.0]),
            "a_time": ("timesteps", [times[1], pd.NaT]),
        },
        {"nodes": ["a"], "techs": ["load", "plant"], "carriers": ["power"], "costs": ["money"], "timesteps": times},
    )
    if version != "0.7.0":
        inputs["definition_matrix"] = inputs.carrier_in | inputs.carrier_out
    attrs = {
        "definition": {},
        "config": {"init": {"name": "From Calliope"}},
        "math": {"init": {"base": base}, "build": base | build},
        "runtime": {
            "termination_condition": "optimal",
            "math_priority": ["base"],
            "calliope_version_initialised": version,
        },
    }
    inputs.to_netcdf(path, group="inputs", encoding={"sink_unit": {"_FillValue": "<NA>"}})
    xr.Dataset({"min_cost_optimisation": 26.0}).to_netcdf(path, "a", group="results")
    texts = {name: dump_yaml(tree) for name, tree in attrs.items()} | {"serialised_dicts": str(list(attrs))}
    xr.Dataset(attrs=texts).to_netcdf(path, "a", group="attrs")


@pytest.mark.parametrize(
    ("base", "added", "objective"),
    [(STOCK, {}, RUNNING + 5 * 2), (STOCK, {"constraints": {"larger": LARGER}}, RUNNING + 9 * 2), (OWN, {}, 2 * 4)],
    ids=["stock math", "a constraint added to the backend", "a base of its own"],
)
def test_a_file_saved_by_calliope_opens_and_solves_again(tmp_path, monkeypatch, base, added, objective):
    monkeypatch.setitem(calliope.STOCK_MATH, "base", calliope.digest(STOCK))
    save(tmp_path / "model.nc", base, added)
    model = cl.read_netcdf(tmp_path / "model.nc")
    assert (model.name, model.objective_value, model.is_solved) == ("From Calliope", 26, True)
    assert "__active" not in model.inputs
    assert model.table("sink_unit")["techs"].tolist() == ["load"]
    assert model.table("a_time")["a_time"].tolist() == [pd.Timestamp("2030-01-01 01:00")]
    assert solved(model).objective_value == pytest.approx(objective)
    model.to_netcdf(tmp_path / "ours.nc")
    assert solved(cl.read(tmp_path / "ours.nc")).objective_value == pytest.approx(objective)


def test_a_file_saved_by_dev7_keeps_that_releases_rules(tmp_path):
    save(tmp_path / "model.nc", OWN, {}, "0.7.0.dev7")
    model = cl.read_netcdf(tmp_path / "model.nc")
    assert model.config.init.calliope_release == "dev7"
    assert solved(model).objective_value == pytest.approx(2 * 4)
