from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from shops import shops

import calliope_like as cl

NOTEBOOK = Path(__file__).parents[2] / "example_models" / "power_system" / "analysis.ipynb"


def test_a_model_shows_its_state_and_keeps_text_as_text():
    shown = shops(orders={("<i>", "tea", 2030): 3}, name="<b>$1$</b>")._repr_html_()
    for text in ("&lt;b&gt;$1$&lt;/b&gt;", "&lt;i&gt;", ">optimal<", ">6<", "1 variables, 1 constraints", "deliver"):
        assert text in shown
    assert "<i>" not in shown


def test_components_and_sections_are_typeset_and_still_read_as_records():
    math = shops().math
    assert r"\mathbf{sold}_{s, g, y} \geq \mathrm{order}_{s, g, y}" in math.build.constraints.deliver._repr_latex_()
    assert math["build.constraints"]._repr_html_().count("<math") == 1
    assert math.build.constraints.deliver.equations[0].expression == "sold >= order"
    assert math._repr_html_() is None and math.build._repr_latex_() is None


def test_a_component_that_cannot_be_parsed_falls_back_on_its_yaml():
    faulty = {"constraints": {"odd": {"equations": [{"expression": "1 +"}]}}}
    record = cl.read(NOTEBOOK.parents[1] / "transport", extra_math=faulty).math.build.constraints.odd
    assert record._repr_html_() is None and "1 +" in repr(record)


@pytest.mark.slow
def test_the_example_notebook_runs_and_is_stored_without_outputs(tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):  # not the user's own kernels or settings
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    notebook.cells.append(nbformat.v4.new_code_cell("print(*shares.sel(techs='wind').values, extra_cost, saving)"))
    NotebookClient(
        notebook, timeout=600, startup_timeout=180, resources={"metadata": {"path": NOTEBOOK.parent}}
    ).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert sum("application/vnd.plotly.v1+json" in output.get("data", ()) for output in outputs) == 3
    assert sum("<math" in output.get("data", {}).get("text/html", "") for output in outputs) == 2
    free, limited, extra_cost, saving = map(float, outputs[-1].text.split())
    assert free > limited == pytest.approx(0.3)
    assert extra_cost > 0 and saving > 0
