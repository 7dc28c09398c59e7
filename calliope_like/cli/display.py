"""Prints a problem's size and a model's main results as tables."""

from collections.abc import Iterable, Mapping, Sequence
from math import floor, isfinite, log10

import numpy as np
import pandas as pd
from rich.table import Table

from calliope_like.cli.terminal import Terminal, text
from calliope_like.compiler.problem import Problem
from calliope_like.results.summary import Figure

MOST_ROWS, MOST_COLUMNS = 15, 6


def number(value: float, digits: int = 5, decimals: int = 0, grouped: bool = True) -> str:
    """At least `digits` significant digits, and at least `decimals` after the point."""
    if not isfinite(value) or value == 0 or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    places = max(decimals, digits - 1 - floor(log10(abs(value))))
    whole, _, fraction = f"{value:{',' * grouped}.{places}f}".partition(".")
    fraction = fraction.rstrip("0").ljust(decimals, "0")
    return f"{whole}.{fraction}" if fraction else whole


def size_of(problem: Problem) -> str:
    integers = sum(block.domain.count for block in problem.variables.values() if block.integer)
    variables = f"{problem.column_count:,} variables" + (f" ({integers:,} integer)" if integers else "")
    return f"{variables}, {problem.row_count:,} constraints, {problem.nonzero_count:,} non-zeros"


def _print(
    terminal: Terminal, labels: Sequence[object], numbers: Sequence[object], rows: Iterable[Sequence[object]]
) -> None:
    table = Table(box=None, header_style="bold", padding=(0, 0, 0, 2))
    for heading in labels:
        table.add_column(text(heading), overflow="fold")
    for heading in numbers:
        table.add_column(text(heading), justify="right", overflow="fold")
    for row in rows:
        table.add_row(*map(text, row))
    terminal.out.print(table)


def show_components(terminal: Terminal, problem: Problem, seconds: Mapping[str, float] | None) -> None:
    """`seconds` is by path, such as `constraints.balance`. With it the slowest come first, inputs among them."""
    sizes = {f"variables.{name}": (f"{block.domain.count:,}", "") for name, block in problem.variables.items()}
    for name, rows in problem.constraints.items():
        sizes[f"constraints.{name}"] = f"{rows.domain.count:,}", f"{rows.matrix.nnz:,}"
    paths, headings = list(sizes), ["Entries", "Non-zeros"]
    if seconds is not None:
        paths += [path for path, spent in seconds.items() if path not in sizes and spent >= 0.0005]
        paths.sort(key=lambda path: -seconds.get(path, 0.0))
        headings.append("Seconds")
    lines = []
    for path in paths:
        section, _, name = path.partition(".")
        spent = () if seconds is None else (f"{seconds.get(path, 0.0):.3f}",)
        lines.append((name, section.removesuffix("s").replace("_", " "), *sizes.get(path, ("", "")), *spent))
    terminal.say()
    _print(terminal, ["Component", "Kind"], headings, lines)


def show_figure(terminal: Terminal, figure: Figure) -> None:
    """The last dimension runs across if that gives a table worth reading. Rows that are all 0 are left out."""
    *dims, values = figure.frame.columns
    frame, notes = figure.frame[figure.frame[values] != 0], []
    if frame.empty:
        return
    title = figure.title + (f" ({figure.unit.strip().rstrip('.')})" if figure.unit else "")
    terminal.say()
    if not dims:
        terminal.say(f"{title}: {number(frame[values].iloc[0])}")
        return
    across = frame[dims[-1]]
    if len(dims) > 1 and (across.nunique() <= MOST_COLUMNS or across.dtype.kind in "iM"):
        grid = frame.pivot(index=dims[:-1], columns=dims[-1], values=values)
        if (count := grid.shape[1]) > MOST_COLUMNS:
            grid = grid.iloc[:, np.linspace(0, count - 1, MOST_COLUMNS).round().astype(int)].dropna(how="all")
            notes.append(f"{MOST_COLUMNS} of {count} columns")
    else:
        grid = frame.set_index(dims)[[values]].rename(columns={values: ""})
    if len(grid) > MOST_ROWS:
        notes.append(f"the largest {MOST_ROWS} of {len(grid):,} rows")
        grid = grid.iloc[np.sort(np.argsort(-grid.abs().max(axis=1).to_numpy(), kind="stable")[:MOST_ROWS])]
    terminal.say(title + (f": {', '.join(notes)}" if notes else ""), "bold")
    indices = grid.index.to_frame().itertuples(index=False, name=None)
    rows = (
        (*index, *("" if pd.isna(value) else number(value) for value in row))
        for index, row in zip(indices, grid.to_numpy(), strict=True)
    )
    _print(terminal, grid.index.names, list(grid.columns), rows)
