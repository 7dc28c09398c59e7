"""Works out which technologies stand at which nodes, and adds what `techs` and `nodes` give to the draft."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, located, nearest, place_of, warn
from calliope_like.readers.casting import TRUTHS, label_text
from calliope_like.readers.data_tables import Matrix
from calliope_like.readers.definition import Tree, key_place, merged
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.entries import Entries
from calliope_like.readers.notices import list_some

ENDS = ("link_from", "link_to")
# What `Piece.source` is for values in YAML.
AT_TECH = "techs"
AT_NODE = "nodes"
AT_BOTH = "nodes.*.techs"


@dataclass(frozen=True, slots=True)
class Placement:
    """Which technologies stand at which nodes."""

    techs: dict[str, Tree]  # their YAML, over the carriers that tables give them
    placed: dict[tuple[str, str], Tree]  # for each node and technology that stands there, what the node changes of it
    nodes: list[str]
    defined: set[str]  # the technologies that are more than a label in a table


def pivot_dims(draft: Draft) -> dict[str, str]:
    """Return the lookups whose values are labels, such as `carrier_in`, each with the dimension of those."""
    entries = draft.math.section("lookups").items()
    return {name: dim for name, entry in entries if (dim := entry.pivot_dim)}


def _says_no(cell: Any) -> bool:
    """Return whether a cell is 0 or a word for false."""
    text = label_text(cell)
    return text == "0" or TRUTHS.get(text.lower()) is False


def _carriers_by_tech(part: Matrix, name: str, dim: str) -> dict[str, list[str]]:
    """Return the labels that one table marks for each technology."""
    dims = [*part.rows, *part.columns]
    if "techs" not in dims or dim not in dims:
        raise ModelError(located(part.origin(0), f"{part.name}: `{name}` must be over `techs` and `{dim}`."))
    cells = part.cells(None)
    rows, columns = np.nonzero(~pd.isna(cells))
    marks = pd.DataFrame({key: part.labels(key)[rows if key in part.rows else columns] for key in ("techs", dim)})
    if marks.isna().any(axis=None):
        row = int(rows[marks.isna().any(axis=1).argmax()])
        raise ModelError(located(part.origin(row), f"{name}: a label is missing."))
    denied = np.array(list(map(_says_no, cells[rows, columns])), bool)
    if denied.any():
        cause = f"{name}: 0 and false are read as no. Calliope reads every cell that is not blank as yes."
        warn(located(part.origin(int(rows[denied.argmax()])), cause), name="differs_from_upstream")
    if extra := [other for other in dims if other not in ("techs", dim)]:
        cause = f"{part.name}: `{name}` ignores {list_some(extra)}; a technology has the same carriers at every node."
        warn(located(part.origin(0), cause), name="column_unused")
    found: dict[str, list[str]] = {}
    for tech, label in marks[~denied].drop_duplicates().itertuples(index=False):
        found.setdefault(label_text(tech), []).append(label_text(label))
    return found


def _combinations(piece: Piece, dims: tuple[str, ...]) -> Iterable[tuple[str, ...]]:
    """Return the distinct labels of `dims` at which a piece has values."""
    columns = np.broadcast_arrays(*(piece.columns[dim][1] for dim in dims))
    codes = np.stack([column.ravel() for column in columns])
    sizes = [len(piece.columns[dim][0]) for dim in dims]
    distinct = np.unravel_index(pd.unique(np.ravel_multi_index(tuple(codes), sizes)), sizes) if codes.size else codes
    return zip(*(map(str, piece.columns[dim][0][at]) for dim, at in zip(dims, distinct, strict=True)), strict=True)


def _text_by_tech(draft: Draft, techs: dict[str, Tree], name: str) -> dict[str, tuple[str, Place | str | None]]:
    """Return each technology's value of a text lookup and where it was written: in YAML, or else in a table."""
    found: dict[str, tuple[str, Place | str | None]] = {}
    for piece in draft.pieces.get(name, ()):
        if list(piece.columns) == ["techs"]:
            labels, codes = piece.columns["techs"]
            for row, (tech, value) in enumerate(zip(labels[codes.ravel()], piece.values.ravel(), strict=True)):
                found[tech] = label_text(value), piece.origin(row, 0)
    return found | {tech: (own[name], place_of(own, name)) for tech, own in techs.items() if own.get(name) is not None}


