"""Collects labelled data from any number of files and turns it into sparse inputs. Filled by every reader."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, located, nearest
from calliope_like.language.math import Math
from calliope_like.readers.casting import CastError, cast_labels, cast_values
from calliope_like.tables import Array, Cells, Table, TableSet
from calliope_like.tables.memory import TooLargeError

# Where some data is: one place for all of it, or a function from the position of a row to its place.
Origin = Place | str | Callable[[int], Place | str]


@dataclass(frozen=True, slots=True)
class Piece:
    """Rows of one input from one source. Each column is its distinct labels and a position in them for each row."""

    columns: dict[str, tuple[pd.Index, Array]]
    values: Array
    positions: Array  # of the rows in the source, in which there may also have been rows without a value
    default: Any
    origin: Origin


def _where(origin: Origin, position: int) -> Place | str:
    return origin(position) if callable(origin) else origin


def _array(items: Any) -> Array:
    if isinstance(items, np.ndarray | pd.Series | pd.Index | pd.Categorical):
        return np.asarray(items)
    return np.fromiter(items, dtype=object)


class Draft:
    """Inputs in the making. What is added later wins, cell by cell.

    A dimension whose labels were declared accepts no others. Otherwise its labels are all that the data mentions.
    Numbers and times come out in ascending order. Text keeps its order if it was declared or the dimension is
    `ordered`, and is sorted otherwise.
    """

    def __init__(self, math: Math) -> None:
        self.math = math
        self.declared: dict[str, list[pd.Index]] = {}
        self.mentioned: dict[str, list[pd.Index]] = {}
        self.pieces: dict[str, list[Piece]] = {}

    def _cast(self, dim: str, labels: Any, origin: Origin, positions: Array | None = None) -> tuple[pd.Index, Array]:
        codes, distinct = pd.factorize(labels if isinstance(labels, pd.Categorical) else _array(labels))
        if positions is not None and len(positions) < len(codes):
            used, codes = np.unique(codes[positions], return_inverse=True)
            distinct, codes = distinct.take(used[used >= 0]), codes - int((used < 0).any())
        declared = self.math.components.get(dim)
        dtype = declared.dtype if declared and declared.section == "dimensions" else "string"
        try:
            if (codes < 0).any():
                raise CastError(-1, "a label is missing")
            return cast_labels(np.asarray(distinct), dtype), codes.astype(np.int32)
        except CastError as error:
            row = int((codes == error.position).argmax())
            place = _where(origin, row if positions is None else int(positions[row]))
            raise ModelError(located(place, f"{dim}: {error.cause}.")) from None

    def declare(self, dim: str, labels: Any, origin: Origin) -> None:
        """Add labels to a dimension, and from now on refuse data at any others."""
        self.declared.setdefault(self.math.root(dim), []).append(self._cast(dim, labels, origin)[0])

    def add(
        self,
        name: str,
        columns: Mapping[str, Any],
        values: Any,
        origin: Origin,
        *,
        default: Any = None,
        new_labels: bool = False,
    ) -> None:
        """Add rows to an input.

        Parameters
        ----------
        columns
            For each dimension, a label for each row: a list, an array or a `pandas.Categorical`.
        values
            One for each row, as numbers, text or booleans; rows with NaN or None are left out.
            A scalar has no columns and one value. The members of a set have the value true.
        default
            The default that the source states for this input, if it does.
        new_labels
            Let these rows add labels even to a dimension whose labels were declared.
        """
        declared = self.math.components.get(name)
        if declared is not None and not declared.is_input:
            raise ModelError(located(_where(origin, 0), f"`{name}` is one of the math's {declared.section}, not data."))
        if declared and declared.dims is not None and (extra := [dim for dim in columns if dim not in declared.dims]):
            cause = (
                f"`{name}` is over [{', '.join(declared.dims)}], not `{extra[0]}`.{nearest(extra[0], declared.dims)}"
            )
            raise ModelError(located(_where(origin, 0), cause))
        values = _array(values)
        positions = np.flatnonzero(~pd.isna(values))
        try:
            default = None if default is None else cast_values(_array([default]), declared)[0]
            values = cast_values(values[positions], declared)
        except CastError as error:
            place = _where(origin, int(positions[error.position]) if len(positions) else 0)
            raise ModelError(
                located(place, f"{name}: {error.cause.rstrip('.')}{'.' * (error.cause[-1] != '?')}")
            ) from None
        cast = {str(dim): self._cast(dim, labels, origin, positions) for dim, labels in columns.items()}
        for dim, (labels, _) in cast.items():
            root = self.math.root(dim)
            (self.declared if new_labels and root in self.declared else self.mentioned).setdefault(root, []).append(
                labels
            )
        self.pieces.setdefault(str(name), []).append(Piece(cast, values, positions, default, origin))

    def labels(self) -> dict[str, pd.Index]:
        """Return the labels so far of every dimension of the math or the data."""
        dimensions, labels = self.math.dimensions, {}
        for dim in dict.fromkeys([*dimensions, *self.declared, *self.mentioned]):
            if self.math.root(dim) != dim:
                continue
            raw = dimensions[dim].raw if dim in dimensions else {}
            always = self._cast(dim, raw.get("labels", ()), dimensions[dim].place or dim if raw else dim)[0]
            index = always.append(self.declared.get(dim, self.mentioned.get(dim, []))).unique().astype(always.dtype)
            if raw.get("dtype") == "auto" and all(re.fullmatch(r"0|-?[1-9][0-9]{0,14}", label) for label in index):
                index = index.astype(np.int64)
            keeps_order = index.dtype == object and (dim in self.declared or raw.get("ordered"))
            labels[dim] = index if keeps_order else index.sort_values()
        return {dim: labels[self.math.root(dim)].rename(dim) for dim in dict.fromkeys([*dimensions, *labels])}

    def table(self, name: str, piece: Piece, labels: Mapping[str, pd.Index]) -> Table:
        """Code one piece, refusing unknown labels and repeated indices."""
        codes = {}
        for dim, (distinct, column) in piece.columns.items():
            known = labels[dim].astype(str) if distinct.dtype == object != labels[dim].dtype else labels[dim]  # `auto`
            codes[dim] = known.get_indexer(distinct).astype(np.int32)[column]
            if (codes[dim] < 0).any():
                row = int(codes[dim].argmin())
                label = distinct[column[row]]
                cause = f"{name}: `{label}` is not a member of {self.math.root(dim)}.{nearest(label, labels[dim])}"
                raise ModelError(located(_where(piece.origin, int(piece.positions[row])), cause))
        table = Table.from_codes(codes, {dim: len(labels[dim]) for dim in codes}, piece.values, piece.default)
        index = table.domain.index(table.dims)
        if len(index) == len(piece.values):
            return table
        declared = self.math.components.get(name)
        if declared and declared.section == "sets" and piece.values.all():  # a member named twice is still one
            return table.pick(Cells(index.firsts[:-1, None], np.zeros((1, 1), int)))
        row = int(index.order[index.starts[int((index.counts > 1).argmax())] + 1])
        at = ", ".join(f"{dim}={labels[dim][column[row]]}" for dim, column in codes.items())
        raise ModelError(located(_where(piece.origin, int(piece.positions[row])), f"{name}[{at}] is given twice."))

    def finish(self) -> TableSet:
        labels, faults = self.labels(), Faults()
        sizes = {dim: len(index) for dim, index in labels.items()}
        tables: dict[str, Table] = {}
        for name, pieces in self.pieces.items():
            declared = self.math.components.get(name)
            seen = dict.fromkeys(dim for piece in pieces for dim in piece.columns)
            dims = declared.dims if declared and declared.dims is not None else tuple(seen)
            for piece in pieces:
                with faults.caught():
                    try:
                        table = self.table(name, piece, labels).repeated(dims, sizes)
                    except TooLargeError as error:
                        raise ModelError(located(_where(piece.origin, 0), f"{name}: {error}.")) from None
                    tables[name] = table.over(tables[name]) if name in tables else table
        faults.raise_any()
        return TableSet(labels, tables)
