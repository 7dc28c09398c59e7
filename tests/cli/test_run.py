import errno
import pstats
import subprocess
import sys
from pathlib import Path

import highspy
import openpyxl
import pytest

import calliope_like as cl
from calliope_like.backend.solver import Solver
from calliope_like.cli.display import format_number
from calliope_like.cli.terminal import literal_text
from calliope_like.compiler.solved import Solved
from calliope_like.resources import shipped


def failing(error):
    def fail(*arguments, **keywords):
        raise error

    return fail


def test_help_and_version_import_nothing_heavy(cli):
    code = "import sys, calliope_like.cli; sys.exit(bool({'numpy', 'rich', 'yaml'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
    assert cli("--version") == f"calliope-like {cl.__version__}"


def test_a_run_shows_size_results_and_outcome_with_labels_as_written(cli):
    output = cli("run", "model.yaml")
    assert "Model name: [bold]Plants[/oops]" in output
    assert "4 variables, 2 constraints, 4 non-zeros" in output
    assert "Output (MWh) plant [/red] :cat: 8 coal 22" in output
    assert "Status: optimal Objective: 75.00" in output
    assert cli("run", "model.yaml", "--quiet") == "Status: optimal Objective: 75.00"


def test_numbers_keep_their_digits_and_labels_cannot_steer_the_terminal():
    shown = [format_number(value, 8, 2, grouped=False) for value in (277048.4789, 0.00123456789, -2.5, 3e20, 0)]
    assert shown == ["277048.48", "0.0012345679", "-2.50", "3e+20", "0"]
    assert literal_text("a\x1b[2Jb").plain == r"a\x1b[2Jb"


def test_scenarios_overrides_and_math_files_change_the_model(cli):
    Path("more.yaml").write_text("data_definitions.need.data: [1, 1]")
    Path("a.yaml").write_text("variables.output.bounds.min: 6")
    Path("b.yaml").write_text("objectives.total.equations: [{expression: 'sum(spending, over=plant)'}]")
    assert f"Objective: {22 * 4 + 8 * 6 + 7}.00" in cli("run", "model.yaml", "--scenario", "dear")
    assert f"Objective: {30 * 2 + 7}.00" in cli("run", "model.yaml", "--override-dict", "{data_definitions.limit: 99}")
    assert f"Objective: {2 * 2 + 7}.00" in cli("run", "model.yaml", "--override_dict=more.yaml")
    assert f"Objective: {18 * 2 + 14 * 3}.00" in cli("run", "model.yaml", "--math", "a.yaml", "--math", "b.yaml")


def test_an_infeasible_model_is_saved_and_fails_unless_told_not_to(cli):
    assert "Status: infeasible" in cli("run", "model.yaml", "--scenario=short", "--save_netcdf=out.nc", status=1)
    assert cl.read("out.nc").runtime.termination_condition == "infeasible"
    cli("run", "model.yaml", "--scenario=short", "--no-fail-when-infeasible")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--save_netcdf", "math.yaml/out.nc"], "cannot be written"),
        (["--save_netcdf", "model.yaml"], "would overwrite the model itself"),
        (["--save_netcdf", "out", "--save_csv", "out"], "would overwrite what --save_netcdf saves"),
        (["--save_csv", "."], "not empty"),
        (["--save_excel", "out.xlsx"], "for MESSAGEix models"),
        (["--override_dict", "absent.yaml"], "neither a file nor YAML"),
        (["--solver_option", "time_limit"], "NAME=VALUE"),
        (["--model_format", "netcdf"], "not a saved model"),
    ],
)
def test_a_bad_flag_stops_the_run_before_the_solve(cli, monkeypatch, arguments, cause):
    monkeypatch.setattr(Solver, "solve", failing(AssertionError))
    output = cli("run", "model.yaml", *arguments, status=1)
    assert cause in output
    assert "Traceback" not in output


def test_only_debug_shows_a_traceback_and_the_solvers_log(cli):
    assert "Traceback" in cli("run", "absent.yaml", "--debug", status=1)
    assert "Method:" in cli("run", "model.yaml", "--debug")
    assert "Method:" not in cli("run", "model.yaml", "--save_logs", "logs")
    assert "Method:" in Path("logs/highs.log").read_text()


