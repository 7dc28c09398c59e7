"""Turns a Calliope model's definition into inputs, each with the dimensions that Calliope gives it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, located, nearest, place_of, warn
from calliope_like.formulations.calliope.cleaning import (
    FLOWS,
    allowed_combinations,
    default_flags_to_false,
    where_true,
    with_carriers,
)
from calliope_like.formulations.calliope.mistakes import (
    report_costs_without_class,
    report_misspelt_carriers,
    report_misspelt_cost_classes,
    report_unplaced_techs,
)
from calliope_like.formulations.calliope.names import MATH_OF_0_6
from calliope_like.formulations.calliope.older.data import state_defaults, with_definition_matrix, with_link_ends
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.formulations.calliope.placement import (
    AT_BOTH,
    AT_NODE,
    AT_TECH,
    Placement,
    add_techs_and_nodes,
    pivot_dims,
    place_techs,
)
from calliope_like.formulations.calliope.planning import refuse_labels_without_math, report_unlisted_labels
from calliope_like.formulations.calliope.synonyms import input_meant_by
from calliope_like.language.math import Math
from calliope_like.readers.data_tables import Matrix, add_tables
from calliope_like.readers.definition import branch
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.entries import DEFINITIONS, add_definitions, add_labels
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.inputs import make_time_reader
from calliope_like.readers.notices import list_some, report_blank_columns, report_overwrite, report_twins, report_unused
from calliope_like.readers.request import ReadRequest
from calliope_like.tables import Domain, Table, TableSet

PLACE = ("nodes", "techs")
YAML = (AT_TECH, AT_NODE, AT_BOTH)
DIMENSION_ORDER = {"nodes": 0, "techs": 1, "carriers": 2, "costs": 3, "timesteps": 5}
OTHER_DIMENSIONS = 4  # where any other dimension comes in that order
# Inputs that are for people, or for the reader itself, and so are no surprise if the math does not read them.
DESCRIPTIVE = ("name", "color", "base_tech", "link_from", "link_to", "latitude", "longitude", "distance")


def _sorted_labels(draft: Draft) -> dict[str, pd.Index]:
    """Return each dimension's labels sorted, as Calliope has them. Text that is all numbers is sorted as numbers."""
    labels = draft.labels()
    for dim, index in labels.items():
        if index.dtype == object and len(index):
            numbers = pd.to_numeric(index, errors="coerce")
            labels[dim] = index[np.argsort(index if numbers.isna().any() else numbers, kind="stable")]
            entry = draft.math.dimensions.get(dim)
            if entry and entry.is_ordered and entry.fixed_labels is not None:
                labels[dim] = index
            elif entry and entry.is_ordered and not index.equals(labels[dim]):
                cause = f"`{dim}` is ordered, and its labels are sorted: {list_some(labels[dim])}."
                warn(
                    located(entry.place, f"{cause} For another order, list them in the dimension's `labels`."),
                    name="labels_sorted",
                )
    return labels


def _report_overwrite(name: str, upper: Piece, lower: Piece, change: str) -> None:
    """Warn of one piece of data that changes another, or refuse it if both are YAML.

    YAML is the usual way to change a table's value, so that is silent unless it is less specific than the table.
    """
    if upper.source in YAML and lower.source in YAML:
        raise ModelError(
            located(upper.place, f"`{name}` is set both for a node and for a technology there; that changes {change}.")
        )
    stated = set(upper.columns) - ({"nodes"} if upper.source == AT_TECH else set())
    if upper.source not in YAML or set(lower.columns) - stated:
        report_overwrite(name, upper, lower, change)


def _where_active(draft: Draft, labels: Mapping[str, pd.Index], placed: Domain) -> Table:
    """Return a table that is true where a technology stands, is active there, and the node is active."""
    pieces = draft.pieces.get("active", [])
    for piece in pieces:
        if extra := [dim for dim in piece.columns if dim not in PLACE]:
            raise ModelError(located(piece.place, f"`active` can be over nodes and techs, but not `{extra[0]}`."))
    values = np.ones(placed.shape, bool)
    for of_nodes in (False, True):  # a technology's own flag, then that of its node
        if chosen := [piece for piece in pieces if (list(piece.columns) == ["nodes"]) == of_nodes]:
            table = draft.combine("active", labels, PLACE, placed, _report_overwrite, chosen)
            values &= replace(table, default=True).at(placed.columns).astype(bool)
    return Table(placed, values, False)


