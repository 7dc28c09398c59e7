"""What older releases did otherwise to a model's data: tables of link ends, one-way links and cyclic storage."""

from dataclasses import replace
from typing import Any

import numpy as np

from calliope_like.formulations.calliope.cleaning import lookup_by_tech, where_true, with_carriers
from calliope_like.formulations.calliope.older.keys import ENDS
from calliope_like.formulations.calliope.older.releases import DEV6, release_of
from calliope_like.language.math import Math
from calliope_like.readers.data_tables import NAMES, Matrix
from calliope_like.readers.draft import Draft
from calliope_like.tables import Table, TableSet


def with_link_ends(matrices: list[Matrix], release: int) -> list[Matrix]:
    """Rename `from` and `to` in the tables of a model whose tables do not have their successors."""
    if release > DEV6 or any("link_from" in matrix.labels(NAMES).categories for matrix in matrices):
        return matrices

    def renamed(side: dict[str, Any]) -> dict[str, Any]:
        if NAMES not in side:
            return side
        return side | {NAMES: side[NAMES].map(lambda name: ENDS.get(name, name), na_action="ignore")}

    return [replace(matrix, rows=renamed(matrix.rows), columns=renamed(matrix.columns)) for matrix in matrices]


def state_defaults(draft: Draft, init: dict[str, Any]) -> None:
    """State that storage is cyclic by default. Up to dev6, setting it for some technologies left the others so."""
    if release_of(init) <= DEV6:
        draft.add("cyclic_storage", {}, [None], "the default", default=True)


def with_definition_matrix(inputs: TableSet, math: Math) -> TableSet:
    """Take the carriers that a one-way link cannot use from its ends, and add the lookup that masks the math."""
    tables = dict(inputs.tables)
    for name, end in (("carrier_out", "link_from"), ("carrier_in", "link_to")):
        if name in tables and "one_way" in tables:
            table = tables[name].rows()
            columns = table.domain.columns
            closed = (
                inputs.labels["nodes"].get_indexer(lookup_by_tech(inputs, end))[columns["techs"]] == columns["nodes"]
            )
            one_way = replace(tables["one_way"], default=False).at(columns).astype(bool)
            tables[name] = table.filter(~(closed & one_way))
    matrix = with_carriers(where_true(tables["active"]), tables, math)
    tables["definition_matrix"] = Table(matrix, np.ones(matrix.shape, bool), False)
    return replace(inputs, tables=tables)
