"""Runs what the README and the docs show.

Each page runs in a fresh folder with a copy of `example_models/`. Its `python` blocks run in order in one namespace.
In an `sh` block, each line that starts with `calliope-like` must exit with 0, or otherwise if it ends in `# fails`.
A block whose first line is `# file: NAME` is first written to NAME. One after `<!-- not run: reason -->` is skipped.
One after `<!-- output -->` must be what the block before it printed. A line `...` in it stands for any lines.
"""

import io
import re
import shlex
import shutil
import textwrap
from contextlib import redirect_stdout
from itertools import groupby
from pathlib import Path

import pytest
from click.testing import CliRunner

from calliope_like.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^(?P<skip>[ \t]*<!-- not run: .+ -->\n\s*?)?(?P<output><!-- output -->\n)?"
    r"^(?P<fence>[ \t]*`{3,})(?P<language>\w*)[^\n]*\n(?P<body>(?s:.*?))^(?P=fence)$",
    re.MULTILINE,
)


def run_command(line, place):
    """Run a line of an `sh` block, and return what it printed."""
    words = shlex.split(line, comments=True)
    assert not {"|", ">", ">>", "<", ";"} & set(words), f"{place}: only plain commands and && can be run: {line}"
    commands = [list(group) for is_joint, group in groupby(words, "&&".__eq__) if not is_joint]
    printed = ""
    for command in commands:
        if command[0] == "calliope-like":
            runner = CliRunner(env={"COLUMNS": "100"})
            result = runner.invoke(main, command[1:], prog_name="calliope-like", catch_exceptions=False)
            should_fail = line.endswith("# fails") and command is commands[-1]
            assert (result.exit_code != 0) == should_fail, f"{place}: {line}\n{result.output}"
            assert "a fault in calliope-like" not in result.output, f"{place}: {line}\n{result.output}"
            printed += result.output
    return printed


def list_lines(output):
    """Return the lines that are not blank, without their spacing, their times and Windows's kind of slash."""
    output = re.sub(r"\d+\.\d+ s\b", "some seconds", output).replace("\\", "/")
    return [" ".join(line.split()) + "\n" for line in output.splitlines() if line.strip()]


def compare_output(shown, printed, place):
    pattern = "".join(r"(?:.*\n)*" if line == "...\n" else re.escape(line) for line in list_lines(shown))
    assert re.fullmatch(pattern, "".join(list_lines(printed))), f"{place}: the output is now\n{printed}"


def run_page(text, name):
    namespace = {"__name__": "__main__"}
    printed = ""
    for block in BLOCK.finditer(text):
        if block["skip"]:
            continue
        body, line = textwrap.dedent(block["body"]), text.count("\n", 0, block.start("body"))
        place = f"{name}, block at line {line}"
        if file := re.match(r"# file: (.+)\n", body):
            path = Path(file[1].strip())
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body[file.end() :], encoding="utf-8")
        if block["output"]:
            compare_output(body, printed, place)
        elif block["language"] == "python":
            with redirect_stdout(io.StringIO()) as stream:
                exec(compile("\n" * line + body, name, "exec"), namespace)  # noqa: S102
            printed = stream.getvalue()
        elif block["language"] in ("sh", "bash", "shell"):
            commands = map(str.strip, body.replace("\\\n", " ").splitlines())
            printed = "".join(
                run_command(command, place) for command in commands if command.startswith("calliope-like")
            )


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


@pytest.mark.parametrize("wrong", ["1\n2", "1\n3", "...\n2", "1\n...\n4", "3\n...\n1"])
def test_the_output_that_a_page_shows_must_be_what_was_printed(wrong):
    page = "```python\nprint(1, 2, 3, sep='\\n')\n```\n\n<!-- output -->\n```text\n{}\n```\n"
    run_page(page.format("1\n...\n3"), "page")
    with pytest.raises(AssertionError, match="the output is now"):
        run_page(page.format(wrong), "page")
