"""A small model made without a reader, and ways to compare what models hold."""

from dataclasses import replace

import numpy as np
import pandas as pd
import toy

from calliope_like.model.model import _model
from calliope_like.readers.config import fill_defaults
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet

MATH = """
dimensions:
  plant: {description: Power plants.}
  year: {dtype: integer, ordered: true}
  vintage: {labels_of: year}
parameters:
  price: {dims: [plant], default: 0, unit: EUR/MWh, description: Cost of output.}
  limit: {default: .inf}
  need: {dims: [year], default: 0}
  bill: {dims: [plant, year], where: price, equations: [{expression: price * need}]}
lookups:
  allowed: {dtype: bool, default: true}
  kind: {one_of: [fossil, clean]}
variables:
  output: {foreach: [plant, year], where: allowed, bounds: {min: 0, max: limit}, default: 0, unit: MWh}
global_expressions:
  spending: {foreach: [plant], equations: [{expression: "sum(price * output, over=year)"}], default: 0}
constraints:
  supply: {foreach: [year], equations: [{expression: "sum(output, over=plant) >= need"}]}
objectives:
  total: {sense: minimise, equations: [{expression: "sum(spending, over=plant) + 7"}]}
postprocessed:
  share: {foreach: [plant, year], equations: [{expression: output / need}]}
"""
DATA = {
    "price": ("plant", {"coal": 2, "gas": 3}),
    "limit": ("plant", {"coal": 12}),
    "need": ("year", {2030: 10, 2040: 20}),
    "allowed": ("plant", {"coal": True}),
    "kind": ("plant", {"coal": "fossil"}),
}
# Coal gives 10 and 12 at a price of 2, gas the other 8 at 3, and the objective has a constant of 7.
OBJECTIVE = 22 * 2 + 8 * 3 + 7


def model(*extra_math, defaults=None, formulation="custom", **data):
    compiled = toy.compiler(MATH, *extra_math, **(DATA | data))
    tables = {
        name: replace(table, default=(defaults or {}).get(name)) for name, table in compiled.inputs.tables.items()
    }
    inputs = TableSet(compiled.inputs.labels, tables)
    return _model(Source(formulation, inputs, compiled.given_math, fill_defaults({})), 0.0)


def solved(model, **settings):
    model.build(force=True)
    model.solve(force=True, **settings)
    return model


def rows(model, name):
    frame = model.table(name)
    return {(row[0] if len(row) == 2 else row[:-1]): row[-1] for row in frame.itertuples(index=False, name=None)}


def assert_same_tables(found, expected):
    assert list(found.tables) == list(expected.tables)
    for name, table in expected.tables.items():
        twin = found.tables[name]
        assert twin.dims == table.dims, name
        assert twin.default == table.default or (pd.isna(twin.default) and pd.isna(table.default)), name
        assert (twin.default is None) == (table.default is None), name
        for dim in table.dims:
            assert found.labels[dim].dtype == expected.labels[dim].dtype, dim
            assert found.labels[dim].tolist() == expected.labels[dim].tolist(), dim
        frames = twin.frame(found.labels, "#"), table.frame(expected.labels, "#")
        pd.testing.assert_frame_equal(*frames, check_exact=True, obj=name)


def assert_same_model(found, expected):
    assert list(found._source.inputs.labels) == list(expected._source.inputs.labels)
    assert_same_tables(found._source.inputs, expected._source.inputs)
    assert_same_tables(found._results, expected._results)
    np.testing.assert_equal(found.dump_all_attrs(), expected.dump_all_attrs())
