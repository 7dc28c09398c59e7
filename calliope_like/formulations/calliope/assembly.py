"""Turns a Calliope model's definition into inputs, each with the dimensions that Calliope gives it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, located, nearest, warn
from calliope_like.formulations.calliope.cleaning import FLOWS, carried, false_elsewhere, within
from calliope_like.formulations.calliope.older.data import state_defaults, with_definition_matrix, with_link_ends
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.formulations.calliope.placement import AT_BOTH, AT_NODE, AT_TECH, Layout, add_yaml, layout, pivots
from calliope_like.language.math import Math
from calliope_like.readers.data_tables import Matrix, add_tables
from calliope_like.readers.definition import Tree
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.entries import DEFINITIONS, add_definitions, add_labels
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.inputs import make_time_reader
from calliope_like.readers.notices import report_overwrite, report_twins, report_unused, some
from calliope_like.readers.request import ReadRequest
from calliope_like.tables import Domain, Table, TableSet

PLACE = ("nodes", "techs")
YAML = (AT_TECH, AT_NODE, AT_BOTH)
DIMENSION_ORDER = {"nodes": 0, "techs": 1, "carriers": 2, "costs": 3, "timesteps": 5}
# Inputs that are for people, or for the reader itself, and so are no surprise if the math does not read them.
DESCRIPTIVE = ("name", "color", "base_tech", "link_from", "link_to", "latitude", "longitude", "distance")


def _sorted_labels(draft: Draft) -> dict[str, pd.Index]:
    """Calliope sorts all labels; those that it first took for numbers are sorted as numbers."""
    labels = draft.labels()
    for dim, index in labels.items():
        if index.dtype == object and len(index):
            numbers = pd.to_numeric(index, errors="coerce")
            labels[dim] = index[np.argsort(index if numbers.isna().any() else numbers, kind="stable")]
            entry = draft.math.dimensions.get(dim)
            if entry and entry.is_ordered and "labels" in entry.raw:
                labels[dim] = index
            elif entry and entry.is_ordered and not index.equals(labels[dim]):
                cause = f"`{dim}` is ordered, and its labels are sorted: {some(labels[dim])}."
                warn(located(entry.place, f"{cause} For another order, list them in the dimension's `labels`."))
    return labels


def _report(name: str, upper: Piece, lower: Piece, change: str) -> None:
    """YAML is the usual way to change a table's value, but not where it is less specific than the table."""
    if upper.source in YAML and lower.source in YAML:
        raise ModelError(
            located(upper.place, f"`{name}` is set both for a node and for a technology there; that changes {change}.")
        )
    stated = set(upper.columns) - ({"nodes"} if upper.source == AT_TECH else set())
    if upper.source not in YAML or set(lower.columns) - stated:
        report_overwrite(name, upper, lower, change)


def _active(draft: Draft, labels: Mapping[str, pd.Index], placed: Domain) -> Table:
    """True where a technology stands, is active there, and the node is active."""
    pieces = draft.pieces.get("active", [])
    for piece in pieces:
        if extra := [dim for dim in piece.columns if dim not in PLACE]:
            raise ModelError(located(piece.place, f"`active` can be over nodes and techs, but not `{extra[0]}`."))
    values = np.ones(placed.shape, bool)
    for of_nodes in (False, True):
        if chosen := [piece for piece in pieces if (list(piece.columns) == ["nodes"]) == of_nodes]:
            table = draft.combined("active", labels, PLACE, placed, _report, chosen)
            values &= replace(table, default=True).at(placed.columns).astype(bool)
    return Table(placed, values, False)


