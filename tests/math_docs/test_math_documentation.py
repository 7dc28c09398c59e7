import re
from pathlib import Path

import pytest
from calliope_like.postprocess.math_documentation import MathDocumentation
from click.testing import CliRunner

import calliope_like as cl
from calliope_like.cli import main

EXAMPLES = Path(__file__).parents[2] / "example_models"
MODEL = {
    "config": {"init": {"name": "Town"}},
    "techs": {
        "gas": {
            "base_tech": "supply",
            "carrier_out": "power",
            "cost_flow_out": {"data": 2, "index": "money", "dims": "costs"},
        },
        "homes": {
            "base_tech": "demand",
            "carrier_in": "power",
            "sink_use_equals": {"data": [3, 4], "index": ["2030-01-01 00:00", "2030-01-01 01:00"], "dims": "timesteps"},
        },
    },
    "nodes": {"town": {"techs": {"gas": None, "homes": None}}},
}


def entries(text):
    return dict(re.findall(r"### <a [^>]*></a>(\w+)\n(.*?)(?=\n##|\Z)", text, re.DOTALL))


def math(*arguments, status=0):
    result = CliRunner().invoke(main, ["math", *map(str, arguments)])
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture(scope="module")
def model():
    return cl.read_dict(MODEL)


def test_valid_leaves_out_components_branches_and_inputs_that_the_model_lacks(model):
    whole, valid = (MathDocumentation(model, include).write(format="md") for include in ("all", "valid"))
    assert {"balance_storage", "unmet_sum"} <= entries(whole).keys() - entries(valid).keys()
    assert r"sink\_use\_max" in entries(whole)["balance_demand"]
    assert r"sink\_use\_max" not in entries(valid)["balance_demand"]
    assert "`storage_loss`" in whole and "`storage_loss`" not in valid and "`sink_use_equals`" in valid


def test_an_input_has_the_indices_of_its_data(model):
    formula = entries(MathDocumentation(model).write(format="md"))["balance_demand"]
    assert r"\mathrm{sink\_use\_equals}_{tech, timestep}" in formula


@pytest.mark.parametrize(
    ("suffix", "mark"), [("md", "```math"), ("tex", r"\end{document}"), ("rst", ".. math::"), ("html", "<math")]
)
def test_the_suffix_picks_the_format(model, tmp_path, suffix, mark):
    assert MathDocumentation(model, "valid").write(path := tmp_path / f"math.{suffix}") is None
    assert mark in path.read_text("utf-8")


def test_mkdocs_gets_tabs_and_other_formats_refuse_them(model):
    documentation = MathDocumentation(model, "valid")
    assert '=== "YAML"\n\n    ```yaml\n    system_balance:' in documentation.write(None, True, "md")
    with pytest.raises(cl.ModelError, match="for Markdown"):
        documentation.write(mkdocs_features=True, format="tex")
    with pytest.raises(ValueError, match="`pdf` is not a format"):
        documentation.write("math.pdf")


def test_the_command_typesets_a_model_with_its_own_math():
    assert list(entries(math(EXAMPLES / "transport", "--active")))[:3] == [
        "total_cost",
        "limit_output",
        "deliver_orders",
    ]


def test_a_math_file_is_laid_over_the_formulation_whose_names_it_uses(tmp_path):
    (file := tmp_path / "mine.yaml").write_text(
        "constraints:\n  cap.foreach: [YEAR]\n"
        "  cap.equations: [{expression: 'sum(NewCapacity, over=[REGION, TECHNOLOGY]) <= 5'}]\n"
        "  CAb1_PlannedMaintenance.active: false\n"
    )
    text = math(file)
    assert list(entries(text)) == ["cap"]
    assert r"\sum_{r, t} \mathbf{NewCapacity}_{r, t, y} \leq 5" in text
    assert "over OSeMOSYS" in text and "Switched off: `constraints.CAb1_PlannedMaintenance`" in text


def test_changes_shows_only_what_added_math_touches():
    shown = entries(math("calliope", "--math", "spores", "--changes"))
    assert "total_system_cost_max" in shown and "system_balance" not in shown


def test_a_folder_gets_a_page_for_each_topic(tmp_path):
    math("calliope", "-o", f"{tmp_path}/pages/")
    assert "balance_storage" in entries((tmp_path / "pages" / "storage.md").read_text("utf-8"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["osemosis"], "Did you mean `osemosys`?"),
        (["calliope", "--active"], "--active needs a model"),
        (["calliope", "-o", "math.pdf"], "Use one of: md, tex, html, rst."),
        (["calliope", "--math", "mlip"], "Did you mean `milp`?"),
    ],
)
def test_a_wrong_request_is_explained(arguments, message):
    assert message in math(*arguments, status=1)
