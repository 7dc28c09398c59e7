"""Writes results as otoole and the OSeMOSYS model files do: a CSV file each, with index columns and VALUE."""

from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.files.formulas import as_texts
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def write_csv(source: Source, results: TableSet, folder: Path, dropna: bool) -> None:
    """Write each result into the empty `folder`, without its zeros. One that has no other rows is only a header."""
    labels = {dim: pd.Index(as_texts(index.astype(str)), dtype=object) for dim, index in results.labels.items()}
    for name, table in results.tables.items():
        rows = table.rows()
        frame = rows.filter(np.asarray(rows.values != 0)).frame(labels, "VALUE")
        path = folder / f"{name}.csv"
        while path.exists():  # two names may differ in case alone, which some file systems do not tell apart
            path = path.with_stem(path.stem + "_")
        frame.to_csv(path, index=False, lineterminator="\n")
