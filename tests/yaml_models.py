"""Writes small model files and shows their inputs as dictionaries, for the tests of the YAML reader."""

import textwrap
from pathlib import Path

import pandas as pd
import pytest

from calliope_like.errors import ModelError
from calliope_like.readers.load import read_source

# Two nodes with a plant each, homes at one, and a line between them.
BASE = """
techs:
  gas: {base_tech: supply, carrier_out: power}
  homes: {base_tech: demand, carrier_in: power}
  line: {base_tech: transmission, carrier_in: power, carrier_out: power, link_from: a, link_to: b}
nodes:
  a.techs: {gas: , homes: }
  b.techs: {gas: }
data_tables.load: {table: load.csv, rows: timesteps, add_dims: {techs: homes, inputs: sink_use_equals}}
"""


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def hourly(values, start="2030-01-01", step=1):
    times = pd.date_range(start, periods=len(values), freq=f"{step}h")
    return "timesteps,value\n" + "".join(f"{time},{value}\n" for time, value in zip(times, values, strict=True))


def town(text="", *, load=(10, 20), files=None, **options):
    """Read BASE, in the working directory, with `text` as an override on top of it."""
    write("load.csv", load if isinstance(load, str) else hourly(load))
    for name, content in (files or {}).items():
        write(name, content)
    write("base.yaml", BASE)
    body = textwrap.indent(textwrap.dedent(text).strip("\n"), "  ")
    write("model.yaml", f"import: [base.yaml]\noverrides.change:\n{body}\n")
    return read_source(Path("model.yaml"), scenario="change", **options)


def rows(source, name):
    """An input as {labels: value}, the labels being one text such as `a gas`."""
    frame = source.inputs.frame(name)
    return {" ".join(map(str, row[:-1])): row[-1] for row in frame.itertuples(index=False, name=None)}


def series(source, name):
    return source.inputs.frame(name)[name].tolist()


def labels(source, dim):
    return source.inputs.labels[dim].tolist()


def refusal(read, *arguments, **options):
    with pytest.raises(ModelError) as caught:
        read(*arguments, **options)
    return str(caught.value)
