"""The translator against glpsol, on generated models. For a longer run, set GENERATED_MODELS to more."""

import os
import shutil

import pytest
from click.testing import CliRunner
from mathprog_models import ModelMaker, values_from_glpsol

import calliope_like as cl
from calliope_like.cli import main

COUNT = int(os.environ.get("GENERATED_MODELS", "120")) // 20
STATEMENTS = 15

pytestmark = [
    pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol"),
    pytest.mark.filterwarnings("ignore:.*are not run"),
    pytest.mark.slow,
]


def values_here(model):
    model.build()
    model.solve()
    values = {}
    for name in (f"z{number}" for number in range(1, STATEMENTS + 1)):
        for *labels, value in model.table(name).itertuples(index=False, name=None):
            values.setdefault(name, {})[tuple(map(str, labels))] = value
    return values


@pytest.mark.parametrize("seed", range(COUNT))
def test_every_expression_has_the_value_that_glpsol_gives_it(seed, tmp_path):
    path = tmp_path / "model.mod"
    path.write_text(ModelMaker(seed).build(STATEMENTS))
    expected = values_from_glpsol(path)
    if seed % 2:
        assert CliRunner().invoke(main, ["convert", str(path), "-o", str(tmp_path / "math.yaml")]).exit_code == 0
        found = values_here(cl.read(path, mathprog_model=tmp_path / "math.yaml"))
    else:
        found = values_here(cl.read(path))
    assert len(expected) > STATEMENTS / 3
    assert found.keys() == expected.keys()
    for name, rows in expected.items():
        assert found[name] == pytest.approx(rows, rel=1e-9, abs=1e-7), name