def _report_unplaced(name: str, piece: Piece, placement: Placement) -> None:
    """Warn of `data_definitions` that give values for a technology at a node where it does not stand."""
    columns = [labels[codes.ravel()] for labels, codes in (piece.columns[dim] for dim in PLACE)]
    absent = [
        f"{tech} at {node}"
        for node, tech in zip(*columns, strict=True)
        if (node, tech) not in placement.placed and node in placement.nodes and tech in placement.defined
    ]
    if absent:
        cause = f"`{name}` has no effect for {list_some(absent)}: `{DEFINITIONS}` does not place technologies."
        warn(located(piece.place, cause), name="data_left_out")


def _report_stray_data(draft: Draft, placement: Placement, matrices: list[Matrix]) -> None:
    """Warn of data, outside `techs` and `nodes`, for a node or technology that the model does not have there."""
    known = {"nodes": set(placement.nodes), "techs": placement.defined}
    strays: dict[tuple[str, str], tuple[Piece, set[str]]] = {}  # by source and dimension: its first piece, and labels
    for name, pieces in draft.pieces.items():
        for piece in pieces:
            if piece.source in YAML:
                continue
            for dim in PLACE:
                if dim in piece.columns and (unknown := set(piece.columns[dim][0]) - known[dim]):
                    _, labels = strays.setdefault((piece.source, dim), (piece, set()))
                    labels.update(unknown)
            if piece.source == DEFINITIONS and set(PLACE) <= set(piece.columns):
                _report_unplaced(name, piece, placement)
    for (source, dim), (piece, labels) in strays.items():
        cause = (
            f"{source} has data for {list_some(sorted(labels))}, which is left out: the model defines no such {dim}."
        )
        table = next((matrix for matrix in matrices if matrix.name == source), None)
        place = (table and table.place_of_label(dim, min(labels))) or piece.place
        warn(located(place, cause + nearest(min(labels), known[dim])), name="data_left_out")


def _report_missing_carriers(draft: Draft, placement: Placement, inputs: TableSet, matrix: Domain) -> None:
    """Warn of a technology that has no carrier, and of an export of a carrier that it does not give out."""

    def techs_in(domain: Domain, among: set[str]) -> list[str]:
        return [tech for tech in inputs.labels["techs"][np.unique(domain.codes("techs"))] if tech in among]

    active = inputs.tables["active"]
    idle = active.domain.filter(active.values & ~matrix.project(PLACE).contains(active.domain.columns))
    if techs := techs_in(idle, placement.defined):
        cause = f"{list_some(techs)} is left out: a technology needs `carrier_in` or `carrier_out`."
        warn(
            located(place_of(placement.techs, techs[0]), cause),
            name="tech_without_carrier",
        )
    if "carriers" not in matrix.dims:
        return
    standing = {tech for _, tech in placement.placed}
    for piece in draft.pieces.get("carrier_export", ()):
        given = draft.table("carrier_export", piece, inputs.labels).domain
        if {"techs", "carriers"} <= set(given.dims):
            lost = given.filter(~matrix.project(("techs", "carriers")).contains(given.columns))
            if techs := techs_in(lost, standing):
                cause = f"`carrier_export` of {list_some(techs)} is ignored: it is not a `carrier_out`."
                warn(located(piece.place, cause), name="export_ignored")


def _input_dims(draft: Draft, name: str, *always: str) -> tuple[str, ...]:
    """Return an input's dimensions, and those it has `always`: as the math declares them, or in Calliope's order."""
    declared = draft.declaration(name)
    dims = tuple(dict.fromkeys((*always, *draft.dims(name))))
    if declared and declared.dims is not None and not always:
        return dims
    return tuple(sorted(dims, key=lambda dim: DIMENSION_ORDER.get(dim, OTHER_DIMENSIONS)))


