"""The `output` folder that R reads back, and the command with which R has it written."""

import re
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from energyrt_toy import DAY_AND_NIGHT, gas_plant, solved

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.resources import shipped
from calliope_like.results.csv import write_folder

EXAMPLE = shipped("example_models") / "energyrt" / "energyRt.dat"
DOCS = Path(__file__).parents[3] / "docs" / "energyrt.md"
# Math in the manner of a later release, with second uses of sets under names that are not energyRt's.
OTHER_RELEASE = """
dimensions:
  FORIF.labels: [FORIFSET]
  region.labels: [A, B]
  timeslice.labels: [D, "=N"]
  year: {labels: [2030, 2035], dtype: integer, ordered: true}
  region_2.labels_of: region
  timeslice_2.labels_of: timeslice
  year_2: {labels_of: year, dtype: integer}
variables:
  vTradeIr:
    foreach: [region, region_2, year, timeslice]
    where: region == A and region_2 == B and year == 2035 and timeslice == D
    bounds: {min: 3, max: 3}
  vRetired: {foreach: [year, year_2], bounds: {min: 1, max: 1}}
  vDown: {foreach: [timeslice, timeslice_2], bounds: {min: 2, max: 2}}
  vImported: {foreach: [region_2], bounds: {min: 0, max: 0}}
  vObjective: {bounds: {min: 0, max: 5}}
constraints:
  eqLeast.equations: [{expression: vObjective >= 0}]
objectives:
  vObjective2: {sense: minimise, equations: [{expression: vObjective}]}
"""

pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")


def lines(path):
    return path.read_text().splitlines()


def log_of(folder):
    log = pd.read_csv(folder / "log.csv", dtype=str, keep_default_na=False)
    assert list(log.columns) == ["parameter", "value", "time"]
    return dict(zip(log.parameter, log.value, strict=True))


def two_supplies():
    """Power costs 2 from the plant and 9 from a supply, so the supply is not used."""
    return gas_plant().supply("ELC", 9, name="BACKUP")


def without_gas():
    toy = gas_plant()
    return toy.put("mSupAvaUp", sup=next(iter(toy.labels["sup"])), comm="GAS")


@pytest.fixture
def call_as_r(tmp_path, monkeypatch):
    """Run the documented command in a folder that is laid out as R lays it out, and return its exit status."""
    program, *arguments = re.search(r'cmdline = "(.*?)"', DOCS.read_text(encoding="utf-8"))[1].split()
    assert program == "calliope-like"
    (tmp_path / "output").mkdir()
    monkeypatch.chdir(tmp_path)

    def call(text):
        (tmp_path / "energyRt.dat").write_text(text)
        return CliRunner().invoke(main, arguments).exit_code

    return call


def test_every_listed_variable_has_a_file_whose_labels_are_listed(tmp_path):
    solved(EXAMPLE).to_csv(tmp_path)
    variables = pd.read_csv(tmp_path / "variable_list.csv").value
    assert len(set(variables)) == len(variables) == 64  # as many as energyRt 0.50 lists
    members = pd.read_csv(tmp_path / "raw_data_set.csv", dtype=str).groupby("set").value.agg(set)
    assert members["region"] == {"COAST", "HILLS"}
    aliases = {"src": "region", "dst": "region", "yearp": "year", "slicep": "slice"}
    assert not aliases.keys() & set(members.index)
    for name in variables:
        rows = pd.read_csv(tmp_path / f"{name}.csv", dtype=str)
        assert rows.columns[-1] == "value"
        for column in rows.columns[:-1]:
            assert set(rows[column]) <= members.get(aliases.get(column, column), set())
    assert lines(tmp_path / "vTechRetiredNewCap.csv") == ["tech,region,year,yearp,value"]
    assert lines(tmp_path / "vOut2Lo.csv") == ["comm,region,year,slice,slicep,value"]


def test_rows_of_0_are_left_out_unless_asked_for(tmp_path):
    model = solved(two_supplies().write(tmp_path))
    model.to_csv(tmp_path / "short")
    model.to_csv(tmp_path / "full", dropna=False)
    assert list(pd.read_csv(tmp_path / "short" / "vSupOut.csv").comm) == ["GAS"]
    assert "BACKUP,ELC,A,2030,Y,0.0" in lines(tmp_path / "full" / "vSupOut.csv")


def test_headers_are_energyrts_whatever_the_math_calls_a_second_use(tmp_path):
    (tmp_path / "math.yaml").write_text(OTHER_RELEASE)
    (tmp_path / "model.yaml").write_text("config.init: {formulation: energyrt, math_paths: {base: math.yaml}}")
    output = tmp_path / "output"
    solved(tmp_path / "model.yaml").to_csv(output)
    assert lines(output / "variable_list.csv") == ["value", "vTradeIr", "vRetired", "vDown", "vImported", "vObjective"]
    assert lines(output / "vTradeIr.csv") == ["src,dst,year,timeslice,value", "A,B,2035,D,3.0"]
    assert lines(output / "vRetired.csv")[0] == "year,yearp,value"
    assert lines(output / "vDown.csv")[0] == "timeslice,timeslicep,value"
    assert "D,'=N,2.0" in lines(output / "vDown.csv")
    assert lines(output / "vImported.csv") == ["region,value"]
    assert lines(output / "vObjective.csv") == ["value", "0.0"]
    members = {"region,A", "region,B", "timeslice,D", "timeslice,'=N", "year,2030", "year,2035"}
    assert set(lines(output / "raw_data_set.csv")[1:]) == members