def _find_links(
    draft: Draft, techs: dict[str, Tree], kinds: dict[str, tuple[str, Any]]
) -> dict[str, list[tuple[str, Any]]]:
    """Return the two ends of each transmission technology, with where each was written; none if it lacks one."""
    ends = [_text_by_tech(draft, techs, end) for end in ENDS]
    links = {}
    for tech in dict.fromkeys([*kinds, *ends[0]]):
        kind, place = kinds.get(tech, (None, None))
        is_complete = all(tech in end for end in ends)
        if kind == "transmission" or (kind is None and is_complete):  # the math's checks ask for the missing kind
            links[tech] = [end[tech] for end in ends] if is_complete else []
            if not is_complete and techs.get(tech, {}).get("active") is not False:
                warn(
                    located(place, f"the link `{tech}` is left out: it needs both `link_from` and `link_to`."),
                    name="incomplete_link",
                )
    return links


def _named_nodes(written: Iterable[str], draft: Draft) -> list[str]:
    """Return the nodes that are `written` under `nodes`, or that a table names."""
    pieces = (piece for held in draft.pieces.values() for piece in held if "nodes" in piece.columns)
    return list(dict.fromkeys([*written, *(node for piece in pieces for node in piece.columns["nodes"][0])]))


def _links_between(nodes: list[str], links: dict[str, list[tuple[str, Any]]]) -> dict[str, list[tuple[str, Any]]]:
    """Return the links that have both their ends among `nodes`, and warn of the others."""
    kept = {}
    for tech, pair in links.items():
        if unknown := [(node, place) for node, place in pair if node not in nodes]:
            node, place = unknown[0]
            cause = f"the link `{tech}` is left out, as in this model's release of Calliope: there is no node `{node}`."
            warn(located(place, cause + nearest(node, nodes)), name="incomplete_link")
        else:
            kept[tech] = pair
    return kept


def _report_likely_typos(written: list[str], tabled: dict[str, Piece], links: dict[str, list[tuple[str, Any]]]) -> None:
    """Warn of a node that is named just once, by a link or by a table, as that is likely to be a misspelling."""
    ends = pd.Series([node for pair in links.values() for node, _ in pair], dtype=object).value_counts()
    for tech, pair in links.items():
        for node, place in pair:
            if ends[node] == 1 and node not in written and node not in tabled:
                hint = nearest(node, [*written, *tabled, *ends.index[ends > 1]])
                warn(
                    located(place, f"the link `{tech}` ends at `{node}`, which nothing else mentions.{hint}"),
                    name="misspelt_node",
                )
    outsiders = [node for node in tabled if node not in written and node not in ends]
    if len(outsiders) == 1 and (hint := nearest(outsiders[0], written)):
        piece = tabled[outsiders[0]]
        warn(
            located(piece.place, f"{piece.source} adds the node `{outsiders[0]}`, which is not under `nodes`.{hint}"),
            name="misspelt_node",
        )


def _carriers_from_tables(draft: Draft, matrices: list[Matrix], faults: Faults) -> dict[str, Tree]:
    """Return, for each technology, the carriers that data tables give it, as they would be written in YAML."""
    techs: dict[str, Tree] = {}
    dims = pivot_dims(draft)
    for matrix in matrices:
        for name, part in matrix.inputs():
            if name not in dims:
                continue
            with faults.caught():
                for tech, labels in _carriers_by_tech(part, name, dims[name]).items():
                    techs.setdefault(tech, {})[name] = labels
    return techs


