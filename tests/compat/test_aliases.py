"""Calliope's import paths, when a program runs and when a type checker reads it."""

import importlib
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from calliope_like.compat.aliases import ALIASES

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("alias", "home"), ALIASES.items())
def test_an_alias_is_the_very_module_and_has_a_stub(alias, home):
    module = importlib.import_module(f"calliope_like.{alias}")
    assert module is importlib.import_module(f"calliope_like.{home}")
    assert module.__spec__.name == f"calliope_like.{home}"
    stub = ROOT.joinpath("stubs", *alias.split("."))
    assert stub.with_suffix(".pyi").is_file() or (stub / "__init__.pyi").is_file()


def test_importing_the_package_loads_nothing_heavy_and_an_alias_works_first_thing():
    script = (
        "import sys, calliope_like\n"
        "assert 'numpy' not in sys.modules\n"
        "import calliope_like.util.logging\n"
        "from calliope_like.schemas.math_schema import Constraint\n"
        "assert calliope_like.util.logging.set_log_verbosity is calliope_like.set_log_verbosity\n"
        "assert issubclass(Constraint, calliope_like.AttrDict)\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.slow
def test_a_type_checker_knows_the_public_names_of_the_installed_package(tmp_path):
    pytest.importorskip("mypy")
    installed = tmp_path / "calliope_like"
    shutil.copytree(ROOT / "calliope_like", installed)
    shutil.copytree(ROOT / "stubs", installed, dirs_exist_ok=True)  # as the wheel does
    assert (installed / "py.typed").is_file()
    (tmp_path / "script.py").write_text(
        "import calliope_like as cl\n"
        "from calliope_like.io import to_yaml\n"
        "from calliope_like.postprocess.math_documentation import MathDocumentation\n"
        "reveal_type(cl.read('model.yaml'))\n"
        "reveal_type(cl.examples.milp().objective_value)\n"
        "reveal_type(to_yaml({}))\n"
        "reveal_type(MathDocumentation(cl.read('model.yaml')).name)\n"
        "cl.raed\n"
    )
    # Leaving the libraries out makes this many times faster, and none of these types comes from one.
    flags = ["--follow-imports=silent", "--no-site-packages", "--hide-error-codes"]
    done = subprocess.run([sys.executable, "-m", "mypy", *flags, "script.py"], cwd=tmp_path, capture_output=True)
    said = [line.split(": ", 2)[-1].replace("builtins.", "") for line in done.stdout.decode().splitlines()]
    assert said[:4] == [
        'Revealed type is "calliope_like.model.model.Model"',
        'Revealed type is "float | None"',
        'Revealed type is "str"',
        'Revealed type is "str"',
    ]
    assert said[4].startswith('Module has no attribute "raed"')
