"""Writes a problem as an LP or MPS file in which every column and row is named after its component and index."""

import re
from collections.abc import Mapping
from pathlib import Path

import highspy
import numpy as np
import pandas as pd

from calliope_like.backend.highs import load_directly
from calliope_like.compiler.faults import label_text
from calliope_like.compiler.problem import Columns, Problem, Rows
from calliope_like.errors import BackendError
from calliope_like.tables import Array
from calliope_like.tables.cells import spread

# Readers of LP files take at most 255 characters a name.
LONGEST_LABEL = 40


def _safe(labels: pd.Index) -> Array:
    """Labels in the characters that the formats allow. Any that then look alike get their position added."""
    texts = pd.Index([re.sub(r"[^A-Za-z0-9_.]", "_", label_text(label))[:LONGEST_LABEL] for label in labels])
    numbered = [f"{text}#{position}" for position, text in enumerate(texts)]
    return np.where(texts.duplicated(keep=False), numbered, texts).astype(object)


def _names(blocks: Mapping[str, Columns | Rows], labels: Mapping[str, pd.Index]) -> list[str]:
    safe = {dim: _safe(labels[dim]) for dim in {dim for block in blocks.values() for dim in block.domain.dims}}
    names: list[str] = []
    for block, stem in zip(blocks.values(), _safe_stems(list(blocks)), strict=True):
        text = np.full((1, 1), stem + "(", dtype=object)
        for position, (dim, codes) in enumerate(block.domain.columns.items()):
            text = text + ("," * (position > 0) + safe[dim])[codes]
        names += spread(text + ")", block.domain.shape).tolist()
    return names


def _safe_stems(names: list[str]) -> list[str]:
    return [name if name.isascii() else f"{re.sub(r'[^A-Za-z0-9_]', '_', name)}#{n}" for n, name in enumerate(names)]


def write_problem(problem: Problem, path: Path) -> None:
    """The suffix of `path` picks the format: `.mps`, or else LP. The objective's constant is written too."""
    highs = load_directly(problem)
    lp = highs.getLp()
    lp.col_names_ = _names(problem.variables, problem.labels) or ["nothing"]
    lp.row_names_ = _names(problem.constraints, problem.labels)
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
    """HiGHS does not notice a failed write, but both formats end in a keyword."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return file.read().split()[-1:] in ([b"end"], [b"ENDATA"])
