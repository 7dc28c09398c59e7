"""`Model.statistics`: the main figures of each technology in one table.

Each column is an entry of the math's `report` section that has the key `statistic`. The rows are the dimensions in
the `by` of those entries, of which the first is the technology.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, nearest
from calliope_like.language.math import Text
from calliope_like.readers.source import Source
from calliope_like.results.report.entries import ReportEntry, check_dimensions, read_entries
from calliope_like.results.report.names import ELECTRICITY, rate_choice
from calliope_like.results.report.sums import sum_by
from calliope_like.results.report.units import Units
from calliope_like.results.report.upgrade import with_current_report
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.tables import TableSet

VALUE = "#value"
DIVISOR = "#divisor"
NOISE = 1e-9  # a divisor or a ratio counts as 0 up to this
BY_PRODUCT = 0.2  # a product is one if it is less than this share of the largest
NO_PRODUCT = -1  # the code of the product in the row of a technology that makes nothing


@dataclass(frozen=True, slots=True)
class Column:
    """One statistic. An entry with `series` gives a column for each `label` of that dimension."""

    name: str
    entry: ReportEntry
    label: str
    dims: tuple[str, ...]  # those of the index along which it has values of its own

    @property
    def title(self) -> str:
        """The heading of the column, for people."""
        return f"{self.entry.title}, {self.label}" if self.label else self.entry.title


@dataclass(frozen=True, slots=True)
class Statistics:
    """The table, and the part that each level of its index plays."""

    frame: pd.DataFrame
    columns: Sequence[Column]
    technology: str
    products: tuple[str, ...]  # the dimensions that only some statistics are declared by, such as the commodity
    cases: tuple[str, ...]  # the others, such as years


def list_statistic_entries(source: Source) -> list[ReportEntry]:
    """Return the entries of the report that are columns of the statistics."""
    return [entry for entry in read_entries(source.math) if entry.statistic]


def _list_row_dims(entry: ReportEntry) -> list[str]:
    return [dim for dim in entry.by or () if dim != entry.series]


def _sum_expression(evaluator: ReportEvaluator, entry: ReportEntry, text: Text, dims: Sequence[str]) -> pd.DataFrame:
    """Return an expression's finite values summed by those of `dims` that it has, with codes in place of labels.

    A dimension that the run added, such as that of its alternatives, is kept too.
    """
    table = evaluator.evaluate(text, entry.component, dims, entry.where)
    if table.values.dtype.kind not in "fbi":
        raise entry.fault("a statistic must be a number.")
    added = [dim for dim in table.dims if dim not in evaluator.math.dimensions]
    summed = sum_by(table, [dim for dim in (*dims, *added) if dim in table.dims])
    frame = pd.DataFrame({dim: summed.domain.codes(dim) for dim in summed.dims} | {VALUE: summed.flat_values()})
    return frame[np.isfinite(frame[VALUE])]


def _join(left: pd.DataFrame, right: pd.DataFrame, how: str) -> pd.DataFrame:
    """Merge two frames on the columns that they share. If they share none, each row meets each."""
    if shared := [name for name in left if name in right]:
        return left.merge(right, how=how, on=shared)
    return left.merge(right, how="cross")


def _evaluate_entry(evaluator: ReportEvaluator, entry: ReportEntry, dims: Sequence[str]) -> pd.DataFrame:
    """Return the values of one entry. With `per`, both sides are summed before they are divided."""
    if entry.series is not None:
        dims = [*dims, entry.series]
    frame = _sum_expression(evaluator, entry, entry.result, dims)
    if entry.per is None or frame.empty:
        return frame
    divisors = _sum_expression(evaluator, entry, entry.per, dims).rename(columns={VALUE: DIVISOR})
    frame = _join(frame, divisors[divisors[DIVISOR].abs() > NOISE], "inner")
    ratios = frame[VALUE] / frame[DIVISOR]
    return frame.assign(**{VALUE: ratios.mask(ratios.abs() < NOISE, 0.0)}).drop(columns=DIVISOR)


def _split_by_series(
    entry: ReportEntry, frame: pd.DataFrame, labels: Mapping[str, pd.Index]
) -> list[tuple[Column, pd.DataFrame]]:
    """Return the column of an entry with its values or, if it has `series`, one for each label that has any."""
    dims = tuple(dim for dim in frame if dim not in (VALUE, entry.series))
    if entry.series is None or entry.series not in frame:
        return [(Column(entry.statistic, entry, "", dims), frame)]
    columns = []
    for code, rows in frame.groupby(entry.series):
        label = str(labels[entry.series][code])
        columns.append((Column(f"{entry.statistic}_{label}", entry, label, dims), rows.drop(columns=entry.series)))
    return columns


def _choose_main_products(
    frames: Sequence[pd.DataFrame], technology: str, products: Sequence[str], labels: Mapping[str, pd.Index]
) -> pd.DataFrame:
    """Return the main product of each technology: electricity, unless that is a by-product, or the largest."""
    keys = [technology, *products]
    having = [frame[[*keys, VALUE]] for frame in frames if set(keys) <= set(frame)]
    if not having:
        return pd.DataFrame({key: np.zeros(0, int) for key in keys})
    sizes = pd.concat(having).groupby(keys, as_index=False)[VALUE].sum()
    is_electricity = np.zeros(len(sizes), bool)
    for dim in products:
        is_electricity |= np.array([bool(ELECTRICITY.search(str(label))) for label in labels[dim]])[sizes[dim]]
    is_electricity &= (sizes[VALUE] >= BY_PRODUCT * sizes.groupby(technology)[VALUE].transform("max")).to_numpy()
    best_first = np.lexsort([-sizes[VALUE].to_numpy(), ~is_electricity])
    return sizes.iloc[best_first].drop_duplicates(technology)[keys]


def _place_at_main_product(frame: pd.DataFrame, main: pd.DataFrame, products: Sequence[str]) -> pd.DataFrame:
    """Give values that belong to a technology as a whole the row of its main product, so that they count once."""
    lacking = [dim for dim in products if dim not in frame]
    if not lacking:
        return frame
    technology = main.columns[0]
    if technology not in frame:
        return frame.assign(**dict.fromkeys(lacking, NO_PRODUCT))
    placed = frame.merge(main[[technology, *lacking]], how="left", on=technology)
    return placed.fillna(dict.fromkeys(lacking, NO_PRODUCT)).astype(dict.fromkeys(lacking, int))


def _join_columns(frames: Mapping[str, pd.DataFrame], dims: Sequence[str]) -> pd.DataFrame:
    """Return one frame with all columns. One that lacks a dimension is repeated along it."""
    rows = []
    for frame in frames.values():
        keys = frame.drop(columns=VALUE)
        for dim in dims:
            if dim not in keys:
                # The labels that the same rows have in other columns, such as the nodes at which a technology stands.
                others = [other.filter([*keys, dim]).drop_duplicates() for other in frames.values() if dim in other]
                keys = pd.concat([_join(keys, other, "inner") for other in others]).drop_duplicates()
        rows.append(keys)
    joined = pd.concat(rows).drop_duplicates().sort_values(list(dims))
    for name, frame in frames.items():
        joined = _join(joined, frame.rename(columns={VALUE: f"#{name}"}), "left")
    return joined


def _label_rows(joined: pd.DataFrame, dims: Sequence[str], labels: Mapping[str, pd.Index]) -> pd.Index:
    """Return the index that the codes in `joined` stand for."""
    levels = []
    for dim in dims:
        codes = joined[dim].to_numpy()
        known = labels[dim].append(pd.Index([""])) if (codes == NO_PRODUCT).any() else labels[dim]
        levels.append(known.take(codes).rename(dim))
    return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)


def compute_statistics(evaluator: ReportEvaluator, by: Sequence[str] = ()) -> Statistics | None:
    """Work out the statistics of one run, further split by the dimensions `by`. Return None if none has a value."""
    entries = list_statistic_entries(evaluator.source)
    for entry in entries:
        check_dimensions(entry, entry.by or (), evaluator.math)
        if not _list_row_dims(entry):
            raise entry.fault("a statistic needs `by`, with the dimensions of its rows.")
    declared = list(dict.fromkeys(dim for entry in entries for dim in _list_row_dims(entry)))
    wanted = list(dict.fromkeys([*declared, *by]))

    columns, frames = [], {}
    for entry in entries:
        values = _evaluate_entry(evaluator, entry, [dim for dim in wanted if dim != entry.series])
        if values.empty:
            continue
        for column, frame in _split_by_series(entry, values, evaluator.labels):
            if column.name in frames:
                raise entry.fault(f"another entry is the statistic `{column.name}` already.")
            columns.append(column)
            frames[column.name] = frame
    found = dict.fromkeys(dim for column in columns for dim in column.dims)
    dims = [dim for dim in dict.fromkeys([*wanted, *found]) if dim in found]
    if not dims:
        return None

    technology = dims[0]
    products = [dim for dim in dims[1:] if dim in declared and any(dim not in (entry.by or ()) for entry in entries)]
    cases = [dim for dim in dims[1:] if dim not in products]
    dims = [technology, *products, *cases]
    main = _choose_main_products(list(frames.values()), technology, products, evaluator.labels)
    joined = _join_columns({name: _place_at_main_product(rows, main, products) for name, rows in frames.items()}, dims)
    index = _label_rows(joined, dims, evaluator.labels)
    table = pd.DataFrame({name: joined[f"#{name}"].to_numpy() for name in frames}, index)
    return Statistics(table, columns, technology, tuple(products), tuple(cases))


def drop_idle_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of some statistics that have a value other than 0. A solver's rounding errors count as 0."""
    sizes = frame.abs()
    frame = frame.mask(sizes <= NOISE * sizes.max(), 0.0)
    return frame[(frame.fillna(0) != 0).any(axis=1)]


