import tracemalloc
from dataclasses import replace

import handmade
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from handmade import OBJECTIVE, assert_same_model, assert_same_tables, solved

import calliope_like as cl
from calliope_like.results.netcdf import chunks
from calliope_like.results.netcdf.read import read_model
from calliope_like.results.netcdf.write import write_netcdf
from calliope_like.tables import Domain, Table, TableSet

ODD = ["", " a ", "NA", "<NA>", "nan", "007", "1.0", "Zürich", "a/b", "=1+1", "[red]", "a\nb", "a\0b", "\ud800"]
LABELS = {
    "odd": pd.Index(ODD, dtype=object),
    "plain": pd.Index(["b", "a", "1", ""], dtype=object),
    "whole": pd.Index(range(-5, 200)),
    "real": pd.Index([0.1, 2.0, np.inf]),
    "hour": pd.date_range("1890-01-01", periods=100, freq="h", unit="ns"),
    "moment": pd.DatetimeIndex(["2030-01-01 00:00:00.000000001", "2200-01-01"]),
    "none": pd.Index([], dtype=object),
    "a name/with.marks": pd.Index([1, "1", 2.5], dtype=object),
}
VALUES = [
    np.array([0.0, -0.0, np.inf, -np.inf, 1e-320, 0.1, np.nan, 9.969209968386869e36]),
    np.array([True, False]),
    np.array(["a", "", None], object),
    np.array(ODD, object),
    np.array(["2030-01-01", "NaT", "1700-01-01T00:00:01"], "datetime64[ns]"),
]


def random_table(random):
    dims = [str(dim) for dim in random.choice(list(LABELS), random.integers(0, 5), replace=False)]
    sizes = {dim: len(LABELS[dim]) for dim in dims}
    tail = dims[random.integers(len(dims))] if dims and random.random() < 0.5 else None
    outer = [dim for dim in dims if dim != tail]
    cells = np.prod([sizes[dim] for dim in outer], dtype=int)
    chosen = random.choice(cells, min(cells, random.choice([0, 1, 40])), replace=False)
    codes = np.unravel_index(chosen, [sizes[dim] for dim in outer]) if outer and cells else [chosen] * len(outer)
    domain = Domain.from_codes(dict(zip(outer, codes, strict=True)), sizes, len(chosen))
    if tail:
        domain = domain.cross(tail, sizes[tail], as_tail=True).keep(dims)
    shape = (domain.shape[0], domain.shape[1] if random.random() < 0.7 else 1)
    table = Table(domain, random.choice(VALUES[random.integers(len(VALUES))], shape))
    return table.filter(random.random((1, domain.shape[1])) < 0.8) if domain.tail else table


@pytest.mark.parametrize(
    "limits", [{}, {"LARGEST_CHUNK": 60, "CHUNK_WRITE_COST": 30, "ALWAYS_FULL": 10_000, "MAX_COST_PER_VALUE": 20}]
)
def test_any_tables_come_back_exactly(tmp_path, monkeypatch, limits):
    for name, limit in limits.items():
        monkeypatch.setattr(chunks, name, limit)
    random = np.random.default_rng(0)
    names = ["odd", "a b", "a/b", "a.b", "é" * 200, *(f"table{number}" for number in range(100))]
    tables = TableSet(LABELS, {name: random_table(random) for name in names})
    write_netcdf(replace(handmade.model()._source, inputs=tables), tables, tmp_path / "model.nc")
    source, results = read_model(tmp_path / "model.nc")
    assert_same_tables(source.inputs, tables)
    assert_same_tables(results, tables)
    assert len(xr.load_dataset(tmp_path / "model.nc", group="results").data_vars) == len(names)


