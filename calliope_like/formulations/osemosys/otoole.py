"""Reads otoole's tables: a folder with a CSV file, or a workbook with a sheet, for each set and parameter."""

import difflib
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, located, nearest, warn
from calliope_like.files.grid import WORKBOOK_SUFFIXES, Grid, Records, fold, read_csv, read_workbook
from calliope_like.formulations.osemosys.config import Default, OtooleConfig, add_defaults
from calliope_like.formulations.osemosys.defaults import report_stock_defaults
from calliope_like.formulations.osemosys.names import NEVER_READ, OF_ONE_VARIANT, fuel_aliases, is_redundant
from calliope_like.language.math import Component, Math
from calliope_like.readers.draft import Draft

VALUE = "VALUE"
DEFAULTS = "default_values"
LONGEST_SHEET_NAME = 31
# otoole's short names that are more than the name cut short.
SHORT_NAMES = {
    "TotalTechnologyModelPeriodActLo": "TotalTechnologyModelPeriodActivityLowerLimit",
    "TotalTechnologyModelPeriodActUp": "TotalTechnologyModelPeriodActivityUpperLimit",
}
# Without a config otoole's own applies. The math has the same defaults, but for this one, which it would derive.
STOCK_DEFAULTS = {"DiscountRateStorage": 0.05}
# A table whose name is this close to one that the data lacks is taken for a slip of the pen.
NEARLY_THE_SAME = 0.85


def is_tabular(path: Path) -> bool:
    """Return whether `path` is a folder or a workbook, and so not a MathProg data file."""
    return path.is_dir() or path.suffix.lower() in WORKBOOK_SUFFIXES


def csv_files(folder: Path) -> dict[str, Path]:
    """Return a folder's CSV files by name. Hidden files and the lock files of spreadsheets are none."""
    files = sorted(folder.glob("*.[cC][sS][vV]"))
    return {file.stem: file for file in files if file.is_file() and not file.name.startswith((".", "~$"))}


def table_openers(path: Path) -> dict[str, Callable[[], Grid]]:
    """Return, for each file or sheet by name, a function that reads it."""
    if path.is_dir():
        return {name: partial(read_csv, file) for name, file in csv_files(path).items()}
    sheets = read_workbook(path)
    return {name: partial(sheets.__getitem__, name) for name in sheets}


def match_table_name(written: str, known: Collection[str], config: OtooleConfig | None) -> list[str]:
    """Return those of the `known` names that the name of a file or sheet can stand for."""
    name = (SHORT_NAMES | (config.short_names if config else {})).get(written, written)
    if name in known:
        return [name]
    is_cut = len(name) == LONGEST_SHEET_NAME
    return [item for item in known if fold(name) == fold(item[:LONGEST_SHEET_NAME] if is_cut else item)]


def _possible_names(written: str, math: Math, config: OtooleConfig | None) -> list[str]:
    """Return the names in the math that the name of a file or sheet can stand for."""
    known = [*math.dimensions, *math.inputs, *math.inactive, DEFAULTS]
    return match_table_name(fuel_aliases(math).get(written, written), known, config)


def _read_labels(records: Records, column: int, dim: str, math: Math) -> pd.Categorical:
    """Return a column's labels. A numbered dimension that has been through floats has `1.0`, which is read as `1`."""
    labels = records.labels(column)
    if math.components[dim].dtype != "auto" or not len(labels.categories):
        return labels
    merged, whole = pd.factorize(np.array([re.sub(r"^(\d+)\.0*$", r"\1", item) for item in labels.categories], object))
    return pd.Categorical.from_codes(np.append(merged, -1)[labels.codes], pd.Index(whole, dtype=object))


def _add_set(draft: Draft, component: Component, dim: str, grid: Grid) -> None:
    """Add a table that lists the labels of a dimension, or the members of a set over one."""
    records = grid.records([VALUE, dim])
    found = records.positions(VALUE) or records.positions(dim)
    if len(found) > 1:
        raise ModelError(located(records.place, f"{component.name}: a set has one column, {VALUE}."))
    labels = _read_labels(records, found[0], dim, draft.math) if len(records) else []
    if component.section == "dimensions":
        draft.declare(dim, labels, records.origin)
    else:
        draft.add(component.name, {dim: labels}, np.ones(len(labels), bool), records.origin)


def _respell_headers(records: Records, math: Math) -> list[str]:
    """Return the headers in the math's spelling. REGION a second time, or as pandas then renames it, is `_REGION`."""
    headers: list[str] = []
    for written in records.headers:
        header = fuel_aliases(math).get(written, written)
        headers.append("_REGION" if header in ("REGION", "REGION.1") and "REGION" in headers else header)
    return headers