def _assemble(draft: Draft, request: ReadRequest, matrices: list[Matrix]) -> TableSet:
    """Fill the draft from the tables, `techs`, `nodes` and `data_definitions`, and combine them in that order.

    Values are spread only over the technologies that stand at each node, and over their carriers. Inactive ones are
    still there.
    """
    definition, origin = request.definition, request.origin
    definitions = definition.get(DEFINITIONS) or {}
    refuse_labels_without_math(definitions, draft.math)
    add_labels(draft, definitions, origin, closed=False)
    add_tables(draft, matrices, [*(definition.get("nodes") or ()), *(definition.get("techs") or ())], pivot_dims(draft))
    is_current = release_of(request.config["init"]) == CURRENT
    placement = place_techs(draft, definition, matrices, links_add_nodes=is_current)
    if not placement.placed:
        advice = "List the technologies of each node under `nodes.<node>.techs`."
        if not (definition.get("techs") or definition.get("nodes")):
            advice += " For a model with only its own math, name that file in `config.init.math_paths.base`."
        raise ModelError(located(place_of(definition, "nodes") or origin, f"no node has any technology. {advice}"))
    faults = Faults()
    with faults.caught():
        add_techs_and_nodes(draft, definition, placement, request.settings["broadcast_input_data"], origin)
    with faults.caught():
        add_definitions(draft, definitions, origin)
    faults.raise_any()

    labels = _sorted_labels(draft)
    codes = {dim: labels[dim].get_indexer([pair[at] for pair in placement.placed]) for at, dim in enumerate(PLACE)}
    placed = Domain.from_codes(codes, {dim: len(labels[dim]) for dim in PLACE}, len(placement.placed)).project(PLACE)
    tables = {"active": _where_active(draft, labels, placed)}

    for name in FLOWS:
        if name in draft.pieces and name in pivot_dims(draft):
            tables[name] = draft.combine(
                name, labels, _input_dims(draft, name, *PLACE, "carriers"), placed, _report_overwrite
            )
    # The combinations of node, technology and carrier that exist.
    matrix = with_carriers(placed, tables, draft.math)
    for name in [name for name in draft.pieces if name not in tables]:
        with faults.caught():
            dims = _input_dims(draft, name)
            tables[name] = draft.combine(name, labels, dims, allowed_combinations(matrix, dims), _report_overwrite)
    faults.raise_any()
    inputs = TableSet(labels, dict(sorted(tables.items())))
    report_unplaced_techs(placement, request)
    report_unlisted_labels(definitions, inputs, draft.math)
    _report_stray_data(draft, placement, matrices)
    _report_missing_carriers(draft, placement, inputs, matrix)
    places = {name: next(iter(pieces)).place for name, pieces in draft.pieces.items()}
    return default_flags_to_false(inputs, draft.math, places)


def read_calliope_inputs(calliope: Formulation, math: Math, request: ReadRequest) -> TableSet:
    """Return a model's inputs, and warn of any that will have no effect."""
    settings, definition = request.settings, request.definition
    release = release_of(settings)
    # The same data serves several modes, so it may have the name of what is a variable in this one.
    draft = Draft(math, make_time_reader(settings), strict=False)
    matrices = with_link_ends(request.tables.read(), release)
    state_defaults(draft, settings)
    inputs = _assemble(draft, request, matrices)
    request.places.note(draft, definition, request.as_written)
    if MATH_OF_0_6 in request.library and request.places.optional is not None:  # the user did not write that math
        request.places.optional.update(branch(request.library[MATH_OF_0_6].content, "parameters"))
    if release < CURRENT:
        inputs = with_definition_matrix(inputs, math)
    expected = (*DESCRIPTIVE, settings["time_cluster"], request.config["solve"]["spores"]["tracking_parameter"])
    report_unused(draft, calliope, request, expected, input_meant_by)
    report_blank_columns(matrices, inputs, draft.math, where_true(inputs.tables["active"]))
    report_misspelt_carriers(inputs)
    report_misspelt_cost_classes(inputs)
    report_costs_without_class(draft, inputs)
    report_twins(draft, inputs.labels, {*(definition.get("techs") or ()), *(definition.get("nodes") or ())})
    return inputs