def test_a_saved_model_is_the_same_and_solves_again(tmp_path):
    given = {"allowed": ("plant", {"coal": True, "oil": False}), "limit": ("plant", {"coal": 12, "wind": 0})}
    model = solved(handmade.model(defaults={"limit": 50.0, "allowed": True, "kind": "clean"}, **given))
    model.to_netcdf(tmp_path / "model.nc")
    restored = cl.read_netcdf(tmp_path / "model.nc")
    assert_same_model(restored, model)
    assert (restored.is_solved, restored.is_built) == (True, False)
    assert solved(restored).objective_value == pytest.approx(OBJECTIVE)
    restored.to_netcdf(tmp_path / "model.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "model.nc", group="results"), model.results)


def test_an_unsolved_model_is_saved_and_found_by_its_content(tmp_path):
    handmade.model().to_netcdf(tmp_path / "model")
    restored = cl.read(tmp_path / "model")
    assert not restored.is_solved
    assert solved(restored).objective_value == pytest.approx(OBJECTIVE)
    with pytest.raises(cl.ModelError, match="takes no scenario"):
        cl.read(tmp_path / "model", scenario="dry")


def test_a_large_result_is_written_without_being_expanded(tmp_path):
    labels = {"node": pd.Index(range(100)), "tech": pd.Index(range(300)), "hour": pd.Index(range(730))}
    sizes = {dim: len(index) for dim, index in labels.items()}
    pairs = Domain.from_codes({"node": np.arange(300) // 3, "tech": np.arange(300)}, sizes, 300)
    flow = Table(pairs.cross("hour", 730, as_tail=True), np.arange(300 * 730.0).reshape(300, 730))
    source = handmade.model()._source
    tracemalloc.start()
    write_netcdf(source, TableSet(labels, {"flow": flow}), tmp_path / "model.nc")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * 300 * 730 * 8 / 20
    with xr.open_dataset(tmp_path / "model.nc", group="results") as results:
        assert results.flow.sel(node=1, tech=4, hour=9) == 4 * 730 + 9
        assert results.flow.sel(node=1).count() == 3 * 730


def test_a_far_too_sparse_array_is_stored_as_rows(tmp_path):
    labels = {f"d{place}": pd.Index(range(100)) for place in range(10)}
    table = Table.from_codes(dict.fromkeys(labels, np.array([3, 99])), dict.fromkeys(labels, 100), np.array([1.5, 0]))
    results = TableSet(labels, {"flow": table})
    write_netcdf(handmade.model()._source, results, tmp_path / "model.nc")
    flow = xr.load_dataset(tmp_path / "model.nc", group="results").flow
    assert (flow.values.tolist(), flow["flow.d9"].values.tolist()) == ([1.5, 0], [3, 99])
    assert_same_tables(read_model(tmp_path / "model.nc")[1], results)


def test_a_file_edited_in_place_is_read_as_edited(tmp_path):
    handmade.model().to_netcdf(tmp_path / "model.nc")
    with netCDF4.Dataset(tmp_path / "model.nc", "a") as file:
        file["inputs/limit"][0] = 20
    assert solved(cl.read(tmp_path / "model.nc")).objective_value == pytest.approx(30 * 2 + 7)


def newer(path):
    with netCDF4.Dataset(path, "a") as file:
        file.calliope_like_format = 2


def without_math(path):
    with netCDF4.Dataset(path, "a") as file:
        file["attrs"].delncattr("math")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer, "format 2, from a newer release"),
        (without_math, "damaged.*'math' is missing"),
        (lambda path: path.write_bytes(path.read_bytes()[:-2000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"+ 7", b"+ 8")), "damaged.*checksum"),
        (lambda path: path.write_text("plain text"), "damaged"),
        (lambda path: xr.Dataset({"rain": 1}).to_netcdf(path), "not a saved model"),
        (lambda path: path.unlink(), "no such file"),
    ],
)
def test_a_file_that_cannot_be_restored_is_refused_with_the_cause(tmp_path, spoil, cause):
    handmade.model().to_netcdf(path := tmp_path / "model.nc")
    spoil(path)
    with pytest.raises(cl.ModelError, match=rf"model\.nc: .*{cause}"):
        cl.read_netcdf(path)
