"""A small, sound model of each formulation, and ways to make one mistake in it."""

import warnings

import openpyxl
import osemosys_toy

import calliope_like as cl
from calliope_like.compiler.compiler import Compiler
from calliope_like.model.warning_record import messages_about
from calliope_like.resources import shipped

VILLAGE = """\
data_tables:
  day: {table: day.csv, rows: timesteps, columns: [techs, inputs]}
data_definitions:
  cost_interest_rate: {data: 0.06, index: monetary, dims: costs}
techs:
  homes: {base_tech: demand, carrier_in: power}
  diesel:
    base_tech: supply
    carrier_out: power
    flow_cap_max: 900
    cost_flow_out: {data: 0.3, index: monetary, dims: costs}
  solar:
    base_tech: supply
    carrier_out: power
    source_unit: per_cap
    lifetime: 20
    cost_flow_cap: {data: 1200, index: monetary, dims: costs}
  battery:
    base_tech: storage
    carrier_in: power
    carrier_out: power
    flow_in_eff: 0.9
nodes:
  village:
    techs:
      homes:
      diesel:
      solar:
      battery:
"""
DAY = """\
techs,homes,solar
inputs,sink_use_equals,source_use_max
timesteps,,
2030-06-01 10:00,120,0.5
2030-06-01 11:00,150,0.8
2030-06-01 12:00,140,0
"""


def replaced(text, changes):
    """Return `text` with each key of `changes`, which must be in it, replaced by its value."""
    for old, new in changes.items():
        assert old in text, old
        text = text.replace(old, new)
    return text


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def village(changes=None, day=DAY, **other_files):
    """Return a function that writes the Calliope model into a folder, and gives the path to read."""

    def make(folder):
        write(folder / "day.csv", day)
        for name, text in other_files.items():
            write(folder / f"{name}.yaml", text)
        return write(folder / "model.yaml", replaced(VILLAGE, changes or {}))

    return make


def osemosys(changes=None, variant="standard", **statements):
    return lambda folder: write(folder / "data.txt", replaced(osemosys_toy.data(variant, **statements), changes or {}))


def message(edit):
    """`edit` is given the workbook of the example."""

    def make(folder):
        book = openpyxl.load_workbook(shipped("example_models") / "message" / "scenario.xlsx")
        edit(book)
        book.save(folder / "scenario.xlsx")
        return folder / "scenario.xlsx"

    return make


def set_cells(sheet, column, value, **where):
    """Return an edit of a workbook that sets a column in the rows that have the labels in `where`."""

    def edit(book):
        header, *rows = book[sheet].rows
        position = {cell.value: at for at, cell in enumerate(header)}
        rows = [row for row in rows if all(row[position[key]].value == label for key, label in where.items())]
        assert rows
        for row in rows:
            row[position[column]].value = value

    return edit


def example(name, file, changes=None, data=None):
    """An example's data file with `changes` in its text, under a model file whose `data_definitions` are `data`."""

    def make(folder):
        source = shipped("example_models") / name / file
        if changes:
            source = write(folder / file, replaced(source.read_text(encoding="utf-8"), changes))
        lines = [f"config.init.source: '{source}'", *(f"data_definitions.{line}" for line in data or ())]
        return write(folder / "model.yaml", "\n".join(lines))

    return make


def energyrt(*data, changes=None):
    return example("energyrt", "energyRt.dat", changes, data)


def scenario(*data):
    return example("message", "scenario.xlsx", data=data)


def run_checks(source):
    with messages_about(source):
        Compiler(source.math, source.inputs, source.config["build"]).run_checks()


def messages(path):
    """Return the warnings, and any error, of reading and building a model. For speed, only Calliope's is compiled."""
    with warnings.catch_warnings(record=True, action="always", category=cl.ModelWarning) as caught:
        try:
            model = cl.read(path)
            if model.runtime.formulation == "calliope":
                model.build()
            else:
                run_checks(model._source)
            errors = []
        except cl.ModelError as error:
            errors = [str(error)]
    return [*(str(item.message) for item in caught if item.category is cl.ModelWarning), *errors]
