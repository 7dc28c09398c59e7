"""Writes a problem as an LP or MPS file in which every column and row is named after its component and index."""

import re
from collections.abc import Mapping
from pathlib import Path

import highspy
import numpy as np
import pandas as pd

from calliope_like.backend.flat import flatten_problem
from calliope_like.backend.highs import load
from calliope_like.backend.sizes import WIDEST_SIZES
from calliope_like.compiler.faults import label_text
from calliope_like.compiler.problem import Columns, Problem, Rows
from calliope_like.errors import BackendError
from calliope_like.tables import Array
from calliope_like.tables.cells import spread

# Readers of LP files take at most 255 characters a name.
LONGEST_LABEL = 40


def _make_labels_safe(labels: pd.Index) -> Array:
    """Return labels in the characters that the formats allow. Any that then look alike get their position added."""
    texts = pd.Index([re.sub(r"[^A-Za-z0-9_.]", "_", label_text(label))[:LONGEST_LABEL] for label in labels])
    numbered = [f"{text}#{position}" for position, text in enumerate(texts)]
    return np.where(texts.duplicated(keep=False), numbered, texts).astype(object)


def _make_name_safe(name: str, position: int) -> str:
    """Return a component's name in ASCII. One that had to change gets its position added, to keep it distinct."""
    if name.isascii():
        return name
    return f"{re.sub(r'[^A-Za-z0-9_]', '_', name)}#{position}"


def _name_cells(blocks: Mapping[str, Columns | Rows], labels: Mapping[str, pd.Index]) -> list[str]:
    """Return a name such as `flow(north,2030)` for each column or row of the blocks, in order."""
    dims = {dim for block in blocks.values() for dim in block.domain.dims}
    safe_labels = {dim: _make_labels_safe(labels[dim]) for dim in dims}
    names: list[str] = []
    for position, (name, block) in enumerate(blocks.items()):
        texts = np.full((1, 1), _make_name_safe(name, position) + "(", dtype=object)
        separator = ""
        for dim, codes in block.domain.columns.items():
            texts = texts + (separator + safe_labels[dim])[codes]
            separator = ","
        names += spread(texts + ")", block.domain.shape).tolist()
    return names


def write_problem(problem: Problem, path: Path) -> None:
    """Write a problem, with its objective's constant, as MPS if `path` ends in `.mps` and otherwise as LP."""
    highs = load(flatten_problem(problem), WIDEST_SIZES, problem)  # what is too large is for the file's reader to say
    lp = highs.getLp()
    lp.col_names_ = _name_cells(problem.variables, problem.labels) or ["nothing"]
    lp.row_names_ = _name_cells(problem.constraints, problem.labels)
    highs.passModel(lp)
    # HiGHS goes by the suffix, and knows it in lower case only.
    suffix = ".mps" if path.suffix.lower() == ".mps" else ".lp"
    target = path if path.suffix == suffix else path.with_name(f".{path.name}.part{suffix}")
    try:
        if highs.writeModel(str(target)) == highspy.HighsStatus.kError or not _is_complete(target):
            raise BackendError(f"{path}: the problem could not be written. Is the folder there, and the disk not full?")
        target.replace(path)
    finally:
        highs.clear()
        if target != path:
            target.unlink(missing_ok=True)


def _is_complete(path: Path) -> bool:
    """Return whether a file ends in its format's last keyword. HiGHS itself does not notice a failed write."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return file.read().split()[-1:] in ([b"end"], [b"ENDATA"])