def place_techs(draft: Draft, definition: Tree, matrices: list[Matrix], *, links_add_nodes: bool) -> Placement:
    """Work out where each technology stands: by a table, by `nodes`, or as a link. The draft holds the tables."""
    faults = Faults()
    techs = _carriers_from_tables(draft, matrices, faults)
    for tech, own in (definition.get("techs") or {}).items():
        techs[tech] = techs.get(tech, {}) | (own or {})
    kinds = _text_by_tech(draft, techs, "base_tech")
    links = _find_links(draft, techs, kinds)
    pieces = [piece for held in draft.pieces.values() for piece in held if "techs" in piece.columns]
    known = {*techs}.union(*(piece.columns["techs"][0] for piece in pieces))

    placed: dict[tuple[str, str], Tree] = {}
    tabled: dict[str, Piece] = {}  # for each node that a table names, the last such table
    for piece in pieces:
        if "nodes" not in piece.columns:
            continue
        for node, tech in _combinations(piece, ("nodes", "techs")):
            placed[node, tech] = {}
            tabled[node] = piece
            if tech in links and node not in (end for end, _ in links[tech]):
                faults.add(
                    f"{piece.source}: the link `{tech}` has data at `{node}`, which is not one of its ends.",
                    piece.place,
                )
    nodes = {node: own or {} for node, own in (definition.get("nodes") or {}).items()}
    for node, own in nodes.items():
        for tech, changes in (own.get("techs") or {}).items():
            placed[node, tech] = changes or {}
            path = f"nodes.{node}.techs.{tech}"
            if tech not in known:
                faults.add(f"{path}: there is no such technology.{nearest(tech, known)}", key_place(tech))
            elif tech in links:
                faults.add(f"{path}: a link is placed by its `link_from` and `link_to`, not here.", key_place(tech))
            elif placed[node, tech].get("base_tech") is not None:
                faults.add(f"{path}: `base_tech` belongs under `techs`.", place_of(changes, "base_tech"))
    faults.raise_any()
    if not links_add_nodes:
        links = _links_between(_named_nodes(nodes, draft), links)
    placed |= {(node, tech): {} for tech, pair in links.items() for node, _ in pair}
    _report_likely_typos(list(nodes), tabled, links)
    every_node = list(dict.fromkeys([*nodes, *(node for node, _ in placed)]))
    return Placement(techs, placed, every_node, {*techs, *kinds})


def add_techs_and_nodes(draft: Draft, definition: Tree, placement: Placement, broadcast: bool, origin: str) -> None:
    """Add the values of the technologies that stand somewhere, and those of the nodes.

    An input that any node changes is given for each node; the others are given once for each technology.
    """
    entries = Entries(draft, origin, implied_dims=("nodes", "techs"))
    varying = {name for changes in placement.placed.values() for name in changes}
    for tech in dict.fromkeys(tech for _, tech in placement.placed):
        for name, value in placement.techs.get(tech, {}).items():
            if name not in varying:
                entries.put(name, value, {"techs": tech}, f"techs.{tech}", AT_TECH, broadcast=broadcast)
    for (node, tech), changes in placement.placed.items():
        own = placement.techs.get(tech, {})
        at = {"nodes": node, "techs": tech}
        for name, value in own.items():
            if name in varying and name not in changes:
                entries.put(name, value, at, f"techs.{tech}", AT_TECH, broadcast=broadcast)
        for name, value in changes.items():
            if isinstance(value, dict):
                value = merged(own.get(name), value, quiet=True)
            entries.put(name, value, at, f"nodes.{node}.techs.{tech}", AT_BOTH, broadcast=broadcast)
    for node, own in (definition.get("nodes") or {}).items():
        for name, value in (own or {}).items():
            if name != "techs":
                entries.put(name, value, {"nodes": node}, f"nodes.{node}", AT_NODE, broadcast=broadcast)
    entries.flush()
    draft.mention("nodes", placement.nodes, origin)
    draft.mention("techs", [tech for _, tech in placement.placed], origin)
