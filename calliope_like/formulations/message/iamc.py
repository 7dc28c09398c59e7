"""Writes the main results of a MESSAGEix model as an IAMC table: one row a series, one column a period."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from calliope_like.errors import ModelError
from calliope_like.files import sheets
from calliope_like.files.formulas import as_text
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet

KEYS = ["Region", "Variable", "Unit"]
# A last part of a name that is left out, so that the whole year and all technologies have the short name.
LEFT_OUT_OF_NAME = {"time": "year", "type_tec": "all"}


@dataclass(frozen=True, slots=True)
class Series:
    """A result that is added up over every dimension not named here."""

    result: str
    prefix: str
    region: str
    parts: tuple[str, ...]
    period: str
    absent: float = 0.0


SERIES = (
    Series("CAP", "Capacity", "node_loc", ("technology",), "year_act"),
    Series("CAP_NEW", "Capacity Additions", "node_loc", ("technology",), "year_vtg"),
    Series("ACT", "Activity", "node_loc", ("technology", "mode"), "year_act"),
    Series("EMISS", "Emissions", "node", ("emission", "type_tec"), "year"),
    Series("PRICE_COMMODITY", "Price|Commodity", "node", ("level", "commodity", "time"), "year", float("nan")),
    Series("PRICE_EMISSION", "Price|Emission", "node", ("type_emission", "type_tec"), "year"),
    Series("COST_NODAL", "System Cost", "node", (), "year"),
)


def write_iamc(source: Source, results: TableSet, path: PathLike) -> None:
    """Write a .csv or an .xlsx file, as the suffix of `path` says."""
    suffix = Path(path).suffix.lower()
    table = iamc_table(source, results, path)
    if suffix == ".csv":
        with written_whole(path) as temporary:
            table.map(as_text).to_csv(temporary, index=False)
    elif len(table) > sheets.MOST_ROWS:
        raise ModelError(f"{path}: {len(table):,} rows are more than a sheet holds. Save the table as .csv.")
    else:
        with sheets.new_workbook(path) as book:
            sheets.add_sheet(book, "data", table)


def _by_period(series: Series, source: Source, results: TableSet) -> pd.DataFrame:
    """Return one result with a row for each region and IAMC variable, and a column for each period."""
    rows = results.frame(series.result)
    wide = rows.groupby([series.region, *series.parts, series.period])[series.result].sum().unstack(series.period)
    labels = wide.index.to_frame(index=False).astype(str)
    names = pd.Series(series.prefix, labels.index)
    for dim in series.parts:
        names += ("|" + labels[dim]).where(labels[dim] != LEFT_OUT_OF_NAME.get(dim), "")
    unit = source.math.components[series.result].unit
    return wide.set_axis(pd.MultiIndex.from_arrays([labels[series.region], names, [unit] * len(names)], names=KEYS))


def iamc_table(source: Source, results: TableSet, path: PathLike) -> pd.DataFrame:
    """Return the IAMC table of a model's results. `path` names the file in an error."""
    present = [item for item in SERIES if item.result in results.tables and results.tables[item.result].domain.count]
    if not present:
        raise ModelError(f"{path}: the model has no results to save. Solve it first.")
    parts = [_by_period(series, source, results) for series in present]
    years = sorted({int(year) for part in parts for year in part.columns})
    filled = (part.reindex(columns=years).fillna(series.absent) for part, series in zip(parts, present, strict=True))
    table = pd.concat(filled).sort_index().rename_axis(columns=None)
    if table.index.has_duplicates:
        name = table.index[table.index.duplicated()][0][1]
        raise ModelError(f"{path}: two series would both be called `{name}`. Take the `|` out of one of their labels.")
    table = table.reset_index()
    table.insert(0, "Model", source.config.get("init", {}).get("name") or "MESSAGEix")
    table.insert(1, "Scenario", source.runtime.get("scenario") or "baseline")
    return table
