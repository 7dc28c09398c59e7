"""The benchmarks' generators and their floor stand for the same problem."""

import runpy
from pathlib import Path

import pytest

import calliope_like as cl

BENCHMARKS = Path(__file__).parent.parent / "benchmarks"


def solved(generator, folder, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    model = cl.read(runpy.run_path(str(BENCHMARKS / generator))["write"](4, 24, folder))
    model.build()
    model.solve()
    return model


def test_the_floor_loads_the_problem_that_the_product_builds(tmp_path, monkeypatch):
    model = solved("network.py", tmp_path, monkeypatch)
    highs = runpy.run_path(str(BENCHMARKS / "floor.py"))["load"](tmp_path)
    problem = model._built.problem
    sizes = highs.getNumRow(), highs.getNumCol(), highs.getNumNz()
    assert sizes == (problem.row_count, problem.column_count, problem.nonzero_count)
    highs.silent()
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(model.objective_value)


def test_the_seasonal_model_has_one_limit_over_all_hours(tmp_path, monkeypatch):
    model = solved("seasonal.py", tmp_path, monkeypatch)
    rows = model._built.problem.constraints["import_limit"]
    assert (rows.matrix.shape[0], rows.matrix.nnz) == (1, 4 * 24)
    assert rows.limit.item() == pytest.approx(0.04 * model.inputs.sink_use_equals.sum().item())


def test_the_pathway_has_four_steps_with_falling_prices(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    path = runpy.run_path(str(BENCHMARKS / "network.py"))["write"](2, 4, tmp_path)
    inputs = cl.read(runpy.run_path(str(BENCHMARKS / "pathway.py"))["write"](path)).inputs
    prices = inputs.cost_flow_cap.sel(techs="panels", carriers="power").squeeze()
    assert prices.values == pytest.approx([550, 550 * 0.85, 550 * 0.72, 550 * 0.62])
