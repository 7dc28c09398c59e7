"""Collects labelled data from any number of files and turns it into sparse inputs. Filled by every reader."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Origin, Place, full_stop, located, nearest, place_at
from calliope_like.language.math import Component, Math
from calliope_like.readers.casting import CastError, cast_labels, cast_values
from calliope_like.readers.stacking import LEAST_FILL, Overwrite, stack_tables
from calliope_like.tables import Array, Cells, Domain, Table, TableSet
from calliope_like.tables.memory import TooLargeError

# Turns text into times, given the dtype, `datetime` or `date`, that they are wanted for.
TimeReader = Callable[[Array, str, Origin], Array]

TIMES = ("datetime", "date")
WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")
SHORTEST_SERIES = 16  # a shorter dimension is not worth keeping implicit


@dataclass(frozen=True, slots=True)
class Piece:
    """Cells of one input from one source: a list of rows, or a block of rows with a series along each.

    Each column is its distinct labels and the position of each cell's label in them. As in a `Domain`, these
    positions have two axes, and broadcast to the shape of `values`.
    """

    columns: dict[str, tuple[pd.Index, Array]]
    values: Array
    origin: Callable[[int, int], Place | str]  # from a row and a step
    default: Any = None
    source: str = ""

    @property
    def place(self) -> Place | str:
        """Where the first cell is."""
        return self.origin(0, 0)


# Is told the name of an input, a later piece, an earlier one, and words for the values that the later one changes.
OverwriteReport = Callable[[str, Piece, Piece, str], None]


def _indexed_name(name: str, codes: Mapping[str, int], labels: Mapping[str, pd.Index]) -> str:
    """Return a name with the labels of one cell, such as `cost[techs=gas]`."""
    at = ", ".join(f"{dim}={labels[dim][code]}" for dim, code in codes.items())
    return f"{name}[{at}]" if at else name


def _advice_on_label(label: Any, dim: str, labels: Mapping[str, pd.Index]) -> str:
    """Return a sentence on a label that `dim` lacks. `labels` has those of each dimension of its input, in order."""
    if owner := next((other for other in labels if str(label) in labels[other].astype(str)), None):
        return f" It is one of {owner}, so check the order of the indices: [{', '.join(labels)}]."
    return nearest(label, labels[dim]) or " Correct it, or add it to that set."


def origin_of_rows(origin: Origin, positions: Array) -> Callable[[int], Place | str]:
    """Return the origin of just the rows at `positions`."""
    return lambda row: place_at(origin, int(positions[row]) if len(positions) else 0)


def _as_array(items: Any) -> Array:
    if isinstance(items, np.ndarray | pd.Series | pd.Index | pd.Categorical):
        return np.asarray(items)
    return np.fromiter(items, dtype=object)


def _as_labels(items: Any) -> Any:
    return items if isinstance(items, pd.Categorical) else _as_array(items)


def _positions_in(distinct: pd.Index, labels: pd.Index) -> Array:
    """Return the position of each `distinct` label among a dimension's `labels`, or -1."""
    known = labels.astype(str) if distinct.dtype == object != labels.dtype else labels  # `auto` ended up as integers
    return np.asarray(known.get_indexer(distinct), np.int32)


def _are_distinct(columns: Sequence[tuple[pd.Index, Array]], count: int) -> bool:
    """Return whether no two of `count` rows have the same labels in all `columns`."""
    if not columns or not all(labels.is_unique for labels, _ in columns):
        return count == 1
    return len(np.unique(np.stack([codes for _, codes in columns], axis=1), axis=0)) == count


