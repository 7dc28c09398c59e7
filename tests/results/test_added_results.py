"""Arrays of any type that a user adds to `results`, and files of any name."""

import os

import handmade
import numpy as np
import pytest
import xarray as xr

import calliope_like as cl
from calliope_like.results import view

ADDED = {
    "text": np.array(["base", "peak"]),
    "some_text": np.array([np.nan, "12"], object),
    "no_text": np.array([np.nan, np.nan], object),
    "flag": np.array([True, False]),
    "no_flag": np.array([False, False]),
    "time": np.array(["2030-01-01T05:00", "NaT"], "datetime64[s]"),
    "fine_time": np.array(["2030-01-01T05:00:00.000000001", "1960-01-01"], "datetime64[ns]"),
    "duration": np.array([90, "NaT"], "timedelta64[s]"),
}


@pytest.fixture(params=[0, view.SMALL], ids=["large", "small"])
def model(request, monkeypatch):
    monkeypatch.setattr(view, "SMALL", request.param)
    model = handmade.solved(handmade.model())
    for name, values in ADDED.items():
        model.results[name] = "plant", values
        model.results[f"one_{name}"] = (), values[:1].reshape(())
    model.results["allowed_too"] = model.inputs.allowed  # gas has no value, and is shown at the default, True
    return model


def test_text_booleans_and_times_come_back_from_a_file_and_from_its_copy(model, tmp_path):
    model.to_netcdf(tmp_path / "first.nc")
    first = cl.read_netcdf(tmp_path / "first.nc")
    assert first.results.flag.dtype == bool
    first.to_netcdf(tmp_path / "second.nc")
    rebuilt = cl.Model(model.inputs, model.all_attrs(), model.results)
    for found in (first, cl.read_netcdf(tmp_path / "second.nc"), rebuilt):
        xr.testing.assert_equal(found.results, model.results)
        for name, values in ADDED.items():
            assert found.results[name].dtype.kind == values.dtype.kind.replace("U", "O"), name
        assert found.results.allowed_too.values.tolist() == [True, True]


def test_xarray_alone_reads_the_times_and_durations(model, tmp_path):
    model.to_netcdf(tmp_path / "saved.nc")
    with xr.open_dataset(tmp_path / "saved.nc", group="results") as results:
        np.testing.assert_array_equal(results.time.values, ADDED["time"])
        np.testing.assert_array_equal(results.duration.values, ADDED["duration"])


def test_they_are_in_tables_and_csv_files_and_do_not_upset_the_report(model, tmp_path):
    assert handmade.rows(model, "flag") == {"coal": True, "gas": False}
    model.to_csv(tmp_path / "csv", dropna=False)
    assert (tmp_path / "csv" / "results_time.csv").read_text().splitlines()[1:] == ["coal,2030-01-01 05:00:00", "gas,"]
    model.to_report(tmp_path / "report.html")
    assert "spending" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_time_that_cannot_be_held_is_refused(model, tmp_path):
    model.results["far"] = (), np.datetime64("2500-01-01", "s")
    with pytest.raises(cl.exceptions.ModelError, match="`far` cannot be held"):
        model.to_netcdf(tmp_path / "saved.nc")


@pytest.mark.skipif(os.name == "nt", reason="Windows allows few of these names")
@pytest.mark.parametrize("name", ["a\\b.nc", "a\\b/c.nc", "a#mode=zarr.nc", "a?b [c] é.nc", "c:/d.nc"])
def test_a_file_is_saved_and_read_under_the_very_name_that_was_given(tmp_path, name):
    handmade.solved(handmade.model()).to_netcdf(tmp_path / name)
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [tmp_path / name]
    assert cl.read_netcdf(tmp_path / name).objective_value == handmade.OBJECTIVE
