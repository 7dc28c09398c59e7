"""The names of the warnings are the same in the code, in the list that `ignore_warnings` knows, and in the docs."""

import ast
import re
from pathlib import Path

import calliope_like
from calliope_like.files.yaml import load_yaml
from calliope_like.readers.warning_names import NAMES
from calliope_like.resources import shipped

PACKAGE = Path(calliope_like.__file__).parent
GIVING_A_WARNING = ("warn", "notice", "_warn_once")


def called(node):
    return getattr(node, "id", None) or getattr(node, "attr", None)


def calls_that_warn():
    """Yield the file, the function and the `name` of each call that gives a warning, be it through `partial`."""
    for file in PACKAGE.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        if not re.search(r"\b(warn[(,]|notice\()", text):
            continue
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Call) and node.args:
                function = node.args[0] if called(node.func) == "partial" else node.func
                if called(function) in GIVING_A_WARNING and called(getattr(function, "value", None)) != "warnings":
                    name = next((keyword.value for keyword in node.keywords if keyword.arg == "name"), None)
                    yield file.relative_to(PACKAGE).as_posix(), called(function), name


def test_every_warning_in_the_code_has_a_listed_name():
    calls = list(calls_that_warn())
    used = {name.value for _, _, name in calls if isinstance(name, ast.Constant)}
    assert used | {"other"} == set(NAMES)
    # These pass on what a check has found, which brings the check's name with it.
    unnamed = sorted(file for file, function, name in calls if name is None and function == "warn")
    assert unnamed == ["compiler/compiler.py", "compiler/solved.py", "runs/single.py"]


def test_the_docs_list_every_name():
    page = (Path(__file__).parents[2] / "docs" / "troubleshooting.md").read_text(encoding="utf-8")
    first_cells = re.findall(r"^\| (`.*?) \|", page.partition("### Likely mistakes")[2], re.MULTILINE)
    checks = {name for file in shipped("math").rglob("mistakes.yaml") for name in load_yaml(file)["checks"]}
    assert sorted(re.findall(r"`(\w+)`", " ".join(first_cells))) == sorted({*NAMES, *checks})
