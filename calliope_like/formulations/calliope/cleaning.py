"""Removes from a Calliope model's inputs what is inactive, and fills in link distances and colours."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from calliope_like.errors import ModelError, Place, located, warn
from calliope_like.errors.context import place_of_value
from calliope_like.language.math import Math
from calliope_like.readers.notices import list_some
from calliope_like.readers.stacking import stack_tables
from calliope_like.tables import Array, Domain, Table, TableSet
from calliope_like.tables.table import present

FLOWS = ("carrier_in", "carrier_out")
STRUCTURE = ("nodes", "techs", "carriers")
COLOURS = ("#3b6fb6", "#e08a1e", "#2f9e6e", "#c8453b", "#8762b8", "#8a6650", "#d16ba5", "#6f7b85", "#a9a622", "#2aa5b8")


def where_true(table: Table) -> Domain:
    """Return where a boolean table is true."""
    return table.domain.filter(present(table.values) & table.values.astype(bool)).flat()


def with_carriers(placed: Domain, tables: Mapping[str, Table], math: Math) -> Domain:
    """Pair each placement with the carriers that it takes in or gives out, if the math has carriers."""
    if not any(name in math.inputs and math.inputs[name].pivot_dim for name in FLOWS):
        return placed
    flows = [where_true(tables[name]).project(STRUCTURE) for name in FLOWS if name in tables]
    if not flows:
        raise ModelError("No technology has a `carrier_in` or a `carrier_out`.")
    matrix = Domain.union(flows)
    return matrix.filter(placed.contains(matrix.columns))


def allowed_combinations(matrix: Domain, dims: Iterable[str]) -> Domain | None:
    """Return the combinations of nodes, technologies and carriers that an array over `dims` may have."""
    shared = [dim for dim in matrix.dims if dim in dims]
    return matrix.project(shared) if shared else None


def lookup_by_tech(inputs: TableSet, name: str) -> Array:
    """Return a text lookup for each technology; None where it has none."""
    table = inputs.tables.get(name)
    codes = np.arange(len(inputs.labels["techs"]))
    if table is None or set(table.dims) - {"techs"}:
        return np.full(len(codes), None)
    return np.broadcast_to(replace(table, default=None).at({"techs": codes[:, None]}), (len(codes), 1))[:, 0]


def default_flags_to_false(inputs: TableSet, math: Math, places: Mapping[str, Place | str]) -> TableSet:
    """Make each boolean lookup that has any data false wherever it has none, as Calliope does.

    If its default is true, that is a surprise, so warn at its place in `places`.
    """
    tables = dict(inputs.tables)
    for name, entry in math.section("lookups").items():
        if entry.dtype != "bool" or name not in tables or tables[name].default is not None:
            continue
        table = replace(tables[name], default=False)
        tables[name] = table
        if not entry.default:
            continue
        unset = where_true(tables["active"])
        if name == "cyclic_storage":
            is_storage = lookup_by_tech(inputs, "base_tech")[unset.columns["techs"]] == "storage"
            if "include_storage" in tables:
                is_storage |= _has_row_at(where_true(tables["include_storage"]), unset)
            unset = unset.filter(is_storage)
        unset = unset.filter(~_has_row_at(table.rows().domain, unset))
        if unset.count:
            techs = inputs.labels["techs"][np.unique(unset.codes("techs"))]
            cause = (
                f"`{name}` is true by default only while it is set nowhere. Since it is set here, it is false for "
                f"{list_some(techs)}, as in Calliope. Set it for these too."
            )
            warn(located(places.get(name), cause), name="default_switched_off")
    return replace(inputs, tables=tables)


def _has_row_at(domain: Domain, placements: Domain) -> Array:
    """Tell for each placement whether `domain` has a row that agrees with it."""
    if not domain.count:
        return np.zeros(placements.shape, bool)
    shared = domain.project([dim for dim in placements.dims if dim in domain.dims])
    return np.broadcast_to(shared.contains(placements.columns), placements.shape)


def _is_empty(table: Table) -> bool:
    return table.default is None and not (table.domain.count and present(table.values).any())


def restrict_to(inputs: TableSet, matrix: Domain) -> TableSet:
    """Keep the rows that fit `matrix`, the labels that it uses, and the inputs that still have a value."""
    if not matrix.count:
        raise ModelError("No technology is active at any node, so there is nothing to model.")
    tables = {}
    for name, table in inputs.tables.items():
        if (allowed := allowed_combinations(matrix, table.dims)) is not None:
            table = table.filter(allowed.contains(table.domain.columns))
        if not _is_empty(table):
            tables[name] = table
    inputs = replace(inputs, tables=tables)
    for dim in matrix.dims:
        if len(used := np.unique(matrix.codes(dim))) < len(inputs.labels[dim]):
            inputs = inputs.relabelled(dim, inputs.labels[dim][used])
    return inputs


def find_loose_links(inputs: TableSet) -> Array:
    """Tell for each technology whether it is a link that is active at only one of its two ends."""
    counts = np.bincount(where_true(inputs.tables["active"]).codes("techs"), minlength=len(inputs.labels["techs"]))
    is_link = (lookup_by_tech(inputs, "base_tech") == "transmission") & (
        lookup_by_tech(inputs, "link_from") != lookup_by_tech(inputs, "link_to")
    )
    return np.asarray(is_link & (counts == 1))


def without_loose_links(inputs: TableSet) -> TableSet:
    """Return the inputs with every link that is active at only one end made inactive."""
    if not (loose := find_loose_links(inputs)).any():
        return inputs
    active = inputs.tables["active"]
    values = active.values.astype(bool) & ~loose[active.domain.columns["techs"]]
    return replace(inputs, tables={**inputs.tables, "active": replace(active, values=values)})


def _fill_gaps_by_tech(inputs: TableSet, name: str, techs: Array, values: Array) -> TableSet:
    """Give technologies a value wherever they have none."""
    table = Table.from_codes({"techs": techs}, inputs.sizes, values)
    if (given := inputs.tables.get(name)) is not None:
        dims = tuple(dict.fromkeys((*given.dims, "techs")))
        extent = allowed_combinations(inputs.tables["active"].domain.flat(), dims)
        table = stack_tables([table.repeated(dims, inputs.sizes, extent), given], dims, inputs.sizes)
    return replace(inputs, tables={**inputs.tables, name: table})


def with_colours(inputs: TableSet) -> TableSet:
    """Give a colour to each technology that has none."""
    techs = np.arange(len(inputs.labels["techs"]))
    return _fill_gaps_by_tech(inputs, "color", techs, np.array(COLOURS, dtype=object)[techs % len(COLOURS)])


def _node_coordinates(inputs: TableSet) -> Array | None:
    """Return each node's latitude and longitude, NaN if it has none; or None if they are not numbers by node."""
    nodes = inputs.labels["nodes"]
    points = np.full((len(nodes), 2), np.nan)
    for column, name in enumerate(("latitude", "longitude")):
        table = inputs.tables.get(name)
        if table is None:
            continue
        if table.dims != ("nodes",) or table.values.dtype.kind != "f":
            return None
        points[table.domain.codes("nodes"), column] = table.flat_values()
    if (has_one := np.isnan(points).sum(axis=1) == 1).any():
        cause = f"A node needs both `latitude` and `longitude`, or neither: {list_some(nodes[has_one])}."
        raise ModelError(located(place_of_value(("latitude", "longitude"), {"nodes": nodes[has_one][0]}), cause))
    if (is_outside := (np.abs(points) > (90, 360)).any(axis=1)).any():
        cause = f"The coordinates of {list_some(nodes[is_outside])} are not degrees of latitude and longitude."
        raise ModelError(located(place_of_value(["latitude"], {"nodes": nodes[is_outside][0]}), cause))
    return points


def with_distances(inputs: TableSet, unit: str) -> TableSet:
    """Give each link without a `distance` the WGS84 geodesic between its ends, if those have coordinates."""
    points = _node_coordinates(inputs)
    if points is None:
        return inputs
    points = np.vstack([points, [np.nan, np.nan]])  # an end that is no node has the position -1
    nodes = inputs.labels["nodes"]
    pairs = np.hstack([points[nodes.get_indexer(lookup_by_tech(inputs, end))] for end in ("link_from", "link_to")])
    links = np.flatnonzero((lookup_by_tech(inputs, "base_tech") == "transmission") & ~np.isnan(pairs).any(axis=1))
    if not len(links):
        return inputs
    from geographiclib.geodesic import Geodesic

    metres = np.array([Geodesic.WGS84.Inverse(*pair)["s12"] for pair in pairs[links].tolist()])
    return _fill_gaps_by_tech(inputs, "distance", links, metres / 1000 if unit == "km" else metres)
