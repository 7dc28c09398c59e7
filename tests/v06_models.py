"""A small model of Calliope 0.6, and ways to change, solve and convert it.

The town needs 10, 30, 20 and 40 in four hours, 100 in all, and `backup` meets that at 10 a unit. With a lifetime of 1
and no interest, a capacity price of 2190 comes to 2190 * 4 / 8760 = 1 for these hours.
"""

import textwrap
import warnings
from pathlib import Path

from click.testing import CliRunner

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.files.yaml import dump_yaml, parse_yaml, undotted
from calliope_like.readers.definition import merged

SERIES = """\
,town,sun,ratio,day
2030-01-01 00:00,-10,0,1,0
2030-01-01 01:00,-30,1,0,0
2030-01-01 02:00,-20,0.5,1,0
2030-01-01 03:00,-40,0,1,0
"""
MODEL = """\
model: {timeseries_data_path: .}
run: {mode: plan}
tech_groups:
  priced:
    essentials: {parent: supply, carrier: power}
    constraints.lifetime: 1
    costs.monetary.interest_rate: 0
techs:
  load:
    essentials: {parent: demand, carrier: power}
    constraints.resource: file=series.csv
  backup:
    essentials.parent: priced
    costs.monetary.om_prod: 10
locations:
  town.techs: {load: , backup: }
"""


def as_tree(text):
    return undotted(parse_yaml(textwrap.dedent(text), "text"), "text") or {}


def write_model(changes="", series=SERIES, **plants):
    """Write the model with some YAML laid over it. Each of `plants` is the YAML of a technology in the town."""
    definition = merged(as_tree(MODEL), as_tree(changes))
    for name, text in plants.items():
        definition["techs"][name] = as_tree(text)
        definition["locations"]["town"]["techs"].setdefault(name, None)
    Path("series.csv").write_text(series, encoding="utf-8")
    Path("model.yaml").write_text(dump_yaml(definition), encoding="utf-8")
    return "model.yaml"


def solved(path, **options):
    """Return the solved model, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = cl.read(path, **options)
        model.build()
        model.solve(solver="highs", solver_options={"mip_rel_gap": 0})
    return model, [str(item.message) for item in caught]


def optimum(path, **options):
    return solved(path, **options)[0].objective_value


def convert(path, folder="new", status=0):
    """Run `convert`, and return what it printed on one line."""
    result = CliRunner().invoke(main, ["convert", str(path), *(["-o", folder] if folder else [])])
    assert result.exit_code == status, result.output
    return " ".join(result.output.split())
