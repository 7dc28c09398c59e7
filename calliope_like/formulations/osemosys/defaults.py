"""What depends on a parameter's default: rows that only repeat it, and the warning that no config has stated it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import located, option, warn
from calliope_like.formulations.osemosys.config import configs_in
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.notices import list_some
from calliope_like.tables import Array


def _default_of(draft: Draft, name: str) -> Any:
    """Return the default that the data states last, or else the math's."""
    stated = [piece.default for piece in draft.pieces.get(name, ()) if piece.default is not None]
    return stated[-1] if stated else draft.math.components[name].default


def _keep_cells(piece: Piece, rows: Array, steps: Array) -> Piece:
    """Return a piece with only the rows and steps at these positions."""

    def cut(array: Array) -> Array:
        height, width = piece.values.shape
        array = array[rows] if array.shape[0] == height else array
        return array[:, steps] if array.shape[1] == width else array

    columns = {dim: (labels, cut(codes)) for dim, (labels, codes) in piece.columns.items()}
    return replace(
        piece,
        columns=columns,
        values=cut(piece.values),
        origin=lambda row, step: piece.origin(int(rows[row]), int(steps[step])) if len(rows) else piece.place,
    )


def _drop_stale_cells(
    draft: Draft, piece: Piece, default: Any, labels: Mapping[str, pd.Index]
) -> tuple[Piece, list[Any]]:
    """Return a piece without the rows and steps that have an unknown label and only the default, and those labels."""
    dropped = [np.zeros(length, bool) for length in piece.values.shape]
    gone: list[Any] = []
    for dim, (distinct, codes) in piece.columns.items():
        is_unknown = draft.positions(dim, distinct, labels[dim]) < 0
        if not is_unknown.any():
            continue
        axis = 1 if codes.shape[1] > 1 else 0  # a block has one dimension along its steps
        only_default = ((piece.values == default) | pd.isna(piece.values)).all(axis=1 - axis)
        is_stale = is_unknown[codes.ravel()] & only_default
        dropped[axis] |= is_stale
        gone += list(distinct[np.unique(codes.ravel()[is_stale])])
    if not gone:
        return piece, []
    rows, steps = (np.flatnonzero(~along) for along in dropped)
    if not len(steps):
        rows, steps = rows[:0], np.zeros(1, int)
    return _keep_cells(piece, rows, steps), gone


def drop_stale_rows(draft: Draft, path: Path) -> None:
    """Drop, with one warning, the rows that give the default to a label that is in no set, as otoole does."""
    labels = draft.labels()
    parameters = draft.math.section("parameters")
    names, gone = [], []
    for name, pieces in draft.pieces.items():
        if name not in parameters:
            continue
        for position, piece in enumerate(pieces):
            pieces[position], found = _drop_stale_cells(draft, piece, _default_of(draft, name), labels)
            if found:
                names.append(name)
                gone += found
    if gone:
        rows = f"rows of {list_some(dict.fromkeys(names))} for {list_some(dict.fromkeys(gone))}"
        warn(
            located(str(path), f"the {rows} are left out. They hold the default, and such labels are in no set."),
            name="data_left_out",
        )


def _point_at_other_config(path: Path) -> str:
    """Return a sentence that names a config a little further from the data than one is looked for, if there is one."""
    parents = path.resolve().parents[:2]
    for folder in (*parents, *(parent / "config" for parent in parents)):
        if found := configs_in(folder):
            return f" There is one at {found[0]}."
    return ""


def report_stock_defaults(draft: Draft, path: Path, listed: Collection[str]) -> None:
    """Warn that tables have no config, and name the defaults that fill their gaps, but for those `listed` by them."""
    sizes = {dim: len(index) for dim, index in draft.labels().items()}
    by_default: dict[float, list[str]] = {}
    for name, parameter in draft.math.section("parameters").items():
        default = _default_of(draft, name)
        if name in listed or not np.isfinite(default):
            continue
        given = sum(np.count_nonzero(~pd.isna(piece.values)) for piece in draft.pieces.get(name, ()))
        is_worked_out = parameter.is_derived and not draft.has_data(name)
        if given < prod(sizes[dim] for dim in parameter.dims or ()) and not is_worked_out:
            by_default.setdefault(float(default), []).append(name)
    if not by_default:
        return
    zeros = by_default.pop(0, [])
    parts = [f"{value:g} for {', '.join(names)}" for value, names in by_default.items()]
    if zeros:
        parts.append("0 for the rest" if parts else f"0 for {list_some(zeros)}")
    warn(
        f"{path}: no otoole config was found, so stock defaults apply where the tables have no value: "
        f"{'; '.join(parts)}. If the study has a config, name it with {option('otoole_config')}."
        f"{_point_at_other_config(path)}",
        name="stock_defaults",
    )
