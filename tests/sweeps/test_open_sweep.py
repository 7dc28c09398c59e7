import pickle

import handmade
import netCDF4
import numpy as np
import pytest
import xarray as xr

import calliope_like as cl
from calliope_like.results.netcdf import write
from calliope_like.sweeps import opening
from calliope_like.sweeps.folder import SweepFolder
from calliope_like.sweeps.outcome import RunOutcome
from calliope_like.sweeps.plan import Run

NAN = np.nan
OTHER_MATH = """
postprocessed:
  scenario: {equations: [{expression: "1"}]}
  status: {equations: [{expression: "2"}]}
  share: {foreach: [plant], equations: [{expression: price}]}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Two runs with other labels and results, of which the second is stored as index columns, and one that failed."""
    runs = [Run("007", None, {"a.b": 1}), Run("NA", None, {"a.b": 2}), Run("broken", None, {"a.b": 3})]
    saved = SweepFolder(tmp_path / "sweep", runs)
    other = {"price": ("plant", {"wind": 1, "coal": 2}), "need": ("year", {2035: 5, 2040: 6})}
    for name, model in (("007", handmade.model()), ("NA", handmade.model(OTHER_MATH, **other))):
        handmade.solved(model).to_netcdf(tmp_path / "run.nc")
        saved.record(name, RunOutcome("optimal", model.objective_value, netcdf=(tmp_path / "run.nc").read_bytes()))
        monkeypatch.setattr(write, "choose_chunk_shape", lambda table: None if table.dims else ())
    saved.record("broken", RunOutcome("failed", reason="why"))
    saved.save()
    with netCDF4.Dataset(saved.files["NA"]) as file:
        assert "sparse_over" in file["results/output"].ncattrs()
    return saved.path


def test_runs_with_other_labels_and_results_are_joined(folder):
    results = cl.open_sweep(folder)
    assert results.output.dims == ("scenario", "plant", "year") and results.output.unit == "MWh"
    assert list(results.scenario.values) == ["007", "NA", "broken"] and list(results.year) == [2030, 2035, 2040]
    expected = [
        [[10, NAN, 12], [0, NAN, 8], [NAN] * 3],
        [[NAN, 0, 0], [NAN] * 3, [NAN, 5, 6]],
        [[NAN] * 3] * 3,
    ]
    np.testing.assert_equal(results.output.sel(plant=["coal", "gas", "wind"]).values, expected)
    np.testing.assert_equal(results.total.values, [handmade.OBJECTIVE, 5 + 6 + 7, NAN])
    np.testing.assert_equal(results.objective.values, results.total.values)
    assert list(results["a.b"]) == [1, 2, 3] and results.reason.values[2] == "why"
    np.testing.assert_equal(results.share.sel(scenario="NA", plant="coal").values, [2, 2, 2])
    # Results keep their names where they can, and only the second run has these.
    np.testing.assert_equal([results.scenario_.values, results.status.values], [[NAN, 1, NAN], [NAN, 2, NAN]])
    assert list(results.status_.values) == ["optimal", "optimal", "failed"]


def test_only_what_is_selected_is_read(folder, monkeypatch):
    read, table_in = [], opening.table_in
    monkeypatch.setattr(opening, "table_in", lambda *given: read.append(given[0].name) or table_in(*given))
    results = cl.open_sweep(folder)
    part = results.output.sel(scenario="NA", plant="wind", year=[2040, 2035, 2040])
    assert "output" in repr(results) and not read
    assert list(part.values) == [6, 5, 6] and read == ["NA.nc"]


def test_the_dataset_can_be_chunked_and_sent_to_other_processes(folder):
    whole = cl.open_sweep(folder).load()
    xr.testing.assert_identical(pickle.loads(pickle.dumps(cl.open_sweep(folder))), whole)  # noqa: S301
    xr.testing.assert_identical(cl.open_sweep(folder).chunk(scenario=1).compute(scheduler="threads"), whole)


def test_a_changed_or_damaged_file_is_never_misread(folder):
    results = cl.open_sweep(folder)
    (folder / "NA.nc").write_bytes(b"cut")
    with pytest.raises(cl.ModelError, match="has changed since"):
        results.output.load()
    with pytest.warns(cl.ModelWarning, match="`NA` has no results"):
        np.testing.assert_equal(cl.open_sweep(folder).total.values, [handmade.OBJECTIVE, NAN, NAN])
    (folder / "sweep.json").write_text("{")
    with pytest.raises(cl.ModelError, match="damaged"):
        cl.open_sweep(folder)
    with pytest.raises(cl.ModelError, match="not the folder of a sweep"):
        cl.open_sweep(folder.parent)


@pytest.mark.filterwarnings("ignore::xarray.SerializationWarning")
def test_results_in_dask_chunks_can_be_saved_by_xarray(folder, tmp_path):
    for _ in range(3):  # Dask reads the runs' files in some threads while xarray writes in others
        cl.open_sweep(folder).chunk(scenario=1).to_netcdf(tmp_path / "all.nc")
    np.testing.assert_array_equal(xr.load_dataset(tmp_path / "all.nc").output, cl.open_sweep(folder).output)
