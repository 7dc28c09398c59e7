import pickle

import handmade
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from handmade import OBJECTIVE, rows, solved

import calliope_like as cl
from calliope_like.language.layering import merge_layers
from calliope_like.results import view
from calliope_like.tables import Table, TableSet


@pytest.fixture(params=[0, view.SMALL], ids=["large", "small"])
def model(request, monkeypatch):
    """Large and small arrays are held differently, and must behave alike."""
    monkeypatch.setattr(view, "SMALL", request.param)
    return handmade.model()


@pytest.mark.parametrize(
    "choose",
    [
        lambda array: array,
        lambda array: array.sel(plant="gas"),
        lambda array: array.sel(plant="gas", year=2040),
        lambda array: array.isel(year=[1, 1, 0], plant=slice(None, None, -1)),
        lambda array: array.isel(year=[0, 0, 1]).isel(plant=[]),
        lambda array: array.T,
        lambda array: array.isel(year=xr.DataArray([1, 0], dims="k"), plant=xr.DataArray([1, 0], dims="k")),
        lambda array: array.sum("plant"),
        lambda array: pickle.loads(pickle.dumps(array)),  # noqa: S301
    ],
)
def test_a_result_behaves_as_the_full_array(model, choose):
    full = xr.DataArray([[10.0, 12.0], [0.0, 8.0]], {"plant": ["coal", "gas"], "year": [2030, 2040]})
    xr.testing.assert_allclose(choose(solved(model).results.output), choose(full))


def test_inputs_show_missing_values_descriptions_and_defaults(model):
    np.testing.assert_equal(model.inputs.limit.values, [12, np.nan])
    assert model.inputs.allowed.values.tolist() == [True, True]
    assert model.inputs.kind.isnull().values.tolist() == [False, True]
    assert model.inputs.price.attrs == {"description": "Cost of output.", "unit": "EUR/MWh", "default": 0}


def test_the_datasets_can_be_saved_by_xarray(model, tmp_path):
    solved(model).results.to_netcdf(tmp_path / "results.nc")
    model.inputs.to_netcdf(tmp_path / "inputs.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "results.nc"), model.results)


def test_a_result_is_worked_out_only_when_it_is_read(model):
    results, made = solved(model).results, model._results.tables.solved.made
    assert results.share.shape == (2, 2)
    assert ("postprocessed.share", "table") not in made
    assert results.share.sel(plant="gas", year=2040) == 8 / 20


def test_a_small_array_shows_its_values():
    assert "[[10., 12.]" in repr(solved(handmade.model()).results.output)


def test_a_hopeless_array_can_be_shown_and_selected_from_but_not_expanded():
    labels = {f"d{place}": pd.Index(range(100)) for place in range(10)}
    table = Table.from_codes(dict.fromkeys(labels, np.array([3])), dict.fromkeys(labels, 100), np.array([1.5]))
    dataset = view.dataset_of(TableSet(labels, {"flows": table}), merge_layers([]))
    assert all("flows" in text for text in (repr(dataset), repr(dataset.flows), dataset._repr_html_()))
    assert dataset.flows.sel({f"d{place}": 3 for place in range(8)}).sum() == 1.5
    with pytest.raises(cl.ModelError, match=r"Model.table\('flows'\)"):
        dataset.flows.sum()


def assign(model):
    model.inputs["price"] = model.inputs.price * 2


def locate(model):
    model.inputs.price.loc[{"plant": "gas"}] = 5


def overwrite_values(model):
    model.inputs.price.values[...] = [4, 3]


def delete(model):
    del model.inputs["limit"]


def subset(model):
    model.inputs = model.inputs.sel(year=[2040])


def pick_one(model):
    model.inputs = model.inputs.sel(year=2040)


def forbid(model):
    model.inputs.allowed.loc["coal"] = False


def unset(model):
    model.inputs.limit.loc["coal"] = np.nan


def add_dimension(model):
    model.inputs["limit"] = model.inputs.limit * xr.DataArray([0, 1], {"year": [2030, 2040]})


def drop_dimension(model):
    model.inputs["price"] = 1


def reorder(model):
    model.inputs = model.inputs.isel(plant=[1, 0], year=[1, 0])


@pytest.mark.parametrize(
    ("change", "cost"),
    [
        (assign, 22 * 4 + 8 * 6),
        (locate, 22 * 2 + 8 * 5),
        (overwrite_values, 30 * 3),
        (delete, 30 * 2),
        (subset, 12 * 2 + 8 * 3),
        (pick_one, 12 * 2 + 8 * 3),
        (forbid, 30 * 3),
        (unset, 30 * 2),
        (add_dimension, 10 * 3 + 12 * 2 + 8 * 3),
        (drop_dimension, 30),
        (reorder, 22 * 2 + 8 * 3),
    ],
)
def test_changes_to_inputs_take_effect_at_every_build(model, change, cost):
    change(model)
    assert solved(model).objective_value == pytest.approx(cost + 7)
    assert solved(model).objective_value == pytest.approx(cost + 7)
    assert model.table("vintage")["vintage"].tolist() == sorted(model.table("year")["year"])


def test_untouched_inputs_stay_the_same_tables_and_unexpanded(monkeypatch):
    monkeypatch.setattr(view, "SMALL", 0)
    model = handmade.model(defaults={"limit": 50.0})
    before = model._source.inputs.tables
    model.inputs.limit.loc["coal"] = 11
    model.inputs.kind.load()
    model.build()
    after = model._source.inputs.tables
    assert [name for name in before if before[name] is not after[name]] == ["limit"]
    assert after["limit"].default == 50
    assert view.table_behind(model.inputs.need.variable) is before["need"]


def test_a_change_after_the_build_waits_for_the_next(model):
    model.build()
    locate(model)
    model.solve()
    assert model.objective_value == pytest.approx(OBJECTIVE)
    assert rows(model, "price") == {"coal": 2, "gas": 5}


def test_a_derived_set_shows_only_what_was_given():
    model = handmade.model("sets.dear: {dims: [plant], where: price > 2}", dear=("plant", {"coal": True}))
    np.testing.assert_equal(model.inputs.dear.values, [1, np.nan])
    model.inputs.dear.loc["coal"] = 0
    assert rows(model, "dear") == {"coal": False, "gas": True}


def test_faults_in_changed_inputs_come_together(model):
    model.inputs["price"] = "cheap"
    model.inputs.kind.loc["gas"] = "clen"
    model.inputs["need"] = model.inputs.limit
    with pytest.raises(cl.ModelError) as caught:
        model.build()
    for cause in ("`cheap` is not a number", "Did you mean `clean`", "over [year], not `plant`"):
        assert cause in str(caught.value)


@pytest.mark.parametrize(("name", "cause"), [("limt", "Did you mean `limit`"), ("output", "math's variables")])
def test_an_input_that_has_no_effect_is_named(model, name, cause):
    model.inputs[name] = 1
    with pytest.warns(cl.ModelWarning, match=cause):
        model.build()


def test_a_result_that_the_user_adds_is_saved(model, tmp_path):
    solved(model)
    model.results["double"] = model.results.output * 2
    model.to_netcdf(tmp_path / "model.nc")
    assert rows(cl.read(tmp_path / "model.nc"), "double") == rows(model, "double")
    assert rows(model, "double")["gas", 2040] == 16
