from pathlib import Path


def test_run_and_solve_say_why_a_model_is_infeasible(cli):
    assert "Look first at supply[year=" in cli(
        "run", "model.yaml", "--scenario", "short", "--save_netcdf", "a.nc", status=1
    )
    assert "Look first at supply[year=" in cli("solve", "a.nc", "--quiet", status=1)
    assert "Look first" not in cli("solve", "a.nc", "--diagnose_for", "0", status=1)


def test_check_fails_on_an_error_and_with_strict_on_a_warning(cli):
    assert cli("check", "model.yaml").endswith("0 errors, 1 warning.")  # nothing reads `kind`
    cli("check", "model.yaml", "--strict", status=1)
    Path("own.yaml").write_text("constraints.own.equations: [{expression: outptu <= 1}]")
    assert "own.yaml, line 1: constraints.own: `outptu` is not declared" in cli(
        "check", "model.yaml", "--math", "own.yaml", status=1
    )


def test_check_reports_a_model_that_cannot_be_read(cli):
    assert cli("check", "model.yaml", "--scenario", "shrot", status=1).endswith("1 error, 0 warnings.")


def test_check_takes_a_math_file_over_a_named_formulation(cli):
    Path("own.yaml").write_text(
        "constraints.own.equations: [{expression: 'sum(flow_cap, over=[nodes, techs, carriers]) <= 1'}]"
    )
    assert "over calliope" in cli("check", "own.yaml")
    assert "`flow_cap` is not declared" in cli("check", "own.yaml", "--format", "osemosys", status=1)
    assert "needs a model" in cli("check", "own.yaml", "--scenario", "short", status=1)


def test_explain_solves_on_request_and_prints_labels_as_they_are(cli):
    assert "Dual" not in cli("explain", "model.yaml", "supply", "year=2040")
    text = cli("explain", "model.yaml", "supply", "year=2040", "--solve")
    assert "output[[/red] :cat:, 2040] at 8" in text
    assert "Dual: 3," in text
    assert "DIMENSION=LABEL" in cli("explain", "model.yaml", "supply", "2040", status=1)
