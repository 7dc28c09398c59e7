import handmade
import pytest
from click.testing import CliRunner

from calliope_like.cli import main

MODEL = """
config.init: {name: "[bold]Plants[/oops]", math_paths.base: math.yaml}
data_definitions:
  price: {data: [2, 3], index: [coal, "[/red] :cat:"], dims: plant}
  limit: {data: [12], index: [coal], dims: plant}
  need: {data: [10, 20], index: [2030, 2040], dims: year}
overrides:
  short: {data_definitions.limit: 1}
  dear: {data_definitions.price.data: [4, 6]}
"""
REPORT = "report.made: {title: Output, result: output, by: [plant], summary: true}"


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in a folder that holds `model.yaml`, whose objective is `handmade.OBJECTIVE`, 75."""
    (tmp_path / "math.yaml").write_text(handmade.MATH + REPORT)
    (tmp_path / "model.yaml").write_text(MODEL)
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, arguments, prog_name="calliope-like", catch_exceptions=False)
        assert result.exit_code == status, result.output
        return " ".join(result.output.split())

    return run
