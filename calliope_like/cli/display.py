"""Prints a problem's size and a model's main results as tables."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from math import floor, isfinite, log10

import numpy as np
import pandas as pd
from rich.cells import cell_len
from rich.table import Table

from calliope_like.cli.terminal import Terminal, literal_text
from calliope_like.compiler.problem import Problem
from calliope_like.results.report.units import SHARE
from calliope_like.results.summary import MAX_ROWS, MAX_TECHNOLOGIES, SummaryTable, TechnologyTable

MAX_COLUMNS = 6


def format_number(value: float, digits: int = 5, decimals: int = 0, grouped: bool = True) -> str:
    """Write a number with `digits` significant digits, or more if it has more before the point.

    Zeros at the end are dropped, down to `decimals` after the point. With `grouped`, commas separate the thousands.
    """
    if not isfinite(value) or value == 0 or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    places = max(decimals, digits - 1 - floor(log10(abs(value))))
    separator = "," if grouped else ""
    whole, _, fraction = f"{value:{separator}.{places}f}".partition(".")
    fraction = fraction.rstrip("0").ljust(decimals, "0")
    return f"{whole}.{fraction}" if fraction else whole


def format_objective(value: float) -> str:
    """Write an objective value in full, and without commas, so that it can be copied."""
    return format_number(value, digits=8, decimals=2, grouped=False)


def describe_problem_size(problem: Problem) -> str:
    """Return the numbers of variables, constraints and non-zeros, on one line."""
    variables = f"{problem.column_count:,} variables"
    if integers := sum(block.domain.count for block in problem.variables.values() if block.integer):
        variables += f" ({integers:,} integer)"
    return f"{variables}, {problem.row_count:,} constraints, {problem.nonzero_count:,} non-zeros"


def _print_table(
    terminal: Terminal,
    label_headings: Sequence[object],
    number_headings: Sequence[object],
    rows: Iterable[Sequence[object]],
) -> None:
    """Print rows that have some columns of labels, and then some of numbers, which are aligned to the right."""
    table = Table(box=None, header_style="bold", padding=(0, 0, 0, 2))
    for heading in label_headings:
        table.add_column(literal_text(heading), overflow="fold")
    for heading in number_headings:
        table.add_column(literal_text(heading), justify="right", overflow="fold")
    for row in rows:
        table.add_row(*map(literal_text, row))
    terminal.out.print(table)


def show_components(terminal: Terminal, problem: Problem, seconds: Mapping[str, float] | None) -> None:
    """Print the size of each variable and constraint.

    `seconds` has the time that each component took, by its path, such as `constraints.balance`. If it is given, the
    slowest come first, and inputs and expressions that took any time are listed too.
    """
    sizes = {f"variables.{name}": (f"{block.domain.count:,}", "") for name, block in problem.variables.items()}
    for name, constraint in problem.constraints.items():
        sizes[f"constraints.{name}"] = (f"{constraint.domain.count:,}", f"{constraint.matrix.nnz:,}")
    paths = list(sizes)
    headings = ["Entries", "Non-zeros"]
    if seconds is not None:
        paths += [path for path, spent in seconds.items() if path not in sizes and spent >= 0.0005]
        paths.sort(key=lambda path: -seconds.get(path, 0.0))
        headings.append("Seconds")
    rows = []
    for path in paths:
        section, _, name = path.partition(".")
        kind = section.removesuffix("s").replace("_", " ")
        row = [name, kind, *sizes.get(path, ("", ""))]
        if seconds is not None:
            row.append(f"{seconds.get(path, 0.0):.3f}")
        rows.append(row)
    terminal.say()
    _print_table(terminal, ["Component", "Kind"], headings, rows)


def _arrange_as_grid(frame: pd.DataFrame) -> pd.DataFrame:
    """Index the values by their labels. The last dimension runs across if it has few labels, or has years or times."""
    *dims, values = frame.columns
    last = frame[dims[-1]]
    if len(dims) > 1 and (last.nunique() <= MAX_COLUMNS or last.dtype.kind in "iM"):
        return frame.pivot(index=dims[:-1], columns=dims[-1], values=values)
    return frame.set_index(dims)[[values]].rename(columns={values: ""})


def _cut_to_screen(grid: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Keep evenly spaced columns and the rows with the largest values. Also return notes on what was left out."""
    notes = []
    column_count = len(grid.columns)
    if column_count > MAX_COLUMNS:
        notes.append(f"{MAX_COLUMNS} of {column_count} columns")
        columns = np.linspace(0, column_count - 1, MAX_COLUMNS).round().astype(int)
        grid = grid.iloc[:, columns].dropna(how="all")
    if len(grid) > MAX_ROWS:
        notes.append(f"the largest {MAX_ROWS} of {len(grid):,} rows")
        largest_first = np.argsort(-grid.abs().max(axis=1).to_numpy(), kind="stable")
        grid = grid.iloc[np.sort(largest_first[:MAX_ROWS])]
    return grid, notes