def rank_products(statistics: Statistics) -> list[tuple[Any, ...]]:
    """Return the labels of each product, beginning with the one that a modeller looks at first."""
    by_product = [column.name for column in statistics.columns if set(statistics.products) <= set(column.dims)]
    rows = statistics.frame.index.to_frame(index=False)
    rows["#supplies"] = statistics.frame.index.isin(drop_idle_rows(statistics.frame[by_product]).index)
    ratings = {}
    for product, group in rows.groupby(list(statistics.products), sort=False):
        suppliers = [str(name) for name in group[statistics.technology][group["#supplies"]].unique()]
        ratings[product] = bool(suppliers), rate_choice(map(str, product), suppliers), len(suppliers)
    return sorted(ratings, key=lambda product: ratings[product], reverse=True)


def statistics_frame(source: Source, results: TableSet, by: str | Sequence[str] | None = None) -> pd.DataFrame:
    """Return what `Model.statistics` does."""
    if results.is_empty():
        raise ModelError("The model has no results to take statistics of. Solve it first.")
    source = with_current_report(source)
    if not list_statistic_entries(source):
        raise ModelError(
            "The math of this model declares no statistics. Give an entry of its `report` section the key `statistic`."
        )
    further = [by] if isinstance(by, str) else list(by or ())
    for dim in further:
        if dim not in source.math.dimensions and dim not in results.labels:
            raise ModelError(f"`{dim}` in `by` is not a dimension.{nearest(str(dim), source.math.dimensions)}")
    statistics = compute_statistics(ReportEvaluator(source, results), further)
    if statistics is None:
        return pd.DataFrame()
    for dim in further:
        if dim not in statistics.frame.index.names:
            charted = {name for entry in read_entries(source.math) for name in entry.by or ()}
            hint = nearest(dim, [name for name in charted if source.math.root(name) == dim != name])
            raise ModelError(f"No statistic can be split by `{dim}`.{hint}")
    units = Units(source)
    statistics.frame.attrs["units"] = {
        column.name: units.word(column.entry.unit, [column.label]) for column in statistics.columns
    }
    return statistics.frame
