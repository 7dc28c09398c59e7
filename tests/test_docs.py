"""Runs what the README and the docs show.

Each page runs in a fresh folder with a copy of `example_models/`. Its `python` blocks run in order in one namespace.
In an `sh` block, each line that starts with `calliope-like` must exit with 0, or otherwise if it ends in `# fails`.
A block whose first line is `# file: NAME` is first written to NAME. One after `<!-- not run: reason -->` is skipped.
"""

import re
import shlex
import shutil
import textwrap
from itertools import groupby
from pathlib import Path

import pytest
from click.testing import CliRunner

from calliope_like.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^(?P<skip>[ \t]*<!-- not run: .+ -->\n\s*?)?"
    r"^(?P<fence>[ \t]*`{3,})(?P<language>\w*)[^\n]*\n(?P<body>(?s:.*?))^(?P=fence)$",
    re.MULTILINE,
)


def run_command(line, place):
    words = shlex.split(line, comments=True)
    assert not {"|", ">", ">>", "<", ";"} & set(words), f"{place}: only plain commands and && can be run: {line}"
    commands = [list(group) for is_joint, group in groupby(words, "&&".__eq__) if not is_joint]
    for command in commands:
        if command[0] == "calliope-like":
            result = CliRunner().invoke(main, command[1:], prog_name="calliope-like", catch_exceptions=False)
            should_fail = line.endswith("# fails") and command is commands[-1]
            assert (result.exit_code != 0) == should_fail, f"{place}: {line}\n{result.output}"
            assert "a fault in calliope-like" not in result.output, f"{place}: {line}\n{result.output}"


def run_page(text, name):
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        if block["skip"]:
            continue
        body, line = textwrap.dedent(block["body"]), text.count("\n", 0, block.start("body"))
        if file := re.match(r"# file: (.+)\n", body):
            path = Path(file[1].strip())
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body[file.end() :], encoding="utf-8")
        if block["language"] == "python":
            exec(compile("\n" * line + body, name, "exec"), namespace)  # noqa: S102
        elif block["language"] in ("sh", "bash", "shell"):
            for command in map(str.strip, body.replace("\\\n", " ").splitlines()):
                if command.startswith("calliope-like"):
                    run_command(command, f"{name}, block at line {line}")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "example_models", tmp_path / "example_models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_what_a_page_shows_runs(page, folder):
    run_page(page.read_text(encoding="utf-8"), str(page))


@pytest.mark.parametrize(
    "block",
    [
        "```python\nassert 1 == 2\n```",
        "  ```python\n  assert 1 == 2\n  ```",
        "```sh\ncalliope-like run absent.yaml\n```",
        "```sh\ncalliope-like --version # fails\n```",
        "```sh\ncalliope-like --version && calliope-like run absent.yaml\n```",
    ],
)
def test_a_block_that_goes_wrong_fails_its_page_unless_marked(block, folder):
    with pytest.raises(AssertionError):
        run_page(f"Text\n\n{block}\n", "page")
    run_page(f"Text\n\n<!-- not run: it is wrong -->\n{block}\n", "page")


def test_a_file_block_is_written_without_its_first_line(folder):
    run_page("```csv\n# file: data/a.csv\nx,y\n```\n", "page")
    assert (folder / "data" / "a.csv").read_text() == "x,y\n"