def _format_cell(number: float, unit: str = "") -> str:
    if pd.isna(number):
        return ""
    return f"{100 * number:.1f}" if unit == SHARE else format_number(number)


def _write_heading(title: str, unit: str) -> str:
    """Return a column's title on short lines, with its unit below."""
    lines = textwrap.wrap(title, 11, break_long_words=False)
    if unit and unit != title.lower():
        lines.append("(%)" if unit == SHARE else f"({unit})")
    return "\n".join(lines)


def _measure_column(cells: Sequence[str]) -> int:
    """Return the width of a column, with the gap before it."""
    return 2 + max(cell_len(line) for cell in cells for line in cell.split("\n"))


def _split_to_fit(columns: Sequence[list[str]], room: int) -> list[list[list[str]]]:
    """Deal columns out to as many tables as it takes, so that a narrow terminal does not break a number in two."""
    tables: list[list[list[str]]] = []
    for column in columns:
        if not tables or sum(map(_measure_column, [*tables[-1], column])) > room:
            tables.append([])
        tables[-1].append(column)
    return tables


def _show_technologies(terminal: Terminal, table: TechnologyTable) -> None:
    """Print the statistics, with each column's unit under its title. Of too many rows, the largest are kept."""
    frame = table.frame
    notes = []
    if len(frame) > MAX_TECHNOLOGIES:
        notes.append(f"the largest {MAX_TECHNOLOGIES} of {len(frame):,} rows")
        largest_first = np.argsort(-frame.iloc[:, 0].abs().fillna(0).to_numpy(), kind="stable")
        frame = frame.iloc[np.sort(largest_first[:MAX_TECHNOLOGIES])]
    if notes or not table.is_whole:
        notes.append("the report has all")
    terminal.say()
    terminal.say(f"{table.title} ({'; '.join(notes)})" if notes else table.title, "bold")
    label_columns = [[str(name), *map(str, frame.index.get_level_values(name))] for name in frame.index.names]
    number_columns = [
        [_write_heading(title, unit), *(_format_cell(number, unit) for number in numbers)]
        for (title, unit), numbers in frame.items()
    ]
    room = terminal.out.width - sum(map(_measure_column, label_columns))
    for columns in _split_to_fit(number_columns, room):
        headings, *rows = zip(*label_columns, *columns, strict=True)
        _print_table(terminal, headings[: len(label_columns)], headings[len(label_columns) :], rows)


def show_summary_table(terminal: Terminal, table: SummaryTable | TechnologyTable) -> None:
    """Print one table of the summary, without the rows that are all 0. A result without dimensions takes one line."""
    if isinstance(table, TechnologyTable):
        _show_technologies(terminal, table)
        return
    *dims, values = table.frame.columns
    frame = table.frame[table.frame[values] != 0]
    if frame.empty:
        return
    title = f"{table.title} ({table.unit})" if table.unit not in ("", table.title.lower()) else table.title
    terminal.say()
    if not dims:
        terminal.say(f"{title}: {format_number(frame[values].iloc[0])}")
        return
    grid, notes = _cut_to_screen(_arrange_as_grid(frame))
    if notes:
        title += f": {', '.join(notes)}"
    terminal.say(title, "bold")
    rows = []
    for labels, numbers in zip(grid.index.to_frame().itertuples(index=False, name=None), grid.to_numpy(), strict=True):
        cells = [_format_cell(number) for number in numbers]
        rows.append([*labels, *cells])
    _print_table(terminal, grid.index.names, list(grid.columns), rows)