def test_an_interrupt_ends_with_130(cli, monkeypatch):
    monkeypatch.setattr(Solver, "solve", failing(KeyboardInterrupt))
    assert "interrupted" in cli("run", "model.yaml", status=130)


def test_a_failed_save_spares_the_others_and_leaves_a_rescue_copy(cli, monkeypatch):
    monkeypatch.setattr(cl.Model, "to_netcdf", failing(OSError(errno.ENOSPC, "No space left on device")))
    output = cli("run", "model.yaml", "--save_netcdf", "out.nc", "--save_csv", "out", status=1)
    (copy,) = Path().glob("rescued-*.nc")
    assert all(part in output for part in ("No space left", copy.name, "Objective: 75.00"))
    assert cl.read(copy).objective_value == pytest.approx(75)
    assert Path("out/results_output.csv").exists()


def test_a_fault_in_postprocessing_leaves_the_other_results(cli, monkeypatch):
    table = Solved.table
    monkeypatch.setattr(Solved, "table", lambda *both: 1 / 0 if both[1].name == "share" else table(*both))
    monkeypatch.setattr(Solved, "run_checks", failing(ZeroDivisionError))
    assert "`share` could not be worked out" in cli("run", "model.yaml", "--save_netcdf", "out.nc", status=1)
    assert set(cl.read(next(Path().glob("rescued-*.nc"))).results) == {"output", "spending", "total"}


def test_build_shows_sizes_and_saves_what_solvers_and_solve_can_read(cli):
    output = cli("build", "model.yaml", "--save_lp", "p.lp", "--save_mps", "p.txt", "--save_netcdf", "m.nc")
    assert "output variable 4 supply constraint 2 4" in output
    assert "Seconds" not in output
    assert "Seconds" in cli("build", "model.yaml", "--profile")
    for path in (Path("p.lp"), Path("p.txt").rename("p.mps")):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(75)
    assert "Objective: 75.00" in cli("solve", "m.nc", "--save_netcdf", "m.nc", "--solver_option", "time_limit=60")
    assert cl.read("m.nc").config.solve.solver_options == {"time_limit": 60}
    Path("a.yaml").write_text("variables.output.bounds.min: 6")
    assert f"Objective: {18 * 2 + 14 * 3 + 7}.00" in cli("solve", "m.nc", "--math", "a.yaml")


def test_run_with_save_lp_does_not_solve(cli):
    output = cli("run", "model.yaml", "--save_lp", "p.lp", "--save_netcdf", "out.nc")
    assert "--save_netcdf has no effect" in output
    assert (Path("p.lp").exists(), Path("out.nc").exists(), "Status" in output) == (True, False, False)


def test_a_messageix_model_is_saved_as_a_workbook_and_an_iamc_table(cli):
    model = str(shipped("example_models") / "message" / "model.yaml")
    cli("run", model, "--save_excel", "out.xlsx", "--save_iamc", "out.csv", "--quiet")
    assert "ACT" in openpyxl.load_workbook("out.xlsx").sheetnames
    assert Path("out.csv").read_text(encoding="utf-8").lower().startswith("model,scenario,region,variable,unit")


def test_a_run_can_be_profiled(cli):
    assert "cumulative" in cli("run", "model.yaml", "--profile")
    cli("run", "model.yaml", "--profile", "--profile_filename", "run.prof")
    assert any(function == "solve_once" for _, _, function in pstats.Stats("run.prof").stats)


@pytest.mark.parametrize("template", [folder.name for folder in shipped("example_models").iterdir() if folder.is_dir()])
def test_new_names_a_model_that_builds(cli, template):
    cli("build", cli("new", "made/here", "--template", template).split()[-1], "--quiet")


def test_new_knows_calliopes_names_and_overwrites_nothing(cli):
    assert "district_heating" in cli("new", "town", "--template", "urban_scale")
    assert "exists already" in cli("new", "town", status=1)
    assert "Did you mean `transport`" in cli("new", "other", "--template", "transprot", status=1)
