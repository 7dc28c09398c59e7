"""Says how to make an entry of `data_tables` fit its file, where the names in the file show that it does not."""

import re
from collections.abc import Iterable, Sequence

from calliope_like.files.grid import WideTable, fold

DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}")


def _starts_with_date(cells: Iterable[object]) -> bool:
    return bool(DATE.match(str(next(iter(cells), ""))))


def _column_of_dates(table: WideTable) -> str | None:
    """Return the header of the first column of values that holds dates, if there is one."""
    if table.text is None or not table.header_labels:
        return None
    dated = (label for label, cell in zip(table.header_labels[0], table.text[0], strict=True) if DATE.match(str(cell)))
    return next(dated, None)


def _header_names_taken_for_rows(table: WideTable, rows: Sequence[str]) -> list[str]:
    """Return the first labels of rows that are really header rows, as shown by the row that names the label column."""
    labels = [str(label) for label in table.row_labels[0][:5]]
    for position, label in enumerate(labels):
        if fold(label) == fold(rows[0]):
            return labels[:position]
    return ["inputs"] if labels[:1] == ["inputs"] else []


def advise_on_name(table: WideTable, name: str, dim: str, rows: Sequence[str], columns: Sequence[str]) -> str | None:
    """Return advice for a file that has `name` where its entry expects `dim`, or None if renaming is the remedy."""
    if dim in rows:
        is_header_name = fold(name) in map(fold, columns)
        if is_header_name and (further := _header_names_taken_for_rows(table, rows)):
            wanted = ", ".join([*columns, *further])
            return f"The file has {len(columns) + len(further)} header rows, so write `columns: [{wanted}]`"
        if is_header_name:
            return f"If the first column holds {name}, swap `rows` and `columns`. If not, write `{dim}` in that cell"
        dates = _column_of_dates(table)
        if dates is not None and len(rows) == 1 and not _starts_with_date(table.row_labels[0]):
            return f"If the column `{dates}` holds the {dim}, add `rename_dims: {{{dates}: {dim}}}`"
    elif fold(name) in map(fold, rows):
        return (
            f"`columns` lists {len(columns)} dimensions, but the file has fewer header rows. "
            "List only those that it has, and give the others under `add_dims`"
        )
    return None
