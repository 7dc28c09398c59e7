import pytest
from click.testing import CliRunner

from calliope_like.cli import main


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into the working folder, which is a new one, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return name

    return write_file


@pytest.fixture
def command(write):
    def run(*arguments, status=0):
        result = CliRunner().invoke(main, arguments, prog_name="calliope-like", catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "a fault in calliope-like" not in result.output
        return " ".join(result.output.split())

    return run
