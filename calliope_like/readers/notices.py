"""Warnings about data that a model's YAML and tables give: overwritten, never read, with gaps, or spelt two ways."""

import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from calliope_like.errors import CLOSE_SPELLING, ModelError, Place, located, nearest, warn
from calliope_like.errors.context import place_of_label, place_of_value
from calliope_like.files.grid.cells import PLAIN
from calliope_like.files.times import report_gaps
from calliope_like.language.math import INPUT_SECTIONS, Layer, Math
from calliope_like.readers.casting import label_text
from calliope_like.readers.data_tables import Matrix
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.math_files import layers_named, priority
from calliope_like.readers.request import ReadRequest
from calliope_like.tables import Domain, TableSet
from calliope_like.tables.table import present

if TYPE_CHECKING:
    from calliope_like.readers.formulation import Formulation


def list_some(names: Collection[object], most: int = 6) -> str:
    """List names in a message, cutting a long list short."""
    shown = ", ".join(f"`{name}`" for name in list(names)[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def report_overwrite(name: str, upper: Piece, lower: Piece, change: str) -> None:
    """Warn that one part of a model's definition changes another. Changing its `source` is expected, and silent."""
    if lower.source:
        warn(
            located(upper.place, f"{upper.source} takes precedence over {lower.source}, and so changes {change}."),
            name="value_overwritten",
        )


def _unapplied_math_by_input(
    formulation: "Formulation", library: Mapping[str, Layer], applied: Collection[str]
) -> dict[str, str]:
    """Return, for each input of math that is at hand but not applied, the name of the first such math."""
    names = (name for name in dict.fromkeys([*formulation.math, *library]) if name not in applied)
    found: dict[str, str] = {}
    for name in names:
        for layer in layers_named(name, formulation, library):
            for section in INPUT_SECTIONS:
                entries = layer.content.get(section)
                if isinstance(entries, dict):  # math that is not applied has not been validated
                    found = dict.fromkeys(entries, name) | found
    return found


def _report_undeclared_dims(draft: Draft, given: Mapping[str, list[Piece]]) -> None:
    """Warn of data over a dimension that the math does not declare, and refuse it if that name is taken."""
    math = draft.math
    dims = {dim: (name, piece) for name, pieces in given.items() for piece in pieces for dim in piece.columns}
    for dim, (name, piece) in dims.items():
        if dim in math.dimensions:
            continue
        cause = f"`{name}` is over `{dim}`, which the math does not declare as a dimension."
        cause = located(piece.place, cause + nearest(dim, math.dimensions))
        if draft.has_data(dim) or (dim in math.components and draft.declaration(name)):
            raise ModelError(cause)
        if draft.declaration(name):
            warn(cause, name="unknown_dimension")


def report_unused(
    draft: Draft,
    formulation: "Formulation",
    request: ReadRequest,
    expected: Collection[str] = (),
    meant_by: Callable[[str], str] = str,
) -> None:
    """Warn of inputs, other than those `expected`, and of dimensions that the math does not declare.

    `meant_by` may know the formulation's own word for an unknown name.
    """
    math = draft.math
    given = {}  # what the model's own YAML and tables give; the reader of a `source` has its own warnings
    for name, pieces in draft.pieces.items():
        if own := [piece for piece in pieces if piece.source and piece.values.size]:
            given[name] = own
    _report_undeclared_dims(draft, given)

    unknown = [name for name in given if not draft.declaration(name) and name not in expected]
    if not unknown:
        return
    declared_in = _unapplied_math_by_input(formulation, request.library, priority(request.config))
    for other in dict.fromkeys(declared_in[name] for name in unknown if name in declared_in):
        names = [name for name in unknown if declared_in.get(name) == other]
        if other in formulation.modes:
            remedy = f"set `config.init.mode: {other}`"
        else:
            remedy = f"add `{other}` to `config.init.extra_math`"
        cause = f"without the math `{other}`, the data for {list_some(names)} has no effect. To use it, {remedy}."
        warn(located(given[names[0]][0].place, cause), name="math_not_applied")
    for name in unknown:
        if name not in declared_in:
            entry = math.components.get(name)
            kind = f"is one of the math's {entry.section}, not an input" if entry else "is not an input of the math"
            advice = nearest(meant_by(name), math.inputs, cutoff=CLOSE_SPELLING)
            if not advice and entry is None:
                advice = (
                    " To use an input of your own, declare it under `parameters` in a math file, and list that file in "
                    "`config.init.extra_math`."
                )
            warn(
                located(given[name][0].place, f"`{name}` {kind}, so it has no effect.{advice}"),
                name="unknown_input",
            )


def _blank_series(part: Matrix, math: Math) -> Iterator[dict[str, str]]:
    """Yield the labels of each column of an input that has no value at all, or of each such row if time runs across.

    Where no side is a series, blanks are the usual way to leave a value out, so only a wholly blank input counts.
    """
    blank = pd.isna(part.cells(None))
    ordered = {name for name, dim in math.dimensions.items() if dim.is_ordered}
    for axis, (along, across) in enumerate(((part.rows, part.columns), (part.columns, part.rows))):
        if len(along) == 1 and ordered.issuperset(along):
            for position in np.flatnonzero(blank.all(axis=axis)):
                yield {dim: label_text(labels[position]) for dim, labels in across.items()}
            return
    if blank.all():
        yield {}


def _has_cell_at(domain: Domain, index: Mapping[str, str], inputs: TableSet) -> bool:
    """Return whether a domain has a cell that agrees with `index` in the dimensions that both have."""
    agrees = np.ones((1, 1), bool)
    for dim in index.keys() & set(domain.dims):
        agrees = agrees & np.asarray(inputs.labels[dim].astype(str) == index[dim])[domain.columns[dim]]
    return bool(domain.count and agrees.any())


def report_blank_columns(
    matrices: Iterable[Matrix], inputs: TableSet, math: Math, within: Domain | None = None
) -> None:
    """Warn of a column that is blank throughout, for something that is `within` the model and gets no other value."""
    for matrix in matrices:
        for name, part in matrix.inputs():
            if name not in math.inputs or math.inputs[name].dtype != "float" or not len(part.row_positions):
                continue
            table = inputs.tables.get(name)
            blank = [
                ", ".join(index.values())
                for index in _blank_series(part, math)
                if (within is None or _has_cell_at(within, index, inputs))
                and not (table is not None and _has_cell_at(table.domain, index, inputs))
            ]
            if blank:
                default = math.inputs[name].default
                effect = "it does not apply" if pd.isna(default) else f"its default, {default:g}, applies"
                if default == np.inf:
                    effect = "there is no limit"
                labels = f" for {list_some(blank)}" if blank[0] else ""
                cause = f"{matrix.name}: every cell of `{name}`{labels} is empty, so {effect}. An empty cell is not 0."
                warn(located(part.origin(0), cause), name="empty_column")


def report_twins(draft: Draft, labels: Mapping[str, pd.Index], defined: Collection[str] = ()) -> None:
    """Warn of labels that look like one spelt in two ways, `7` and `007` or `heat` and `Heat`, and so never meet.

    Labels that were declared or are all among the `defined` names are meant, and so are numbers in one column.
    """
    for dim, mentions in draft.mentioned.items():
        if dim in draft.declared or labels[dim].dtype != object:
            continue
        alike: dict[float | str, list[str]] = {}
        for label in labels[dim]:
            key = float(label) if PLAIN.fullmatch(label) else unicodedata.normalize("NFKC", label).casefold()
            alike.setdefault(key, []).append(label)
        twins = []
        rarest = []
        for key, group in alike.items():
            if len(group) < 2 or all(label in defined for label in group):
                continue
            if isinstance(key, float) and any(all(label in column for label in group) for column in mentions):
                continue
            twins.append(" and ".join(f"`{label}`" for label in group))
            rarest.append(min(group, key=lambda label: sum(label in column for column in mentions)))
        if twins:
            more = f", as are {len(twins) - 1} more such" if len(twins) > 1 else ""
            warn(
                located(place_of_label(dim, rarest[0]), f"{dim}: {twins[0]} are different labels{more}. ")
                + "If they are meant as one, spell it the same everywhere. In YAML, put a label like 007 in quotes.",
                name="similar_labels",
            )


def report_holes(inputs: TableSet, math: Math, dim: str, whole: Collection[str] = ()) -> None:
    """Warn of gaps in the times of `dim`, and in series of numbers along it.

    Values at half the times or fewer are taken as exceptions to a default, unless the input is among `whole`.
    """
    times = inputs.labels[dim]
    report_gaps(times, dim)
    for name, table in inputs.tables.items():
        if dim not in table.dims or table.values.dtype.kind != "f" or name not in math.inputs:
            continue
        if table.domain.tail == dim and table.domain.has_full_tail() and present(table.values).all():
            continue
        domain = table.rows().domain
        outer = tuple(other for other in table.dims if other != dim)
        series = domain.index(outer)
        counts = series.counts[:-1]
        fewest = 0 if name in whole else len(times) / 2
        has_gaps = (counts < len(times)) & (counts > fewest)
        if not has_gaps.any():
            continue
        first = has_gaps.argmax()
        rows = series.order[series.starts[first] : series.starts[first + 1]]
        index = {other: inputs.labels[other][domain.codes(other)[rows[0]]] for other in outer}
        at = "".join(f"{other}={label}, " for other, label in index.items())
        time = times.delete(domain.codes(dim)[rows])[0]
        count = int((len(times) - counts[has_gaps]).sum())
        default = None if name in whole else math.inputs[name].default
        effect = "it has no effect" if pd.isna(default) else f"its default, {default:g}, applies"
        cause = f"`{name}` has {count:,} gap(s), first at {at}{dim}={time}. In a gap {effect}."
        place = place_of_value([name], index)  # a gap has no line, but its series has a file
        warn(located(place.file if isinstance(place, Place) else place, cause), name="missing_values")
