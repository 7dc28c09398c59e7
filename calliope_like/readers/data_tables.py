"""Reads the entries of `data_tables`, from CSV files or data frames, and adds them to a `Draft`."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, as_called, full_stop, located, nearest, place_of, warn
from calliope_like.files.grid import fold, read_csv
from calliope_like.files.text import named_path
from calliope_like.language.math import Component
from calliope_like.readers.casting import label_text
from calliope_like.readers.definition import key_place, listed
from calliope_like.readers.draft import Draft, origin_of_rows
from calliope_like.readers.table_advice import advise_on_name
from calliope_like.tables import Array

NAMES = "inputs"  # the dimension whose labels are the names of the inputs
Side = dict[str, pd.Categorical]  # for each dimension along the rows or the columns, the label of each of them


def _as_floats_if_numeric(values: Array) -> Array:
    """Return a part of a data frame as floats if it holds only numbers, whatever the rest of the frame holds."""
    if values.dtype != object:
        return values
    dtypes = pd.DataFrame(values).infer_objects().dtypes
    return values.astype(float) if all(dtype.kind in "iuf" for dtype in dtypes) else values


@dataclass(frozen=True, slots=True)
class Matrix:
    """Some rows and columns of a table, with the labels of each dimension along one side or the other."""

    name: str  # `data_tables.<name>`
    rows: Side
    columns: Side
    row_positions: Array
    column_positions: Array
    values: Array  # of the whole table; floats, or objects if it comes from a data frame
    text: Array | None  # the cells of a file that are not numbers
    written: Callable[[], Array] | None  # every cell of a file, as text
    line: Callable[[int], Place | str]
    has_headers: bool
    header_places: Mapping[str, Place] = field(default_factory=dict)  # of each dimension that a file has along the top

    @property
    def origin(self) -> Callable[[int], Place | str]:
        """A function from one of the rows to its place. It holds no cells, since the model keeps it."""
        return origin_of_rows(self.line, self.row_positions)

    def place_of_label(self, dim: str, label: str) -> Place | str | None:
        """Return where a file has a label, or None if it comes from elsewhere, as from `add_dims`."""
        if dim in self.rows:
            return self.origin(int(np.argmax(self.rows[dim] == label)))
        return self.header_places.get(dim)

    def labels(self, dim: str) -> pd.Categorical:
        """Return the labels of a dimension, along whichever side it is on."""
        return self.rows[dim] if dim in self.rows else self.columns[dim]

    def keep(self, dim: str, chosen: Array) -> "Matrix":
        """Keep the rows, or the columns, that are `chosen` on the side that `dim` is on."""
        if dim in self.rows:
            rows = {name: labels[chosen] for name, labels in self.rows.items()}
            return replace(self, rows=rows, row_positions=self.row_positions[chosen])
        columns = {name: labels[chosen] for name, labels in self.columns.items()}
        return replace(self, columns=columns, column_positions=self.column_positions[chosen])

    def without(self, dim: str) -> "Matrix":
        """Return the matrix with the labels of one dimension dropped."""
        rows, columns = ({name: side[name] for name in side if name != dim} for side in (self.rows, self.columns))
        return replace(self, rows=rows, columns=columns)

    def with_dimension(self, dim: str, labels: list[str]) -> "Matrix":
        """Add a dimension, with a copy of the columns for each of its labels."""
        width = len(self.column_positions)
        again = np.tile(np.arange(width), len(labels))
        columns = {name: held[again] for name, held in self.columns.items()}
        columns[dim] = pd.Categorical.from_codes(
            np.repeat(np.arange(len(labels)), width), pd.Index(labels, dtype=object)
        )
        return replace(self, columns=columns, column_positions=self.column_positions[again])

    def inputs(self) -> Iterator[tuple[str, "Matrix"]]:
        """Yield the name of each input, with the part of the matrix that holds it."""
        names = self.labels(NAMES)
        for name in names.dropna().unique():
            yield label_text(name), self.keep(NAMES, np.asarray(names == name)).without(NAMES)

    def cells(self, declared: Component | None, labels: Collection[str] = ()) -> Array:
        """Return the values as an input needs them. Text such as `NA` is missing, unless it is one of `labels`."""
        at = np.ix_(self.row_positions, self.column_positions)
        values: Array = self.values[at]
        if self.written is None:
            return _as_floats_if_numeric(values)
        text = np.full((1, 1), None) if self.text is None else self.text[at]
        is_text = ~pd.isna(text)
        if declared and declared.dtype not in ("float", "bool"):  # `007` is not 7, so take the cells as written
            written = self.written()[at]
            given = is_text | ~np.isnan(values)
            if labels and not declared.allowed_values:
                given |= np.isin(written, list(labels))
            return np.where(given, written, np.array(None))
        if not is_text.any():
            return values
        cells = values.astype(object)
        cells[is_text] = [{"true": True, "false": False}.get(word.lower(), word) for word in text[is_text]]
        return cells


class _TableError(Exception):
    """What is wrong with an entry of `data_tables`, and with which of its keys. The caller knows its name and place."""

    def __init__(self, cause: str, *key: str) -> None:
        self.cause = cause
        self.key = key


def _check_names(
    found: list[Any],
    expected: list[str],
    key: str,
    renames: Mapping[str, str],
    file: str,
    advise: Callable[[str, str], str | None] = lambda name, dim: None,
) -> None:
    """Refuse a file whose names for its index columns or header rows are not those that the definition gives.

    Such names are optional, but one that is there shows whether the definition fits the file. `advise` is given
    the name and the expected dimension, and may know a better remedy than renaming.
    """
    if len(found) != len(expected):
        raise _TableError(f"`{key}` names {len(expected)} dimension(s), but {file} has {len(found)}", key)
    for name, dim in zip(found, expected, strict=True):
        if not isinstance(name, str) or not name:
            continue
        meant = renames.get(name) or {fold(old): new for old, new in renames.items()}.get(fold(name), name)
        if fold(dim) not in (fold(name), fold(meant)):
            is_other = fold(meant) in map(fold, expected)
            hint = "Check their order" if is_other else f"If they are the same, add `rename_dims: {{{name}: {dim}}}`"
            advice = advise(name, dim) or hint
            raise _TableError(f"`{key}` has `{dim}` where {file} has `{name}`. {advice}", key)


def _read_file(
    name: str, path: Path, rows: list[str], columns: list[str], renames: Mapping[str, str], dropped: list[str]
) -> Matrix:
    notes = [position for position, dim in enumerate(columns) if dim in dropped]
    spellings = [[dim, *(old for old, new in renames.items() if new == dim)] for dim in rows]
    grid = read_csv(path).with_labels_first(len(columns), spellings)
    wide = grid.wide(len(columns), len(rows), [*rows, *columns, *renames], may_be_blank=notes)
    advise = partial(advise_on_name, wide, rows=rows, columns=columns)
    _check_names(list(wide.label_names), rows, "rows", renames, path.name, advise)
    # Beside several header rows, a lone name is that of the label column, as a spreadsheet would have it.
    corner = [fold(name) for name in wide.header_names if name]
    if not (len(corner) == 1 and len(rows) == 1 and corner[0] in map(fold, spellings[0])):
        _check_names(list(wide.header_names), columns, "columns", renames, path.name, advise)
    height, width = wide.values.shape
    return Matrix(
        name,
        rows=dict(zip(rows, wide.row_labels, strict=True)),
        columns=dict(zip(columns, wide.header_labels, strict=True)),
        row_positions=np.arange(height),
        column_positions=np.arange(width),
        values=wide.values,
        text=wide.text,
        written=cache(wide.written),
        line=wide.origin,
        header_places=dict(zip(columns, wide.header_places, strict=True)),
        has_headers=bool(columns),
    )


def _read_frame(name: str, frame: Any, rows: list[str], columns: list[str], renames: Mapping[str, str]) -> Matrix:
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    if not isinstance(frame, pd.DataFrame):
        raise _TableError(
            f"its entry in `data_table_dfs` must be a pandas DataFrame, not {type(frame).__name__}", "table"
        )
    sides: list[Side] = []
    for key, dims, index in (("rows", rows, frame.index), ("columns", columns, frame.columns)):
        if dims or index.nlevels > 1:
            _check_names(list(index.names), dims, key, renames, "the data frame")
        levels = (pd.factorize(index.get_level_values(level)) for level in range(len(dims)))
        sides.append({dim: pd.Categorical.from_codes(*level) for dim, level in zip(dims, levels, strict=True)})
    is_numeric = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    values = frame.to_numpy(float, na_value=np.nan) if is_numeric else frame.astype(object).to_numpy(na_value=np.nan)
    return Matrix(
        name,
        rows=sides[0],
        columns=sides[1],
        row_positions=np.arange(len(frame)),
        column_positions=np.arange(frame.shape[1]),
        values=values,
        text=None,
        written=None,
        line=lambda row: f"{name}, row {row + 1}",
        has_headers=bool(columns),
    )


def _open_table(name: str, entry: Mapping[str, Any], folder: Path, frames: Mapping[str, Any]) -> Matrix:
    """Read the file or data frame that an entry of `data_tables` names."""
    rows, columns = (list(map(str, listed(entry.get(key)))) for key in ("rows", "columns"))
    if not (table := entry.get("table")):
        raise _TableError("it needs `table`, the name of a CSV file")
    if not rows and not columns:
        raise _TableError("it needs `rows`, `columns` or both")
    for key, dims in (("rows", rows), ("columns", columns)):
        if len(dims) == 1 and "," in dims[0]:
            raise _TableError(f"a list needs square brackets: `{key}: [{dims[0]}]`", key)
    if shared := [dim for dim in rows if dim in columns]:
        raise _TableError(f"`{shared[0]}` is in both `rows` and `columns`", "columns")
    renames = entry.get("rename_dims") or {}
    if stray := [new for new in renames.values() if new not in rows + columns]:
        raise _TableError(f"`rename_dims` gives `{stray[0]}`, which is in neither `rows` nor `columns`", "rename_dims")
    if table in frames:
        matrix = _read_frame(name, frames[table], rows, columns, renames)
    elif not Path(table).suffix:
        cause = as_called(python="is neither a CSV file nor a key of `data_table_dfs`", command="is not a CSV file")
        beside = [item.name for item in (folder / table).parent.glob("*.*")]
        raise _TableError(f"`{table}` {cause}.{nearest(table, [*frames, *beside])}", "table")
    elif not (file := named_path(folder, table)).is_file():
        beside = [item.name for item in file.parent.glob("*")]
        raise _TableError(f"there is no file {file}.{nearest(file.name, beside)}", "table")
    else:
        matrix = _read_file(name, file, rows, columns, renames, listed(entry.get("drop")))
    for key, dims, count in (("columns", columns, matrix.values.shape[1]), ("rows", rows, len(matrix.values))):
        if not dims and count > 1:
            raise _TableError(f"{table} has {count} {key} of values, so `{key}` must name their dimension", "table")
    if not matrix.values.size:
        warn(located(place_of(entry, "table"), f"{name}: {table} has no rows of data."), name="empty_table")
    return matrix


def _select_labels(matrix: Matrix, dim: str, wanted: list[str]) -> Matrix:
    """Keep the rows or columns that have one of the `wanted` labels of `dim`."""
    labels = matrix.labels(dim)
    texts = list(map(label_text, labels.categories))
    if unknown := [label for label in wanted if label not in texts]:
        raise _TableError(f"there is no `{unknown[0]}` in `{dim}` to select.{nearest(unknown[0], texts)}", "select")
    return matrix.keep(dim, np.append(np.isin(texts, wanted), False)[labels.codes])


def _reshape(matrix: Matrix, entry: Mapping[str, Any]) -> Matrix:
    """Apply `select`, `drop` and `add_dims`."""
    dims = [*matrix.rows, *matrix.columns]
    for dim, wanted in (entry.get("select") or {}).items():
        if dim in dims:
            matrix = _select_labels(matrix, dim, list(map(label_text, listed(wanted))))
        else:
            cause = f"{matrix.name}: it has no dimension `{dim}`, so `select` does nothing there.{nearest(dim, dims)}"
            warn(located(key_place(dim), cause), name="setting_unused")
    for dim in listed(entry.get("drop")):
        if dim not in dims:
            raise _TableError(f"there is no dimension `{dim}` to drop.{nearest(dim, dims)}", "drop")
        matrix = matrix.without(dim)
    for dim, labels in (entry.get("add_dims") or {}).items():
        if dim in matrix.rows | matrix.columns:
            raise _TableError(f"`{dim}` is added, but is already in `rows` or `columns`", "add_dims")
        matrix = matrix.with_dimension(str(dim), list(dict.fromkeys(map(label_text, listed(labels)))))
    if NAMES not in matrix.rows | matrix.columns:
        raise _TableError(f"one of `rows`, `columns` and `add_dims` must have `{NAMES}`, which names the data")
    if (unnamed := pd.isna(matrix.labels(NAMES))).any():
        nameless = matrix.keep(NAMES, unnamed)
        if (given := ~pd.isna(nameless.cells(None))).any():
            raise ModelError(located(nameless.origin(int(given.any(axis=1).argmax())), f"{NAMES}: a name is missing."))
    if reserved := {"template", "templates"} & set(matrix.labels(NAMES).dropna().unique()):
        raise _TableError(f"`{reserved.pop()}` can be used only in YAML, not in a table")
    return matrix


def _read_tables(entries: Mapping[str, Any], folder: Path, frames: Mapping[str, Any], origin: str) -> list[Matrix]:
    """Read each entry of `data_tables`. One that an override has emptied is left out."""
    faults = Faults()
    matrices = []
    for key, entry in entries.items():
        name = f"data_tables.{key}"
        with faults.caught():
            try:
                if entry:
                    matrices.append(_reshape(_open_table(name, entry, folder, frames), entry))
            except _TableError as fault:
                place = place_of(entry, *fault.key) or key_place(key) or origin
                faults.add(f"{name}: {full_stop(fault.cause)}", place)
    faults.raise_any()
    return matrices


class DataTables:
    """A model's `data_tables`, which are read when they are first asked for."""

    def __init__(self, entries: Mapping[str, Any], folder: Path, frames: Mapping[str, Any], origin: str) -> None:
        self._read_all = partial(_read_tables, entries, folder, frames, origin)
        self._matrices: list[Matrix] | None = None

    def read(self) -> list[Matrix]:
        """Return the tables, in the order in which they were written."""
        if self._matrices is None:
            self._matrices = self._read_all()
        return self._matrices

    def forget(self) -> None:
        """Free the memory that the tables take."""
        self._matrices = None


def add_tables(draft: Draft, matrices: list[Matrix], labels: Collection[str] = (), skip: Collection[str] = ()) -> None:
    """Add all inputs but those in `skip`. `labels` are names that the model uses outside its tables."""
    sides = (side for matrix in matrices for side in (matrix.rows | matrix.columns).values())
    # These words mean "missing" in a cell, unless the model has them as labels.
    named = {"NA", "None", "null", "nan"} & {*labels}.union(*(side.categories for side in sides))
    faults = Faults()
    for matrix in matrices:
        for name, part in matrix.inputs():
            if name in skip:
                continue
            with faults.caught():
                cells = part.cells(draft.declaration(name), named)
                if not pd.isna(cells).all():
                    draft.add_matrix(name, part.rows, part.columns, cells, part.origin, source=matrix.name)
                # As in Calliope, a row of a table with one column of values counts as a label even if it is blank.
                if not matrix.has_headers and pd.isna(cells).any():
                    for dim, column in part.rows.items():
                        draft.mention(dim, column.dropna(), part.origin(0))
    faults.raise_any()