def _add_rows(draft: Draft, component: Component, grid: Grid) -> None:
    """Add a table that has a VALUE column, or else spreads the labels of one dimension over its columns."""
    math, name = draft.math, component.name
    records = grid.records([VALUE, *math.dimensions, *fuel_aliases(math)])
    if not records.headers and records.separator:
        warn(
            f"{records.place}: the file has not even a header, so {name} has no data. Did its export fail?",
            name="empty_table",
        )
    if not len(records):  # old folders have empty files with the headers of their day
        return
    headers = _respell_headers(records, math)
    dims = [header for header in headers if header in math.dimensions]
    wanted = dims if component.dims is None else list(component.dims)
    lacking = [dim for dim in wanted if dim not in dims]
    others = [column for column, header in enumerate(headers) if header not in dims and header != VALUE]
    is_set = component.section == "sets"
    is_wide = len(lacking) == 1 and VALUE not in headers and bool(others) and not is_set
    present = dims + lacking if is_wide else dims
    if sorted(present) != sorted(wanted) or not (is_wide or is_set or VALUE in headers):
        cause = f"{name} needs the columns {', '.join([*wanted, VALUE])}, but has {', '.join(records.headers)}."
        raise ModelError(located(records.place, cause))
    columns = {dim: _read_labels(records, headers.index(dim), dim, math) for dim in dims}
    if is_wide:
        values = np.column_stack([records.numbers(column) for column in others])
        spread = {lacking[0]: [headers[column] for column in others]}
        draft.add_matrix(name, columns, spread, values, records.origin)
        return
    if others:
        unread = ", ".join(f"`{headers[column]}`" if headers[column] else "one without a header" for column in others)
        warn(located(records.place, f"{name}: these columns are not read: {unread}."), name="column_unused")
    if VALUE not in headers:
        values = np.ones(len(records), bool)
    else:
        values = records.numbers(VALUE) if component.dtype == "float" else records.values(VALUE)
        if (blank := pd.isna(values)).any():
            cause = f"{name}: {blank.sum():,} row(s) have no {VALUE}, first this one. The default applies there."
            warn(located(records.origin(int(blank.argmax())), cause), name="missing_values")
    draft.add(name, columns, values, records.origin)


def _add_table(draft: Draft, component: Component, grid: Grid) -> None:
    if component.section == "dimensions":
        _add_set(draft, component, component.name, grid)
    elif component.section == "sets" and component.dims and len(component.dims) == 1:
        _add_set(draft, component, component.dims[0], grid)
    else:
        _add_rows(draft, component, grid)


def listed_defaults(grid: Grid) -> dict[str, Default]:
    """Return the defaults in `default_values.csv`."""
    records = grid.records(["name", "default_value"])
    if not len(records):
        return {}
    pairs = enumerate(zip(records.labels("name"), records.numbers("default_value"), strict=True))
    return {str(name): Default(value, records.origin(row)) for row, (name, value) in pairs if not np.isnan(value)}


def _choose_defaults(
    math: Math, path: Path, listed: dict[str, Default], config: OtooleConfig | None
) -> dict[str, Default]:
    """Return the defaults that apply. The config comes before `default_values.csv`, and that before the math."""
    if config is None:
        if "COMMODITY" in math.dimensions:  # otoole's own config does not describe MUIO's data
            return listed
        stock = {name: Default(value, Place(str(path))) for name, value in STOCK_DEFAULTS.items()}
        return {name: default for name, default in stock.items() if name in math.inputs} | listed
    for name, default in listed.items():
        if (stated := config.defaults.get(name, default)).value != default.value:
            cause = (
                f"the default of {name} is {default.value:g} here, but {stated.value} in {stated.place}, which wins."
            )
            warn(located(default.place, cause), name="value_overwritten")
    return listed | config.defaults


def _refuse_unknown(written: str, grid: Callable[[], Grid], absent: list[str], config: OtooleConfig | None) -> bool:
    """Raise if a table that the math has no place for was surely meant as data. Return whether it is worth a word."""
    if match_table_name(written, NEVER_READ, config):
        return False
    if match_table_name(written, OF_ONE_VARIANT, config) and not len(grid().records()):
        return False
    name = config.short_names.get(written, written) if config else written
    close = difflib.get_close_matches(name, absent, n=1, cutoff=NEARLY_THE_SAME)
    if not (close or (config and name in config.inputs)):
        return True
    if len(records := grid().records()):
        hint = f"Did you mean `{close[0]}`?" if close else "Remove it, or declare it in math of your own."
        raise ModelError(f"{records.place.file}: the math has no set or parameter `{name}`. {hint}")
    return False


def fill_from_tables(draft: Draft, path: Path, config: OtooleConfig | None) -> None:
    """Add the tables of a folder or workbook to the draft, or raise all their faults together."""
    math = draft.math
    faults = Faults()
    tables = table_openers(path)
    meanings = {
        written: _possible_names(written, math, config) for written in tables if not is_redundant(written, math)
    }
    present = {name for names in meanings.values() for name in names}
    absent = [name for name in (*math.dimensions, *math.inputs) if name not in present]
    listed: dict[str, Default] = {}
    read: dict[str, str] = {}  # from a name in the math to the file or sheet that holds it
    unread = []
    for written, names in meanings.items():
        with faults.caught():
            if not names:
                if _refuse_unknown(written, tables[written], absent, config):
                    unread.append(written)
            elif len(names) > 1:
                if len(tables[written]().records()):
                    cause = f"`{written}` could be {' or '.join(names)}. Give it a `short_name` in the config."
                    faults.add(cause, str(path))
            elif (earlier := read.setdefault(names[0], written)) != written:
                faults.add(f"`{earlier}` and `{written}` both hold {names[0]}.", str(path))
            elif names[0] == DEFAULTS:
                listed = listed_defaults(tables[written]())
            elif component := math.components.get(names[0]):
                _add_table(draft, component, tables[written]())
    with faults.caught():
        add_defaults(draft, _choose_defaults(math, path, listed, config))
    faults.raise_any()
    if config is None:
        report_stock_defaults(draft, path, listed)
    if unread:
        shown = ", ".join(f"`{name}`" for name in unread)
        warn(
            f"{path}: the math has no set or parameter for {shown}, so not read.{nearest(unread[0], absent)}",
            name="unknown_input",
        )