def _report_left_out(draft: Draft, plan: Layout, inputs: TableSet, matrix: Domain) -> None:
    """Warn of data that is about to be dropped for what looks like a mistake."""
    strays: dict[tuple[str, str], tuple[Piece, set[str]]] = {}
    known = {"nodes": set(plan.nodes), "techs": plan.defined}
    for name, pieces in draft.pieces.items():
        for piece in (piece for piece in pieces if piece.source not in YAML):
            for dim in filter(piece.columns.__contains__, PLACE):
                if unknown := set(piece.columns[dim][0]) - known[dim]:
                    strays.setdefault((piece.source, dim), (piece, set()))[1].update(unknown)
            if piece.source == DEFINITIONS and set(PLACE) <= set(piece.columns):
                named = (piece.columns[dim][0][piece.columns[dim][1].ravel()] for dim in PLACE)
                pairs = [pair for pair in zip(*named, strict=True) if pair not in plan.placed]
                if absent := [
                    f"{tech} at {node}" for node, tech in pairs if node in known["nodes"] and tech in plan.defined
                ]:
                    cause = f"`{name}` has no effect for {some(absent)}: `{DEFINITIONS}` does not place technologies."
                    warn(located(piece.place, cause))
    for (source, dim), (piece, unknown) in strays.items():
        cause = f"{source} has data for {some(sorted(unknown))}, which is left out: the model defines no such {dim}."
        warn(located(piece.place, cause + nearest(min(unknown), known[dim])))

    active = inputs.tables["active"]
    idle = active.domain.filter(active.values & ~matrix.project(PLACE).contains(active.domain.columns))
    if techs := [tech for tech in inputs.labels["techs"][np.unique(idle.codes("techs"))] if tech in plan.defined]:
        warn(f"{some(techs)} is left out: a technology needs `carrier_in` or `carrier_out`.")
    standing = {tech for _, tech in plan.placed}
    for piece in draft.pieces.get("carrier_export", ()) if "carriers" in matrix.dims else ():
        given = draft.table("carrier_export", piece, inputs.labels).domain
        if {"techs", "carriers"} <= set(given.dims):
            lost = given.filter(~matrix.project(("techs", "carriers")).contains(given.columns))
            if techs := [tech for tech in inputs.labels["techs"][np.unique(lost.codes("techs"))] if tech in standing]:
                warn(located(piece.place, f"`carrier_export` of {some(techs)} is ignored: it is not a `carrier_out`."))


def _assemble(draft: Draft, definition: Tree, matrices: list[Matrix], broadcast: bool, origin: str) -> TableSet:
    """Fill the draft from the tables, `techs`, `nodes` and `data_definitions`, and combine them in that order.

    Values are spread only over the technologies that stand at each node, and over their carriers. Inactive ones are
    still there.
    """
    definitions = definition.get(DEFINITIONS) or {}
    add_labels(draft, definitions, origin, closed=False)
    add_tables(draft, matrices, [*(definition.get("nodes") or ()), *(definition.get("techs") or ())], pivots(draft))
    plan = layout(draft, definition, matrices)
    if not plan.placed:
        raise ModelError(
            f"{origin}: no technology stands at any node. List them under `nodes.<node>.techs`, or, for a model with "
            "only its own math, name that in `config.init.math_paths.base` and have neither `techs` nor `nodes`."
        )
    faults = Faults()
    with faults.caught():
        add_yaml(draft, definition, plan, broadcast, origin)
    with faults.caught():
        add_definitions(draft, definitions, origin)
    faults.raise_any()

    labels = _sorted_labels(draft)
    codes = {dim: labels[dim].get_indexer([pair[at] for pair in plan.placed]) for at, dim in enumerate(PLACE)}
    placed = Domain.from_codes(codes, {dim: len(labels[dim]) for dim in PLACE}, len(plan.placed)).project(PLACE)
    tables = {"active": _active(draft, labels, placed)}

    def dims_of(name: str, *always: str) -> tuple[str, ...]:
        declared = draft.declaration(name)
        dims = tuple(dict.fromkeys((*always, *draft.dims(name))))
        if declared and declared.dims is not None and not always:
            return dims
        return tuple(sorted(dims, key=lambda dim: DIMENSION_ORDER.get(dim, 4)))

    for name in FLOWS:
        if name in draft.pieces and name in pivots(draft):
            tables[name] = draft.combined(name, labels, dims_of(name, *PLACE, "carriers"), placed, _report)
    matrix = carried(placed, tables, draft.math)
    for name in [name for name in draft.pieces if name not in tables]:
        with faults.caught():
            dims = dims_of(name)
            tables[name] = draft.combined(name, labels, dims, within(matrix, dims), _report)
    faults.raise_any()
    inputs = TableSet(labels, dict(sorted(tables.items())))
    _report_left_out(draft, plan, inputs, matrix)
    places = {name: next(iter(pieces)).place for name, pieces in draft.pieces.items()}
    return false_elsewhere(inputs, draft.math, places)


def read_calliope_inputs(calliope: Formulation, math: Math, request: ReadRequest) -> TableSet:
    """Return a model's inputs, and warn of any that will have no effect."""
    settings, definition = request.settings, request.definition
    release = release_of(settings)
    # The same data serves several modes, so it may have the name of what is a variable in this one.
    draft = Draft(math, make_time_reader(settings), strict=False)
    matrices = with_link_ends(request.tables.read(), release)
    state_defaults(draft, settings)
    inputs = _assemble(draft, definition, matrices, settings["broadcast_input_data"], request.origin)
    if release < CURRENT:
        inputs = with_definition_matrix(inputs, math)
    expected = (*DESCRIPTIVE, settings["time_cluster"], request.config["solve"]["spores"]["tracking_parameter"])
    report_unused(draft, calliope, request, expected)
    report_twins(draft, inputs.labels, {*(definition.get("techs") or ()), *(definition.get("nodes") or ())})
    return inputs
