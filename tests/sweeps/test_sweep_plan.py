import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import calliope_like as cl
from calliope_like.sweeps import cluster, reading
from calliope_like.sweeps.folder import SweepFolder, choose_file_names
from calliope_like.sweeps.plan import Run, plan_runs


def test_by_default_every_override_is_a_run(model):
    assert plan_runs(model, None, None, None) == [Run(name, name) for name in ("short", "dear", "007")]


def test_scenarios_and_values_give_their_product_under_short_names(model):
    runs = plan_runs(model, [None, "dear"], {"t.a.life": np.array([1, 2]), "t.b.life.data": [[3, True]]}, None)
    assert [run.name for run in runs] == [f"{s},a.life={n},b.life=[3, true]" for s in ("base", "dear") for n in (1, 2)]
    assert runs[-1].scenario == "dear" and runs[-1].parameters == {"t.a.life": 2, "t.b.life.data": [3, True]}
    assert runs[0].scenario is None


def test_a_table_keeps_names_as_text_and_reads_cells_as_values(model):
    Path("runs.csv").write_text("Name;scenario;a.b;a.c\n007;007;0,5;NO\nNA;;3;[1, 2]\n;dear;;false\n1e3;;null;\n")
    assert plan_runs(model, None, None, "runs.csv") == [
        Run("007", "007", {"a.b": 0.5, "a.c": "NO"}),
        Run("NA", None, {"a.b": 3, "a.c": [1, 2]}),
        Run("dear,c=false", "dear", {"a.c": False}),
        Run("1e3", None, {"a.b": None}),
    ]
    frame = pd.DataFrame({"name": ["x", "y"], "a.b": [1.5, np.nan], "a.c": [None, [1, 2]]})
    assert plan_runs(model, None, None, frame) == [Run("x", None, {"a.b": 1.5}), Run("y", None, {"a.c": [1, 2]})]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": {"price": [1]}}, "`price` is not the whole dotted key"),
        ({"vary": {"a.b": "12"}}, "needs a list of values"),
        ({"vary": {"a.b": []}}, "needs a list of values"),
        ({"vary": {"a.b": [1, 1]}}, "Several runs have the name `b=1`"),
        ({"vary": {"a.b": [1]}, "table": pd.DataFrame({"a.b": [2]})}, "both varied and a column"),
        ({"table": pd.DataFrame({"title": ["x"]})}, "`title` is not `name`, `scenario` or"),
        ({"table": "absent.csv"}, "absent.csv"),
        ({"scenarios": []}, "empty"),
        ({"workers": 0}, "workers must be"),
        ({"workers": 2, "scheduler": object()}, "cannot go with"),
        ({"timeout": -1}, "`timeout=` must be"),
    ],
)
def test_a_faulty_request_is_refused_before_anything_is_written(model, options, message):
    with pytest.raises(cl.ModelError, match=message):
        cl.sweep(model, **options)
    assert not Path("sweep").exists()


def test_without_dask_the_extra_is_named(model, monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda name: None)
    with pytest.raises(cl.ModelError, match="the extra `sweep`"):
        cl.sweep(model)


@pytest.mark.parametrize("file", ["dear.nc", "summary.csv"])
def test_files_that_no_sweep_wrote_are_not_overwritten(model, file):
    Path(file).write_text("mine")
    with pytest.raises(cl.ModelError, match="would be overwritten"):
        cl.sweep(model, ".")
    assert Path(file).read_text() == "mine"


def test_any_name_gets_a_file_of_its_own_on_any_system():
    odd = ["../up", "a/b", "a:b", "Gas", "gas", "NUL", ".hidden", "-rf", "é" * 300, "é" * 301, "a\nb"]
    files = choose_file_names(["007", "a=0.5,b=-1", *odd])
    assert files["007"] == "007.nc" and files["a=0.5,b=-1"] == "a=0.5,b=-1.nc"
    assert len({file.casefold() for file in files.values()}) == len(files)
    for file in map(files.get, odd):
        assert not set(file) & set("/\\:\n") and file[0] not in ".-" and len(file.encode()) < 140
    assert files["NUL"].startswith("_")


def test_the_summary_holds_no_formula(tmp_path):
    SweepFolder(tmp_path, [Run("=1+1", None, {"a.b": -1, "a.c": "@x"}), Run("007")])
    rows = list(csv.reader((tmp_path / "summary.csv").read_text().splitlines()))
    assert [row[:4] for row in rows] == [
        ["scenario", "a.b", "a.c", "status"],
        ["'=1+1", "-1.0", "'@x", "pending"],
        ["007", "", "", "pending"],
    ]


def test_the_fingerprint_covers_data_math_settings_and_version(model, monkeypatch):
    def fingerprint(**options):
        return reading.Reader(model, {}, {}, None, options).source(Run("a"), "a").runtime["sweep"]["fingerprint"]

    found = [fingerprint(), fingerprint(time_limit=5)]
    assert fingerprint() == found[0]
    for file, old, new in (("need.csv", ",20\n", ",21\n"), ("need.csv", "2040", "2050"), ("math.yaml", "+ 7", "+ 8")):
        Path(file).write_text(Path(file).read_text().replace(old, new))
        found.append(fingerprint())
    monkeypatch.setattr(reading, "__version__", "99")
    assert len({*found, fingerprint()}) == 6


def source_of_run(model, parameters, override_dict=None, solver=None, solver_options=None):
    reader = reading.Reader(model, {}, override_dict or {}, solver, solver_options or {})
    return reader.source(Run("one", parameters=parameters), "one")


@pytest.mark.parametrize("solver", [None, "cbc"])
@pytest.mark.parametrize(
    "parameters", [{"config.solve.solver_options.gap": 0.5}, {"config.solve.solver_options": {"gap": 0.5}}]
)
def test_a_varied_option_wins_over_the_common_one(model, parameters, solver):
    source = source_of_run(model, parameters, solver=solver, solver_options={"gap": 0.01, "threads": 2})
    assert source.config["solve"]["solver_options"] == {"gap": 0.5, "threads": 2}


@pytest.mark.parametrize("common", [{"solver": "cbc"}, {"override_dict": {"config.build.backend": "highs"}}])
def test_a_varied_solver_wins_over_the_common_one(model, common):
    assert source_of_run(model, {"config.solve.solver": "glpk"}, **common).config["solve"]["solver"] == "glpk"


@pytest.mark.parametrize(
    "common",
    [
        {"data_definitions": {"limit": {"data": [1]}}},
        {"data_definitions.limit.data": [1], "data_definitions.limit": {"data": [2]}},
        {"data_definitions.limit._REPLACE_": {"data": [1], "index": ["coal"], "dims": "plant"}},
    ],
)
def test_a_varied_value_wins_however_the_common_override_is_spelt(model, common):
    source = source_of_run(model, {"data_definitions.limit.data": [5]}, override_dict=common)
    assert source.inputs.frame("limit").values.tolist() == [["coal", 5]]
