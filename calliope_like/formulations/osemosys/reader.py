"""Reads OSeMOSYS data of either variant: a MathProg data file, or an otoole folder or workbook."""

from pathlib import Path

from calliope_like.errors import ModelError, option
from calliope_like.files.grid import sheet_names
from calliope_like.files.mathprog import statement_names
from calliope_like.formulations.osemosys.config import OtooleConfig, add_defaults, find_config_beside, read_config
from calliope_like.formulations.osemosys.names import ANNUITY_FACTORS, best_fitting_variant, fuel_aliases, is_redundant
from calliope_like.formulations.osemosys.otoole import csv_files, fill_from_tables, is_tabular
from calliope_like.mathprog.recognition import is_model_file
from calliope_like.readers.draft import Draft
from calliope_like.readers.mathprog import fill_from_mathprog

NEVER_EMPTY = ("REGION", "YEAR", "TIMESLICE")


def detect_variant(path: Path) -> str | None:
    """Return the name of the variant that a file or folder is for, or None if it is not OSeMOSYS data."""
    if path.is_dir():
        return best_fitting_variant(csv_files(path))
    return best_fitting_variant(sheet_names(path) if is_tabular(path) else statement_names(path))


def choose_config(path: Path, config_path: Path | None) -> OtooleConfig | None:
    """Return the config of the data in `path`. A data file states its own defaults, so it has one only if named."""
    if config_path is None and is_tabular(path):
        config_path = find_config_beside(path)
    return read_config(config_path) if config_path else None


def read_data(draft: Draft, path: Path, config_path: Path | None) -> None:
    """Add the data in `path`, with the defaults of its config."""
    config = choose_config(path, config_path)
    if is_tabular(path):
        fill_from_tables(draft, path, config)
    else:
        add_defaults(draft, config.defaults if config else {})
        fill_from_mathprog(
            draft,
            path,
            skip=lambda name: is_redundant(name, draft.math),
            rename=fuel_aliases(draft.math),
            blanks=dict.fromkeys(ANNUITY_FACTORS, "None"),  # what MUIO writes at a rate of 0
        )
    # MUIO's `default 0` is never meant to apply: it would make the capacity of an unlisted technology free.
    for name in ANNUITY_FACTORS:
        draft.drop_default(name, 0)
    if is_model_file(path) and not draft.stated:
        raise ModelError(
            f"{path}: this is a model file, and holds no data. Name the data, and this with {option('mathprog_model')}."
        )
    if empty := [dim for dim in NEVER_EMPTY if dim in draft.math.dimensions and not draft.has_declared_labels(dim)]:
        raise ModelError(f"{path}: an OSeMOSYS model needs members in {' and '.join(empty)}, and this has none.")