class Draft:
    """Inputs in the making. What is added later wins, cell by cell.

    A dimension whose labels were declared accepts no others. Otherwise its labels are all that the data mentions.
    Numbers and times come out in ascending order. Text keeps its order if it was declared or the dimension is
    `ordered`, and is sorted otherwise.

    `read_times` reads times that may not be ISO 8601. Unless `strict`, data may have the name of a variable or an
    expression, as a model does that is run in several modes; it is then kept like any undeclared input.
    """

    def __init__(self, math: Math, read_times: TimeReader | None = None, *, strict: bool = True) -> None:
        self.math = math
        self.read_times = read_times
        self.strict = strict
        self.declared: dict[str, list[pd.Index]] = {}
        self.label_origins: dict[str, list[tuple[pd.Index, Array, Origin]]] = {}  # as `_cast_labels` gives them
        self.mentioned: dict[str, list[pd.Index]] = {}
        self.pieces: dict[str, list[Piece]] = {}
        self.stated: set[str] = set()  # the names that a MathProg file has a statement for, even an empty one

    def declaration(self, name: str) -> Component | None:
        """Return the math's entry for an input, even if it is switched off."""
        entries = self.math.components.get(name), self.math.inactive.get(name)
        return next((entry for entry in entries if entry and entry.is_input), None)

    def _dimension(self, dim: str) -> Component | None:
        """Return the math's entry for a dimension, or None if it has none."""
        declared = self.math.components.get(dim)
        return declared if declared and declared.section == "dimensions" else None

    def _is_ordered(self, dim: str) -> bool:
        declared = self._dimension(dim)
        return declared is not None and declared.is_ordered

    def _as_times(self, given: Array, dtype: str, origin: Origin) -> Array:
        """Parse `given` if it is text that is wanted as times. Anything else is returned as it is."""
        is_unread = dtype in TIMES and len(given) and given.dtype.kind != "M"
        return self.read_times(given, dtype, origin) if is_unread and self.read_times else given

    def _cast_labels(self, dim: str, labels: Any, origin: Origin) -> tuple[pd.Index, Array]:
        """Return the distinct `labels`, cast to the type of `dim`, and the position of each label among them."""
        codes, distinct = pd.factorize(_as_labels(labels))
        declared = self._dimension(dim)
        dtype = declared.dtype if declared else "string"

        def place(code: int) -> Place | str:
            return place_at(origin, int((codes == code).argmax()))

        try:
            if (codes < 0).any():
                raise CastError(-1, "a label is missing")
            return cast_labels(self._as_times(np.asarray(distinct), dtype, place), dtype), codes.astype(np.int32)
        except CastError as error:
            raise ModelError(located(place(error.position), f"{dim}: {error.cause}.")) from None

    def declare(self, dim: str, labels: Any, origin: Origin) -> None:
        """Add labels to a dimension, and from now on refuse data at any others."""
        distinct, codes = self._cast_labels(dim, labels, origin)
        self.declared.setdefault(self.math.root(dim), []).append(distinct)
        self.label_origins.setdefault(self.math.root(dim), []).append((distinct, codes, origin))

    def mention(self, dim: str, labels: Any, origin: Origin) -> None:
        """Add labels to a dimension as data would, which is not at all if its labels were declared."""
        self.mentioned.setdefault(self.math.root(dim), []).append(self._cast_labels(dim, labels, origin)[0])

    def _require_input(self, name: str, dims: Sequence[str], origin: Origin) -> None:
        """Refuse data under the name of something that is no input, or over a dimension that its input lacks."""
        entry = self.math.components.get(name)
        declared = self.declaration(name)
        if entry and not entry.is_input and (self.strict or entry.section == "dimensions"):
            raise ModelError(located(place_at(origin, 0), f"`{name}` is one of the math's {entry.section}, not data."))
        if declared and declared.dims is not None and (extra := [dim for dim in dims if dim not in declared.dims]):
            cause = (
                f"`{name}` is over [{', '.join(declared.dims)}], not `{extra[0]}`.{nearest(extra[0], declared.dims)}"
            )
            raise ModelError(located(place_at(origin, 0), cause))

    def _add_piece(self, name: str, piece: Piece, new_labels: bool = False) -> None:
        """Store a piece, and note its labels."""
        for dim, (labels, _) in piece.columns.items():
            root = self.math.root(dim)
            collected = self.declared if new_labels and root in self.declared else self.mentioned
            collected.setdefault(root, []).append(labels)
        self.pieces.setdefault(str(name), []).append(piece)

    def add(
        self,
        name: str,
        columns: Mapping[str, Any],
        values: Any,
        origin: Origin,
        *,
        default: Any = None,
        new_labels: bool = False,
        source: str = "",
    ) -> None:
        """Add rows to an input.

        Parameters
        ----------
        name
            The input.
        columns
            For each dimension, a label for each row: a list, an array or a `pandas.Categorical`.
        values
            One for each row, as numbers, text or booleans; rows with NaN or None are left out.
            A scalar has no columns and one value. The members of a set have the value true.
        origin
            Where the rows are: one place, or a function from the position of a row to its place.
        default
            The default that the source states for this input, if it does.
        new_labels
            Let these rows add labels even to a dimension whose labels were declared.
        source
            A name for where the rows are from, which `combine` reports.
        """
        self._require_input(name, list(columns), origin)
        declared = self.declaration(name)
        values = _as_array(values)
        given = ~pd.isna(values)
        columns = {str(dim): _as_labels(labels) for dim, labels in columns.items()}
        if not given.all():
            positions = np.flatnonzero(given)
            values = values[positions]
            origin = origin_of_rows(origin, positions)
            columns = {dim: labels[positions] for dim, labels in columns.items()}
        try:
            default = None if default is None else cast_values(_as_array([default]), declared)[0]
            values = cast_values(self._as_times(values, declared.dtype if declared else "", origin), declared)
        except CastError as error:
            cause = f"{name}: {full_stop(error.cause)}"
            raise ModelError(located(place_at(origin, error.position), cause)) from None
        cast = {dim: self._cast_labels(dim, labels, origin) for dim, labels in columns.items()}
        cast = {dim: (labels, codes[:, None]) for dim, (labels, codes) in cast.items()}
        piece = Piece(cast, values[:, None], lambda row, _: place_at(origin, row), default, source)
        self._add_piece(name, piece, new_labels)

    def add_matrix(
        self,
        name: str,
        rows: Mapping[str, Any],
        columns: Mapping[str, Any],
        values: Array,
        origin: Origin,
        *,
        source: str = "",
    ) -> None:
        """Add a matrix of values, with the labels of some dimensions along its rows and of others along its columns.

        `origin` places the rows. Series of numbers are kept as a block, with no index entry for each value.
        """
        self._require_input(name, [*rows, *columns], origin)
        sides = [{str(dim): _as_labels(labels) for dim, labels in side.items()} for side in (rows, columns)]
        given = ~pd.isna(values)
        declared = self.declaration(name)
        is_numeric = values.dtype.kind == "f" and (declared is None or declared.dtype == "float")
        if is_numeric and (piece := self._make_block(sides, values, given, origin)):
            self._add_piece(name, replace(piece, source=source))
            return
        cells = np.nonzero(given)
        flat = {dim: labels[at] for side, at in zip(sides, cells, strict=True) for dim, labels in side.items()}
        self.add(name, flat, values[cells], origin_of_rows(origin, cells[0]), source=source)

    def _make_block(self, sides: list[dict[str, Any]], values: Array, given: Array, origin: Origin) -> Piece | None:
        """Return the matrix as a block, if one side is a long, ordered dimension and no index is repeated."""
        kept = np.flatnonzero(given.any(axis=1)), np.flatnonzero(given.any(axis=0))
        series = [
            axis
            for axis, side in enumerate(sides)
            if len(side) == 1 and self._is_ordered(*side) and len(kept[axis]) >= SHORTEST_SERIES
        ]
        if not series or np.count_nonzero(given) < LEAST_FILL * len(kept[0]) * len(kept[1]):
            return None
        along = max(series, key=lambda axis: len(kept[axis]))
        line_of = origin_of_rows(origin, kept[0])
        columns: dict[str, tuple[pd.Index, Array]] = {}
        for axis, side in enumerate(sides):
            place = line_of(0) if axis else line_of
            cast = {dim: self._cast_labels(dim, labels[kept[axis]], place) for dim, labels in side.items()}
            if not _are_distinct(list(cast.values()), len(kept[axis])):
                return None
            shape = (1, -1) if axis == along else (-1, 1)
            columns |= {dim: (labels, codes.reshape(shape)) for dim, (labels, codes) in cast.items()}
        values = values if given.all() else values[np.ix_(*kept)]
        block = np.ascontiguousarray(values if along else values.T, dtype=float)
        return Piece(columns, block, lambda row, step: line_of(row if along else step))

    def drop_unknown_labels(self, names: Iterable[str]) -> None:
        """Drop the rows of these inputs that have a label which its dimension lacks, so that they are not refused."""
        labels = self.labels()
        for name in names:
            for position, piece in enumerate(self.pieces.get(name, ())):
                known = [
                    _positions_in(given, labels[dim])[codes[:, 0]] >= 0 for dim, (given, codes) in piece.columns.items()
                ]
                kept = np.logical_and.reduce(known)
                if known and not kept.all():
                    columns = {dim: (given, codes[kept]) for dim, (given, codes) in piece.columns.items()}
                    self.pieces[name][position] = replace(piece, columns=columns, values=piece.values[kept])

    def drop_default(self, name: str, value: Any) -> None:
        """Forget the default that a source has stated for an input, if it is `value`."""
        for position, piece in enumerate(self.pieces.get(name, ())):
            if piece.default == value:
                self.pieces[name][position] = replace(piece, default=None)

    def has_data(self, name: str) -> bool:
        """Return whether any source has given an input rows or a default."""
        return name in self.pieces

    def has_rows(self, name: str) -> bool:
        """Return whether any source has given an input a value other than its default."""
        return any((piece.values != piece.default).any() for piece in self.pieces.get(name, ()))

    def forget(self, name: str) -> None:
        """Drop all that the sources so far have given for an input."""
        del self.pieces[name]

    def has_declared_labels(self, dim: str) -> bool:
        """Return whether at least one label has been declared for a dimension."""
        return any(len(labels) for labels in self.declared.get(dim, ()))

    def _labels_of(self, dim: str) -> pd.Index:
        """Return the labels so far of a dimension that has its own: those of the math, then those of the data."""
        entry = self._dimension(dim)
        fixed = entry.fixed_labels if entry else None
        from_math, _ = self._cast_labels(dim, fixed or (), entry.place if entry and entry.place else dim)
        from_data = self.declared.get(dim, self.mentioned.get(dim, []))
        index = from_math.append(from_data).unique().astype(from_math.dtype)
        if entry and entry.dtype == "auto" and all(WHOLE_NUMBER.fullmatch(label) for label in index):
            index = index.astype(np.int64)
        keeps_order = index.dtype == object and (dim in self.declared or self._is_ordered(dim))
        return index if keeps_order else index.sort_values()

    def labels(self) -> dict[str, pd.Index]:
        """Return the labels so far of every dimension of the math or the data."""
        dims = dict.fromkeys([*self.math.dimensions, *self.declared, *self.mentioned])
        own = {dim: self._labels_of(dim) for dim in dims if self.math.root(dim) == dim}
        return {dim: own[self.math.root(dim)].rename(dim) for dim in dims}

    def positions(self, dim: str, given: Any, labels: pd.Index) -> Array:
        """Return the position in a dimension's final `labels` of each label that was `given` for it, or -1."""
        distinct, codes = self._cast_labels(dim, given, dim)
        return np.asarray(_positions_in(distinct, labels)[codes])

    def table(self, name: str, piece: Piece, labels: Mapping[str, pd.Index]) -> Table:
        """Code one piece, refusing unknown labels and repeated indices."""
        codes = {}
        for dim, (distinct, column) in piece.columns.items():
            codes[dim] = _positions_in(distinct, labels[dim])[column]
            if (codes[dim] < 0).any():
                row, step = map(int, np.unravel_index(codes[dim].argmin(), column.shape))
                label = distinct[column[row, step]]
                cause = f"{name}: `{label}` is not a member of {self.math.root(dim)}."
                advice = _advice_on_label(label, dim, {other: labels[other] for other in piece.columns})
                raise ModelError(located(piece.origin(row, step), cause + advice))
        height, width = piece.values.shape
        domain = Domain(codes, {dim: len(labels[dim]) for dim in codes}, (height, width))
        table = Table(domain, piece.values, piece.default)
        if width > 1 or len(index := domain.index(table.dims)) == height:  # a block was checked when it was made
            return table
        declared = self.math.components.get(name)
        if declared and declared.section == "sets" and piece.values.all():  # a member named twice is still one
            return table.pick(Cells(index.firsts[:-1, None], np.zeros((1, 1), int)))
        row = int(index.order[index.starts[int((index.counts > 1).argmax())] + 1])
        cell = _indexed_name(name, {dim: column[row, 0] for dim, column in codes.items()}, labels)
        raise ModelError(located(piece.origin(row, 0), f"{cell} is given twice."))

    def dims(self, name: str) -> tuple[str, ...]:
        """Return an input's dimensions: those it declares, or else all that its data has."""
        declared = self.declaration(name)
        if declared and declared.dims is not None:
            return declared.dims
        return tuple(dict.fromkeys(dim for piece in self.pieces[name] for dim in piece.columns))

    def _choose_tail(
        self, tables: Sequence[Table], dims: Sequence[str], sizes: Mapping[str, int], within: Domain | None
    ) -> str | None:
        """Return the dimension to keep implicit: the longest ordered one that is a series in some table, if any."""
        candidates = []
        for dim in dims:
            if not self._is_ordered(dim) or sizes[dim] < SHORTEST_SERIES or (within and dim in within.dims):
                continue
            is_a_tail = any(table.domain.tail == dim for table in tables)
            some_lack_it = len({dim in table.dims for table in tables}) > 1  # these would be repeated along it
            if is_a_tail or some_lack_it:
                candidates.append(dim)
        return max(candidates, key=lambda dim: sizes[dim], default=None)

    def combine(
        self,
        name: str,
        labels: Mapping[str, pd.Index],
        dims: tuple[str, ...],
        within: Domain | None = None,
        report: OverwriteReport | None = None,
        pieces: Sequence[Piece] | None = None,
    ) -> Table:
        """Return an input over `dims`, made of all its pieces or of those given; see `stack_tables`."""
        if pieces is None:
            pieces = self.pieces[name]
        faults = Faults()
        tables = []
        for piece in pieces:
            with faults.caught():
                tables.append(self.table(name, piece, labels))
        faults.raise_any()
        sizes = {dim: len(index) for dim, index in labels.items()}

        def report_in_words(change: Overwrite) -> None:
            assert report is not None
            words = f"{_indexed_name(name, change.codes, labels)} from {change.old} to {change.new}"
            if change.count > 1:
                words += f", and {change.count - 1:,} more"
            report(name, pieces[change.upper], pieces[change.lower], words)

        tail = self._choose_tail(tables, dims, sizes, within)
        try:
            return stack_tables(tables, dims, sizes, within, tail, report_in_words if report else None)
        except TooLargeError as error:
            raise ModelError(located(pieces[-1].place, f"{name}: {error}.")) from None

    def finish(self, report: OverwriteReport | None = None) -> TableSet:
        """Return the inputs, or raise all their faults together. `report` is as in `combine`."""
        labels = self.labels()
        faults = Faults()
        tables: dict[str, Table] = {}
        for name in self.pieces:
            with faults.caught():
                tables[name] = self.combine(name, labels, self.dims(name), report=report)
        faults.raise_any()
        return TableSet(labels, tables)
