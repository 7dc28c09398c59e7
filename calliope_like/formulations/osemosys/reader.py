"""Reads OSeMOSYS data of either variant: a MathProg data file, or an otoole folder or workbook."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.files.grid import WORKBOOK_SUFFIXES, sheet_names
from calliope_like.files.mathprog import statement_names
from calliope_like.formulations.osemosys.config import add_defaults, config_beside, read_config
from calliope_like.formulations.osemosys.names import ANNUITY_FACTORS, aliases, is_redundant, variant_of
from calliope_like.formulations.osemosys.otoole import csv_files, fill_from_tables
from calliope_like.readers.draft import Draft
from calliope_like.readers.mathprog import fill_from_mathprog

NEVER_EMPTY = ("REGION", "YEAR", "TIMESLICE")


def _is_tabular(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() in WORKBOOK_SUFFIXES


def detect(path: Path) -> str | None:
    if path.is_dir():
        return variant_of(csv_files(path))
    return variant_of(sheet_names(path) if _is_tabular(path) else statement_names(path))


def fill(draft: Draft, path: Path, format: str, **options: Any) -> None:
    """Add the data in `path`. A data file states its own defaults, so it takes a config only if one is named."""
    config_path = options.get("otoole_config") or (config_beside(path) if _is_tabular(path) else None)
    config = read_config(Path(config_path)) if config_path else None
    if _is_tabular(path):
        fill_from_tables(draft, path, config)
    else:
        add_defaults(draft, config.defaults if config else {})
        fill_from_mathprog(
            draft,
            path,
            skip=lambda name: is_redundant(name, draft.math),
            rename=aliases(draft.math),
            blanks=dict.fromkeys(ANNUITY_FACTORS, "None"),  # what MUIO writes at a rate of 0
        )
    # MUIO's `default 0` is never meant to apply: it would make the capacity of an unlisted technology free.
    for name in draft.pieces.keys() & set(ANNUITY_FACTORS):
        draft.pieces[name] = [replace(piece, default=piece.default or None) for piece in draft.pieces[name]]
    if empty := [dim for dim in NEVER_EMPTY if not any(map(len, draft.declared.get(dim, ())))]:
        raise ModelError(f"{path}: an OSeMOSYS model needs members in {' and '.join(empty)}, and this has none.")