def test_own_results_do_not_displace_what_r_reads(tmp_path):
    (tmp_path / "own.yaml").write_text(
        "global_expressions:\n"
        "  log.equations: [{expression: 2 * vObjective}]\n"
        "  vTechInv.active: false\n"
        "  vBack: {foreach: [dst, src], equations: [{expression: '7'}]}\n"
    )
    own = {"config.init.math_paths.own": str(tmp_path / "own.yaml"), "config.init.extra_math": ["own"]}
    output = tmp_path / "output"
    solved(gas_plant(slices=DAY_AND_NIGHT).write(tmp_path), override_dict=own).to_csv(output)
    assert log_of(output)["solution status"] == "1"
    assert lines(output / "log_.csv")[0] == "value"
    assert {"vTechInv", "vBack"} <= set(lines(output / "variable_list.csv"))
    assert lines(output / "vTechInv.csv") == ["tech,region,year,value"]
    assert lines(output / "vBack.csv") == ["dst,src,value", "A,A,7.0"]


def test_a_solution_that_is_not_optimal_has_another_status(tmp_path):
    model = solved(gas_plant().write(tmp_path))
    stopped = replace(model._source, runtime=model._source.runtime | {"termination_condition": "time_limit"})
    write_folder(stopped, model._results, tmp_path / "output", True, False)
    assert log_of(tmp_path / "output")["solution status"] == "0"


def test_the_documented_command_solves_fails_and_solves_in_one_folder(call_as_r, tmp_path):
    output = tmp_path / "output"
    assert call_as_r(two_supplies().text()) == 0
    assert log_of(output)["solution status"] == "1"
    assert "done" in log_of(output)
    assert lines(output / "vObjective.csv") == ["value", "20.0"]  # 10 of power at 2
    solved_files = set(output.iterdir())

    assert call_as_r(without_gas().text()) == 0
    assert list(log_of(output)) == ["model language", "model definition", "solver"]
    assert solved_files & set(output.iterdir()) == {output / "log.csv"}
    assert (output / "inputs_pDemand.csv").exists()

    assert call_as_r(gas_plant(demand=15).text()) == 0
    assert lines(output / "vObjective.csv") == ["value", "30.0"]
    assert set(output.iterdir()) == solved_files


def test_the_documented_command_fails_on_a_broken_file(call_as_r):
    assert call_as_r("set FORIF := FORIFSET;\nparam pDemand default 0 := [A") == 1


def test_only_the_files_of_an_earlier_solve_are_deleted(tmp_path):
    output = tmp_path / "output"
    output.mkdir()
    (output / "variable_list.csv").write_text("value\nvStorageLevel\n../outside\nnotes\n")
    (output / "variable_list2.csv").write_text("value\nvExtra\n")
    earlier = [output / name for name in ("vStorageLevel.csv", "vExtra.csv", "shadow_price_eqTechAfUp.csv")]
    others = [output / "notes.csv", output / "vMine.csv", tmp_path / "outside.csv"]
    for file in earlier + others:
        file.touch()
    model = solved(gas_plant().write(tmp_path))
    with pytest.raises(cl.ModelError, match="allow_overwrite"):
        model.to_csv(output)
    assert all(file.exists() for file in earlier)
    with pytest.warns(cl.ModelWarning, match=r"2 CSV files .*: notes\.csv, vMine\.csv"):
        model.to_csv(output, allow_overwrite=True)
    assert all(file.exists() for file in others)
    assert not any(file.exists() for file in [*earlier, output / "variable_list2.csv"])


def test_a_model_that_was_never_solved_saves_its_inputs_and_deletes_nothing(tmp_path):
    data, output = gas_plant().write(tmp_path), tmp_path / "output"
    solved(data).to_csv(output)
    with pytest.warns(cl.ModelWarning, match="only its inputs|there before"):
        cl.read(data).to_csv(output, allow_overwrite=True)
    assert (output / "inputs_pDemand.csv").exists()
    assert lines(output / "vObjective.csv") == ["value", "20.0"]
    assert log_of(output)["solution status"] == "1"


def test_the_log_does_not_depend_on_when_the_results_are_saved(tmp_path, monkeypatch):
    model = cl.read(EXAMPLE)
    model.build()
    model.solve()
    model.to_csv(tmp_path / "first")
    a_day_later = time.time() + 86400
    monkeypatch.setattr(time, "time", lambda: a_day_later)
    model.to_csv(tmp_path / "second")
    assert lines(tmp_path / "first" / "log.csv") == lines(tmp_path / "second" / "log.csv")
